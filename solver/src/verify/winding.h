/* The exact count, by the argument principle: det(zB - A) winds round 0 once for each eigenvalue
 * inside the path of z. */
#ifndef RFEAST_WINDING_H
#define RFEAST_WINDING_H

#include "verify/determinant.h"

/* The turns along the boundary of an ellipse or a rectangle: the zeros inside, less the poles. */
bool winding_turns(const Determinant *determinant, const Region *contour, int64_t *count,
                   rfeast_error *error);

/* For turns that no count can have. */
bool fail_with_turns(double turns, rfeast_error *error);

/* An interval is counted by the disk on it, so the spectrum must then be real. */
bool winding_count(Run *run, int64_t *count, rfeast_error *error);

#endif
