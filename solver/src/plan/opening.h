/* The first steps for a goal, and further ones for each gap that its evidence still has. */
#ifndef RFEAST_OPENING_H
#define RFEAST_OPENING_H

#include "plan/plan.h"

/* Up to this order the whole spectrum takes a few seconds, and any ranking can be served. */
enum { MOST_WHOLE_ORDER = 1000 };

/* It fails with RFEAST_ERROR_ARGUMENT if no evidence could meet the goal. *is_over says that the
 * goal is met, or that there is nothing left to try. */
bool opening_fill_queue(Plan *plan, bool *is_over, rfeast_error *error);

/* Queues a step for a whole region, or the steps that stand for it. */
bool opening_add_region(Plan *plan, Step step, rfeast_error *error);

/* Queues a step for all the finite eigenvalues, which meet any goal by number. */
bool opening_add_whole_spectrum(Plan *plan, rfeast_error *error);

/* Opens the census, or fails with the reason why a goal that needs one has none. */
bool opening_need_census(Census *census, const Goal *goal, rfeast_error *error);

#endif
