#include "problem/request.h"

#include "contour/quadrature.h"
#include "problem/recall.h"
#include "support/address_space.h"
#include "support/memory.h"

#include <float.h>
#include <string.h>

enum { MOST_THREADS = 1024, MOST_ITERATIONS = 1000000, MOST_PARTS = 1000000 };

void rfeast_options_init(rfeast_options *options, size_t size) {
    const rfeast_options defaults = {
        .size = size,
        .count = RFEAST_COUNT_UNKNOWN,
        .max_iterations = 20,
        .tolerance = 1e-10,
        .seed = 1,
    };
    memset(options, 0, size);
    memcpy(options, &defaults, size < sizeof defaults ? size : sizeof defaults);
}

bool copy_versioned(void *own, size_t own_size, const void *callers, const char *name,
                    rfeast_error *error) {
    const size_t size = *(const size_t *)callers;
    if (size < 2 * sizeof size)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "start the %s from %s_default()", name, name);
    if (size > own_size)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the %s is unset, or comes from a newer rfeast.h than this library", name);
    memcpy(own, callers, size);
    return true;
}

static bool check_range(const char *name, int64_t value, int64_t low, int64_t high,
                        rfeast_error *error) {
    return (value >= low && value <= high) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "%s must be from %lld to %lld, not %lld", name,
                (long long)low, (long long)high, (long long)value);
}

static bool check_options(const rfeast_options *options, rfeast_error *error) {
    if (!(options->tolerance >= 0 && isfinite(options->tolerance)))
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the tolerance must be finite and not negative");
    if (options->oversample > 0 && options->method != RFEAST_METHOD_RFEAST)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "oversample goes only with the method rfeast");
    if ((options->engine > RFEAST_ENGINE_CONTOUR || options->parts > 1) &&
        options->method != RFEAST_METHOD_AUTO)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "parts, and engines other than the contour, go only with the method auto");
    return check_range("engine", options->engine, 0, RFEAST_ENGINE_PRODUCTS, error) &&
           check_range("max_products", options->max_products, 0, INT64_MAX, error) &&
           check_range("parts", options->parts, 0, MOST_PARTS, error) &&
           check_range("method", options->method, 0, RFEAST_METHOD_RFEAST, error) &&
           check_range("quadrature", options->quadrature, 0, RFEAST_QUADRATURE_TRAPEZOID, error) &&
           check_range("backend", options->backend, 0, RFEAST_BACKEND_MUMPS, error) &&
           check_range("nodes", options->nodes, 0, MOST_NODES, error) &&
           check_range("count", options->count, RFEAST_COUNT_UNKNOWN, INT64_MAX, error) &&
           check_range("subspace", options->subspace, RFEAST_SUBSPACE_ESTIMATE, INT64_MAX, error) &&
           check_range("max_iterations", options->max_iterations, 1, MOST_ITERATIONS, error) &&
           check_range("threads", options->threads, 0, MOST_THREADS, error) &&
           check_range("oversample", options->oversample, 0, RFEAST_MAX_ORDER, error) &&
           check_range("left_vectors", options->left_vectors, 0, 1, error) &&
           check_range("memory_limit", options->memory_limit, 0, INT64_MAX, error);
}

bool request_check_sizes(const Request *request, rfeast_error *error) {
    if (!request->goal)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the region is NULL");
    if (request->callbacks)
        return true;
    if (!request->a)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the matrix A is NULL");
    return !request->b || request->a->n == request->b->n ||
           FAIL(error, RFEAST_ERROR_ARGUMENT,
                "A is %d by %d but B is %d by %d: the sizes must match; in bare triplets, a last "
                "line 'n n 0' sets the order to n",
                request->a->n, request->a->n, request->b->n, request->b->n);
}

bool request_leaves_engine(const Request *request) {
    const rfeast_options *options = &request->options;
    return options->engine == RFEAST_ENGINE_AUTO && options->tolerance > 0 && !options->nodes &&
           !options->quadrature && !options->subspace && !options->backend &&
           request->team->group_size == 1;
}

int request_threads(const Request *request) {
    return request->options.threads ? (int)request->options.threads : parallel_default_threads();
}

double request_memory_limit(const Request *request) {
    Recall *recall = request->recall;
    if (request->options.memory_limit > 0)
        return (double)request->options.memory_limit;
    if (recall && recall->memory_limit > 0)
        return recall->memory_limit;
    const double limit = memory_resident() + memory_free() / request->team->members_on_machine;
    if (recall)
        recall->memory_limit = limit;
    return limit;
}

bool request_begin_call(const Request *request, ParallelCall *call, rfeast_error *error) {
    int threads = request_threads(request);
    bool has_room = address_space_claim(&threads, error);
    double agreed = threads;
    has_room = has_room && team_minimum(request->team, &agreed, 1, error);
    if (!team_settle(request->team, has_room, error))
        return false;
    *call = parallel_begin_call((int)agreed);
    return true;
}

int request_most_finite(const Request *request) {
    int most = request->callbacks ? (int)request->callbacks->n : request->a->n;
    for (int i = 0; request->b && i < request->b->n; i++)
        most -= sparse_row_is_empty(request->b, i);
    return most;
}

bool request_check_number(const Request *request, rfeast_error *error) {
    const long long wanted = request->goal->count;
    if (request->options.engine == RFEAST_ENGINE_DENSE && (wanted || request->callbacks))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the dense engine needs matrices and a region; leave the engine open");
    if (request->callbacks && !request->callbacks->solve &&
        (request->options.method != RFEAST_METHOD_AUTO ||
         request->options.engine == RFEAST_ENGINE_CONTOUR ||
         request->options.engine == RFEAST_ENGINE_KRYLOV))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "this method or engine needs the operator's solve");
    if (wanted == 0)
        return true;
    if (request->options.method != RFEAST_METHOD_AUTO)
        return FAIL(
            error, RFEAST_ERROR_ARGUMENT,
            "only the method auto finds eigenvalues by number; give the paper's methods a region");
    const long long most = request_most_finite(request);
    return wanted <= most ||
           FAIL(error, RFEAST_ERROR_ARGUMENT,
                "%lld eigenvalues were asked for, but the pencil has at most %lld finite ones; ask "
                "for no more than that",
                wanted, most);
}

bool request_complete(Request *request, const rfeast_options *options, rfeast_error *error) {
    request->options = rfeast_options_default();
    const bool ok = request_check_sizes(request, error) &&
                    (!options || copy_versioned(&request->options, sizeof request->options, options,
                                                "rfeast_options", error)) &&
                    check_options(&request->options, error);
    request->options.size = sizeof request->options;
    /* The last step's vectors must not depend on this step's random ones. */
    if (request->recall && request->recall->solves > 0)
        request->options.seed = random_bits_at(random_start(request->options.seed, STREAM_START),
                                               request->recall->solves);
    progress_start(request->progress, &request->options);
    return ok && (!request->options.left_vectors || !request->callbacks || request->adjoint ||
                  FAIL(error, RFEAST_ERROR_ARGUMENT, "left vectors need the operator's adjoint"));
}

bool request_check_operator(rfeast_operator *own, const rfeast_operator *callers,
                            rfeast_error *error) {
    if (!callers)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the operator is NULL");
    if (!copy_versioned(own, sizeof *own, callers, "rfeast_operator", error))
        return false;
    if (own->n < 1 || own->n > RFEAST_MAX_ORDER)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the operator's order must be from 1 to %d",
                    RFEAST_MAX_ORDER);
    if (own->field != RFEAST_REAL && own->field != RFEAST_COMPLEX)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "unknown field %d", (int)own->field);
    if (!(own->roundoff >= 0 && own->roundoff <= FLT_EPSILON) ||
        !isfinite(own->shift.re + own->shift.im))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the operator's roundoff must be from 0 to FLT_EPSILON, and its shift finite");
    return own->multiply_a || own->apply_a ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "the operator needs multiply_a or apply_a");
}

bool request_is_cancelled(const Request *request, bool *is_cancelled, rfeast_error *error) {
    double goes_on = !request->progress->is_cancelled;
    const bool ok = team_minimum(request->team, &goes_on, 1, error);
    *is_cancelled = goes_on == 0;
    return ok;
}

bool request_fail_as_singular(rfeast_error *error) {
    return FAIL(error, RFEAST_ERROR_SINGULAR_PENCIL,
                "the pencil is singular: det(zB - A) vanishes for every z, to rounding, so its "
                "eigenvalues are not defined; look for a null vector that A and B share, such as "
                "a mechanism without mass, or an empty row whose column is not empty");
}
