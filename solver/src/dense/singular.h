/* The singular value decomposition, for homogeneous least squares. */
#ifndef RFEAST_SINGULAR_H
#define RFEAST_SINGULAR_H

#include "dense/block.h"

/* The x that minimizes |a x| / |D x|, where D has the lengths of the columns. The block has no
 * more columns than rows, and is overwritten. */
bool singular_least_vector(Block a, double complex *x, rfeast_error *error);

#endif
