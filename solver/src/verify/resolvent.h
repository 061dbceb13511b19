/* What an engine proposes for a nonlinear problem: a rational function that stands for T(z)^-1 P,
 *
 *     x(z) = Q (W + X (theta - H)^-1 R),        theta = radius / (z - shift).
 *
 * Its poles are the eigenvalues, and their residues hold the vectors. The verifier trusts none of
 * it, and measures T(z) x(z) - P on the true functions. */
#ifndef RFEAST_RESOLVENT_H
#define RFEAST_RESOLVENT_H

#include "dense/schur_form.h"
#include "function/poles.h"
#include "verify/witness.h"

typedef struct {
    const Chart *chart;
    const Poles *poles; /* of the functions, in the region */
    Block q, w, x, h, r;
} ResolventProposal;

/* The proposal in the Schur form of H, as the witness sees it. All its own blocks are complex. */
typedef struct {
    ResolventProposal proposal;
    const Witness *witness;
    SchurForm form;
    Block start;      /* Z^H R */
    Block of_w, of_x; /* the images of Q W and Q X */
    Block of_schur;   /* and of Q X Z */
    /* The poles in and beside the region, in the order of the form. Pole j adds
     * Q X vectors_j weights_j / (theta - thetas[j]) to x(z), where the vector has the length 1. */
    int count;
    double complex *thetas;
    Block vectors, images, weights;
    bool *is_dropped; /* then that part is left out of x(z) */
} Resolvent;

/* It is safe to free after a failure. */
bool resolvent_create(Resolvent *resolvent, const ResolventProposal *proposal, Witness *witness,
                      rfeast_error *error);
void resolvent_free(Resolvent *resolvent);

/* The place in the plane of any pole, by its place in the form. */
static inline double complex resolvent_pole(const Resolvent *resolvent, int k) {
    return chart_point(resolvent->proposal.chart, block_get(resolvent->form.t, k, k));
}

/* Creates the images of x(z) at these points: for each, a column for each probe. */
bool resolvent_evaluate(const Resolvent *resolvent, int count, const double complex *points,
                        Block *images, rfeast_error *error);

/* Creates at_shift x(shift) + sum weights[k] (x(points[k]) - x(shift)) itself, with a complex
 * column for each probe. */
bool resolvent_lift(const Resolvent *resolvent, int count, const double complex *points,
                    const double complex *weights, double at_shift, Block *x, rfeast_error *error);

#endif
