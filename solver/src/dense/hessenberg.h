/* Reduction to Hessenberg form by Householder similarities. */
#ifndef RFEAST_HESSENBERG_H
#define RFEAST_HESSENBERG_H

#include "dense/block.h"

/* The square h becomes the Hessenberg matrix Q^H h Q, and q becomes Q. */
bool hessenberg_reduce(Block h, Block q, rfeast_error *error);

/* The same for the first `order` rows and columns of a small h, whose later rows are zero in those
 * columns. The first `order` columns of u become u Q. `work` has room for a column of either. */
void hessenberg_reduce_corner(Block h, int order, Block u, double *work);

#endif
