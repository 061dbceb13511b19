#include "plan/refine.h"

#include "plan/polish.h"
#include "verify/verify.h"

/* An iteration gains if it improves on the best so far by this factor. Noise alone moves a residual
 * at its floor by about two. */
static const double LEAST_GAIN = 3;

/* One stall may be a spurious Ritz value that passes a true one, so the solve bears a few. */
enum { MOST_STALLS = 3 };

/* Most solves that converge at all have by PATIENT_ITERATIONS. Later iterations polish, however
 * they gain, up to MOST_POLISHES times. */
enum { PATIENT_ITERATIONS = 4, MOST_POLISHES = 3 };

/* An engine that is out of memory can still refine what it has, this often. */
enum { ITERATIONS_WITHOUT_MEMORY = 3 };

typedef struct {
    Task *task;
    Run *run; /* the task's */
    Piece *piece;
    const Engine *engine;
    void *state;
    Verification now, best;
    bool has_best;
    double least_shortfall, least_bound; /* of any iteration */
    int stalls, polishes;
    bool is_last; /* the engine has nothing better to propose */
} Solve;

static bool gains(Solve *solve) {
    const double shortfall = solve->now.verdict.shortfall;
    const double bound = solve->now.completeness.bound;
    const bool has_gained =
        (shortfall > 0 && shortfall < solve->least_shortfall / LEAST_GAIN) ||
        (solve->least_bound > COMPLETENESS_LIMIT && bound < solve->least_bound / LEAST_GAIN);
    solve->least_shortfall = fmin(solve->least_shortfall, shortfall > 0 ? shortfall : INFINITY);
    solve->least_bound = fmin(solve->least_bound, bound);
    return has_gained || solve->run->history.count == 0;
}

static bool needs_polish(const Verdict *verdict) {
    return verdict->above_floor > 0 || (verdict->imprecise > 0 && !verdict->is_fully_refined);
}

/* An iterative solver behind a callback cannot be asked to solve at an eigenvalue, and the dense
 * engine has no back end. */
static bool should_polish(const Solve *solve, bool is_slow) {
    const Verdict *verdict = &solve->now.verdict;
    return (is_slow || solve->run->history.count >= PATIENT_ITERATIONS) &&
           solve->now.unresolved.pairs.count == 0 && !verdict->is_ill_conditioned &&
           needs_polish(verdict) && solve->polishes < MOST_POLISHES &&
           solve->run->options.tolerance > 0 && !pencil_has_callbacks(solve->run->pencil) &&
           solve->run->filter.shifted.backend;
}

/* The Krylov engine's shift is factored already, and often serves for all pairs. If it does not,
 * the contour is cheaper than a factorization for each pair, unless it is ruled out. */
static bool polish(Solve *solve, const Proposal *proposal, rfeast_error *error) {
    Run *run = solve->run;
    Verification *now = &solve->now;
    if (proposal->krylov) {
        if (!polish_together(&now->wanted, run, error) || !verify_again(now, run, proposal, error))
            return false;
        if (!needs_polish(&now->verdict))
            return true;
        solve->is_last |= run->options.engine != RFEAST_ENGINE_KRYLOV;
        if (run->options.engine != RFEAST_ENGINE_KRYLOV)
            return true;
    }
    return polish_pairs(&now->wanted, run, error) && verify_again(now, run, proposal, error);
}

/* One proposal and its verdict. *is_stalled says that more of the same would gain nothing. */
static bool take_step(Solve *solve, bool *is_stalled, rfeast_error *error) {
    Run *run = solve->run;
    Proposal proposal;
    if (solve->engine->propose(solve->state, solve->task, &proposal, error) != ENGINE_PROPOSED ||
        !verify_proposal(&solve->now, run, &proposal, error))
        return false;
    solve->is_last = proposal.is_last;
    const bool is_fully_refined = solve->now.verdict.is_fully_refined;
    const bool is_slow = !gains(solve);
    /* A stall proves nothing while the factors themselves could be better. */
    bool is_repivoted = false;
    if (is_slow && !is_fully_refined &&
        !filter_insist_on_pivoting(&run->filter, &is_repivoted, error))
        return false;
    *is_stalled = (is_slow && !is_repivoted && proposal.is_most_accurate) || is_fully_refined ||
                  proposal.is_last;
    /* Rounding in a Krylov decomposition spoils its bound too, and no further block mends that. */
    const bool lacks_bound = proposal.krylov && !solve->now.verdict.is_complete;
    solve->is_last |= lacks_bound && *is_stalled && solve->now.verdict.above_floor > 0;
    if (is_repivoted || lacks_bound || !should_polish(solve, is_slow))
        return true;
    solve->polishes++;
    *is_stalled = true;
    return polish(solve, &proposal, error);
}

static void keep_best(Solve *solve) {
    if (!solve->has_best || verdict_is_no_worse(&solve->now.verdict, &solve->best.verdict)) {
        const Verification former = solve->best;
        solve->best = solve->now;
        solve->now = former;
    }
    solve->has_best = true;
    verification_free(&solve->now);
}

/* The best pairs stay through the next iteration only if they push no factors out of memory. */
static void release_best_if_short(Solve *solve) {
    const Filter *filter = &solve->run->filter;
    Demand demand = filter->demand;
    demand.columns += demand.reduced;
    if (filter_count_slots(filter, demand) >= min_int(filter->slots, filter->quadrature.count))
        return;
    verification_free(&solve->best);
    solve->has_best = false;
}

static bool is_finished(const Verdict *verdict, bool is_stalled) {
    return verdict->is_complete && (is_stalled ? verdict->above_floor == 0
                                               : verdict->unconverged + verdict->unrefined == 0);
}

static bool conclude(Solve *solve, bool has_given_up, Trouble *trouble, rfeast_error *error) {
    const Verdict verdict = solve->best.verdict;
    const bool has_memory = !solve->best.shortage;
    solve->run->region = solve->best.region;
    if (!verify_conclude(&solve->best, solve->run, solve->stalls > 0, solve->piece, error))
        return false;
    if (solve->piece->status.code == STATUS_PASSED)
        return true;
    if (!has_memory)
        *trouble = TROUBLE_MEMORY;
    else if (solve->piece->has_collapsed)
        *trouble = TROUBLE_COLLAPSE;
    else if (has_given_up)
        *trouble =
            verdict.is_complete && verdict.rescaled > 0 ? TROUBLE_SCALING : TROUBLE_NUMERICAL;
    return true;
}

static bool iterate(Solve *solve, Trouble *trouble, rfeast_error *error) {
    const rfeast_options *options = &solve->run->options;
    Run *run = solve->run;
    for (;;) {
        bool is_stalled = false;
        if (!take_step(solve, &is_stalled, error) ||
            !run_record(run, solve->now.verdict.state, error))
            return false;
        const Shortcoming shortcoming = {.lacks_directions = !solve->now.verdict.is_complete,
                                         .needs_care = run->history.count > 1 &&
                                                       !solve->now.verdict.is_fully_refined};
        const bool is_past_help = !(solve->now.solve_residual <= SOLVE_RESIDUAL_LIMIT) ||
                                  (solve->now.verdict.is_ill_conditioned && options->tolerance > 0);
        const bool lacks_memory =
            solve->now.shortage && run->history.count >= ITERATIONS_WITHOUT_MEMORY;
        solve->stalls += is_stalled;
        keep_best(solve);
        const bool is_over =
            is_past_help || solve->is_last ||
            (options->tolerance > 0 &&
             (is_finished(&solve->best.verdict, is_stalled) || solve->stalls == MOST_STALLS));
        if (is_over || lacks_memory ||
            !task_goes_on(solve->task, (Forecast){.is_refining = true}) ||
            run->history.count == options->max_iterations || run->is_cancelled)
            return conclude(solve, is_over, trouble, error);
        release_best_if_short(solve);
        if (!solve->engine->improve(solve->state, shortcoming, error))
            return false;
    }
}

EngineOutcome refine(Task *task, const Engine *engine, Piece *piece, Trouble *trouble,
                     rfeast_error *error) {
    Run *run = task->run;
    Solve solve = {.task = task,
                   .run = run,
                   .piece = piece,
                   .engine = engine,
                   .state = allocate(1, engine->state_size, error),
                   .least_shortfall = INFINITY,
                   .least_bound = INFINITY};
    if (!solve.state)
        return ENGINE_FAILED;
    run->region = problem_real_enough(run->problem, &run->region);
    bool ok = iterate(&solve, trouble, error);
    task->has_declined &= !ok;
    /* What was found before a breakdown still stands. In a team, others may not know of it yet. */
    if (!ok && solve.has_best &&
        (task->has_declined ||
         (error->code == RFEAST_ERROR_NUMERICAL && !run->filter.team->agree))) {
        task->has_declined = false;
        solve.stalls++;
        ok = conclude(&solve, true, trouble, error);
    }
    engine->free(solve.state);
    free(solve.state);
    verification_free(&solve.now);
    verification_free(&solve.best);
    return task_outcome(task, ok);
}
