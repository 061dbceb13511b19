/* Equations that come in another order than their unknowns, as a model's often do. The orderings
 * take pivots from the diagonal, and would then fill as for a random graph. So the rows of A and B
 * are permuted until no diagonal entry is missing from both. That changes no eigenvalue, no right
 * vector and no residual's length, but it does change X^H B X and the left vectors. */
#ifndef RFEAST_TRANSVERSAL_H
#define RFEAST_TRANSVERSAL_H

#include "dense/block.h"
#include "problem/request.h"

typedef struct {
    Sparse a, b;   /* empty if the rows stay */
    int *equation; /* their row j is the caller's row equation[j] */
} Transversal;

/* Points the request at the permuted matrices, if it needs them. It is safe to free after a
 * failure. */
bool transversal_permute(Request *request, Transversal *transversal, rfeast_error *error);

/* From the complex left vectors of the permuted pencil to those of the caller's, in place. */
bool transversal_restore_left(Transversal *transversal, Block y, rfeast_error *error);

void transversal_free(Transversal *transversal);

#endif
