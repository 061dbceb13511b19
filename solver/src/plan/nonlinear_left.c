#include "plan/nonlinear_left.h"

#include "dense/qr.h"
#include "problem/scaled_sum.h"
#include "support/memory.h"
#include "verify/standing.h"

/* Copies whose vectors are nearer than this to dependent are defective, and are taken one by one.
 */
static const double LEAST_INDEPENDENCE = 1e-3;

/* Where T(lambda) has an exact zero pivot, the shift moves by a few roundings, and then by more. */
enum { MOST_NUDGES = 8 };
static const double NUDGE_GROWTH = 16;

/* The scaling counts each slope over this part of the region, since a function may vanish at
 * lambda. */
static const double SLOPE_PART = 1e-3;

typedef struct {
    const Sum *sum;
    const Request *request;
    Result *result;
    double size;   /* of the region */
    int *copies;   /* the items in hand */
    bool *is_done; /* by item */
    double complex *weights;
    double *sizes;
    Block x, y, work;
} Left;

static double complex value_of(const Left *left, int item) {
    return complex_from_api(left->result->items[item].pair.value);
}

static bool take_copies(Left *left, int first, rfeast_error *error) {
    const Result *result = left->result;
    int count = 0;
    for (int k = first; k < result->count; k++)
        if (!left->is_done[k] && cabs(value_of(left, k) - value_of(left, first)) <=
                                     result->items[k].pair.error + result->items[first].pair.error)
            left->copies[count++] = k;
    if (!block_create(&left->x, result->rows, count, true, error) ||
        !block_create(&left->y, result->rows, count, true, error))
        return false;
    for (int k = 0; k < count; k++)
        result_vector(result, left->copies[k], (double complex *)block_at(left->x, 0, k));
    double independence = 0;
    block_copy(left->x, left->y);
    if (count <= result->rows && !qr_orthonormalize_checked(&left->y, &independence, error))
        return false;
    if (independence < LEAST_INDEPENDENCE)
        left->x.columns = left->y.columns = 1;
    return true;
}

static void solve_scaled(const Left *left, const ScaledSum *scaled, const SumFactors *factors,
                         Narrow panel) {
    const Block lanes = narrow_transpose(panel);
    for (int first = 0; first < left->x.columns; first += lanes.rows) {
        const int count = min_int(lanes.rows, left->x.columns - first);
        narrow_zero(panel);
        for (int i = 0; i < panel.rows; i++)
            for (int j = 0; j < count; j++)
                block_set(lanes, j, i, block_get(left->x, i, first + j) / scaled->columns[i]);
        sum_factors_solve(factors, panel);
        for (int i = 0; i < panel.rows; i++)
            for (int j = 0; j < count; j++)
                block_set(left->y, i, first + j, block_get(lanes, j, i) * scaled->rows[i]);
    }
}

/* On the scaled problem Y = T^-H X, since X spans the null space that T^H cannot reach. */
static bool invert(const Left *left, double complex value, rfeast_error *error) {
    const Sum *sum = left->sum;
    const int terms = sum->functions.count;
    ScaledSum scaled = {0};
    SumFactors factors = {.factors.is_singular = true};
    Narrow panel = {0};
    bool ok = sum_evaluate(sum, value, left->size, left->weights, left->weights + terms, error);
    for (int k = 0; k < terms; k++)
        left->sizes[k] =
            cabs(left->weights[k]) + SLOPE_PART * left->size * cabs(left->weights[terms + k]);
    ok = ok &&
         memory_has_room(sum->memory_limit, sum_factor_bytes(sum, true), "for the left vectors",
                         error) &&
         scaled_sum_create(&scaled, sum, left->sizes, error);
    for (int nudge = 0; nudge < MOST_NUDGES && ok && factors.factors.is_singular; nudge++) {
        const double offset = nudge > 0 ? pow(NUDGE_GROWTH, nudge) * DBL_EPSILON *
                                              (cabs(value) + SLOPE_PART * left->size)
                                        : 0;
        ok = sum_evaluate(sum, value + offset, 0, left->weights, NULL, error) &&
             scaled_sum_factor(&scaled, left->weights, FACTOR_ADJOINT, INFINITY,
                               left->request->progress, &factors, error);
        left->result->statistics.factorizations++;
    }
    ok = ok &&
         (!factors.factors.is_singular ||
          FAIL(error, RFEAST_ERROR_NUMERICAL, "T(z) cannot be factored near %.10g%+.3gi",
               creal(value), cimag(value))) &&
         narrow_create(&panel, scaled.kernel->narrow, sum->n, true, error);
    if (ok)
        solve_scaled(left, &scaled, &factors, panel);
    narrow_free(&panel);
    sum_factors_free(&factors);
    scaled_sum_free(&scaled);
    return ok;
}

/* work = (sum weights[k] A_k)^H y, for one column. */
static void multiply_adjoint(const Left *left, const double complex *weights, Block y) {
    const Sum *sum = left->sum;
    double complex *image = (double complex *)left->work.data;
    block_zero(left->work);
    for (int k = 0; k < sum->functions.count; k++)
        for (int i = 0; i < sum->n; i++) {
            const Sparse *own = &sum->matrices[k];
            const double complex factor = conj(weights[k]) * block_get(y, i, 0);
            for (int64_t p = own->start[i]; p < own->start[i + 1]; p++)
                image[own->column[p]] += conj(sparse_value(own, p)) * factor;
        }
}

/* Y becomes Y M^-H, for M = Y^H T' X. */
static bool make_dual(const Left *left, double complex value, rfeast_error *error) {
    const int count = left->x.columns;
    const int terms = left->sum->functions.count;
    Pairs adjoint = {0};
    Block inverse = {0};
    bool ok =
        sum_evaluate(left->sum, value, left->size, left->weights, left->weights + terms, error) &&
        pairs_create(&adjoint, count, count, true, error) &&
        block_create(&inverse, count, count, true, error);
    for (int j = 0; j < count && ok; j++) {
        multiply_adjoint(left, left->weights + terms, block_columns(left->y, j, 1));
        block_project(left->x, left->work, block_columns(adjoint.vectors, j, 1));
    }
    ok = ok && pairs_invert(&adjoint, inverse, error) && block_rotate(left->y, inverse, error);
    pairs_free(&adjoint);
    block_free(&inverse);
    return ok;
}

/* A left vector may have the backward error that the right one has, since the value is the same. */
static bool keep(const Left *left, int j, rfeast_error *error) {
    const Block y = block_columns(left->y, j, 1);
    const double complex value = value_of(left, left->copies[j]);
    rfeast_pair *pair = &left->result->items[left->copies[j]].pair;
    double size = 0;
    if (!sum_evaluate(left->sum, value, 0, left->weights, NULL, error))
        return false;
    for (int k = 0; k < left->sum->functions.count; k++)
        size += cabs(left->weights[k]) * left->sum->norms[k];
    multiply_adjoint(left, left->weights, y);
    const double allowed =
        fmax(fmax(left->request->options.tolerance, FLOOR_ROUNDINGS * DBL_EPSILON),
             CLEARANCE * pair->residual);
    pair->condition = block_norm(y);
    left->is_done[left->copies[j]] = true;
    block_copy(y, block_columns(left->result->left, left->copies[j], 1));
    return (isfinite(pair->condition) &&
            block_norm(left->work) <= allowed * size * pair->condition) ||
           FAIL(error, RFEAST_ERROR_NUMERICAL,
                "that of %.10g%+.3gi misses the tolerance, or the eigenvalue is defective",
                creal(value), cimag(value));
}

/* With symmetric matrices T^T = T, so y = conj x. */
static bool find_cluster(Left *left, int first, rfeast_error *error) {
    const bool is_symmetric = left->sum->is_hermitian && !left->sum->is_complex;
    const double complex value = value_of(left, first);
    bool ok = take_copies(left, first, error) && (is_symmetric || invert(left, value, error));
    for (int j = 0; j < left->x.columns && ok && is_symmetric; j++)
        for (int i = 0; i < left->x.rows; i++)
            block_set(left->y, i, j, conj(block_get(left->x, i, j)));
    ok = ok && make_dual(left, value, error);
    for (int j = 0; j < left->x.columns && ok; j++)
        ok = keep(left, j, error);
    return ok;
}

bool nonlinear_left(const Sum *sum, const Request *request, Result *result, rfeast_error *error) {
    const int terms = sum->functions.count;
    Left left = {sum,
                 request,
                 result,
                 region_size(&result->goal.region),
                 allocate(result->count, sizeof *left.copies, error),
                 allocate(result->count, sizeof *left.is_done, error),
                 allocate(2 * (int64_t)terms, sizeof *left.weights, error),
                 allocate(terms, sizeof *left.sizes, error),
                 .x = {0}};
    bool ok = left.copies && left.is_done && left.weights && left.sizes &&
              memory_has_room(sum->memory_limit, 16.0 * sum->n * result->count,
                              "for the left vectors", error) &&
              block_create(&result->left, sum->n, result->count, true, error) &&
              block_create(&left.work, sum->n, 1, true, error);
    for (int k = 0; k < result->count && ok; k++)
        ok = left.is_done[k] || find_cluster(&left, k, error);
    for (int k = 0; k < result->count && !ok; k++)
        result->items[k].pair.condition = NAN;
    if (!ok)
        block_free(&result->left);
    block_free(&left.x);
    block_free(&left.y);
    block_free(&left.work);
    free(left.copies);
    free(left.is_done);
    free(left.weights);
    free(left.sizes);
    return ok;
}
