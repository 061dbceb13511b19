/* Runs the plan's next steps. Parts with one engine and one scaling make a wave, which threads and
 * groups of ranks take side by side. No outcome depends on which worker took a part, or when. */
#ifndef RFEAST_WAVE_H
#define RFEAST_WAVE_H

#include "plan/plan.h"

/* *size is the number of steps that ran, from plan->next on. All members get their reports, and
 * the pieces that passed. */
bool wave_run(Plan *plan, int *size, rfeast_error *error);

#endif
