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

/* The roots of the lumped masses, with which modes are nearly orthogonal in any units. A row
 * without a diagonal entry, as in a companion form, gives its largest. */
static void find_weights(const Sparse *mass, int n, double *weights) {
    double largest = 0;
    for (int i = 0; i < n && mass; i++) {
        const int64_t diagonal = sparse_find(mass, i, i);
        for (int64_t p = mass->start[i]; p < mass->start[i + 1]; p++)
            if (diagonal < 0 || p == diagonal)
                weights[i] = fmax(weights[i], rough_modulus(sparse_value(mass, p)));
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

static bool begin_step(rfeast_sweep *sweep, rfeast_result **result, rfeast_error *error) {
    if (result)
        *result = NULL;
    if (sweep)
        sweep->count = 0;
    return sweep || FAIL(error, RFEAST_ERROR_ARGUMENT, "the sweep is NULL");
}

/* Only a verified step names modes. */
static bool end_step(rfeast_sweep *sweep, double parameter, const Sparse *mass, int n,
                     rfeast_result **result, rfeast_error *error) {
    if ((*result)->status.code != STATUS_CONVERGED ||
        follow(sweep, parameter, mass, n, *result, error))
        return true;
    rfeast_result_free(*result);
    *result = NULL;
    return false;
}

rfeast_code rfeast_sweep_solve(rfeast_sweep *sweep, double parameter, const rfeast_matrix *a,
                               const rfeast_matrix *b, const rfeast_region *region,
                               const rfeast_options *options, rfeast_result **result,
                               rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    const bool ok =
        begin_step(sweep, result, &outcome) &&
        solve_request(
            (Request){.a = a, .b = b, .goal = region, .team = &team, .recall = &sweep->recall},
            options, result, &outcome) == RFEAST_OK &&
        end_step(sweep, parameter, b, a->n, result, &outcome);
    return error_return(ok, &outcome, error);
}

rfeast_code rfeast_sweep_solve_nonlinear(rfeast_sweep *sweep, double parameter, int64_t count,
                                         const rfeast_matrix *const *matrices,
                                         const rfeast_functions *functions,
                                         const rfeast_region *region, const rfeast_options *options,
                                         rfeast_result **result, rfeast_error *error) {
    rfeast_error outcome;
    Team team = team_of_one();
    const bool ok =
        begin_step(sweep, result, &outcome) &&
        solve_terms((Request){.goal = region, .team = &team, .recall = &sweep->recall},
                    &(Terms){count, matrices, functions}, options, result, &outcome) == RFEAST_OK &&
        end_step(sweep, parameter, functions ? NULL : matrices[count - 1], matrices[0]->n, result,
                 &outcome);
    return error_return(ok, &outcome, error);
}
