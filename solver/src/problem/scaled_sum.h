/* A sum whose rows and columns are scaled for one region: its products, and its factors at a point.
 */
#ifndef RFEAST_SCALED_SUM_H
#define RFEAST_SCALED_SUM_H

#include "frontal/factors.h"
#include "kernel/kernel.h"
#include "problem/sum.h"

typedef struct {
    const Sum *sum;
    const Kernel *kernel;
    int count;        /* of terms */
    Sparse *matrices; /* diag(rows) A_k diag(columns), on the caller's patterns */
    double *norms;    /* upper bounds on their 2-norms */
    double *rows, *columns;
    double *values;
} ScaledSum;

/* The scaling is that of sum sizes[k] |A_k|. It is safe to free after a failure. */
bool scaled_sum_create(ScaledSum *scaled, const Sum *sum, const double *sizes, rfeast_error *error);
void scaled_sum_free(ScaledSum *scaled);

/* y = (sum weights[k] A_k) x. `work` is overwritten. */
void scaled_sum_multiply(const ScaledSum *scaled, const double complex *weights, Narrow x, Narrow y,
                         Narrow work);

typedef enum {
    FACTOR_REAL, /* for real weights and matrices */
    FACTOR_COMPLEX,
    FACTOR_ADJOINT, /* complex, of the adjoint */
    FACTOR_GENERAL  /* complex, and L U even if it is Hermitian, for the determinant */
} Factoring;

typedef struct {
    Factors factors;
    double *work;
} SumFactors;

/* Factors sum weights[k] A_k within `budget` bytes. What `own` held before is freed. */
bool scaled_sum_factor(const ScaledSum *scaled, const double complex *weights, Factoring kind,
                       double budget, Progress *progress, SumFactors *own, rfeast_error *error);
void sum_factors_free(SumFactors *own);

/* The most that a factorization needs, if no pivot is put off. */
double sum_factor_bytes(const Sum *sum, bool is_complex);

/* x = M^-1 x */
static inline void sum_factors_solve(const SumFactors *own, Narrow x) {
    factors_solve(&own->factors, x, x, own->work);
}

#endif
