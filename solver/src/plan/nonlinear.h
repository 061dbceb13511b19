/* The plan for a nonlinear problem: one search for the whole region, and where that does not pass,
 * for smaller and smaller parts. Threads and groups of ranks take parts side by side. */
#ifndef RFEAST_PLAN_NONLINEAR_H
#define RFEAST_PLAN_NONLINEAR_H

#include "engine/toar.h"
#include "verify/evidence.h"

typedef struct {
    const Sum *sum;
    const Request *request;
    Result *result; /* it gets the statistics and the history */
    Evidence evidence;
    int64_t capacity;     /* for pieces */
    uint64_t searches;    /* so far; each has a seed of its own */
    double reach;         /* by number: the parts that were left out lie no nearer to the centre */
    double complex place; /* as in Survey */
} NonlinearPlan;

NonlinearPlan nonlinear_plan(const Sum *sum, const Request *request, Result *result);
void nonlinear_plan_free(NonlinearPlan *plan);

/* Replaces the evidence by that for a region. It is collective. */
bool nonlinear_cover(NonlinearPlan *plan, const Region *region, rfeast_error *error);

/* What one of so many workers is to do. */
Assignment nonlinear_assign(NonlinearPlan *plan, const Region *region, bool is_real, int workers);

/* Adds a search's work to the result's. */
void nonlinear_account(const NonlinearPlan *plan, const ToarReport *report);

#endif
