/* What an engine hands to the verifier. None of it is taken on trust, except how the probes and
 * the Krylov decomposition were made. */
#ifndef RFEAST_PROPOSAL_H
#define RFEAST_PROPOSAL_H

#include "contour/quadrature.h"
#include "dense/pairs.h"
#include "subspace/basis.h"
#include "verify/krylov_bound.h"

/* The probes are z = scale F^(passes - 1) F0 p for PROBES random vectors p with entries of variance
 * 1, where F0 is the filter F without its product with B. For an eigenvalue with y^H B x = 1,
 *
 *     y^H B z = scale f(lambda)^passes y^H p.
 *
 * With no passes there is no filter, and B z = p.
 */
typedef struct {
    Block vectors;
    double scale;
    int passes;
    double least_filter; /* min |f| over the region */
    /* The residual |b - (zB - A) x| of the solves behind them, as a root mean square over the
     * nodes, where b has entries of size 1. A later pass counts in proportion to what the filter
     * has left of an eigenvector inside. */
    double solve_residual;
} Probes;

typedef struct {
    Pairs pairs; /* Ritz pairs with whole vectors; the verifier takes them over */
    double complex
        *coefficients; /* probe p is about the sum of coefficients[k * PROBES + p] x_k; taken too */
    Probes probes;     /* the engine's own */
    /* NULL, or the decomposition that stands in for the probes' vectors; the engine's own too. */
    const KrylovEvidence *krylov;
    int subspace;          /* the order of the projected problem */
    bool is_most_accurate; /* the engine has no more careful way to extract pairs */
    bool is_last;          /* it has nothing better to propose at all */
    bool has_all_finite;   /* a fresh random block has added no finite eigenvalue */
    const char *shortage;  /* if memory stopped the engine, the amount that it needed */
    /* Creates a basis of the Ritz subspace of these values, or leaves it empty if there is none.
     * It serves until the engine moves on. */
    bool (*find_subspace)(void *engine, int count, const double complex *values, Block *basis,
                          rfeast_error *error);
    void *engine;
} Proposal;

/* Rounding brings an infinite eigenvalue of index 2 in to about 1e8 times the largest row ratio. So
 * `has_all_finite` reaches only to this multiple of it. */
#define INFINITE_RATIO 1e6

/* Beyond this, the solves' residuals could hide an eigenvector from the probes. */
#define SOLVE_RESIDUAL_LIMIT 1e-2

/* The least factor by which the probes hold y^H p, for an eigenvalue in the region. */
static inline double probes_least_gain(const Probes *probes) {
    return probes->scale * pow(probes->least_filter, probes->passes);
}

#endif
