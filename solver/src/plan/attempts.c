#include "plan/attempts.h"

#include "plan/engines.h"

/* A scaling whose factors lie within this ratio costs too few digits to be what went wrong. */
static const double HARMLESS_SPREAD = 4;

typedef struct {
    Result *result;
    Trouble trouble;
    bool is_hermitian; /* the thorough scaling is then the quick one */
    bool is_rescaled;  /* the scaling was more than harmless */
} Attempt;

static bool is_numerical(rfeast_code code) {
    return code == RFEAST_ERROR_SINGULAR_PENCIL || code == RFEAST_ERROR_NUMERICAL ||
           code == RFEAST_ERROR_UNDECIDED;
}

static double spread(int n, const double *factors) {
    double least = INFINITY;
    double largest = 0;
    for (int i = 0; i < n; i++) {
        least = fmin(least, factors[i]);
        largest = fmax(largest, factors[i]);
    }
    return largest / least;
}

static bool solve_task(Problem *problem, const Request *request, void *context,
                       rfeast_error *error) {
    Attempt *attempt = context;
    const Pencil *pencil = &problem->pencil;
    attempt->is_hermitian = pencil->is_hermitian;
    const bool ok = engines_solve(problem, request, &attempt->result, &attempt->trouble, error);
    attempt->is_rescaled =
        attempt->trouble != TROUBLE_NONE &&
        spread(pencil->n, pencil->column_scale) * spread(pencil->n, pencil->row_weight) >
            HARMLESS_SPREAD;
    return ok;
}

/* The attempt has no result after a failure. */
static Attempt solve_scaled(const Request *request, Scaling scaling, rfeast_error *error) {
    Attempt attempt = {0};
    if (!problem_task(request, scaling, solve_task, &attempt, error)) {
        rfeast_result_free(attempt.result);
        attempt.result = NULL;
        attempt.trouble = is_numerical(error->code) ? TROUBLE_NUMERICAL : TROUBLE_NONE;
    }
    return attempt;
}

/* A later attempt replaces the first only by settling the matter. If it fails, nothing is lost. */
static bool settles(const Request *request, Scaling scaling, Result **result) {
    rfeast_error ignored;
    Result *next = solve_scaled(request, scaling, &ignored).result;
    const bool is_settled =
        next && (next->status == RFEAST_CONVERGED || next->status == RFEAST_CANCELLED);
    if (is_settled || !*result) {
        Result *former = *result;
        *result = next;
        next = former;
    }
    rfeast_result_free(next);
    return is_settled;
}

bool attempt_solve(const Request *request, Result **result, rfeast_error *error) {
    /* The paper's methods take the pencil as it comes. */
    const bool is_auto = request->options.method == RFEAST_METHOD_AUTO;
    const Attempt first = solve_scaled(request, is_auto ? SCALING_QUICK : SCALING_NONE, error);
    *result = first.result;
    if (!is_auto || request->callbacks || first.trouble == TROUBLE_NONE ||
        first.trouble == TROUBLE_MEMORY)
        return *result != NULL;
    const bool tries_thorough =
        first.trouble == TROUBLE_NUMERICAL && !first.is_hermitian && !request->region->side;
    if (!(tries_thorough && settles(request, SCALING_THOROUGH, result)) && first.result &&
        first.is_rescaled)
        settles(request, SCALING_NONE, result);
    return *result != NULL;
}

typedef struct {
    ProblemTask task;
    void *context;
    bool is_hermitian;
} Count;

static bool count_task(Problem *problem, const Request *request, void *context,
                       rfeast_error *error) {
    Count *count = context;
    count->is_hermitian = problem->pencil.is_hermitian;
    return count->task(problem, request, count->context, error);
}

/* No scaling makes a pencil Hermitian that is not, which is what an interval needs. */
bool attempt_count(const Request *request, ProblemTask task, void *context, rfeast_error *error) {
    Count count = {task, context, false};
    if (problem_task(request, SCALING_QUICK, count_task, &count, error))
        return true;
    const bool needs_hermitian =
        request->region->shape == SHAPE_INTERVAL && error->code == RFEAST_ERROR_UNDECIDED;
    return is_numerical(error->code) && !count.is_hermitian && !needs_hermitian &&
           problem_task(request, SCALING_THOROUGH, count_task, &count, error);
}
