/* Jobs wait in a queue, and run in waves of one engine, which share one ordering. What a wave
 * leaves undone joins the queue. No outcome depends on which worker took a job, or when. */
#include "plan/parts.h"

#include "engine/choice.h"
#include "plan/job.h"
#include "support/memory.h"
#include "verify/inertia.h"

/* Groups hear of each other only between waves, so those have at most so many jobs for a thread. */
enum { WAVE_JOBS = 8 };

/* Round a cluster, or an ill-conditioned crowd, no cell is small enough. So only so many splits may
 * be for a crowd outside, or leave more than this part of the count. */
enum { MOST_CROWD_SPLITS = 60 };
static const double UNDIVIDED_PART = 0.8;

/* A part may fail for an ill-conditioned eigenvalue at its margin, and gets one so much wider. */
static const double RETRY_MARGIN = 2.7;

/* Hermitian parts are solved to the smaller of these, the first as a part of the tolerance. That
 * leaves few vectors to make orthogonal across the cuts, and room for their residuals to grow. */
static const double HERMITIAN_TOLERANCE_PART = 0.25;
static const double HERMITIAN_TOLERANCE = 5e-11;

typedef struct {
    Problem *problem;
    const Request *request;
    Cover cover;
    const Engine *first_engine;
    bool stops_at_failure, has_stopped;
    int count, next; /* jobs, and the first that has not run */
    Job *jobs;
    int crowd_splits;
    int workers;         /* of the wave */
    double memory_held;  /* when it began */
    atomic_llong stored; /* bytes of the pairs that it has found */
    Advice advice;
    Turn turn;
} Schedule;

static bool enqueue(Schedule *schedule, Job job, rfeast_error *error) {
    Job *jobs = reallocate(schedule->jobs, (int64_t)schedule->count + 1, sizeof *jobs, error);
    if (!jobs)
        return false;
    schedule->jobs = jobs;
    jobs[schedule->count++] = job;
    return true;
}

static bool is_divisible(const Schedule *schedule, const Cell *cell) {
    const double complex center = (cell->low + cell->high) / 2;
    return schedule->crowd_splits < MOST_CROWD_SPLITS &&
           advice_may_split(&schedule->problem->pencil) &&
           !advice_is_one_cluster(&schedule->problem->pencil, center, cell_size(cell));
}

static bool split(Schedule *schedule, Cell cell, Advice advice, rfeast_error *error) {
    Cells cells = {0};
    bool ok = cells_split(&schedule->cover, &cell, advice, &cells, error);
    /* The cells on the axis are the likely ones to be full. Those of each engine go together. */
    for (int k = 0; k < 2 * cells.count && ok; k++) {
        const Cell *own = &cells.items[k % cells.count];
        const bool is_for_contour = advice.prefers_contour && advice.scale == 0 &&
                                    cimag(own->low) <= 0 && cimag(own->high) >= 0;
        if (is_for_contour == (k >= cells.count))
            ok = enqueue(schedule,
                         (Job){.cell = *own,
                               .engine = is_for_contour ? &contour_engine : schedule->first_engine,
                               .may_split = is_divisible(schedule, own),
                               .pieces_before = advice.pieces},
                         error);
    }
    schedule->request->progress->parts += cells.count - 1;
    free(cells.items);
    return ok;
}

static Request request_for(const Schedule *schedule, int index, Team *team) {
    Request own = *schedule->request;
    rfeast_options *options = &own.options;
    own.team = team;
    options->count = RFEAST_COUNT_UNKNOWN;
    options->seed += 1 + (uint64_t)index;
    if (!progress_is_callers_thread(own.progress))
        options->monitor = NULL;
    if (schedule->problem->pencil.is_hermitian)
        options->tolerance =
            fmin(HERMITIAN_TOLERANCE_PART * options->tolerance, HERMITIAN_TOLERANCE);
    return own;
}

/* This group has every groups-th job of the wave. */
static bool run_job(void *context, int own_index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    Schedule *schedule = context;
    const Team *whole = schedule->request->team;
    const int index = schedule->next + whole->group + own_index * whole->groups;
    Job *job = &schedule->jobs[index];
    Team team = team_of_group(whole);
    const int threads = schedule->workers > 1 ? 1 : schedule->problem->threads;
    const double spare =
        schedule->problem->memory_limit - schedule->memory_held - (double)schedule->stored;
    Problem view = problem_view(schedule->problem, &team, threads, spare / schedule->workers);
    const ParallelSettings former = parallel_enter(threads, 1);
    job_run(job, &schedule->cover, &view, request_for(schedule, index, &team));
    parallel_leave(former);
    schedule->stored += (long long)job_bytes(job, view.pencil.n);
    schedule->request->progress->parts_done += job->report.outcome == JOB_SOLVED;
    return true;
}

static int wave_size(const Schedule *schedule) {
    const Job *first = &schedule->jobs[schedule->next];
    const int groups = schedule->request->team->groups;
    const int64_t most =
        groups > 1 ? (int64_t)WAVE_JOBS * groups * schedule->problem->threads : INT32_MAX;
    int size = 1;
    while (size < most && schedule->next + size < schedule->count &&
           first[size].engine == first->engine && first[size].is_alone == first->is_alone)
        size++;
    return size;
}

/* MUMPS and callbacks take one job at a time, with all threads. */
static bool run_wave(Schedule *schedule, int size, rfeast_error *error) {
    Team *team = schedule->request->team;
    Job *wave = &schedule->jobs[schedule->next];
    if (!run_order(schedule->problem, schedule->request, wave->engine->purpose, error))
        return false;
    const Backend *backend = schedule->problem->ordering.backend;
    const int own = (size - team->group + team->groups - 1) / team->groups;
    const bool is_shared =
        (backend == &frontal_backend || backend == &klu_backend) && !wave->is_alone;
    for (int k = 0; k < size; k++) {
        wave[k].group = k % team->groups;
        wave[k].backend = backend->name;
    }
    schedule->workers = is_shared ? max_int(1, min_int(own, schedule->problem->threads)) : 1;
    release_freed();
    schedule->memory_held = memory_resident();
    schedule->stored = 0;
    bool ok = parallel_for(own, schedule->workers, run_job, schedule, error);
    for (int k = 0; k < size && ok; k++) {
        ok = job_share_report(&wave[k], team, error);
        schedule->request->progress->parts_done +=
            wave[k].group != team->group && wave[k].report.outcome == JOB_SOLVED;
    }
    return ok;
}

static void note_failure(Schedule *schedule, const Job *job) {
    Turn *turn = &schedule->turn;
    schedule->has_stopped |= schedule->stops_at_failure;
    if (turn->result->status != RFEAST_CONVERGED)
        return;
    turn->trouble = job->report.outcome == JOB_LACKED_MEMORY ? TROUBLE_MEMORY : TROUBLE_NUMERICAL;
    result_set_status(turn->result, RFEAST_INCOMPLETE,
                      "the part from %.6g%+.6gi to %.6g%+.6gi is missing: %.380s",
                      creal(job->cell.low), cimag(job->cell.low), creal(job->cell.high),
                      cimag(job->cell.high), job->report.error.message);
}

/* A job that lacked memory gets all of it. Any other gets the contour, and then another margin. */
static bool try_again(Schedule *schedule, const Job *job, rfeast_error *error) {
    Job next = {.cell = job->cell,
                .engine = job->engine,
                .may_split = job->may_split,
                .pieces_before = job->pieces_before,
                .is_alone = job->is_alone,
                .is_retry = job->is_retry};
    const bool lacked_memory = job->report.outcome == JOB_LACKED_MEMORY;
    if (lacked_memory && !job->is_alone && schedule->problem->threads > 1) {
        next.is_alone = true;
    } else if (!lacked_memory && job->engine == &krylov_engine &&
               schedule->request->options.engine == RFEAST_ENGINE_AUTO) {
        next.engine = &contour_engine;
    } else if (!lacked_memory && !job->is_retry) {
        next.is_retry = true;
        next.cell.margin *= RETRY_MARGIN;
    } else {
        note_failure(schedule, job);
        return true;
    }
    return enqueue(schedule, next, error);
}

/* The new cells go first, so that jobs of one engine stay together. */
static bool follow_up(Schedule *schedule, int size, rfeast_error *error) {
    const int first = schedule->next;
    bool ok = true;
    schedule->next += size;
    for (int k = first; k < schedule->next && ok; k++) {
        const Job job = schedule->jobs[k];
        const Advice advice = job.report.advice;
        if (job.report.outcome == JOB_CROWDED) {
            schedule->crowd_splits +=
                advice.pieces == 0 || advice.pieces > UNDIVIDED_PART * job.pieces_before;
            ok = split(schedule, job.cell, advice, error);
        } else if (job.report.outcome == JOB_STOPPED) {
            schedule->has_stopped = true;
            if (!schedule->turn.error.code)
                schedule->turn.error = job.report.error;
        }
    }
    for (int k = first; k < schedule->next && ok; k++) {
        const Job job = schedule->jobs[k];
        if (job.report.outcome == JOB_FAILED || job.report.outcome == JOB_LACKED_MEMORY)
            ok = try_again(schedule, &job, error);
    }
    return ok;
}

static void add_statistics(rfeast_statistics *sum, const rfeast_statistics *part) {
    sum->nodes = part->nodes > sum->nodes ? part->nodes : sum->nodes;
    sum->subspace = part->subspace > sum->subspace ? part->subspace : sum->subspace;
    sum->factor_entries =
        part->factor_entries > sum->factor_entries ? part->factor_entries : sum->factor_entries;
    sum->factorizations += part->factorizations;
    sum->solves += part->solves;
    sum->seconds_factor += part->seconds_factor;
    sum->seconds_filter += part->seconds_filter;
    sum->seconds_project += part->seconds_project;
    sum->seconds_reduced += part->seconds_reduced;
    sum->seconds_residuals += part->seconds_residuals;
}

/* The history is one iteration, for all parts together. The engine is the one that found most. */
static bool summarize(const Schedule *schedule, const Run *run, Result *result,
                      rfeast_error *error) {
    rfeast_iteration state = {.iteration = 1, .res = NAN, .res_filtered = NAN};
    int most = -1;
    result->statistics = run->statistics;
    result->statistics.seconds_prepare = schedule->problem->seconds;
    result->statistics.engine = schedule->first_engine->name;
    result->statistics.parts = result->part_count;
    for (const Job *job = schedule->jobs; job < schedule->jobs + schedule->next; job++) {
        add_statistics(&result->statistics, &job->report.statistics);
        if (job->report.outcome == JOB_SOLVED && job->report.count > most) {
            most = job->report.count;
            result->statistics.engine = job->engine->name;
            result->statistics.backend = job->backend;
        }
    }
    for (int k = 0; k < result->count; k++)
        state.res = state.res_filtered = fmax(state.res, result->items[k].pair.residual);
    state.inside = state.filtered = result->count;
    state.subspace = result->statistics.subspace;
    result->history = allocate(1, sizeof *result->history, error);
    if (result->history)
        result->history[result->iterations++] = state;
    return result->history != NULL;
}

static bool check_room(const Schedule *schedule, rfeast_error *error) {
    const Problem *problem = schedule->problem;
    double lacking = 0;
    for (const Job *job = schedule->jobs; job < schedule->jobs + schedule->next; job++)
        if (job->group != schedule->request->team->group)
            lacking += job_bytes(job, problem->pencil.n);
    release_freed();
    const double needed = memory_resident() + lacking;
    return lacking == 0 || needed <= problem->memory_limit ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "this needs at least %.0f MiB of memory for all the vectors, and the limit is %.0f "
                "MiB",
                ceil(needed / 0x1p20), problem->memory_limit / 0x1p20);
}

static bool gather(Schedule *schedule, Run *run, rfeast_error *error) {
    Result *result = schedule->turn.result;
    Piece *pieces = allocate(schedule->next, sizeof *pieces, error);
    int count = 0;
    bool ok = pieces && check_room(schedule, error);
    for (Job *job = schedule->jobs; job < schedule->jobs + schedule->next && ok; job++) {
        if (job->report.outcome != JOB_SOLVED)
            continue;
        ok = job_share_piece(job, &schedule->cover, run->pencil->n, run->filter.team, error);
        pieces[count++] = job->piece;
        job->piece.pairs = (Pairs){0};
    }
    ok = ok && merge_pieces(run, count, pieces, result, error) &&
         summarize(schedule, run, result, error);
    for (int k = 0; k < count; k++)
        pairs_free(&pieces[k].pairs);
    free(pieces);
    return ok;
}

/* A real spectrum needs only the region's part of the axis covered. */
static bool find_cover(Schedule *schedule, Run *run, rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    Region whole = run->region;
    bool is_real = false;
    double ends[2];
    if (whole.shape != SHAPE_INTERVAL && cimag(whole.center) == 0 &&
        !pencil_has_callbacks(pencil) && pencil_acts_hermitian(pencil) &&
        !inertia_applies(run->problem, &is_real, error))
        return false;
    if (is_real && region_real_section(&whole, ends))
        whole = region_box(SHAPE_INTERVAL, ends[0], ends[1]);
    whole = problem_real_enough(run->problem, &whole);
    schedule->cover = cover_of(&whole, !pencil->is_complex);
    return true;
}

/* A stop that no member's observer or monitor asked for is a failure of the caller's operator. */
static bool settle_stop(Schedule *schedule, rfeast_error *error) {
    bool is_cancelled = false;
    if (!request_is_cancelled(schedule->request, &is_cancelled, error))
        return false;
    if (is_cancelled)
        result_set_status(schedule->turn.result, RFEAST_CANCELLED, "cancelled after %d of %d parts",
                          (int)schedule->request->progress->parts_done,
                          (int)schedule->request->progress->parts);
    else if (schedule->turn.error.code)
        *error = schedule->turn.error;
    return is_cancelled || !schedule->turn.error.code;
}

static bool solve_task(Run *run, void *context, rfeast_error *error) {
    Schedule *schedule = context;
    Result *result = schedule->turn.result;
    result->region = run->region;
    bool ok = result_start(result, run->pencil, error) && find_cover(schedule, run, error) &&
              split(schedule, schedule->cover.box, schedule->advice, error);
    while (ok && schedule->next < schedule->count && !schedule->has_stopped) {
        const int size = wave_size(schedule);
        ok = run_wave(schedule, size, error) && follow_up(schedule, size, error);
    }
    return ok && settle_stop(schedule, error) && gather(schedule, run, error);
}

Turn parts_solve(Problem *problem, const Request *request, Advice advice, bool stops_at_failure) {
    Schedule schedule = {.problem = problem,
                         .request = request,
                         .first_engine = choice_allows_krylov(problem, request) ? &krylov_engine
                                                                                : &contour_engine,
                         .stops_at_failure = stops_at_failure,
                         .advice = advice};
    Turn *turn = &schedule.turn;
    rfeast_error error = {0};
    turn->result = allocate(1, sizeof *turn->result, &error);
    if (!team_settle(request->team, turn->result != NULL, &error) ||
        !run_on(problem, request, PURPOSE_DENSE, solve_task, &schedule, &error)) {
        rfeast_result_free(turn->result);
        turn->result = NULL;
    }
    turn->error = error;
    if (turn->result && !turn_has_settled(turn) && turn->trouble == TROUBLE_NONE)
        turn->trouble = TROUBLE_NUMERICAL;
    for (int k = 0; k < schedule.count; k++)
        job_free(&schedule.jobs[k]);
    free(schedule.jobs);
    request->progress->parts = 1;
    request->progress->parts_done = 0;
    return *turn;
}
