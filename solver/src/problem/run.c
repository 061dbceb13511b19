#include "problem/run.h"

#include "support/memory.h"

static bool is_off_axis(const Goal *goal) {
    return cimag(goal->count > 0 ? goal->sigma : goal->region.center) != 0;
}

/* The run holds pointers into itself, so it must stay where it is. */
static bool run_begin(Run *run, const Problem *problem, const Request *request, Purpose purpose,
                      rfeast_error *error) {
    const double started = clock_seconds();
    *run = (Run){.problem = problem,
                 .pencil = &problem->pencil,
                 .options = request->options,
                 .goal = *request->goal,
                 .region = request->goal->region,
                 .workspace = {.pencil = &problem->pencil, .threads = problem->panel_threads}};
    run->filter = (Filter){.workspace = &run->workspace,
                           .pencil = run->pencil,
                           .team = request->team,
                           .progress = request->progress,
                           .statistics = &run->statistics,
                           .memory_limit = problem->memory_limit};
    const bool is_dense = purpose == PURPOSE_DENSE;
    const ShiftedUse use = {.wants_determinants = purpose == PURPOSE_COUNT,
                            .is_off_axis = purpose == PURPOSE_KRYLOV && is_off_axis(&run->goal)};
    if (!is_dense && !shifted_start(&run->filter.shifted, &problem->ordering, use, error))
        return false;
    run->filter.memory_held =
        problem->is_view ? problem->memory_limit - problem->memory_share : memory_resident();
    run->statistics =
        (rfeast_statistics){.threads = problem->threads,
                            .backend = is_dense ? "lapack" : problem->ordering.backend->name,
                            .parts = 1,
                            .kernel = run->pencil->kernel->name,
                            .seconds_prepare = problem->seconds + clock_seconds() - started};
    return true;
}

static void run_end(Run *run) {
    free(run->history.states);
    filter_free(&run->filter);
    scratch_free(&run->workspace.scratch);
    allocate_frugally(false);
}

bool problem_task(const Request *request, Scaling scaling, ProblemTask task, void *context,
                  rfeast_error *error) {
    ParallelCall call;
    if (!request_begin_call(request, &call, error))
        return false;
    Problem problem;
    const bool ok =
        team_settle(request->team, problem_create(&problem, request, scaling, error), error) &&
        team_settle(request->team, task(&problem, request, context, error), error);
    problem_free(&problem);
    parallel_end_call(call);
    return ok;
}

bool run_order(Problem *problem, const Request *request, Purpose purpose, rfeast_error *error) {
    const bool is_frontal =
        purpose == PURPOSE_ONE_SHIFT ||
        (purpose == PURPOSE_KRYLOV && request->options.backend == RFEAST_BACKEND_AUTO &&
         request->team->group_size == 1);
    return purpose == PURPOSE_DENSE || problem_order(problem, request, is_frontal, error);
}

bool run_on(Problem *problem, const Request *request, Purpose purpose, RunTask task, void *context,
            rfeast_error *error) {
    Run run = {0};
    bool ok = run_order(problem, request, purpose, error) &&
              run_begin(&run, problem, request, purpose, error) && task(&run, context, error);
    ok = team_settle(request->team, ok, error);
    run_end(&run);
    return ok;
}

typedef struct {
    Purpose purpose;
    RunTask task;
    void *context;
} OneRun;

static bool run_once(Problem *problem, const Request *request, void *context, rfeast_error *error) {
    const OneRun *one = context;
    return run_on(problem, request, one->purpose, one->task, one->context, error);
}

bool run_task(const Request *request, Purpose purpose, Scaling scaling, RunTask task, void *context,
              rfeast_error *error) {
    return problem_task(request, scaling, run_once, &(OneRun){purpose, task, context}, error);
}

bool run_is_complex(const Run *run) {
    return run->pencil->is_complex || is_off_axis(&run->goal);
}

FactorSize run_factor_size(const Run *run) {
    const ShiftedCost *cost = &run->filter.shifted.cost;
    return (FactorSize){run->pencil->n, cost->entries / 2, cost->multiplications / 2,
                        run_is_complex(run),
                        pencil_is_hermitian(run->pencil) && !is_off_axis(&run->goal)};
}

bool history_record(History *history, const rfeast_options *options, rfeast_iteration state,
                    bool *goes_on, rfeast_error *error) {
    rfeast_iteration *states =
        reallocate(history->states, (int64_t)history->count + 1, sizeof *states, error);
    if (!states)
        return false;
    history->states = states;
    state.iteration = history->count + 1;
    states[history->count++] = state;
    const ParallelSettings ours = parallel_enter_callback();
    *goes_on = !options->monitor || !options->monitor(&state, options->monitor_context);
    parallel_leave(ours);
    return true;
}

bool run_record(Run *run, rfeast_iteration state, rfeast_error *error) {
    bool goes_on = false;
    if (!history_record(&run->history, &run->options, state, &goes_on, error))
        return false;
    double all_go_on = goes_on;
    if (!team_minimum(run->filter.team, &all_go_on, 1, error))
        return false;
    run->is_cancelled = all_go_on == 0;
    return true;
}
