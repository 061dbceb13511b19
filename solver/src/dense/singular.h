/* The singular value decomposition, for homogeneous least squares. */
#ifndef RFEAST_SINGULAR_H
#define RFEAST_SINGULAR_H

#include "dense/block.h"

/* The x that minimizes |given x| / |D x|, where D has the lengths of the columns. The block has no
 * more columns than rows. */
bool singular_least_vector(Block given, double complex *x, rfeast_error *error);

#endif
