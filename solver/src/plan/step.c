#include "plan/step.h"

#include "paper/paper.h"
#include "plan/half_plane.h"
#include "plan/refine.h"
#include "plan/review.h"

#include <stddef.h>

bool step_lacked_memory(const Step *step) {
    const Report *report = &step->report;
    return report->outcome == ENGINE_FAILED ? report->error.code == RFEAST_ERROR_MEMORY
                                            : report->trouble == TROUBLE_MEMORY;
}

Step step_successor(const Step *step, unsigned used) {
    Step next = *step;
    next.ways &= ~used;
    next.is_followed = false;
    next.report = (Report){0};
    next.piece = (Piece){0};
    next.history = (History){0};
    return next;
}

/* An engine's block may be much wider than its pairs, and a part is kept for long. */
static bool compact(Pairs *pairs, rfeast_error *error) {
    Block narrow = {0};
    const Block x = pairs->vectors;
    if (!block_create(&narrow, x.rows, pairs->count, x.is_complex, error))
        return false;
    block_copy(x, narrow);
    block_swap(&narrow, &pairs->vectors);
    block_free(&narrow);
    return true;
}

typedef struct {
    Step *step;
    Census *census;
} Context;

/* A declined step is no failure of the team. */
static bool solve_task(Run *run, void *context, rfeast_error *error) {
    Step *step = ((Context *)context)->step;
    Report *report = &step->report;
    Task task = {run, ((Context *)context)->census, review_step, step, false};
    if (step->engine == &products_engine) {
        half_plane_search(run, step, error);
    } else {
        report->predicted = review_predict(step, run, 0);
        report->outcome = step->engine
                              ? refine(&task, step->engine, &step->piece, &report->trouble, error)
                              : task_outcome(&task, paper_solve(run, &step->piece, error));
        report->work = review_work(run);
    }
    if (run->is_cancelled) {
        run->filter.progress->is_cancelled = true;
        status_set(&step->piece.status, STATUS_CANCELLED, "cancelled after iteration %d",
                   run->history.count);
    }
    report->statistics = run->statistics;
    step->backend = run->statistics.backend;
    step->history = run->history;
    run->history = (History){0};
    return report->outcome == ENGINE_DECLINED ||
           (report->outcome == ENGINE_PROPOSED &&
            (!step->is_part || compact(&step->piece.pairs, error)));
}

void step_run(Step *step, Problem *problem, Request request, Census *census) {
    const double started = clock_seconds();
    Report *report = &step->report;
    const Pairs *pairs = &step->piece.pairs;
    request.goal = &step->goal;
    if (!run_on(problem, &request, step->engine ? step->engine->purpose : PURPOSE_SOLVE, solve_task,
                &(Context){step, census}, &report->error)) {
        report->outcome = ENGINE_FAILED;
        piece_free(&step->piece);
    }
    step->piece.is_mirrored = step->is_part && step->cell.is_mirrored;
    report->columns = pairs->count;
    report->is_complex = pairs->vectors.is_complex;
    report->seconds = clock_seconds() - started;
}

double step_bytes(const Step *step, int n) {
    return (step->report.is_complex ? 16.0 : 8.0) * n * step->report.columns;
}

bool step_share_report(Step *step, Team *team, rfeast_error *error) {
    return team_broadcast(team, step->group, &step->report, sizeof step->report, error) &&
           team_broadcast(team, step->group, &step->piece, offsetof(Piece, items), error);
}

void step_free(Step *step) {
    piece_free(&step->piece);
    free(step->history.states);
    step->history = (History){0};
}
