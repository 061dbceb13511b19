#include "plan/plan.h"

#include "plan/explain.h"
#include "plan/opening.h"
#include "plan/review.h"
#include "plan/successors.h"
#include "plan/wave.h"
#include "verify/answer.h"
#include "verify/merge.h"

/* Steps that do not pass may cost LEAST_BUDGET nanoseconds, plus BUDGET_RATIO times the largest
 * prediction, plus USEFUL_RATIO times what the others have cost.  The hard cases that succeed stay
 * within that. */
static const double LEAST_BUDGET = 1e9;
static const double USEFUL_RATIO = 10;

/* Every step draws on the budget, so the loop ends whatever the steps do. */
static const double LEAST_WORK = 2e4;

double plan_allowance(const Plan *plan) {
    return LEAST_BUDGET + BUDGET_RATIO * plan->largest + USEFUL_RATIO * plan->useful - plan->wasted;
}

static void account(Plan *plan, const Step *step) {
    const rfeast_statistics *part = &step->report.statistics;
    rfeast_statistics *sum = &plan->statistics;
    *(step_has_passed(step) ? &plan->useful : &plan->wasted) += fmax(step->report.work, LEAST_WORK);
    if (step->report.outcome != ENGINE_DECLINED)
        plan->largest = fmax(plan->largest, step->report.predicted);
    sum->nodes = part->nodes > sum->nodes ? part->nodes : sum->nodes;
    sum->subspace = part->subspace > sum->subspace ? part->subspace : sum->subspace;
    sum->factor_entries =
        part->factor_entries > sum->factor_entries ? part->factor_entries : sum->factor_entries;
    sum->factorizations += part->factorizations;
    sum->solves += part->solves;
    sum->products += part->products;
    sum->seconds_factor += part->seconds_factor;
    sum->seconds_filter += part->seconds_filter;
    sum->seconds_project += part->seconds_project;
    sum->seconds_reduced += part->seconds_reduced;
    sum->seconds_residuals += part->seconds_residuals;
}

/* A cancellation that one member hears of holds for all. */
static bool agree_on_cancelling(Plan *plan, rfeast_error *error) {
    bool is_cancelled = false;
    if (!request_is_cancelled(plan->request, &is_cancelled, error))
        return false;
    plan->request->progress->is_cancelled |= is_cancelled;
    return true;
}

static bool take_wave(Plan *plan, rfeast_error *error) {
    const int first = plan->next;
    int size = 0;
    if (!wave_run(plan, &size, error) || !agree_on_cancelling(plan, error))
        return false;
    plan->next += size;
    for (int k = first; k < plan->next; k++) {
        account(plan, &plan->steps[k]);
        explain_step(plan, &plan->steps[k]);
    }
    /* The pieces go first, so that none is lost to another step's failure. */
    bool ok = true;
    for (int passed = 1; passed >= 0; passed--)
        for (int k = first; k < first + size && ok; k++)
            if (!plan->steps[k].is_followed && step_has_passed(&plan->steps[k]) == passed) {
                plan->steps[k].is_followed = true;
                ok = successors_add(plan, k, error);
            }
    return ok && (!plan->is_stuck || !plan->has_whole || successors_add_whole(plan, error));
}

/* Parts that cannot be joined are solved as a whole. */
static bool check_parts(Plan *plan, rfeast_error *error) {
    Listing listing = {0};
    const bool ok = merge_evidence(&listing, &plan->evidence, &plan->goal, error) &&
                    (!listing.has_conflict || successors_add_whole(plan, error));
    plan->has_whole = false;
    free(listing.items);
    return ok;
}

/* A plan that is stuck still solves the parts that it has queued, and asks for no more. */
static bool advance(Plan *plan, bool *is_over, rfeast_error *error) {
    const Census before = plan->evidence.census;
    const Census *census = &plan->evidence.census;
    bool ok = true;
    if (plan_allowance(plan) < 0) {
        *is_over = plan->is_stuck = true;
        explain_line(plan->request, "the budget is spent");
    } else if (plan->next < plan->count) {
        ok = take_wave(plan, error);
    } else if (plan->has_whole) {
        ok = check_parts(plan, error);
    } else {
        *is_over = plan->is_stuck;
        ok = *is_over || opening_fill_queue(plan, is_over, error);
    }
    if (census->factorizations > before.factorizations)
        explain_line(plan->request, "counted by inertia at %lld points; took %.2g s",
                     (long long)(census->factorizations - before.factorizations),
                     census->seconds - before.seconds);
    return ok;
}

static bool loop(Plan *plan, rfeast_error *error) {
    Progress *progress = plan->request->progress;
    for (bool is_over = false; !is_over;) {
        rfeast_error unused;
        const bool ok = team_settle(plan->request->team, advance(plan, &is_over, error), error);
        if (!agree_on_cancelling(plan, ok ? error : &unused))
            return false;
        if (progress->is_cancelled)
            return team_settle(plan->request->team, ok || error->code == RFEAST_ERROR_CALLBACK,
                               error);
        if (!ok)
            return false;
    }
    return true;
}

/* The pairs of the steps that passed are worth more than those of one that did not. */
static bool settle_failure(Plan *plan, rfeast_error *error) {
    const Progress *progress = plan->request->progress;
    Evidence *evidence = &plan->evidence;
    Piece *best = &plan->best.piece;
    const bool has_best = best->status.code != STATUS_UNVERIFIED;
    if (progress->is_cancelled && best->status.code != STATUS_CANCELLED)
        status_set(&plan->status, STATUS_CANCELLED, "cancelled after %d of %d parts",
                   (int)progress->parts_done, (int)progress->parts);
    if (!plan->is_stuck && !progress->is_cancelled)
        return true;
    if (has_best &&
        (plan->status.code == STATUS_UNVERIFIED || best->status.code == STATUS_CANCELLED))
        plan->status = best->status;
    if (plan->status.code == STATUS_UNVERIFIED && plan->error.code != RFEAST_OK) {
        *error = plan->error;
        return false;
    }
    if (plan->status.code == STATUS_UNVERIFIED)
        status_set(&plan->status, STATUS_INCOMPLETE, BUDGET_IS_SPENT);
    if (evidence->count > 0 || !has_best)
        return true;
    Piece *pieces = reallocate(evidence->pieces, 1, sizeof *pieces, error);
    if (!pieces)
        return false;
    evidence->pieces = pieces;
    pieces[evidence->count++] = *best;
    *best = (Piece){0};
    free(plan->history.states);
    plan->history = plan->best.history;
    plan->best.history = (History){0};
    plan->statistics.engine = (plan->best.engine ? plan->best.engine : &contour_engine)->name;
    plan->statistics.backend = plan->best.backend;
    return true;
}

/* A step that found the whole answer keeps its history. Otherwise one iteration sums up. */
static bool take_history(Plan *plan, Result *result, rfeast_error *error) {
    if (plan->evidence.count == 1 && plan->history.states &&
        result->count <= plan->evidence.pieces[0].count) {
        result->history = plan->history;
        plan->history = (History){0};
        return true;
    }
    const rfeast_iteration state = result_summary(result, plan->statistics.subspace);
    result->history.states = allocate(1, sizeof state, error);
    if (result->history.states)
        result->history.states[result->history.count++] = state;
    return result->history.states != NULL;
}

typedef struct {
    Plan *plan;
    Result *result;
} Ending;

static bool conclude_task(Run *run, void *context, rfeast_error *error) {
    Plan *plan = ((Ending *)context)->plan;
    Result *result = ((Ending *)context)->result;
    const Census *census = &plan->evidence.census;
    double mark = clock_seconds();
    result->status = plan->status;
    if (!verify_answer(run, &plan->evidence, result, error) || !take_history(plan, result, error))
        return false;
    result->statistics = plan->statistics;
    result->statistics.parts = max_int(1, plan->evidence.count);
    result->statistics.factorizations += census->factorizations;
    result->statistics.seconds_factor += census->seconds;
    result->statistics.seconds_prepare = plan->problem->seconds;
    clock_lap(&mark, &result->statistics.seconds_residuals);
    if (plan->goal.start != plan->request->goal->start)
        result_add_note(
            result,
            "eigenvalues within %.0e of the bound %g equal it to rounding, and are left out",
            fabs(plan->goal.start - plan->request->goal->start), plan->request->goal->start);
    return true;
}

bool plan_run(Problem *problem, const Request *request, const Triangular *form, Result *result,
              rfeast_error *error) {
    Plan plan = {.problem = problem,
                 .request = request,
                 .goal = *request->goal,
                 .evidence = {.problem = problem,
                              .census = {.problem = problem, .request = request},
                              .triangular = form,
                              .is_real = !problem->pencil.is_complex},
                 .magnitude = problem->scaling.magnitude,
                 .statistics = {.threads = problem->threads,
                                .kernel = problem->pencil.kernel->name,
                                .backend = frontal_backend.name,
                                .engine = request->options.engine == RFEAST_ENGINE_CONTOUR
                                              ? contour_engine.name
                                              : krylov_engine.name}};
    Request own = *request;
    own.goal = &plan.goal;
    bool ok = loop(&plan, error);
    /* The inertia of a singular pencil is nowhere certain. */
    rfeast_error singular;
    if (!ok && error->code == RFEAST_ERROR_UNDECIDED &&
        !problem_check_regular(problem, request, &singular))
        *error = singular;
    ok = ok && team_settle(request->team, settle_failure(&plan, error), error) &&
         run_on(problem, &own, PURPOSE_DENSE, conclude_task, &(Ending){&plan, result}, error);
    for (int k = 0; k < plan.count; k++)
        step_free(&plan.steps[k]);
    step_free(&plan.best);
    plan_drop_pieces(&plan, 0);
    census_free(&plan.evidence.census);
    free(plan.evidence.pieces);
    free(plan.history.states);
    free(plan.steps);
    free(plan.vector_sizes);
    request->progress->parts = 1;
    request->progress->parts_done = 0;
    return ok;
}
