/* What follows a step that has run. */
#ifndef RFEAST_SUCCESSORS_H
#define RFEAST_SUCCESSORS_H

#include "plan/plan.h"

/* Takes the step's piece as evidence, or queues the next way to its goal. If there is none, the
 * plan is stuck. It fails only where no other step could help. */
bool successors_add(Plan *plan, int index, rfeast_error *error);

/* Gives up the parts of a region for the region as a whole. */
bool successors_add_whole(Plan *plan, rfeast_error *error);

#endif
