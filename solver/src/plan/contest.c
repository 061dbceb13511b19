#include "plan/contest.h"

#include "frontal/forecast.h"
#include "plan/explain.h"
#include "plan/opening.h"
#include "plan/review.h"

/* What a search takes on a mesh: so many products, plus so many for each eigenvalue and for each
 * level of the breadth-first search. A Krylov space must cross the graph several times. */
static const double LEAST_STEPS = 60;
static const double STEPS_PER_VALUE = 15;
static const double STEPS_PER_LEVEL = 12;

/* By factors, a half-plane takes several shifts and their searches. */
static const double HALF_PLANE_SHIFTS = 10;

/* The guess at the factors' cost may be far too high. An ordering checks it once the products have
 * cost so many times what that does. The ordering stops at ORDERING_REACH times their whole
 * forecast. */
static const double ORDERING_PATIENCE = 5;
static const double ORDERING_REACH = 4;

/* An operator is assembled at once if that takes no more products than LEAST_STEPS and its basis.
 * Up to RFEAST_MAX_ASSEMBLED_ORDER it is assembled once the search would take more than
 * n (ASSEMBLY_RATIO + ASSEMBLY_FILL n) products, since its matrix may be full. */
static const double ASSEMBLY_RATIO = 3;
static const double ASSEMBLY_FILL = 0.002;

/* The caller's own `assemble` is taken to give a full matrix, whose factors cost as much as
 * GIVEN_MATRIX_STEPS + GIVEN_MATRIX_PART n products. */
static const double GIVEN_MATRIX_STEPS = 400;
static const double GIVEN_MATRIX_PART = 0.06;

static FactorSize size_of(const Sparse *matrix, Fill fill, bool is_hermitian) {
    return (FactorSize){matrix->n, fill.entries, fill.multiplications, matrix->im != NULL,
                        is_hermitian};
}

static double stored_entries(const Request *request) {
    return (double)(request->a->start[request->a->n] +
                    (request->b ? request->b->start[request->b->n] : 0));
}

static double factored_time(const Request *request, Fill fill, bool is_hermitian) {
    const bool is_half_plane = !is_hermitian && goal_is_half_plane(request->goal);
    const double shifts = is_half_plane ? HALF_PLANE_SHIFTS : 1;
    if (is_half_plane && request->a->n <= MOST_WHOLE_ORDER)
        return cost_dense_eigen(request->a->n, request->a->im != NULL, false);
    return cost_ordering(request->a->n, stored_entries(request)) +
           shifts * review_krylov_time(size_of(request->a, fill, is_hermitian),
                                       (double)request->goal->count);
}

bool contest_open(Contest *contest, bool *is_promising, rfeast_error *error) {
    const Request *request = contest->request;
    const Sparse *a = request->a;
    const Sparse *b = request->b && request->b->start[a->n] > a->n ? request->b : NULL;
    const bool is_hermitian = request->goal->is_hermitian;
    const double count = (double)request->goal->count;
    Fill fills[2] = {{0}};
    if (!forecast_by_levels(a, &fills[MATRIX_A], error) ||
        (b && !forecast_by_levels(b, &fills[MATRIX_B], error)))
        return false;
    const double steps =
        LEAST_STEPS + STEPS_PER_VALUE * count + STEPS_PER_LEVEL * fills[MATRIX_A].depth;
    double time = steps * cost_product(a->n, (double)a->start[a->n], a->im != NULL);
    if (b) {
        const FactorSize size = size_of(b, fills[MATRIX_B], is_hermitian);
        time += cost_frontal(size) / parallel_threads() + steps * cost_shared_krylov_step(size, 0);
    }
    contest->factored_time = factored_time(request, fills[MATRIX_A], is_hermitian);
    *is_promising = time < contest->factored_time;
    explain_line(request, "by the pattern, products should take %.2g s and factors %.2g s",
                 1e-9 * time, 1e-9 * contest->factored_time);
    return true;
}

static bool review_matrices(Contest *contest, const ProductsForecast *forecast, bool *goes_on,
                            rfeast_error *error) {
    const Pencil *pencil = contest->run->pencil;
    const double whole = forecast->spent + forecast->remaining;
    const double ordering = cost_ordering(pencil->n, stored_entries(contest->request));
    if (forecast->spent > ORDERING_PATIENCE * ordering && forecast->remaining > 2 * ordering &&
        whole > contest->ordered_up_to) {
        const double per_multiplication =
            cost_frontal((FactorSize){.multiplications = 1}) / parallel_threads();
        Fill fill;
        if (!forecast_by_ordering(pencil->matrices, ORDERING_REACH * whole / per_multiplication,
                                  &fill, error))
            return false;
        const double time = factored_time(contest->request, fill, pencil_is_hermitian(pencil));
        contest->factored_time = fmin(contest->factored_time, fill.is_whole ? time : INFINITY);
        contest->ordered_up_to = fill.is_whole ? INFINITY : time;
        explain_line(contest->request, "by an ordering%s, factors should take %s%.2g s",
                     fill.is_whole ? "" : " that was cut short", fill.is_whole ? "" : "over ",
                     1e-9 * time);
    }
    *goes_on = fmax(forecast->spent, forecast->remaining) < contest->factored_time;
    return true;
}

bool contest_can_assemble(const Request *request) {
    const int64_t n = request->callbacks->n;
    const int64_t most = request->options.max_products;
    return request->may_assemble && request->options.engine != RFEAST_ENGINE_PRODUCTS &&
           (request->callbacks->assemble ||
            (n <= RFEAST_MAX_ASSEMBLED_ORDER && (most == 0 || request->products + n <= most)));
}

bool contest_assembles_at_once(const Request *request) {
    return (double)request->callbacks->n <= LEAST_STEPS + 2 * (double)request->goal->count;
}

bool contest_review(void *reviewer, const ProductsForecast *forecast, bool *goes_on,
                    rfeast_error *error) {
    Contest *contest = reviewer;
    Request *request = contest->request;
    const double n = contest->run->pencil->n;
    request->products = contest->run->statistics.products;
    request->hint = forecast->edge;
    if (!request->callbacks)
        return review_matrices(contest, forecast, goes_on, error);
    const double assembly = request->callbacks->assemble
                                ? GIVEN_MATRIX_STEPS + GIVEN_MATRIX_PART * n
                                : n * (ASSEMBLY_RATIO + ASSEMBLY_FILL * n);
    *goes_on = !contest_can_assemble(request) ||
               fmax((double)request->products, forecast->remaining_products) <
                   assembly + STEPS_PER_VALUE * (double)request->goal->count;
    return true;
}
