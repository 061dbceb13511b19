/* Whether rounding could have changed the inertia that a factorization shows. */
#ifndef RFEAST_SIGNS_H
#define RFEAST_SIGNS_H

#include "frontal/factors.h"

/* The factors are those of `matrix`, which is Hermitian. It takes two solves. */
bool signs_are_certain(const Factors *factors, const FrontalMatrix *matrix, bool *are_certain,
                       rfeast_error *error);

#endif
