#include "plan/turn.h"

#include "paper/paper.h"

static bool solve_task(Run *run, void *context, rfeast_error *error) {
    Turn *turn = context;
    Result *result = turn->result;
    const bool ok = result_start(result, run->pencil, error) &&
                    (turn->engine ? auto_solve(run, turn->engine, result, &turn->trouble, error)
                                  : paper_solve(run, result, error));
    result->statistics = run->statistics;
    result->statistics.engine = (turn->engine ? turn->engine : &contour_engine)->name;
    result->region = region_without_strip(&run->region);
    turn->advice = run->advice;
    return ok;
}

Turn turn_take(Problem *problem, const Request *request, const Engine *engine) {
    Turn turn = {.engine = engine};
    turn.result = allocate(1, sizeof *turn.result, &turn.error);
    if (!team_settle(request->team, turn.result != NULL, &turn.error) ||
        !run_on(problem, request, engine ? engine->purpose : PURPOSE_SOLVE, solve_task, &turn,
                &turn.error)) {
        rfeast_result_free(turn.result);
        turn.result = NULL;
    }
    /* Another member's failure may have replaced the error that went with the advice. */
    if (turn.result || turn.error.code != RFEAST_ERROR_UNDECIDED)
        turn.advice = (Advice){.kind = ADVICE_GO_ON};
    return turn;
}

bool turn_has_settled(const Turn *turn) {
    return turn->result ? turn->result->status == RFEAST_CONVERGED ||
                              turn->result->status == RFEAST_CANCELLED
                        : turn->error.code == RFEAST_ERROR_CALLBACK;
}

bool turn_lacked_memory(const Turn *turn) {
    return turn->result ? turn->trouble == TROUBLE_MEMORY : turn->error.code == RFEAST_ERROR_MEMORY;
}

Turn turn_prefer(bool takes_first, Turn first, Turn second) {
    rfeast_result_free(takes_first ? second.result : first.result);
    return takes_first ? first : second;
}
