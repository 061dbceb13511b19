/* The sizes that residuals and eigenvalues are measured against. */
#ifndef STUDY_SIZES_H
#define STUDY_SIZES_H

#include "problems/problem.h"

typedef struct {
    int terms;
    double *norms; /* of A and B, or of each term: sqrt(|.|_1 |.|_inf), which bounds the 2-norm */
    double **row_norms; /* 1-norms */
    double scale;       /* of the request */
    double penalty;     /* a row of A with a larger norm holds a penalty */
    double typical;  /* the median ratio of those, which penalties and massless rows leave alone */
    double rounding; /* what rounding may do to a well-conditioned eigenvalue */
    bool is_hermitian; /* A and B are Hermitian, and B's diagonal is not negative */
} Sizes;

/* A nonlinear problem is measured as the pencil T(z), -T'(z), at a point z of the request. */
Sizes sizes_of(const Problem *pencil, double complex z, double scale);
void sizes_free(Sizes *sizes);

/* With r = A x - lambda B x; or with r = T(lambda) x, and T'(lambda) for B. */
typedef struct {
    double backward; /* |r| / ((|A| + |lambda| |B|) |x|) */
    double shift;    /* |r| / |B x|, which has the units of lambda */
    double excess;   /* the same of what rounding and penalties cannot explain, row by row */
    double drift;    /* from lambda to the value that fits x best; at most the excess */
    double mass;     /* |B x| / |x| */
} Residual;

/* x must have a norm near 1. */
Residual residual_of(const Problem *pencil, const Sizes *sizes, double tolerance,
                     double complex lambda, const double complex *x);

/* Errors are relative to |lambda|, or to this unit if that is larger, so that 0 has a scale too. It
 * is the least modulus among the values that is clearly not 0. */
double unit_of(const Sizes *sizes, const double complex *values, int64_t count, double tolerance);

#endif
