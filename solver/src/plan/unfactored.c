#include "plan/unfactored.h"

#include "engine/products.h"
#include "pencil/callbacks.h"
#include "plan/contest.h"
#include "plan/explain.h"
#include "plan/opening.h"
#include "problem/recall.h"
#include "support/memory.h"
#include "verify/answer.h"

/* Without a limit of the caller's, a search ends after so many products, plus so many for each
 * eigenvalue. The lowest modes of a string of 10,000 points take about half of that. */
static const double USUAL_PRODUCTS = 3e5;
static const double PRODUCTS_PER_VALUE = 3e3;

/* Products are not tried on matrices of a smaller order, nor for a larger part of the spectrum. */
enum { LEAST_ORDER = 300 };
static const double MOST_OF_SPECTRUM = 0.1;

/* A glance at a half-plane may take this part of the factors' time. */
static const double GLANCE_PART = 0.1;

typedef struct {
    Contest contest;
    Request *request;
    Result *result;
    bool has_fallback;
    bool is_glance; /* products are dearer than factors, but show where the spectrum ends */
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
    const bool has_complex_shift =
        cimag(goal->sigma) != 0 || (callbacks && is_inverted(request) && callbacks->shift.im != 0);
    if (goal->measure == MEASURE_ABSOLUTE_IMAGINARY && has_complex_shift && !goal_is_mirrored(goal))
        return "this ranking needs a real shift";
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

/* Products do not show that B is definite, so a goal that promises real eigenvalues is held to
 * that. */
static bool check_real(const Goal *goal, const Piece *piece, rfeast_error *error) {
    for (int k = 0; k < piece->count && goal->is_hermitian && piece->status.code == STATUS_PASSED;
         k++) {
        const rfeast_pair *pair = &piece->items[k].pair;
        if (fabs(pair->value.im) > pair->error)
            return FAIL(error, RFEAST_ERROR_ARGUMENT,
                        "the eigenvalue %.10g%+.3gi is not real, so the pencil is not Hermitian "
                        "with a definite B; " ASK_BY_REAL_PART,
                        pair->value.re, pair->value.im);
    }
    return true;
}

static bool conclude(Run *run, Piece *piece, Result *result, rfeast_error *error) {
    Evidence evidence = {.problem = run->problem,
                         .count = 1,
                         .pieces = piece,
                         .triangular = &(Triangular){0},
                         .is_real = !run->pencil->is_complex};
    if (!check_real(&run->goal, piece, error) || !verify_answer(run, &evidence, result, error) ||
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
        trial->has_fallback ? contest_review : NULL, &trial->contest};
    Piece piece = {0};
    trial->contest.run = run;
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

/* The symmetry is known only now. A Hermitian pencil needs no glance, since the inertia shows its
 * ends. Products seldom reach the nearest eigenvalues of any other, and it has no lowest. */
static bool trial_task(Problem *problem, const Request *request, void *context,
                       rfeast_error *error) {
    Trial *trial = context;
    const Goal *goal = request->goal;
    trial->has_declined =
        trial->has_fallback && !request->callbacks &&
        (pencil_is_hermitian(&problem->pencil) ? trial->is_glance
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
    if (*is_chosen || (request->recall && request->recall->n > 0) || n < LEAST_ORDER ||
        (double)request->goal->count > MOST_OF_SPECTRUM * n)
        return true;
    const ParallelSettings former = parallel_enter(request_threads(request), 1);
    const bool ok = contest_open(&trial->contest, is_chosen, error);
    trial->is_glance =
        !*is_chosen && !request->goal->is_hermitian && goal_is_half_plane(request->goal);
    trial->contest.factored_time *= trial->is_glance ? GLANCE_PART : 1;
    *is_chosen |= trial->is_glance;
    parallel_leave(former);
    return ok;
}

static bool choose(Trial *trial, bool is_last_way, bool *is_chosen, rfeast_error *error) {
    const Request *request = trial->request;
    const char *obstacle = find_obstacle(request, is_last_way);
    *is_chosen = !obstacle;
    if (request->callbacks) {
        trial->has_fallback = contest_can_assemble(request);
        *is_chosen &= !trial->has_fallback || !contest_assembles_at_once(request);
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
        (request->callbacks && !contest_can_assemble(request)))
        return false;
    if (ok)
        return trial->result->status.code != STATUS_CONVERGED &&
               trial->result->status.code != STATUS_CANCELLED;
    return error->code == RFEAST_ERROR_NUMERICAL ||
           (error->code != RFEAST_ERROR_CALLBACK &&
            (!request->callbacks || request->callbacks->assemble));
}

bool unfactored_solve(Request *request, bool is_last_way, Result **result, rfeast_error *error) {
    Trial trial = {.contest.request = request, .request = request};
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
