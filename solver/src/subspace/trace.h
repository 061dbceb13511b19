/* Estimates of the count from the trace of the filter, which is the sum of f(lambda). */
#ifndef RFEAST_TRACE_H
#define RFEAST_TRACE_H

#include "operator/filter.h"

typedef struct {
    double count;          /* not finite if a node lies on an eigenvalue */
    double standard_error; /* large if the pencil is far from normal */
    double blur;           /* |trace of F - F^2|: about 1/4 for each eigenvalue near the contour */
} TraceEstimate;

static inline bool trace_is_usable(const TraceEstimate *estimate) {
    return estimate->standard_error < fmax(estimate->count / 4, 4);
}

/* Hutchinson's estimator: y^H F y has the trace as its mean. The blur takes a second pass. */
bool trace_estimate(Filter *filter, int samples, bool wants_blur, uint64_t seed,
                    TraceEstimate *estimate, rfeast_error *error);

/* Where the eigenvalues that the filter passes lie, and how far from there in the mean. */
typedef struct {
    double complex center;
    double radius;
} Spread;

/* From the residual of filtered vectors. Further passes remove what lies outside, while that makes
 * the radius fall. */
bool trace_spread(Filter *filter, uint64_t seed, Spread *spread, rfeast_error *error);

/* A subspace size for the paper's methods: a start from the trace, grown until the filter's own
 * Ritz values show that the block reaches well past the contour. */
bool trace_subspace_size(Filter *filter, uint64_t seed, int *size, rfeast_error *error);

#endif
