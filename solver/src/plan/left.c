/* auto solves the adjoint problem, and each eigenvalue takes the nearest of those pairs. Where that
 * does not fit the eigenvalue, one step of inverse iteration does: y = (lambda B - A)^-H x has no
 * larger a residual than x has. All of this is on the caller's own pencil, unscaled. */
#include "plan/left.h"

#include "plan/solve.h"
#include "problem/transversal.h"
#include "verify/dual.h"

#include <float.h>

/* The adjoint's region is this much larger, and larger by the errors, to lose no boundary pair. */
static const double WIDENING = 1e-6;

/* Off-diagonal entries of Y^H B X are about the residuals over the gaps. The left vectors are asked
 * for this part of the tolerance, so that removing those entries leaves them within it. */
static const double TOLERANCE_PART = 0.1;

/* Shifts keep this many roundings from the eigenvalue, so that no pivot is exactly 0. */
static const double SHIFT_ROUNDINGS = 4;

typedef struct {
    Request request;
    Sparse matrices[2];
    rfeast_operator callbacks;
    Goal goal;
} Adjoint;

static Goal adjoint_goal(const Result *result) {
    Goal mirror = goal_conjugate(&result->goal);
    const Region *region = &result->goal.region;
    if (mirror.count > 0)
        return mirror;
    double reach = 0;
    for (int k = 0; k < result->count; k++)
        if (result->items[k].pair.flags & RFEAST_PAIR_ON_BOUNDARY)
            reach = fmax(reach, 2 * result->items[k].pair.error);
    const double narrowest = region->shape == SHAPE_INTERVAL
                                 ? region->half_width
                                 : fmin(region->half_width, region->half_height);
    return goal_of_region(
        region_scaled(&mirror.region, 1 + (reach > 0 ? fmin(1, WIDENING + reach / narrowest) : 0)));
}

static bool adjoint_create(Adjoint *adjoint, const Request *request, const Result *result,
                           rfeast_error *error) {
    *adjoint = (Adjoint){.request = *request, .goal = adjoint_goal(result)};
    Request *own = &adjoint->request;
    const rfeast_options defaults = rfeast_options_default();
    own->goal = &adjoint->goal;
    own->recall = NULL;
    own->may_assemble = false;
    own->products = 0;
    own->options.start = NULL;
    own->options.method = RFEAST_METHOD_AUTO;
    own->options.count = result->count;
    own->options.subspace = own->options.oversample = 0;
    own->options.max_iterations = defaults.max_iterations;
    own->options.tolerance =
        TOLERANCE_PART *
        (request->options.tolerance > 0 ? request->options.tolerance : defaults.tolerance);
    if (request->callbacks) {
        own->callbacks = request->adjoint;
        return true;
    }
    own->a = &adjoint->matrices[MATRIX_A];
    own->b = request->b ? &adjoint->matrices[MATRIX_B] : NULL;
    return sparse_adjoint(&adjoint->matrices[MATRIX_A], request->a, error) &&
           (!request->b || sparse_adjoint(&adjoint->matrices[MATRIX_B], request->b, error));
}

/* A column that finds no pair is 0. */
static bool match(const Result *result, const Result *adjoint, Block y, rfeast_error *error) {
    bool *is_taken = allocate(adjoint->count, sizeof *is_taken, error);
    block_zero(y);
    for (int k = 0; is_taken && k < result->count; k++) {
        const double complex wanted = conj(complex_from_api(result->items[k].pair.value));
        int nearest = -1;
        double least = INFINITY;
        for (int j = 0; j < adjoint->count; j++) {
            const double distance = cabs(complex_from_api(adjoint->items[j].pair.value) - wanted);
            if (!is_taken[j] && distance < least) {
                least = distance;
                nearest = j;
            }
        }
        if (nearest >= 0) {
            is_taken[nearest] = true;
            result_vector(adjoint, nearest, (double complex *)block_at(y, 0, k));
        }
    }
    free(is_taken);
    return is_taken != NULL;
}

/* The filter is the one shift. */
static bool invert(Run *run, double complex value, Block x, Block y, rfeast_error *error) {
    const double offset =
        SHIFT_ROUNDINGS * DBL_EPSILON *
        fmax(cabs(value), fmin(region_size(&run->region), pencil_eigenvalue_scale(run->pencil, 0)));
    Node node = {value + offset, offset};
    Quadrature rule = quadrature_of_node(&node, false);
    filter_swap_rule(&run->filter, &rule);
    const bool ok = filter_pass(&run->filter, (Pass){.moments = 1, .without_b = 1}, x, y, error);
    filter_swap_rule(&run->filter, &rule);
    return ok;
}

/* Replaces each left vector that does not fit its eigenvalue. Callbacks cannot solve there. */
static bool mend(Run *run, Dual *dual, rfeast_error *error) {
    const Demand demand = {.is_complex = true, .columns = 2.0 * dual->x.columns, .moments = 1};
    bool *fits = allocate(dual->x.columns, sizeof *fits, error);
    bool ok = fits && dual_measure(dual, run, fits, error);
    const bool can_solve = run->filter.shifted.backend && !pencil_has_callbacks(run->pencil);
    bool has_room = false;
    for (int k = 0; k < dual->x.columns && ok && can_solve; k++) {
        if (fits[k])
            continue;
        const double complex value = dual->left.values[k];
        ok = (has_room || filter_reserve(&run->filter, demand, error)) &&
             invert(run, value, block_columns(dual->x, k, 1),
                    block_columns(dual->left.vectors, k, 1), error);
        has_room = true;
    }
    free(fits);
    return ok;
}

typedef struct {
    Result *result;
    const Result *adjoint; /* NULL if the left vectors are the right ones */
    double tolerance;
} Task;

static bool left_task(Run *run, void *context, rfeast_error *error) {
    const Task *task = context;
    Dual dual = {0};
    run->options.tolerance = task->tolerance;
    bool ok = dual_start(&dual, run, task->result, error);
    if (ok && !task->adjoint)
        block_copy(dual.x, dual.left.vectors);
    ok = ok &&
         (!task->adjoint || (match(task->result, task->adjoint, dual.left.vectors, error) &&
                             mend(run, &dual, error))) &&
         dual_conclude(&dual, run, task->result, error);
    dual_free(&dual);
    return ok;
}

static bool solve_adjoint(const Request *request, Result *result, rfeast_error *error) {
    Adjoint adjoint;
    Result *pairs = NULL;
    const bool is_needed = !result->is_self_adjoint && result->count > 0;
    bool ok = team_settle(request->team, adjoint_create(&adjoint, request, result, error), error) &&
              (!is_needed || solve_goal(&adjoint.request, &pairs, error));
    if (ok && pairs && pairs->status.code == STATUS_CANCELLED) {
        status_set(&result->status, STATUS_CANCELLED, "cancelled while finding the left vectors");
    } else if (ok) {
        release_freed();
        Task task = {result, pairs, adjoint.request.options.tolerance / TOLERANCE_PART};
        adjoint.request.is_unfactored = result->is_unfactored;
        ok = run_task(&adjoint.request, result->is_unfactored ? PURPOSE_DENSE : PURPOSE_SOLVE,
                      SCALING_NONE, left_task, &task, error);
    }
    rfeast_result_free(pairs);
    sparse_free(&adjoint.matrices[MATRIX_A]);
    sparse_free(&adjoint.matrices[MATRIX_B]);
    return ok;
}

bool left_solve(const Request *request, Result *result, rfeast_error *error) {
    Request ordered = *request;
    Transversal transversal;
    const bool ok =
        team_settle(request->team, transversal_permute(&ordered, &transversal, error), error) &&
        solve_adjoint(&ordered, result, error) &&
        transversal_restore_left(&transversal, result->left, error);
    transversal_free(&transversal);
    return ok;
}
