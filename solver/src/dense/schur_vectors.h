/* The eigenvectors of a Schur form T, by back substitution. Vector k is column k, and a couple has
 * the real and the imaginary part of its first vector in its two columns. Their lengths vary.
 * The squares of T's entries must be finite. */
#ifndef RFEAST_SCHUR_VECTORS_H
#define RFEAST_SCHUR_VECTORS_H

#include "dense/block.h"

/* T x = lambda x. x is as large as t. */
void schur_right_vectors(Block t, Block x);

/* y^H T = lambda y^H */
bool schur_left_vectors(Block t, Block y, rfeast_error *error);

#endif
