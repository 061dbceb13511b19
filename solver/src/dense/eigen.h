/* Small dense eigenproblems. Each call overwrites its matrices. */
#ifndef RFEAST_EIGEN_H
#define RFEAST_EIGEN_H

#include "dense/pairs.h"

/* a y = lambda b y by QZ, or a y = lambda y if b is NULL. An infinite or undefined eigenvalue is
 * INFINITY. `left`, if not NULL, gets the left vectors in the same order. */
bool eigen_general(Block a, const Block *b, Pairs *right, Pairs *left, rfeast_error *error);

/* The same for the matrix Z T Z^H, given its Schur form. An empty z stands for the identity. */
bool eigen_of_schur(Block t, Block z, Pairs *right, Pairs *left, rfeast_error *error);

/* a y = lambda b y with Y^H b Y = I, from the upper triangles of Hermitian a and b. Nothing is
 * computed unless b turns out positive definite. */
bool eigen_definite(Block a, Block b, Pairs *pairs, bool *is_definite, rfeast_error *error);

/* The ascending eigenvalues of a Hermitian matrix, from its lower triangle. Its orthonormal vectors
 * replace it. */
bool eigen_hermitian(Block a, double *values, rfeast_error *error);

#endif
