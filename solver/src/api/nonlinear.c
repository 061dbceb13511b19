/* The public solves and counts of polynomial and nonlinear problems. */
#include "api/solve.h"

#include "plan/nonlinear_count.h"
#include "plan/nonlinear_left.h"
#include "plan/nonlinear_nearest.h"
#include "verify/answer.h"

static bool check_terms(const Terms *terms, rfeast_error *error) {
    if (terms->count < 1 || terms->count > RFEAST_MAX_TERMS || !terms->matrices)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "give from 1 to %d matrices", RFEAST_MAX_TERMS);
    if (!terms->functions && terms->count < 2)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "a polynomial needs at least two matrices, from the constant coefficient up");
    if (terms->functions && terms->functions->count != terms->count)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the numbers of matrices (%lld) and of functions (%d) differ; give one "
                    "function for each matrix",
                    (long long)terms->count, terms->functions->count);
    for (int k = 0; k < terms->count; k++) {
        const Sparse *own = terms->matrices[k];
        if (!own)
            return FAIL(error, RFEAST_ERROR_ARGUMENT, "matrix %d is NULL", k + 1);
        if (own->n != terms->matrices[0]->n)
            return FAIL(error, RFEAST_ERROR_ARGUMENT,
                        "matrix 1 is %d by %d but matrix %d is %d by %d: the sizes must match; in "
                        "bare triplets, a last line 'n n 0' sets the order to n",
                        terms->matrices[0]->n, terms->matrices[0]->n, k + 1, own->n, own->n);
    }
    return true;
}

static bool check_request(const Request *request, rfeast_error *error) {
    const rfeast_options *options = &request->options;
    const Goal *goal = request->goal;
    if (goal->count > 0 ? !goal_is_nearest(goal) || goal->is_exact
                        : region_is_unbounded(&goal->region))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "a polynomial or nonlinear problem has no ends to its spectrum that can be "
                    "verified; " ASK_OTHERWISE);
    const bool is_left_open = options->method == RFEAST_METHOD_AUTO &&
                              options->engine == RFEAST_ENGINE_AUTO && !options->backend &&
                              !options->quadrature && !options->nodes;
    return is_left_open || FAIL(error, RFEAST_ERROR_ARGUMENT,
                                "a polynomial or nonlinear problem has one method, so it takes no "
                                "method, engine, back end, quadrature or nodes");
}

/* The request gets the first matrix, for its order. */
static bool open_call(Request *request, const Terms *terms, const rfeast_options *options,
                      ParallelCall *call, rfeast_error *error) {
    const bool has_terms = check_terms(terms, error);
    request->a = has_terms ? terms->matrices[0] : NULL;
    return team_settle(request->team,
                       has_terms && request_complete(request, options, error) &&
                           check_request(request, error),
                       error) &&
           request_begin_call(request, call, error);
}

static bool find_pairs(const Sum *sum, const Request *request, Result *result,
                       rfeast_error *error) {
    NonlinearPlan plan = nonlinear_plan(sum, request, result);
    Region searched = request->goal->region;
    const bool ok = request->goal->count > 0 ? nonlinear_nearest(&plan, &searched, error)
                                             : nonlinear_cover(&plan, &searched, error);
    result->goal = *request->goal;
    /* A cancelled solve keeps the parts that were done. */
    if (request->progress->is_cancelled)
        status_set(&result->status, STATUS_CANCELLED, "cancelled");
    const bool is_answered =
        (ok || request->progress->is_cancelled) &&
        verify_nonlinear_answer(request, &searched, &plan.evidence, result, error);
    nonlinear_plan_free(&plan);
    if (sum->constrained > 0)
        result_add_note(result,
                        "%d of the %d unknowns have empty rows and columns in all the matrices; "
                        "they are taken as constrained, and are 0 in the vectors",
                        sum->constrained, sum->n);
    return ok && is_answered;
}

rfeast_code solve_terms(Request request, const Terms *terms, const rfeast_options *options,
                        rfeast_result **result, rfeast_error *error) {
    const double started = clock_seconds();
    rfeast_error outcome;
    Progress progress;
    ParallelCall call;
    Sum sum = {0};
    request.progress = &progress;
    if (result)
        *result = NULL;
    if (!team_settle(request.team,
                     result || FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL"),
                     &outcome) ||
        !result || !open_call(&request, terms, options, &call, &outcome))
        return error_return(false, &outcome, error);
    Result *made = NULL;
    bool ok =
        sum_create(&sum, (int)terms->count, terms->matrices, terms->functions, &request, &outcome);
    made = ok ? allocate(1, sizeof *made, &outcome) : NULL;
    ok = team_settle(request.team, made != NULL, &outcome) && made &&
         team_settle(request.team, find_pairs(&sum, &request, made, &outcome), &outcome);
    if (ok && request.options.left_vectors &&
        !team_settle(request.team, nonlinear_left(&sum, &request, made, &outcome), &outcome))
        ok = solve_without_left(made, &outcome);
    ok = solve_settle_cancelled(&request, ok, &made, &outcome);
    sum_free(&sum);
    parallel_end_call(call);
    if (ok) {
        made->statistics.seconds_total = clock_seconds() - started;
        *result = made;
    } else {
        rfeast_result_free(made);
    }
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_solve_nonlinear(int64_t count, const rfeast_matrix *const *matrices,
                                   const rfeast_functions *functions, const rfeast_region *region,
                                   const rfeast_options *options, rfeast_result **result,
                                   rfeast_error *error) {
    Team team = team_of_one();
    return solve_terms((Request){.goal = region, .team = &team},
                       &(Terms){count, matrices, functions}, options, result, error);
}

static bool check_count(const rfeast_region *region, bool has_outputs, rfeast_error *error) {
    return (has_outputs || FAIL(error, RFEAST_ERROR_ARGUMENT, "an output pointer is NULL")) &&
           (!region || region->count == 0 ||
            FAIL(error, RFEAST_ERROR_ARGUMENT, "a count needs a region, and not a number"));
}

rfeast_code rfeast_count_nonlinear_exact(int64_t count, const rfeast_matrix *const *matrices,
                                         const rfeast_functions *functions,
                                         const rfeast_region *region, const rfeast_options *options,
                                         int64_t *inside, rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    Progress progress;
    ParallelCall call;
    Sum sum;
    Request request = {.goal = region, .team = &team, .progress = &progress};
    if (!check_count(region, inside != NULL, &outcome) ||
        !open_call(&request, &(Terms){count, matrices, functions}, options, &call, &outcome))
        return error_return(false, &outcome, error);
    const bool ok = sum_create(&sum, (int)count, matrices, functions, &request, &outcome) &&
                    nonlinear_count(&sum, &request, inside, &outcome);
    sum_free(&sum);
    parallel_end_call(call);
    return error_return(ok, &outcome, error);
}

/* A solve takes one factorization where a stochastic trace would take dozens. */
rfeast_code rfeast_count_nonlinear_estimate(int64_t count, const rfeast_matrix *const *matrices,
                                            const rfeast_functions *functions,
                                            const rfeast_region *region,
                                            const rfeast_options *options, double *estimate,
                                            double *uncertainty, rfeast_error *error) {
    rfeast_error outcome;
    Result *result = NULL;
    bool ok = check_count(region, estimate && uncertainty, &outcome) &&
              rfeast_solve_nonlinear(count, matrices, functions, region, options, &result,
                                     &outcome) == RFEAST_OK;
    ok = ok && result &&
         (result->status.code == STATUS_CONVERGED ||
          FAIL(&outcome,
               result->status.code == STATUS_CANCELLED ? RFEAST_ERROR_CALLBACK
                                                       : RFEAST_ERROR_UNDECIDED,
               "cannot estimate the count: %s", result->status.message));
    if (ok) {
        *estimate = (result->count + result->count_certain) / 2.0;
        *uncertainty = (result->count - result->count_certain) / 2.0;
    }
    rfeast_result_free(result);
    return error_return(ok, &outcome, error);
}
