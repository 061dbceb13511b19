#include "plan/unfactored.h"

#include "engine/products.h"
#include "frontal/forecast.h"
#include "pencil/callbacks.h"
#include "plan/explain.h"
#include "plan/opening.h"
#include "plan/review.h"
#include "support/memory.h"
#include "verify/answer.h"

/* Without a limit of the caller's, a search ends after so many products, plus so many for each
 * eigenvalue. The lowest modes of a string of 10,000 points take about half of that. */
static const double USUAL_PRODUCTS = 3e5;
static const double PRODUCTS_PER_VALUE = 3e3;

/* What a search takes on a mesh: so many products, plus so many for each eigenvalue and for each
 * level of the breadth-first search. A Krylov space must cross the graph several times. */
static const double LEAST_STEPS = 60;
static const double STEPS_PER_VALUE = 15;
static const double STEPS_PER_LEVEL = 12;

/* Products are not tried on matrices of a smaller order, nor for a larger part of the spectrum. */
enum { LEAST_ORDER = 300 };
static const double MOST_OF_SPECTRUM = 0.1;

/* By factors, a half-plane takes several shifts and their searches. */
static const double HALF_PLANE_SHIFTS = 10;

/* A scout may take this part of their time. */
static const double SCOUT_PART = 0.1;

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

typedef struct {
    Request *request;
    Result *result;
    bool has_fallback;
    bool is_scout;        /* products are dearer than factors, but show where the spectrum ends */
    double factored_time; /* of matrices: the other way's, by the cost model */
    double ordered_up_to; /* that time is known to be at least this */
    const Run *run;
    bool has_declined;
} Trial;

bool unfactored_leaves_to_solver(const Request *request) {
    const Goal *goal = request->goal;
    return request->callbacks && request->callbacks->solve &&
           request->options.engine != RFEAST_ENGINE_PRODUCTS &&
           (goal->count == 0 || goal_is_local(goal) || !request_leaves_engine(request));
}

/* Matrices are factored for a transform. The caller's shift serves the goals that are ranked round
 * it, and any other if B has no solver. */
static bool is_inverted(const Request *request) {
    const rfeast_operator *callbacks = request->callbacks;
    const Goal *goal = request->goal;
    if (!callbacks)
        return goal->transform != RFEAST_TRANSFORM_NONE;
    if (!callbacks->solve_shifted)
        return false;
    const bool is_at_sigma = complex_from_api(callbacks->shift) == goal->sigma;
    return goal->transform != RFEAST_TRANSFORM_NONE
               ? is_at_sigma
               : (is_at_sigma && goal_is_nearest(goal)) ||
                     (callbacks_have_b(callbacks) && !callbacks->solve_b);
}

/* Why products cannot serve the request, or NULL. */
static const char *find_obstacle(const Request *request, bool may_factor) {
    const Goal *goal = request->goal;
    const rfeast_operator *callbacks = request->callbacks;
    const bool is_complex = callbacks ? callbacks->field == RFEAST_COMPLEX
                                      : request->a->im || (request->b && request->b->im);
    if (goal->count == 0 || isfinite(goal->start))
        return "a region, or a bound within the spectrum, needs solves at shifts of its own";
    if (goal->transform != RFEAST_TRANSFORM_NONE &&
        !(callbacks ? is_inverted(request) : may_factor))
        return "this ranking needs solves with A - sigma B";
    if (is_complex && (goal_is_mirrored(goal) || goal->measure == MEASURE_ABSOLUTE_IMAGINARY))
        return "this ranking needs a real pencil";
    if (callbacks && callbacks_have_b(callbacks) && !callbacks->solve_b && !is_inverted(request))
        return "a pencil needs solves with B (solve_b, or Minv in Python)";
    if (!callbacks && !is_inverted(request) && request_most_finite(request) < request->a->n)
        return "B is singular";
    return NULL;
}

static bool factors_can_serve(const Request *request) {
    const Goal *goal = request->goal;
    return goal->is_hermitian || goal_is_nearest(goal) || goal_is_largest(goal) ||
           goal_is_half_plane(goal) || request->a->n <= MOST_WHOLE_ORDER;
}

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

/* From the patterns alone. */
static bool look_ahead(Trial *trial, bool *is_promising, rfeast_error *error) {
    const Request *request = trial->request;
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
    trial->factored_time = factored_time(request, fills[MATRIX_A], is_hermitian);
    *is_promising = time < trial->factored_time;
    explain_line(request, "by the pattern, products should take %.2g s and factors %.2g s",
                 1e-9 * time, 1e-9 * trial->factored_time);
    return true;
}

static bool review_matrices(Trial *trial, const ProductsForecast *forecast, bool *goes_on,
                            rfeast_error *error) {
    const Pencil *pencil = trial->run->pencil;
    const double whole = forecast->spent + forecast->remaining;
    const double ordering = cost_ordering(pencil->n, stored_entries(trial->request));
    if (forecast->spent > ORDERING_PATIENCE * ordering && forecast->remaining > 2 * ordering &&
        whole > trial->ordered_up_to) {
        const double per_multiplication =
            cost_frontal((FactorSize){.multiplications = 1}) / parallel_threads();
        Fill fill;
        if (!forecast_by_ordering(pencil->matrices, ORDERING_REACH * whole / per_multiplication,
                                  &fill, error))
            return false;
        const double time = factored_time(trial->request, fill, pencil_is_hermitian(pencil));
        trial->factored_time = fmin(trial->factored_time, fill.is_whole ? time : INFINITY);
        trial->ordered_up_to = fill.is_whole ? INFINITY : time;
        explain_line(trial->request, "by an ordering%s, factors should take %s%.2g s",
                     fill.is_whole ? "" : " that was cut short", fill.is_whole ? "" : "over ",
                     1e-9 * time);
    }
    *goes_on = fmax(forecast->spent, forecast->remaining) < trial->factored_time;
    return true;
}

static bool can_assemble(const Request *request) {
    const int64_t n = request->callbacks->n;
    const int64_t most = request->options.max_products;
    return request->may_assemble && request->options.engine != RFEAST_ENGINE_PRODUCTS &&
           (request->callbacks->assemble ||
            (n <= RFEAST_MAX_ASSEMBLED_ORDER && (most == 0 || request->products + n <= most)));
}

static bool review(void *reviewer, const ProductsForecast *forecast, bool *goes_on,
                   rfeast_error *error) {
    Trial *trial = reviewer;
    Request *request = trial->request;
    const double n = trial->run->pencil->n;
    request->products = trial->run->statistics.products;
    request->hint = forecast->edge;
    if (!request->callbacks)
        return review_matrices(trial, forecast, goes_on, error);
    const double assembly = request->callbacks->assemble
                                ? GIVEN_MATRIX_STEPS + GIVEN_MATRIX_PART * n
                                : n * (ASSEMBLY_RATIO + ASSEMBLY_FILL * n);
    *goes_on =
        !can_assemble(request) || fmax((double)request->products, forecast->remaining_products) <
                                      assembly + STEPS_PER_VALUE * (double)request->goal->count;
    return true;
}

static bool conclude(Run *run, Piece *piece, Result *result, rfeast_error *error) {
    Evidence evidence = {
        .problem = run->problem, .count = 1, .pieces = piece, .triangular = &(Triangular){0}};
    if (!verify_answer(run, &evidence, result, error) ||
        !run_record(run, result_summary(result, run->statistics.subspace), error))
        return false;
    if (run->is_cancelled)
        status_set(&result->status, STATUS_CANCELLED, "cancelled after iteration 1");
    result->is_unfactored = true;
    result->history = run->history;
    run->history = (History){0};
    result->statistics = run->statistics;
    result->statistics.engine = products_engine.name;
    result->statistics.backend = pencil_has_callbacks(run->pencil)    ? callback_backend.name
                                 : run->statistics.factorizations > 0 ? frontal_backend.name
                                                                      : "none";
    return true;
}

static bool search_task(Run *run, void *context, rfeast_error *error) {
    Trial *trial = context;
    Request *request = trial->request;
    const double started = clock_seconds();
    const int64_t most = request->options.max_products;
    Operator op = {.pencil = run->pencil,
                   .goal = &run->goal,
                   .statistics = &run->statistics,
                   .is_inverted = is_inverted(request),
                   .shift = !is_inverted(request) ? 0
                            : request->callbacks  ? complex_from_api(request->callbacks->shift)
                                                  : run->goal.sigma};
    const ProductsTask task = {
        run, &op,
        most > 0 && (request->callbacks || !trial->has_fallback)
            ? most
            : (int64_t)(USUAL_PRODUCTS + PRODUCTS_PER_VALUE * (double)run->goal.count),
        trial->has_fallback ? review : NULL, trial};
    Piece piece = {0};
    trial->run = run;
    bool ok = operator_start(&op, run->problem->memory_limit - memory_resident(), request->progress,
                             error) &&
              products_search(&task, &piece, error);
    request->products = run->statistics.products;
    if (ok)
        explain_products(request, &op, &piece, clock_seconds() - started);
    operator_free(&op);
    trial->has_declined = ok && piece.status.code == STATUS_UNVERIFIED;
    ok = ok && (trial->has_declined || conclude(run, &piece, trial->result, error));
    piece_free(&piece);
    return ok;
}

/* Among the others, only a Hermitian spectrum has nearest eigenvalues that products often reach. */
static bool trial_task(Problem *problem, const Request *request, void *context,
                       rfeast_error *error) {
    Trial *trial = context;
    const Goal *goal = request->goal;
    trial->has_declined =
        trial->has_fallback && !request->callbacks &&
        (pencil_is_hermitian(&problem->pencil) ? trial->is_scout
                                               : goal->is_hermitian || goal_is_nearest(goal));
    if (!trial->has_declined && goal->is_hermitian && isinf(problem->asymmetry))
        return FAIL(
            error, RFEAST_ERROR_ARGUMENT,
            "the pencil is not Hermitian, so its eigenvalues need not be real; " ASK_BY_REAL_PART);
    return trial->has_declined ||
           run_on(problem, request, PURPOSE_DENSE, search_task, trial, error);
}

static bool choose_for_matrices(Trial *trial, bool *is_chosen, rfeast_error *error) {
    const Request *request = trial->request;
    const int n = request->a->n;
    *is_chosen = !factors_can_serve(request);
    trial->has_fallback = !*is_chosen;
    if (*is_chosen || n < LEAST_ORDER || (double)request->goal->count > MOST_OF_SPECTRUM * n)
        return true;
    const ParallelSettings former = parallel_enter(request_threads(request), 1);
    const bool ok = look_ahead(trial, is_chosen, error);
    trial->is_scout =
        !*is_chosen && !request->goal->is_hermitian && goal_is_half_plane(request->goal);
    trial->factored_time *= trial->is_scout ? SCOUT_PART : 1;
    *is_chosen |= trial->is_scout;
    parallel_leave(former);
    return ok;
}

static bool choose(Trial *trial, bool is_last_way, bool *is_chosen, rfeast_error *error) {
    const Request *request = trial->request;
    const char *obstacle = find_obstacle(request, is_last_way);
    *is_chosen = !obstacle;
    if (request->callbacks) {
        trial->has_fallback = can_assemble(request);
        *is_chosen &= !trial->has_fallback || (double)request->callbacks->n >
                                                  LEAST_STEPS + 2 * (double)request->goal->count;
        return !obstacle || trial->has_fallback ||
               FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "products cannot serve, since %s; give the operator its solver, or give "
                    "matrices",
                    obstacle);
    }
    if (request->options.engine == RFEAST_ENGINE_PRODUCTS)
        return !obstacle ||
               FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "products cannot serve, since %s; leave the engine open", obstacle);
    /* Every rank would repeat the whole search. */
    *is_chosen &=
        request_leaves_engine(request) && request->options.parts <= 1 && request->team->groups == 1;
    if (!*is_chosen || is_last_way)
        return true;
    *is_chosen = false;
    return request->products > 0 || choose_for_matrices(trial, is_chosen, error);
}

/* Matrices that the caller has at hand also mend an operator or a solver that is at fault. */
static bool can_fall_back(const Trial *trial, bool ok, const rfeast_error *error) {
    const Request *request = trial->request;
    if (!trial->has_fallback || request->progress->is_cancelled ||
        (request->callbacks && !can_assemble(request)))
        return false;
    if (ok)
        return trial->result->status.code != STATUS_CONVERGED &&
               trial->result->status.code != STATUS_CANCELLED;
    return error->code == RFEAST_ERROR_NUMERICAL ||
           (error->code != RFEAST_ERROR_CALLBACK &&
            (!request->callbacks || request->callbacks->assemble));
}

bool unfactored_solve(Request *request, bool is_last_way, Result **result, rfeast_error *error) {
    Trial trial = {.request = request};
    bool is_chosen = false;
    *result = NULL;
    if (!choose(&trial, is_last_way, &is_chosen, error))
        return false;
    if (!is_chosen)
        return true;
    trial.result = allocate(1, sizeof *trial.result, error);
    if (!team_settle(request->team, trial.result != NULL, error)) {
        free(trial.result);
        return false;
    }
    request->is_unfactored = true;
    const bool ok = problem_task(request, SCALING_NONE, trial_task, &trial, error);
    request->is_unfactored = false;
    const bool falls_back = trial.has_declined || can_fall_back(&trial, ok, error);
    if (!ok && falls_back)
        explain_line(request, "products failed: %.800s", error->message);
    if (ok && !falls_back)
        *result = trial.result;
    else
        rfeast_result_free(trial.result);
    return ok || falls_back;
}
