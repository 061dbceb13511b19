#include "plan/solve.h"

#include "plan/explain.h"
#include "plan/unfactored.h"
#include "problem/recall.h"
#include "problem/transversal.h"
#include "verify/report.h"

typedef struct {
    Triangular form;
    Result *result;
} Solve;

static bool plan_task(Problem *problem, const Request *request, void *context,
                      rfeast_error *error) {
    Solve *solve = context;
    return plan_run(problem, request, &solve->form, solve->result, error) &&
           (!request->recall || solve->result->status.code != STATUS_CONVERGED ||
            recall_keep(request->recall, problem, request, solve->result, error));
}

/* The paper's methods take the pencil as it comes. */
static bool solve_as_given(const Request *request, Result **result, rfeast_error *error) {
    const bool is_auto = request->options.method == RFEAST_METHOD_AUTO;
    Request core = *request;
    Solve solve = {.result = allocate(1, sizeof *solve.result, error)};
    bool ok = solve.result && (!is_auto || triangular_eliminate(&solve.form, &core, error));
    ok = team_settle(request->team, ok, error);
    if (ok && triangular_count(&solve.form) > 0) {
        core.options.count = RFEAST_COUNT_UNKNOWN;
        explain_line(request,
                     "%d of the %d unknowns form a triangular part, whose eigenvalues are exact",
                     triangular_count(&solve.form), request->a->n);
    }
    ok =
        ok && problem_task(&core, is_auto ? SCALING_QUICK : SCALING_NONE, plan_task, &solve, error);
    triangular_free(&solve.form);
    if (!ok)
        rfeast_result_free(solve.result);
    *result = ok ? solve.result : NULL;
    return ok;
}

/* From the eigenvalues of (B, A) to those of (A, B). */
static bool invert(Result *result, const Request *request, rfeast_error *error) {
    const Goal *goal = request->goal;
    for (ResultItem *item = result->items; item < result->items + result->count; item++) {
        const double complex value = complex_from_api(item->pair.value);
        if (!(cabs(value) > item->pair.error) && result->status.code == STATUS_CONVERGED)
            return FAIL(error, RFEAST_ERROR_ARGUMENT, "%s; " ASK_OTHERWISE,
                        request->b ? "B is singular, so the largest eigenvalues are infinite"
                                   : "A is so graded that its largest eigenvalues cannot be told "
                                     "from infinity");
        item->pair.value = complex_to_api(1 / value);
        item->pair.error /= squared_modulus(value);
    }
    result_sort(result);
    const double radius = region_size(&result->goal.region);
    result->goal = goal->is_exact ? *goal : report_settle_outside(goal, 1 / radius);
    result->is_b_orthonormal = result->is_self_adjoint = false;
    return true;
}

/* *result stays NULL if fewer than the count differ from 0, which is infinite in (B, A). */
static bool solve_swapped(const Request *request, Result **result, rfeast_error *error) {
    Sparse identity = {0};
    Goal nearest = goal_nearest(request->goal->count, 0);
    nearest.is_exact = request->goal->is_exact;
    Request swapped = *request;
    swapped.a = request->b ? request->b : &identity;
    swapped.b = request->a;
    swapped.goal = &nearest;
    swapped.is_swapped = true;
    bool ok = team_settle(request->team,
                          request->b || sparse_identity(&identity, request->a->n, error), error) &&
              solve_as_given(&swapped, result, error);
    sparse_free(&identity);
    if (!ok)
        return error->code == RFEAST_ERROR_ARGUMENT;
    if (invert(*result, request, error))
        return true;
    rfeast_result_free(*result);
    *result = NULL;
    return false;
}

/* Off the real line, the largest eigenvalues are found as the nearest to 0 of the swapped pencil.
 */
static bool solve_by_factors(const Request *request, Result **result, rfeast_error *error) {
    double asymmetry = INFINITY;
    *result = NULL;
    if (!goal_is_largest(request->goal) || request->goal->is_hermitian || request->callbacks)
        return solve_as_given(request, result, error);
    if (!team_settle(request->team, request->b || symmetry_measure(request->a, &asymmetry, error),
                     error))
        return false;
    return (asymmetry <= ROUNDING_ASYMMETRY || solve_swapped(request, result, error)) &&
           (*result || solve_as_given(request, result, error));
}

static bool solve_by_products_or_factors(Request *request, Result **result, rfeast_error *error) {
    if (request->options.method != RFEAST_METHOD_AUTO || unfactored_leaves_to_solver(request))
        return solve_by_factors(request, result, error);
    if (!team_settle(request->team, unfactored_solve(request, false, result, error), error))
        return false;
    if (*result || request->callbacks)
        return true;
    if (solve_by_factors(request, result, error)) {
        (*result)->statistics.products += request->products;
        return true;
    }
    /* Products may need less memory, and can clear a level set that no region of ours holds. If
     * they fail too, the first error is the more useful. */
    rfeast_error second;
    const bool is_refused = error->code == RFEAST_ERROR_ARGUMENT && !request->goal->is_hermitian &&
                            request->goal->transform != RFEAST_TRANSFORM_NONE;
    return (error->code == RFEAST_ERROR_MEMORY || is_refused) &&
           unfactored_solve(request, true, result, &second) && *result;
}

bool solve_goal(Request *request, Result **result, rfeast_error *error) {
    const Request given = *request;
    Transversal transversal;
    *result = NULL;
    bool ok = team_settle(request->team, transversal_permute(request, &transversal, error), error);
    if (ok && request->b != given.b)
        explain_line(request, "the equations are put in the order of their unknowns");
    ok = ok && solve_by_products_or_factors(request, result, error);
    if (*result && request->b != given.b)
        (*result)->is_b_orthonormal = (*result)->is_self_adjoint = false;
    request->a = given.a;
    request->b = given.b;
    transversal_free(&transversal);
    return ok;
}
