/* Judges pairs that are proposed as the first by rank, with a Krylov sequence as their evidence.
 * It takes products alone, and two vectors of memory. */
#ifndef VERIFY_RANKED_H
#define VERIFY_RANKED_H

#include "problem/run.h"
#include "verify/piece.h"
#include "verify/polynomial_bound.h"

/* Nothing is taken on trust but how the sequence was made: from a fresh random vector, and deflated
 * against the span of the pairs. */
typedef struct {
    Pairs pairs;         /* the verifier takes them over */
    bool is_definite;    /* they are B-orthogonal, with x^H B x = 1 or -1 */
    double *projections; /* otherwise |y^H p| for each, with |x| = y^H x = 1; the engine's own */
    const Operator *op;
    const Polynomial *polynomial; /* NULL if the search ended without its check */
    double levels[2];             /* for each half of the goal: nothing else ranks so well */
    double tie;    /* for an exact goal: what the levels leave before the last pair */
    double radius; /* the largest Ritz value of B^-1 A, where that was the operator */
} RankedProposal;

/* Within this many roundings of the operator's norm, no polynomial tells two eigenvalues apart:
 * rounding brings in new copies of one as fast as they are damped. */
double ranked_tie_roundings(const Pencil *pencil);

/* No pair passes with a larger error. */
double ranked_largest_error(const Run *run, double complex value);

/* The length against which the residual of `value` is judged, among values of up to `largest`. */
static inline double ranked_size(const Problem *problem, double complex value, double largest) {
    return fmin(largest, problem_scale_at(problem, value));
}

/* *is_inaccurate says that smaller residuals might make the piece pass. */
bool verify_ranked(Run *run, RankedProposal *proposal, Piece *piece, bool *is_inaccurate,
                   rfeast_error *error);

#endif
