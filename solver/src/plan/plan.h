/* The plan: one queue of steps, and the evidence that they leave. docs/method.md tells the whole.
 *
 *     until the evidence meets the goal, or the budget is spent:
 *         if the queue is empty, add steps for the first gap in the evidence    (opening.c, line.c)
 *         run the next wave of steps                                            (wave.c)
 *         keep the pieces that passed, and add successors of the other steps    (successors.c)
 */
#ifndef RFEAST_PLAN_H
#define RFEAST_PLAN_H

#include "plan/step.h"
#include "verify/evidence.h"

typedef struct {
    Problem *problem;
    const Request *request;
    Goal goal; /* the request's, with the start of a walk moved past rounding */
    Evidence evidence;
    double magnitude;     /* that the problem was first scaled for */
    double *vector_sizes; /* for SCALING_BY_VECTORS, in the caller's units; they are set once */

    int count, next; /* steps in the queue, and the first that has not run */
    Step *steps;
    int64_t nearest;               /* the count of the last step that asked for the nearest */
    int rounds;                    /* how often the queue has been filled */
    bool has_tried_whole_spectrum; /* with the dense engine */
    enum {
        HALF_PLANE_UNTRIED,
        HALF_PLANE_SCOUTED,
        HALF_PLANE_TRANSFORMED,
        HALF_PLANE_SOLVED
    } half_plane;
    int enclosures;    /* walks that were counted out, and left a part to another walk */
    int futile_splits; /* that did not divide the count */

    /* The step whose region is being solved in parts, if it may still be solved whole. */
    bool has_whole;
    Step whole;
    int pieces_before_whole;

    /* The budget, by the cost model: what steps that passed, and the others, have cost, and the
     * largest prediction of any. */
    double useful, wasted, largest;

    /* What to tell if the goal is not met: the best piece that did not pass, or else an error. */
    bool is_stuck;
    Step best;
    rfeast_error error;
    Status status;

    /* For the result. */
    rfeast_statistics statistics;
    History history; /* of the last step that passed */
    int most_found;
} Plan;

#define BUDGET_IS_SPENT                                                                            \
    "the search has taken many times as long as predicted, and was given up; many or "             \
    "ill-conditioned eigenvalues near the boundary are the usual cause, so move that"

/* Solves with the request's method, on a problem that is the core of `form`. The result starts as
 * zeros. A failure leaves it safe to free. */
bool plan_run(Problem *problem, const Request *request, const Triangular *form, Result *result,
              rfeast_error *error);

/* A step for a goal, with every way on that the request's options leave. Its engine is not set. */
Step plan_new_step(const Plan *plan, Goal goal);

/* Queues a step. One without an engine gets the first that its ways allow. */
bool plan_add(Plan *plan, Step step, rfeast_error *error);

/* Notes a step that is about to be cut into so many pieces, in case those fail. */
void plan_keep_whole(Plan *plan, const Step *step, double pieces);

/* Queues the parts of a step's cell. */
bool plan_add_parts(Plan *plan, const Step *step, Advice advice, rfeast_error *error);

/* Frees the pieces from `first` on. */
void plan_drop_pieces(Plan *plan, int first);

/* What is left of the budget. */
double plan_allowance(const Plan *plan);

#endif
