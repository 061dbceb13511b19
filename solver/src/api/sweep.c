/* Solves that follow each other: what one leaves to the next, and the modes that they share. */
#include "api/solve.h"

#include "problem/recall.h"
#include "track/modes.h"

struct rfeast_sweep {
    Recall recall;
    Modes modes;
    int count; /* of matches */
    rfeast_match *matches;
};

/* Unknowns without mass still count for this part of the heaviest one's. */
static const double LEAST_MASS = 1e-16;

/* To fault its memory in again took a fifth of a step that holds 30 MB. So a step keeps what it
 * frees, up to this size and this part of what the system had free. Under a caller's limit that is
 * never asked, and counts as 0. */
static const double MOST_KEPT_BYTES = 256e6;
static const double KEPT_PART = 0.05;

rfeast_code rfeast_sweep_create(rfeast_sweep **sweep, rfeast_error *error) {
    rfeast_error outcome;
    if (sweep)
        *sweep = allocate(1, sizeof **sweep, &outcome);
    const bool ok = sweep ? *sweep != NULL
                          : FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL");
    return error_return(ok, &outcome, error);
}

void rfeast_sweep_free(rfeast_sweep *sweep) {
    if (!sweep)
        return;
    recall_free(&sweep->recall);
    modes_free(&sweep->modes);
    free(sweep->matches);
    free(sweep);
}

int64_t rfeast_sweep_modes(const rfeast_sweep *sweep) {
    return sweep->modes.count;
}

const rfeast_match *rfeast_sweep_match(const rfeast_sweep *sweep, int64_t index) {
    return index >= 0 && index < sweep->count ? &sweep->matches[index] : NULL;
}

/* The roots of the lumped masses, with which modes are nearly orthogonal in any units. A column
 * without a diagonal entry, as in a companion form or among shuffled rows, gives its largest. */
static void find_weights(const Sparse *mass, int n, double *weights) {
    double largest = 0;
    for (int64_t p = 0; mass && p < mass->start[n]; p++)
        weights[mass->column[p]] =
            fmax(weights[mass->column[p]], rough_modulus(sparse_value(mass, p)));
    for (int i = 0; i < n && mass; i++) {
        const int64_t diagonal = sparse_find(mass, i, i);
        weights[i] = diagonal < 0 ? weights[i] : rough_modulus(sparse_value(mass, diagonal));
        largest = fmax(largest, weights[i]);
    }
    for (int i = 0; i < n; i++)
        weights[i] = largest > 0 ? sqrt(fmax(weights[i] / largest, LEAST_MASS)) : 1;
}

static bool follow(rfeast_sweep *sweep, double parameter, const Sparse *mass, int n,
                   const Result *result, rfeast_error *error) {
    const rfeast_field field = rfeast_result_field(result);
    const int count = result->count;
    Shapes shapes = {count, allocate(count, sizeof(ModeShape), error), {0}};
    double *weights = allocate(n, sizeof *weights, error);
    Block x = {0};
    free(sweep->matches);
    sweep->matches = allocate(count, sizeof *sweep->matches, error);
    bool ok = shapes.items && weights && sweep->matches &&
              block_create(&x, n, count, field == RFEAST_COMPLEX, error);
    x.stride = n;
    for (int k = 0; k < count && ok; k++) {
        const rfeast_pair *pair = &result->items[k].pair;
        shapes.items[k] = (ModeShape){complex_from_api(pair->value), pair->error, k, k, false};
    }
    if (ok)
        find_weights(mass, n, weights);
    const ParallelSettings former = parallel_enter(1, 1);
    ok = ok && rfeast_result_vectors(result, field, x.data, error) == RFEAST_OK &&
         shapes_arrange(&shapes, x, weights, error) &&
         modes_advance(&sweep->modes, &shapes, parameter, sweep->matches, error);
    parallel_leave(former);
    sweep->count = ok ? count : 0;
    shapes_free(&shapes);
    block_free(&x);
    free(weights);
    return ok;
}

/* `terms` is NULL for a pencil. */
static bool solve_once(Request request, const Terms *terms, const rfeast_options *options,
                       Result **result, rfeast_error *error) {
    const double former =
        allocate_keeping(fmin(MOST_KEPT_BYTES, KEPT_PART * request.recall->memory_limit));
    const bool ok = (terms ? solve_terms(request, terms, options, result, error)
                           : solve_request(request, options, result, error)) == RFEAST_OK;
    allocate_keeping(former);
    request.recall->solves++;
    return ok;
}

/* A step that fails warm is taken again cold, so a sweep solves whatever single solves do. */
static bool solve_step(Request request, const Terms *terms, const rfeast_options *options,
                       Result **result, rfeast_error *error) {
    const bool was_warm = request.recall->is_warm;
    const bool ok = solve_once(request, terms, options, result, error);
    if (ok ? (*result)->status.code == STATUS_CONVERGED ||
                 (*result)->status.code == STATUS_CANCELLED
           : error->code == RFEAST_ERROR_CALLBACK)
        return ok;
    recall_forget(request.recall);
    if (!was_warm)
        return ok;
    if (ok)
        rfeast_result_free(*result);
    return solve_once(request, terms, options, result, error);
}

/* Only a verified step names modes. */
static rfeast_code take_step(rfeast_sweep *sweep, double parameter, Request request,
                             const Terms *terms, const rfeast_options *options, Result **result,
                             rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    if (result)
        *result = NULL;
    if (!sweep || !result)
        return error_return(
            FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the sweep or the output pointer is NULL"),
            &outcome, error);
    sweep->count = 0;
    sweep->modes.shares_vectors = terms != NULL;
    request.team = &team;
    request.recall = &sweep->recall;
    bool ok = solve_step(request, terms, options, result, &outcome);
    if (ok && (*result)->status.code == STATUS_CONVERGED) {
        const Sparse *mass = !terms             ? request.b
                             : terms->functions ? NULL
                                                : terms->matrices[terms->count - 1];
        ok = follow(sweep, parameter, mass, (terms ? terms->matrices[0] : request.a)->n, *result,
                    &outcome);
    }
    if (!ok) {
        rfeast_result_free(*result);
        *result = NULL;
    }
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_sweep_solve(rfeast_sweep *sweep, double parameter, const rfeast_matrix *a,
                               const rfeast_matrix *b, const rfeast_region *region,
                               const rfeast_options *options, rfeast_result **result,
                               rfeast_error *error) {
    return take_step(sweep, parameter, (Request){.a = a, .b = b, .goal = region}, NULL, options,
                     result, error);
}

rfeast_code rfeast_sweep_solve_nonlinear(rfeast_sweep *sweep, double parameter, int64_t count,
                                         const rfeast_matrix *const *matrices,
                                         const rfeast_functions *functions,
                                         const rfeast_region *region, const rfeast_options *options,
                                         rfeast_result **result, rfeast_error *error) {
    return take_step(sweep, parameter, (Request){.goal = region},
                     &(Terms){count, matrices, functions}, options, result, error);
}
