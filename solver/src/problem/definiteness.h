/* Whether a Hermitian matrix is positive definite or semidefinite. */
#ifndef RFEAST_DEFINITENESS_H
#define RFEAST_DEFINITENESS_H

#include "matrix/sparse.h"

typedef enum {
    NOT_SHOWN,    /* after the full test: it has a negative eigenvalue */
    SEMIDEFINITE, /* and singular to within rounding, even without its empty rows */
    DEFINITE_BUT_FOR_EMPTY_ROWS,
    DEFINITE
} Definiteness;

/* Both test sign times the matrix. The quick test takes a few dozen products, and shows only that a
 * well-conditioned matrix is definite. Factors decide any matrix, within `budget` bytes. */
bool definiteness_test_quickly(const Sparse *matrix, double sign, Definiteness *outcome,
                               rfeast_error *error);
bool definiteness_test_by_factors(const Sparse *matrix, double sign, double budget,
                                  Definiteness *outcome, rfeast_error *error);

#endif
