/* Independent vectors for a multiple eigenvalue.
 *
 * LAPACK finds each vector by dividing rounding noise by rounding noise, and those of a large
 * multiplicity can come out nearly parallel. A basis of the null space serves better. */
#ifndef RFEAST_MULTIPLE_H
#define RFEAST_MULTIPLE_H

#include "contour/region.h"
#include "dense/pairs.h"

/* The pairs have unit vectors, with (a - (lambda - sigma) b) y = 0. Only eigenvalues in or next to
 * the region are treated, and a defective one keeps its vectors. Beyond rounding,
 * a may couple the copies by `coupling`. */
bool multiple_separate(Pairs *pairs, Block a, Block b, double complex sigma, const Region *region,
                       double coupling, rfeast_error *error);

#endif
