/* Householder reflectors, in LAPACK's convention. */
#ifndef RFEAST_HOUSEHOLDER_H
#define RFEAST_HOUSEHOLDER_H

#include "dense/dense_kernel.h"

/* The column x becomes v, with a first entry of 1, of the reflector H for which H^H x is the real
 * *head times the first unit vector. */
Reflector householder_make(Block x, double *head);

static inline Reflector householder_adjoint(Reflector reflector) {
    return (Reflector){reflector.v, conj(reflector.tau)};
}

/* Puts H^H x in the place of v. */
void householder_store(Block x, double head);

#endif
