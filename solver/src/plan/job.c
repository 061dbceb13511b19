#include "plan/job.h"

#include <stdio.h>

/* The result's block may be much wider than its pairs, so they are copied. */
static bool keep_pairs(Job *job, Result *result, rfeast_error *error) {
    const Pairs *found = result->parts;
    Pairs *pairs = &job->piece.pairs;
    if (!pairs_create(pairs, found->vectors.rows, found->count, found->vectors.is_complex, error))
        return false;
    pairs->singles = found->singles;
    block_copy(found->vectors, pairs->vectors);
    job->piece.items = result->items;
    result->items = NULL;
    Report *report = &job->report;
    report->remarks = result->remarks;
    report->count = pairs->count;
    report->singles = pairs->singles;
    report->is_complex = pairs->vectors.is_complex;
    report->is_b_orthonormal = result->is_b_orthonormal;
    return true;
}

static JobOutcome outcome_of(Job *job, const Turn *turn) {
    if (turn->result && turn->result->status == RFEAST_CONVERGED)
        return keep_pairs(job, turn->result, &job->report.error) ? JOB_SOLVED : JOB_LACKED_MEMORY;
    if (turn_has_settled(turn))
        return JOB_STOPPED;
    if (turn->advice.kind == ADVICE_SPLIT)
        return JOB_CROWDED;
    return turn_lacked_memory(turn) ? JOB_LACKED_MEMORY : JOB_FAILED;
}

void job_run(Job *job, const Cover *cover, Problem *problem, Request request) {
    const Region region = cell_region(cover, &job->cell);
    Report *report = &job->report;
    request.region = &region;
    request.freedom = (Freedom){.may_split = job->may_split};
    const Turn turn = turn_take(problem, &request, job->engine);
    *report = (Report){.advice = turn.advice, .error = turn.error};
    if (turn.result) {
        report->statistics = turn.result->statistics;
        report->error.code = RFEAST_OK;
        snprintf(report->error.message, sizeof report->error.message, "%s", turn.result->message);
        if (turn.result->status == RFEAST_CANCELLED)
            request.progress->is_cancelled = true;
    }
    report->outcome = outcome_of(job, &turn);
    rfeast_result_free(turn.result);
}

double job_bytes(const Job *job, int n) {
    return (job->report.is_complex ? 16.0 : 8.0) * n * job->report.count;
}

bool job_share_report(Job *job, Team *team, rfeast_error *error) {
    return team_broadcast(team, job->group, &job->report, sizeof job->report, error);
}

bool job_share_piece(Job *job, const Cover *cover, int n, Team *team, rfeast_error *error) {
    const Report *report = &job->report;
    const Cell reach = cell_reach(cover, &job->cell);
    Piece *piece = &job->piece;
    if (job->group != team->group) {
        piece->items = allocate(report->count, sizeof *piece->items, error);
        if (!piece->items ||
            !pairs_create(&piece->pairs, n, report->count, report->is_complex, error))
            return false;
        piece->pairs.singles = report->singles;
    }
    piece->low = reach.low;
    piece->high = reach.high;
    piece->is_mirrored = reach.is_mirrored;
    piece->is_b_orthonormal = report->is_b_orthonormal;
    piece->remarks = report->remarks;
    const Block x = piece->pairs.vectors;
    if (!team_broadcast(team, job->group, piece->items,
                        sizeof *piece->items * (size_t)report->count, error) ||
        !team_broadcast(
            team, job->group, x.data,
            sizeof *x.data * (size_t)block_parts(x) * (size_t)x.stride * (size_t)x.columns, error))
        return false;
    for (const ResultItem *item = piece->items; item < piece->items + report->count; item++)
        piece->pairs.values[item->index] = complex_from_api(item->pair.value);
    return true;
}

void job_free(Job *job) {
    pairs_free(&job->piece.pairs);
    free(job->piece.items);
}
