#include "plan/half_plane.h"

#include "engine/products.h"
#include "plan/opening.h"
#include "plan/review.h"
#include "support/memory.h"
#include "verify/standing.h"

/* The scout takes so many more than K, so that it sees a gap after them. */
enum { SCOUTED_SPARE = 4 };

/* An end of the spectrum within this part of its radius is not resolved by products, and is taken
 * to lie at 0. */
static const double UNRESOLVED_PART = 0.02;

/* The half-plane reaches this part of the gap past the K-th, or without a gap of the scout's disk.
 */
static const double GAP_PART = 0.1;

/* The Cayley step may cost so many searches with one shift, which is about half of what the region
 * does. Below LEAST_CAYLEY_ORDER + 4K unknowns it is left out. */
static const double CAYLEY_SEARCHES = 12;
enum { LEAST_CAYLEY_ORDER = 100 };

/* Each a_ii / b_ii lies in the field of values, so one far out shows that the spectrum goes there.
 */
static double scout_center(const Plan *plan) {
    const RowRatios ratios = plan->problem->ratios;
    const double side = -plan->goal.sign;
    const double hint = plan->request->hint;
    if (plan->request->products > 0 && isfinite(hint))
        return fabs(hint) > UNRESOLVED_PART * ratios.largest ? hint : 0;
    const double outermost = ratios.diagonal[side > 0];
    return side * outermost > UNRESOLVED_PART * ratios.typical ? outermost : 0;
}

static bool add_scout(Plan *plan, rfeast_error *error) {
    const double count = fmin((double)plan->goal.count + SCOUTED_SPARE, plan->problem->most_finite);
    Step step = plan_new_step(plan, goal_nearest((int64_t)count, scout_center(plan)));
    step.goal.is_exact = true;
    step.ways &= ~(unsigned)MAY_COUNT;
    plan_drop_pieces(plan, 0);
    return plan_add(plan, step, error);
}

/* The level past the chosen eigenvalues, and the size of the scout's disk. */
static double find_level(const Plan *plan, const Selection *selection, double *size) {
    const Listing *listing = &selection->listing;
    double last = -INFINITY;
    double next = INFINITY;
    *size = problem_least_offset(plan->problem);
    for (int k = 0; k < plan->evidence.count; k++)
        *size = fmax(*size, region_size(&plan->evidence.pieces[k].region));
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k < listing->count; k++) {
            const double complex value = complex_from_api(listing->items[k].pair.value);
            const double rank = goal_rank(&plan->goal, value);
            const double margin = CLEARANCE * listing->items[k].pair.error;
            if (pass == 0 && selection->is_chosen[k])
                last = fmax(last, rank + margin + problem_last_digits(plan->problem, value));
            else if (pass == 1 && rank - margin > last)
                next = fmin(next, rank);
        }
    return last + GAP_PART * fmin(next - last, *size);
}

/* The gaps in theta at both ends of the spectrum are alike if the shift lies at the geometric mean
 * of their scales. */
static bool add_cayley(Plan *plan, double level, double size, rfeast_error *error) {
    Step step = plan_new_step(plan, plan->goal);
    const double distance = sqrt(size * fmax(size, plan->problem->ratios.largest));
    step.engine = &products_engine;
    step.limit = creal(plan->goal.sigma) + plan->goal.sign * (level - distance);
    step.magnitude = plan->problem->scaling.magnitude;
    step.scaling = plan->problem->scaling.kind;
    return plan_add(plan, step, error);
}

bool half_plane_add(Plan *plan, const Selection *selection, rfeast_error *error) {
    const Problem *problem = plan->problem;
    double size = 0;
    if (plan->half_plane == HALF_PLANE_UNTRIED) {
        plan->half_plane = HALF_PLANE_SCOUTED;
        return add_scout(plan, error);
    }
    if (plan->half_plane == HALF_PLANE_SOLVED || selection->is_short)
        return true;
    const double level = find_level(plan, selection, &size);
    const bool takes_cayley = plan->half_plane == HALF_PLANE_SCOUTED &&
                              request_leaves_engine(plan->request) && !plan->request->team->agree &&
                              problem->most_finite == problem->pencil.n &&
                              problem->pencil.n > LEAST_CAYLEY_ORDER + 4 * plan->goal.count;
    plan->half_plane = takes_cayley ? HALF_PLANE_TRANSFORMED : HALF_PLANE_SOLVED;
    if (takes_cayley)
        return add_cayley(plan, level, size, error);
    plan_drop_pieces(plan, 0);
    return opening_add_region(
        plan, plan_new_step(plan, goal_of_region(goal_half_plane(&plan->goal, level, WHOLE_PLANE))),
        error);
}

static bool is_within_time(void *step, const ProductsForecast *forecast, bool *goes_on,
                           rfeast_error *error) {
    (void)error;
    Report *report = &((Step *)step)->report;
    report->work = forecast->spent;
    *goes_on = fmax(forecast->spent, forecast->remaining) < report->predicted;
    return true;
}

void half_plane_search(Run *run, Step *step, rfeast_error *error) {
    Operator op = {.pencil = run->pencil,
                   .goal = &run->goal,
                   .statistics = &run->statistics,
                   .is_inverted = true,
                   .shift = step->limit};
    bool ok = operator_start(&op, run->problem->memory_limit - memory_resident(),
                             run->filter.progress, error);
    const FactorSize size = {run->pencil->n, op.inverse.tree.entries,
                             op.inverse.tree.multiplications, run->pencil->is_complex, false};
    step->report.predicted = CAYLEY_SEARCHES * review_krylov_time(size, (double)run->goal.count);
    ok = ok && products_search(&(ProductsTask){run, &op, INT64_MAX, is_within_time, step},
                               &step->piece, error);
    operator_free(&op);
    run->statistics.backend = frontal_backend.name;
    step->report.advice.kind = ADVICE_SPLIT;
    step->report.outcome = !ok                                            ? ENGINE_FAILED
                           : step->piece.status.code == STATUS_UNVERIFIED ? ENGINE_DECLINED
                                                                          : ENGINE_PROPOSED;
}
