/* From a region's boundary, a cluster of poles and zeros looks like one pole, and a weak pole like
 * none. These tests follow the true functions down circles that shrink toward a point, until the
 * values are rounding. A region that fails one is split, and a smaller one sees more. */
#ifndef RFEAST_DESCENT_H
#define RFEAST_DESCENT_H

#include "function/poles.h"

/* Moves the pole's centre to where this function has it. Clears *holds unless the function has
 * just one pole within the circle, and that has the stated order. */
bool descent_locate(const Function *function, Pole *pole, bool *holds, rfeast_error *error);

/* Clears *holds unless a function is regular within the circle of a located pole, or has a pole at
 * the same place and no zero. `largest` is its largest modulus on the region's boundary. */
bool descent_test_beside(const Function *function, const Pole *pole, double largest, bool *holds,
                         rfeast_error *error);

/* Clears *holds unless the function stays bounded toward the centre. */
bool descent_test_bounded(const Function *function, const Pole *pole, double largest, bool *holds,
                          rfeast_error *error);

#endif
