/* Judges what an engine proposes for one region of a nonlinear problem. */
#ifndef RFEAST_VERIFY_NONLINEAR_H
#define RFEAST_VERIFY_NONLINEAR_H

#include "verify/lift.h"
#include "verify/piece.h"
#include "verify/resolvent_bound.h"

/* It holds pointers into itself, so it must stay where it is. */
typedef struct {
    Resolvent resolvent;
    Roots roots;
    ResolventBound bound;
} Examination;

/* All but the lifting of the pairs. What `examination` held before is freed. */
bool examination_create(Examination *examination, const ResolventProposal *proposal,
                        Witness *witness, const double *largest, double tolerance,
                        rfeast_error *error);
void examination_free(Examination *examination);

/* Whether the set is complete and its pairs are done, as far as they have been measured. */
bool examination_passes(const Examination *examination, bool is_stalled);

rfeast_iteration examination_summary(const Examination *examination);

/* Hands the lifted pairs to a piece, in the caller's units, and sets its status. `region` is the
 * chart's, or the interval that this encloses. */
bool examination_conclude(Examination *examination, const Region *region, bool is_stalled,
                          Piece *piece, rfeast_error *error);

#endif
