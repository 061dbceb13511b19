/* Whether a running step is still the cheapest way to its goal, by the cost model. Times are wall
 * times, in nanoseconds. */
#ifndef RFEAST_REVIEW_H
#define RFEAST_REVIEW_H

#include "plan/step.h"

/* A step may spend this many times its prediction before it draws on the plan's budget. */
#define BUDGET_RATIO 30.0

/* A Task's `review`, for the step that is its reviewer. It leaves the advice in the step's report.
 */
bool review_step(void *reviewer, const Run *run, const Forecast *forecast);

/* The step's time, if it must span about `count` eigenvalues, or as many as it is told to. */
double review_predict(const Step *step, const Run *run, double count);

/* The time of what a run has done. */
double review_work(const Run *run);

/* The dense engine's time. It is infinite if B has an empty row. */
double review_dense_time(const Problem *problem);

/* The Krylov engine's time for so many eigenvalues along a curve, with its factorization. */
double review_krylov_time(FactorSize size, double count);

#endif
