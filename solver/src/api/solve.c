/* The public solves. */
#include "api/solve.h"

#include "pencil/assembly.h"
#include "plan/explain.h"
#include "plan/left.h"
#include "plan/solve.h"
#include "problem/constrained.h"

const char *rfeast_version(void) {
    return RFEAST_VERSION;
}

static void note_reduction(Result *result, Reduction *reduction) {
    if (reduction->dropped == 0)
        return;
    result->order = reduction->a.n + reduction->dropped;
    result->kept = reduction->kept;
    reduction->kept = NULL;
    result_add_note(result,
                    "%d of the %d unknowns have empty rows and columns in both A and B; they are "
                    "taken as constrained, and are 0 in the vectors",
                    reduction->dropped, result->order);
}

bool solve_without_left(Result *result, const rfeast_error *error) {
    if (result->status.code == STATUS_CONVERGED)
        status_set(
            &result->status, STATUS_NOT_CONVERGED,
            "the eigenvalues and right vectors are final, but there are no left vectors: %.400s",
            error->message);
    return error->code != RFEAST_ERROR_CALLBACK;
}

static bool add_left_vectors(const Request *request, Result *result, rfeast_error *error) {
    return !request->options.left_vectors || result->status.code == STATUS_CANCELLED ||
           left_solve(request, result, error) || solve_without_left(result, error);
}

bool solve_settle_cancelled(const Request *request, bool ok, Result **result, rfeast_error *error) {
    bool is_cancelled = false;
    if (!request_is_cancelled(request, &is_cancelled, error))
        return false;
    if (!is_cancelled)
        return ok;
    const bool is_new = !*result;
    if (is_new)
        *result = allocate(1, sizeof **result, error);
    if (is_new && *result) {
        (*result)->goal = *request->goal;
        (*result)->statistics = (rfeast_statistics){.backend = "", .kernel = "", .engine = ""};
    }
    if (*result && (*result)->status.code != STATUS_CANCELLED)
        status_set(&(*result)->status, STATUS_CANCELLED, "cancelled");
    return team_settle(request->team, *result != NULL, error);
}

/* A start vector has no place for the unknowns that are dropped. */
static bool reduce(Request *request, Reduction *reduction, rfeast_error *error) {
    const bool ok = constrained_drop(request, reduction, error);
    if (reduction->dropped > 0)
        request->options.start = NULL;
    return ok && request_check_number(request, error);
}

static bool take_matrices(Request *request, Sparse *matrices[2], rfeast_error *error) {
    explain_line(request, "the operator gives way to its matrices");
    if (!assembly_create(request->callbacks, request->progress, matrices, error))
        return false;
    request->products += request->callbacks->assemble ? 0 : request->callbacks->n;
    request->callbacks = request->adjoint = NULL;
    request->a = matrices[MATRIX_A];
    request->b = matrices[MATRIX_B];
    return request_check_sizes(request, error);
}

rfeast_code solve_request(Request request, const rfeast_options *options, rfeast_result **result,
                          rfeast_error *error) {
    const double started = clock_seconds();
    rfeast_error outcome;
    Result *made = NULL;
    Sparse *assembled[2] = {NULL};
    Reduction reduction = {0};
    Progress progress;
    request.progress = &progress;
    const bool is_valid =
        (result || FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL")) &&
        request_complete(&request, options, &outcome) && reduce(&request, &reduction, &outcome);
    bool ok = team_settle(request.team, is_valid, &outcome);
    if (ok) {
        ok = solve_goal(&request, &made, &outcome) &&
             (made ||
              (take_matrices(&request, assembled, &outcome) &&
               reduce(&request, &reduction, &outcome) && solve_goal(&request, &made, &outcome))) &&
             add_left_vectors(&request, made, &outcome);
        ok = solve_settle_cancelled(&request, ok, &made, &outcome);
    }
    if (ok) {
        note_reduction(made, &reduction);
        made->statistics.seconds_total = clock_seconds() - started;
    } else {
        rfeast_result_free(made);
        made = NULL;
    }
    reduction_free(&reduction);
    rfeast_matrix_free(assembled[MATRIX_A]);
    rfeast_matrix_free(assembled[MATRIX_B]);
    if (result)
        *result = made;
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_solve(const rfeast_matrix *a, const rfeast_matrix *b,
                         const rfeast_region *region, const rfeast_options *options,
                         rfeast_result **result, rfeast_error *error) {
    Team team = team_of_one();
    return solve_request((Request){.a = a, .b = b, .goal = region, .team = &team}, options, result,
                         error);
}

rfeast_code rfeast_solve_operator(const rfeast_operator *callbacks, const rfeast_region *region,
                                  const rfeast_options *options, rfeast_result **result,
                                  rfeast_error *error) {
    rfeast_error outcome;
    rfeast_operator own = rfeast_operator_default();
    rfeast_operator adjoint = own;
    Team team = team_of_one();
    if (request_check_operator(&own, callbacks, &outcome) &&
        (!own.adjoint ||
         (request_check_operator(&adjoint, own.adjoint, &outcome) &&
          (adjoint.n == own.n ||
           FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the operator's adjoint has another order"))))) {
        Request request = {
            .callbacks = &own, .goal = region, .team = &team, .may_assemble = !own.solve};
        /* Such a goal is a promise of its own, which is tested. */
        own.is_hermitian |= region && region->is_hermitian && !goal_is_local(region);
        if (own.adjoint || own.is_hermitian)
            request.adjoint = own.adjoint ? &adjoint : &own;
        return solve_request(request, options, result, error);
    }
    if (result)
        *result = NULL;
    return error_return(false, &outcome, error);
}
