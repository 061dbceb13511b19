/* The Krylov engine goes first where it may be the cheaper, and hands over if it finds that it is
 * not, or if its pairs do not pass. It gets another turn if the contour runs out of memory. Either
 * may advise the dense engine or parts, and the region is solved without that if it fails. */
#include "plan/engines.h"

#include "engine/choice.h"
#include "plan/parts.h"

/* With more pieces than this, a region that fails in parts would take too long as a whole. */
static const double MOST_WHOLE_PIECES = 12;

static Turn solve_sparsely(Problem *problem, const Request *request) {
    const bool has_choice =
        request->options.engine == RFEAST_ENGINE_AUTO && !request->region->wanted;
    if (!choice_tries_krylov(problem, request))
        return turn_take(problem, request, &contour_engine);
    Turn krylov = turn_take(problem, request, &krylov_engine);
    if (!has_choice || turn_has_settled(&krylov) || krylov.advice.kind != ADVICE_GO_ON)
        return krylov;
    const bool has_declined = !krylov.result && krylov.error.code == RFEAST_ERROR_UNDECIDED;
    const Turn contour = turn_take(problem, request, &contour_engine);
    if (contour.advice.kind != ADVICE_GO_ON)
        return turn_prefer(false, krylov, contour);
    if (has_declined && turn_lacked_memory(&contour)) {
        Request forced = *request;
        forced.options.engine = RFEAST_ENGINE_KRYLOV;
        krylov = turn_take(problem, &forced, &krylov_engine);
        if (krylov.advice.kind != ADVICE_GO_ON)
            return turn_prefer(true, krylov, contour);
    }
    /* Of two refusals for memory, the Krylov engine's names the smaller need. */
    return turn_prefer(turn_has_settled(&krylov) ||
                           (!contour.result && (krylov.result || turn_lacked_memory(&krylov))),
                       krylov, contour);
}

static Freedom freedom_of(const Problem *problem, const Request *request) {
    const rfeast_options *options = &request->options;
    const bool is_open = !request->region->wanted && options->tolerance > 0 && !options->subspace;
    return (Freedom){
        .may_split =
            is_open && (options->parts ? options->parts > 1 : advice_may_split(&problem->pencil)),
        .may_go_dense = is_open && options->parts <= 1 && choice_is_free(problem, request)};
}

static Advice first_advice(const Problem *problem, const Request *request) {
    if (request->freedom.may_split && request->options.parts > 1)
        return (Advice){.kind = ADVICE_SPLIT, .pieces = (double)request->options.parts};
    const bool starts_dense =
        request->freedom.may_go_dense && advice_starts_dense(&problem->pencil);
    return (Advice){.kind = starts_dense ? ADVICE_DENSE : ADVICE_GO_ON};
}

static Turn solve_with_auto(Problem *problem, const Request *request) {
    Request own = *request;
    Turn in_parts = {0};
    if (request->options.engine == RFEAST_ENGINE_DENSE)
        return turn_take(problem, request, &dense_engine);
    own.freedom = freedom_of(problem, request);
    for (Advice advice = first_advice(problem, &own);;) {
        Turn turn;
        if (advice.kind == ADVICE_DENSE) {
            turn = turn_take(problem, &own, &dense_engine);
            own.freedom.may_go_dense = false;
            if (turn_has_settled(&turn))
                return turn_prefer(true, turn, in_parts);
            rfeast_result_free(turn.result);
        } else if (advice.kind == ADVICE_SPLIT) {
            const bool is_final = advice.pieces > MOST_WHOLE_PIECES && own.options.parts == 0;
            in_parts = parts_solve(problem, &own, advice, !is_final);
            own.freedom.may_split = false;
            if (turn_has_settled(&in_parts) || (is_final && in_parts.result))
                return in_parts;
        }
        turn = solve_sparsely(problem, &own);
        advice = turn.advice;
        if (advice.kind == ADVICE_GO_ON)
            return turn_prefer(turn.result || turn_has_settled(&turn) || !in_parts.result, turn,
                               in_parts);
    }
}

bool engines_solve(Problem *problem, const Request *request, Result **result, Trouble *trouble,
                   rfeast_error *error) {
    const Turn turn = request->options.method == RFEAST_METHOD_AUTO
                          ? solve_with_auto(problem, request)
                          : turn_take(problem, request, NULL);
    *result = turn.result;
    *trouble = turn.trouble;
    if (!turn.result)
        *error = turn.error;
    return turn.result != NULL;
}
