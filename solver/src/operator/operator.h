/* An operator on single vectors. It has the pencil's eigenvectors, and eigenvalues theta:
 *
 *     B^-1 A                   theta = lambda
 *     (A - sigma B)^-1 B       theta = 1 / (lambda - sigma), or for a mirrored goal its transform
 *     p(A), if Hermitian       theta = p(lambda), for a Chebyshev filter
 *
 * A diagonal B is divided out beforehand, from both sides if that keeps A Hermitian. */
#ifndef OPERATOR_OPERATOR_H
#define OPERATOR_OPERATOR_H

#include "goal/zone.h"
#include "operator/chebyshev.h"
#include "operator/inverse.h"

typedef struct {
    /* The caller sets these. */
    const Pencil *pencil;
    const Goal *goal;
    rfeast_statistics *statistics;
    bool is_inverted;
    double complex shift;
    Chebyshev filter; /* it may change between products, if operator_takes_filter */

    bool is_complex, is_hermitian;
    bool has_inverse;
    Inverse inverse;
    Sparse matrix;   /* A on its own pattern, with a diagonal B divided out */
    double *values;  /* of that, if they are not A's */
    Sliced sliced;   /* the same again, where that is faster and small */
    double *weights; /* take a vector of the operator to one of the pencil; NULL for ones */
    Block work;
} Operator;

/* Any factors may take `budget` bytes. The operator must then stay where it is. It is safe to free
 * after a failure. */
bool operator_start(Operator *op, double budget, Progress *progress, rfeast_error *error);
void operator_free(Operator *op);

static inline bool operator_takes_filter(const Operator *op) {
    return op->is_hermitian && !op->is_inverted;
}

/* y = op x, where y is not x. */
bool operator_apply(Operator *op, Block x, Block y, rfeast_error *error);

/* The time of that without a filter, by the cost model. */
double operator_time(const Operator *op);

/* The eigenvalue of the pencil for theta. A mirrored goal has two, of the same rank, and this gives
 * the one that is nearer to `guess`. */
double complex operator_value(const Operator *op, double complex theta, double complex guess);

/* A lower bound on the operator's residual at theta over the pencil's. */
double operator_slope(const Operator *op, double complex theta);

/* The theta of the eigenvalues that have a rank of at most `level` in one half of the goal. */
Zone operator_zone(const Operator *op, const Goal *half, double level);

#endif
