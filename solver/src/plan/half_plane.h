/* The rightmost or leftmost eigenvalues of a pencil that is not Hermitian, by factors. Any K
 * eigenvalues give a half-plane that holds the answer, and all of that must then be searched:
 *
 *     1. a scout finds those nearest to a point where the spectrum is likely to end;
 *     2. one shift in the half-plane, as in a Cayley transform, maps it to the outside of a disk,
 *        for the products engine;
 *     3. if that is slow, or B is singular, the half-plane is solved as a region. */
#ifndef PLAN_HALF_PLANE_H
#define PLAN_HALF_PLANE_H

#include "plan/plan.h"
#include "verify/selection.h"

/* Queues the next of these, or nothing after the last. */
bool half_plane_add(Plan *plan, const Selection *selection, rfeast_error *error);

/* Runs the second, and sets the outcome in the step's report. */
void half_plane_search(Run *run, Step *step, rfeast_error *error);

#endif
