/* Judging an iteration of the paper's methods. Nothing here changes their iterates. */
#ifndef RFEAST_PAPER_CHECK_H
#define RFEAST_PAPER_CHECK_H

#include "subspace/residual.h"
#include "verify/piece.h"

typedef struct {
    rfeast_iteration state;
    int64_t passed; /* pairs inside with a residual below the tolerance */
    double largest_passed;
    bool has_enough, is_complete;
} Tally;

bool paper_is_inside(const Region *region, double complex z);

/* Res is the s-th smallest residual inside, because spurious pairs slip through the eta filter.
 * Where s is unknown it is the largest filtered one. */
bool paper_tally(Tally *tally, const rfeast_options *options, int count, const Residual *residuals,
                 rfeast_error *error);

/* The paper's rule trusts s and a residual that depends on units. This tests the outcome: with the
 * good Ritz pairs projected out, the filter must shrink random vectors faster than it could if an
 * eigenvalue inside were missing. */
bool paper_check_complete(Run *run, const Pairs *ritz, Block basis, int iterations,
                          bool *is_complete, rfeast_error *error);

/* Sets the status, and hands over the pairs that passed, or else the best ones. */
bool paper_conclude(Piece *piece, const Run *run, const Tally *tally, Pairs *inside,
                    const Residual *residuals, rfeast_error *error);

#endif
