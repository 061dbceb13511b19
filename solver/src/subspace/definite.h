/* Hermitian-definite pencils have real eigenvalues and B-orthonormal eigenvectors. */
#ifndef RFEAST_DEFINITE_H
#define RFEAST_DEFINITE_H

#include "dense/pairs.h"
#include "pencil/pencil.h"

/* If the matrix `inner` is positive definite on the span of `pairs`, creates its Rayleigh-Ritz
 * pairs. They have x^H B x = 1, or for A the sign of the eigenvalue. */
bool definite_rotate(Workspace *workspace, const Pairs *pairs, WhichMatrix inner, Pairs *rotated,
                     bool *is_definite, rfeast_error *error);

#endif
