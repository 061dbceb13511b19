/* The Ritz values of a Krylov decomposition: which are wanted, and how far they have come. */
#ifndef RFEAST_KRYLOV_RITZ_H
#define RFEAST_KRYLOV_RITZ_H

#include "dense/pairs.h"
#include "problem/run.h"
#include "subspace/arnoldi.h"
#include "verify/krylov_bound.h"

/* What is asked of the Ritz values, beside the run's goal. */
typedef struct {
    bool has_real_spectrum; /* known beforehand */
    double tolerance;       /* 0 asks for all that rounding allows */
} Aim;

typedef struct {
    KrylovEvidence evidence; /* the wanted Ritz values come first in its form */
    int wanted;
    int within_reach; /* as near to the shift as some part of the region is */
    int infinite;     /* for a goal by number: those that rounding cannot tell from infinity */
    int converged;    /* of the wanted ones */
    /* Distances from the shift, ascending. */
    double *distances;
    /* For a goal by number, in distances from its centre, or for a walk from the shift: the first
     * Ritz value, and one that is clearly past the wanted ones. */
    double nearest, beyond;
    /* The relative gap from the last wanted Ritz value to the one that is a block later, on which
     * the rate of convergence depends. It is infinite while there are too few. */
    double gap_ratio;
    Pairs pairs;       /* the wanted eigenvalues, with their vectors in the first Schur vectors */
    double *residuals; /* estimates, in the units of lambda */
    double shortfall;  /* the logarithm of the largest ratio of one to its aim */
    bool has_converged;
} KrylovRitz;

/* For a goal by number this sets the run's region, to one that holds just the wanted values. */
bool krylov_ritz_find(KrylovRitz *ritz, const Arnoldi *arnoldi, const Aim *aim, Run *run,
                      rfeast_error *error);
void krylov_ritz_free(KrylovRitz *ritz);

/* Puts next after the wanted Schur vectors those nearest to the shift, up to about *kept in all,
 * and sets that to their number. */
bool krylov_ritz_sort(KrylovRitz *ritz, int *kept, rfeast_error *error);

#endif
