/* The poles of a proposed resolvent as eigenpairs of T: their residuals, their errors and their
 * vectors. */
#ifndef RFEAST_ROOTS_H
#define RFEAST_ROOTS_H

#include "dense/pairs.h"
#include "verify/resolvent.h"

/* The norms are on the scaled problem, for a vector x of length 1. */
typedef struct {
    double complex value;
    double residual;  /* |T x| */
    double scale;     /* sum |f_k| |A_k x| */
    double slope;     /* |T' x| */
    double rounding;  /* the residual that the rounding of x, the entries and the value can cause */
    double steepness; /* |value| sum |f_k'| |A_k| / sum |f_k| |A_k|; beside a pole, the rounding of
                         the value alone causes a large backward error */
    double backward;  /* on the caller's matrices; 0 until the vector is lifted */
    /* With y^H T' x = 1, the residue is x y^H P. So its size estimates |y|. */
    double condition;
    /* The others with nearly the same vector that rounding cannot tell from it, as in a Jordan
     * chain, and the logarithm of the product of their distances. */
    int coupled;
    double log_spacing;
    double error;
    bool is_pair;   /* it is near an eigenpair; otherwise it is spurious, or has not converged */
    bool is_wanted; /* a pair in the region, or within its error of that */
    bool is_mirror; /* on a real chart, the conjugate of the one before */
    bool vanishes;  /* every function does, so any vector is an eigenvector */
    int column;     /* of a wanted one, among the lifted pairs */
} Root;

typedef struct {
    const Resolvent *resolvent;
    const double *largest; /* of each |f_k| on the boundary */
    double tolerance;
    int count;
    Root *items;
    double complex *weights; /* for each root: the f_k, and then the f_k' */
    bool is_defective;
    Pairs pairs;
} Roots;

/* Estimates the norms through the witness, and drops from the resolvent the poles in the region
 * that are no pairs. It is safe to free after a failure. */
bool roots_create(Roots *roots, Resolvent *resolvent, const double *largest, double tolerance,
                  rfeast_error *error);
void roots_free(Roots *roots);

static inline const Chart *roots_chart(const Roots *roots) {
    return roots->resolvent->proposal.chart;
}

static inline const ScaledSum *roots_scaled(const Roots *roots) {
    return roots->resolvent->witness->scaled;
}

static inline double complex *roots_weights(const Roots *roots, int k) {
    return roots->weights + 2 * (int64_t)k * roots_scaled(roots)->count;
}

/* Sets the weights of root k from its value. */
bool roots_evaluate(const Roots *roots, int k, rfeast_error *error);

/* Sets what follows from the norms in `root`, with the weights of root k. */
void roots_update_error(const Roots *roots, int k, Root *root);

/* Makes each mirror the conjugate of the root before it. */
void roots_copy_mirrors(const Roots *roots);

/* The least tolerance that it meets. */
double root_shortfall(const Root *root);

/* Whether it needs no more work. Once the search has stalled, a wider floor of rounding excuses it.
 */
bool root_is_done(const Roots *roots, const Root *root, bool is_stalled);

#endif
