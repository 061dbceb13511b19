#include "plan/wave.h"

#include "support/memory.h"

/* Groups hear of each other only between waves, so those have at most so many parts for a thread.
 */
enum { WAVE_PARTS = 8 };

/* Hermitian parts are solved to this part of the tolerance. That leaves room for their residuals to
 * grow as the vectors are made orthogonal across the cuts. */
static const double HERMITIAN_TOLERANCE_PART = 0.25;

typedef struct {
    Plan *plan;
    int workers;
    double memory_held;  /* when it began */
    atomic_llong stored; /* bytes of the pairs that it has found */
} Wave;

/* The scales are powers of two, so the pieces follow without rounding. */
static bool rescale(Plan *plan, const Step *step, rfeast_error *error) {
    Problem *problem = plan->problem;
    const int n = problem->pencil.n;
    if (step->scaling == problem->scaling.kind && step->magnitude == problem->scaling.magnitude)
        return true;
    double *factors = allocate(n, sizeof *factors, error);
    for (int i = 0; factors && i < n; i++)
        factors[i] = problem->pencil.column_scale[i];
    const bool ok = factors && problem_rescale(problem, plan->request,
                                               (PencilScaling){step->scaling, step->magnitude,
                                                               plan->vector_sizes, NULL},
                                               error);
    for (int i = 0; ok && i < n; i++)
        factors[i] /= problem->pencil.column_scale[i];
    for (int k = 0; ok && k <= plan->evidence.count; k++)
        piece_scale_rows(k < plan->evidence.count ? &plan->evidence.pieces[k] : &plan->best.piece,
                         factors);
    free(factors);
    return ok;
}

static Request request_for(const Plan *plan, const Step *step) {
    Request own = *plan->request;
    rfeast_options *options = &own.options;
    if (step->is_part || step->count >= 0 || plan->goal.count > 0)
        options->count = step->count >= 0 ? step->count : RFEAST_COUNT_UNKNOWN;
    if (!step->is_part)
        return own;
    options->seed += 1 + (uint64_t)(step - plan->steps);
    if (!progress_is_callers_thread(own.progress))
        options->monitor = NULL;
    if (pencil_is_hermitian(&plan->problem->pencil))
        options->tolerance *= HERMITIAN_TOLERANCE_PART;
    return own;
}

/* This group has every groups-th part of the wave. */
static bool run_part(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    Wave *wave = context;
    const Plan *plan = wave->plan;
    const Team *whole = plan->request->team;
    Step *step = &plan->steps[plan->next + whole->group + index * whole->groups];
    Team team = team_of_group(whole);
    Request request = request_for(plan, step);
    request.team = &team;
    const int threads = wave->workers > 1 ? 1 : plan->problem->threads;
    const double spare = plan->problem->memory_limit - wave->memory_held - (double)wave->stored;
    Problem view = problem_view(plan->problem, &team, threads, spare / wave->workers);
    const ParallelSettings former = parallel_enter(threads, 1);
    step_run(step, &view, request, NULL);
    parallel_leave(former);
    if (step_has_passed(step))
        wave->stored += (long long)step_bytes(step, view.pencil.n);
    else
        pairs_free(&step->piece.pairs);
    plan->request->progress->parts_done += step_has_passed(step);
    return true;
}

static bool go_together(const Step *a, const Step *b) {
    return a->is_part && b->is_part && a->engine == b->engine && a->scaling == b->scaling &&
           a->magnitude == b->magnitude && !((a->ways ^ b->ways) & MAY_TAKE_ALL_MEMORY);
}

/* A failure of one wave can end the search, so an unbounded wave would spend past the budget. */
static int wave_size(const Plan *plan) {
    const Step *first = &plan->steps[plan->next];
    const int64_t most = (int64_t)WAVE_PARTS * plan->request->team->groups * plan->problem->threads;
    int size = 1;
    while (size < most && plan->next + size < plan->count && go_together(first, first + size))
        size++;
    return size;
}

static bool share(Plan *plan, Step *steps, int size, rfeast_error *error) {
    Team *team = plan->request->team;
    const int n = plan->problem->pencil.n;
    double lacking = 0;
    bool ok = true;
    for (Step *step = steps; step < steps + size && ok; step++) {
        ok = step_share_report(step, team, error);
        const bool is_new = step->group != team->group && step_has_passed(step);
        plan->request->progress->parts_done += is_new;
        lacking += is_new ? step_bytes(step, n) : 0;
    }
    ok = ok &&
         (lacking == 0 || problem_has_room(plan->problem, lacking, "for all the vectors", error));
    for (Step *step = steps; step < steps + size && ok; step++)
        ok = !step_has_passed(step) || piece_share(&step->piece, team, step->group, error);
    return ok;
}

/* MUMPS and callbacks take one part at a time, with all threads. */
static bool run_parts(Plan *plan, Step *steps, int size, rfeast_error *error) {
    const Team *team = plan->request->team;
    if (!run_order(plan->problem, plan->request, steps->engine->purpose, error))
        return false;
    const Backend *backend = plan->problem->ordering.backend;
    const int own = (size - team->group + team->groups - 1) / team->groups;
    const bool is_shared = (backend == &frontal_backend || backend == &klu_backend) &&
                           steps->ways & MAY_TAKE_ALL_MEMORY;
    for (int k = 0; k < size; k++) {
        steps[k].group = k % team->groups;
        steps[k].backend = backend->name;
    }
    release_freed();
    Wave wave = {plan, is_shared ? max_int(1, min_int(own, plan->problem->threads)) : 1,
                 memory_resident(), 0};
    return parallel_for(own, wave.workers, run_part, &wave, error) &&
           share(plan, steps, size, error);
}

bool wave_run(Plan *plan, int *size, rfeast_error *error) {
    Step *steps = &plan->steps[plan->next];
    *size = wave_size(plan);
    for (int k = 0; k < *size; k++)
        steps[k].allowance = plan_allowance(plan);
    const bool is_ready =
        rescale(plan, steps, error) &&
        (steps->engine != &krylov_engine || problem_test_b(plan->problem, B_TESTED_QUICKLY, error));
    if (!team_settle(plan->request->team, is_ready, error))
        return false;
    if (steps->is_part)
        return run_parts(plan, steps, *size, error);
    step_run(steps, plan->problem, request_for(plan, steps), &plan->evidence.census);
    return true;
}
