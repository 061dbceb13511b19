/* All that a claim of completeness may rest on. */
#ifndef RFEAST_EVIDENCE_H
#define RFEAST_EVIDENCE_H

#include "problem/triangular.h"
#include "verify/census.h"
#include "verify/piece.h"

/* All but `triangular` speak of the problem, which is the core of the pencil. A nonlinear
 * problem has only pieces, and `is_real`. */
typedef struct {
    const Problem *problem;
    int count;
    Piece *pieces;
    Census census;
    /* No eigenvalue has radius <= |lambda| <= horizon. The horizon is infinite if all beyond it
     * counts as infinite, and 0 if nothing is known. */
    double radius, horizon;
    const Triangular *triangular; /* its eigenvalues are exact */
    bool is_real;
} Evidence;

/* Piece k has the views 2k and, if it is mirrored, 2k + 1. Only a real problem has mirror images.
 */
static inline bool evidence_has_view(const Evidence *evidence, int view) {
    return view % 2 == 0 || (evidence->pieces[view / 2].is_mirrored && evidence->is_real);
}

#endif
