/* The whole spectrum by dense LAPACK. */
#ifndef HARNESS_DENSE_H
#define HARNESS_DENSE_H

#include "problems/problem.h"

typedef enum { DENSE_GGEV3, DENSE_GEEV } DenseRoutine;

typedef struct {
    double complex *values; /* size n; infinite ones are INFINITY; free it */
    int info;               /* LAPACK's */
    double seconds;         /* in LAPACK alone */
    int64_t found;          /* inside the region */
    double res;             /* the largest residual of those; NaN without vectors */
} DenseSpectrum;

/* With right eigenvectors, on the pencil as it stands: the baseline of the timing table. SIGALRM
 * is raised if LAPACK takes longer than `budget` seconds; 0 sets no limit. */
DenseSpectrum dense_eigenpairs(const Problem *problem, DenseRoutine routine, unsigned budget);

/* Eigenvalues only. Those of the scaled pencil are the truth that ours are checked against. */
DenseSpectrum dense_eigenvalues(const Problem *problem, bool is_scaled, unsigned budget);

/* The same values, scaled and without a limit. NULL if LAPACK fails. */
double complex *dense_try_eigenvalues(const Problem *problem);

/* A - shift B, or T(shift), by columns; free it. */
double complex *dense_shifted(const Problem *problem, double complex shift);

#endif
