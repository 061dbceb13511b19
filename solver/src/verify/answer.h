/* From the evidence to the result. This is the only code that can call a result converged. */
#ifndef RFEAST_ANSWER_H
#define RFEAST_ANSWER_H

#include "verify/evidence.h"

/* Moves the pairs that the run's goal wants from the evidence to the result. A result that is still
 * unverified becomes converged if all of this holds, and otherwise gets the reason:
 *
 * - each piece has passed, and the pieces agree where they overlap;
 * - they cover the region, or the level set of the last eigenvalue by number;
 * - the pencil has the structure that this cover assumes, and no count by inertia is larger;
 * - each pair lies in the region, and meets the tolerance on the whole pencil.
 *
 * It fails with RFEAST_ERROR_ARGUMENT if the evidence shows that the goal has no answer. */
bool verify_answer(Run *run, Evidence *evidence, Result *result, rfeast_error *error);

/* The same for a nonlinear problem, whose pieces are those of the region `searched`. */
bool verify_nonlinear_answer(const Request *request, const Region *searched, Evidence *evidence,
                             Result *result, rfeast_error *error);

#endif
