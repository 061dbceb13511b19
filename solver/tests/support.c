#include "support.h"

#include <lapacke.h>
#include <stdio.h>
#include <string.h>

static void *must_allocate(int64_t count, size_t size) {
    void *memory = calloc((size_t)count + 1, size);
    if (!memory)
        abort();
    return memory;
}

void put(EntryList *entries, int row, int column, double complex value) {
    rfeast_error error;
    assert_true(entries_add(entries, row, column, value, &error));
}

void put_tridiagonal(EntryList *entries, int n, double below, double diagonal, double above) {
    for (int i = 0; i < n; i++) {
        put(entries, i, i, diagonal);
        if (i > 0) {
            put(entries, i, i - 1, below);
            put(entries, i - 1, i, above);
        }
    }
}

void model_free(Model *model) {
    free(model->a.items);
    free(model->b.items);
}

rfeast_matrix *matrix_of(int n, const EntryList *entries) {
    int64_t *indices = must_allocate(2 * entries->count, sizeof *indices);
    double complex *values = must_allocate(entries->count, sizeof *values);
    for (int64_t k = 0; k < entries->count; k++) {
        indices[k] = entries->items[k].row;
        indices[entries->count + k] = entries->items[k].column;
        values[k] = entries->items[k].value;
    }
    rfeast_matrix *matrix = NULL;
    assert_int_equal(rfeast_matrix_from_triplets(n, entries->count, indices,
                                                 indices + entries->count, (const double *)values,
                                                 RFEAST_COMPLEX, &matrix, NULL),
                     RFEAST_OK);
    free(indices);
    free(values);
    return matrix;
}

/* It moves no simple eigenvalue, and keeps the matrix from being eliminated as a triangle. */
static const double RING_LINK = 1e-200;

Model bidiagonal_model(int n, const double complex *values, double coupling) {
    Model model = {.n = n};
    for (int i = 0; i < n; i++) {
        put(&model.a, i, i, values[i]);
        if (i > 0)
            put(&model.a, i - 1, i, coupling);
        put(&model.a, i, (i + 1) % n, RING_LINK);
        put(&model.a, (i + 1) % n, i, RING_LINK);
    }
    return model;
}

Model grid_model(int side, double drift, double complex *values) {
    Model model = {.n = side * side};
    for (int k = 0; k < model.n; k++) {
        const int i = k % side;
        const int j = k / side;
        put(&model.a, k, k, 4);
        if (i > 0) {
            put(&model.a, k, k - 1, -1 - drift);
            put(&model.a, k - 1, k, -1 + drift);
        }
        if (j > 0) {
            put(&model.a, k, k - side, -1);
            put(&model.a, k - side, k, -1);
        }
        values[k] = 4 - 2 * csqrt(1 - drift * drift) * cos(PI * (i + 1) / (side + 1)) -
                    2 * cos(PI * (j + 1) / (side + 1));
    }
    return model;
}

double complex *dense_eigenvalues(const Model *model) {
    const int64_t n = model->n;
    double complex *a = must_allocate(2 * n * n + n, sizeof *a);
    double complex *b = a + n * n;
    double complex *beta = b + n * n;
    double complex *values = must_allocate(n, sizeof *values);
    for (const Entry *e = model->a.items; e && e < model->a.items + model->a.count; e++)
        a[e->row + n * e->column] += e->value;
    for (const Entry *e = model->b.items; e && e < model->b.items + model->b.count; e++)
        b[e->row + n * e->column] += e->value;
    for (int64_t i = 0; i < n && model->b.count == 0; i++)
        b[i + n * i] = 1;
    assert_int_equal(LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'N', model->n, a, model->n, b, model->n,
                                   values, beta, NULL, 1, NULL, 1),
                     0);
    for (int64_t i = 0; i < n; i++)
        values[i] = beta[i] == 0 ? INFINITY : values[i] / beta[i];
    free(a);
    return values;
}

rfeast_region *disk(double complex center, double radius) {
    rfeast_region *region = NULL;
    assert_int_equal(rfeast_region_circle(complex_to_api(center), radius, &region, NULL),
                     RFEAST_OK);
    return region;
}

rfeast_region *interval(double low, double high) {
    rfeast_region *region = NULL;
    assert_int_equal(rfeast_region_interval(low, high, &region, NULL), RFEAST_OK);
    return region;
}

rfeast_code model_try(const Model *model, const rfeast_region *region,
                      const rfeast_options *options, rfeast_result **result, rfeast_error *error) {
    rfeast_matrix *a = matrix_of(model->n, &model->a);
    rfeast_matrix *b = model->b.count ? matrix_of(model->n, &model->b) : NULL;
    rfeast_options own = options ? *options : rfeast_options_default();
    const char *engine = getenv("TEST_ENGINE");
    if (engine && own.engine == RFEAST_ENGINE_AUTO)
        own.engine = engine_named(engine);
    const rfeast_code code = rfeast_solve(a, b, region, engine ? &own : options, result, error);
    rfeast_matrix_free(a);
    rfeast_matrix_free(b);
    return code;
}

rfeast_result *model_solve(const Model *model, const rfeast_region *region,
                           const rfeast_options *options) {
    rfeast_result *result = NULL;
    rfeast_error error;
    if (model_try(model, region, options, &result, &error) != RFEAST_OK)
        fail_msg("%s", error.message);
    return result;
}

rfeast_code model_count(const Model *model, const rfeast_region *region,
                        const rfeast_options *options, int64_t *count) {
    rfeast_matrix *a = matrix_of(model->n, &model->a);
    rfeast_matrix *b = model->b.count ? matrix_of(model->n, &model->b) : NULL;
    const rfeast_code code = rfeast_count_exact(a, b, region, options, count, NULL);
    rfeast_matrix_free(a);
    rfeast_matrix_free(b);
    return code;
}

void entries_multiply(const EntryList *entries, bool is_b, int n, const double complex *x,
                      double complex *y) {
    for (int i = 0; i < n; i++)
        y[i] = is_b && entries->count == 0 ? x[i] : 0;
    for (int64_t k = 0; k < entries->count; k++)
        y[entries->items[k].row] += entries->items[k].value * x[entries->items[k].column];
}

static double residual_of(const Model *model, const rfeast_result *result, int64_t k) {
    const int n = model->n;
    double complex *x = must_allocate(3 * (int64_t)n, sizeof *x);
    double complex *ax = x + n;
    double complex *bx = ax + n;
    assert_int_equal(rfeast_result_vector(result, k, (rfeast_complex *)x), RFEAST_OK);
    entries_multiply(&model->a, false, n, x, ax);
    entries_multiply(&model->b, true, n, x, bx);
    double squares[3] = {0};
    for (int i = 0; i < n; i++) {
        squares[0] +=
            squared_modulus(ax[i] - complex_from_api(rfeast_result_pair(result, k)->value) * bx[i]);
        squares[1] += squared_modulus(ax[i]);
        squares[2] += squared_modulus(bx[i]);
    }
    free(x);
    return sqrt(squares[0]) / (sqrt(squares[1]) + sqrt(squares[2]));
}

static const char *match_values(int n, const rfeast_region *region, const rfeast_result *result,
                                const double complex *truth, double accuracy, bool *is_taken) {
    for (int64_t k = 0; k < rfeast_result_count(result); k++) {
        const double complex value = complex_from_api(rfeast_result_pair(result, k)->value);
        int nearest = -1;
        for (int j = 0; j < n; j++)
            if (!is_taken[j] &&
                (nearest < 0 || cabs(truth[j] - value) < cabs(truth[nearest] - value)))
                nearest = j;
        if (nearest < 0 || !(cabs(truth[nearest] - value) <= accuracy))
            return "a value is no eigenvalue, or is repeated too often";
        if (!region_reaches(&region->region, truth[nearest], accuracy))
            return "an eigenvalue from outside is returned";
        is_taken[nearest] = true;
    }
    for (int j = 0; j < n; j++)
        if (!is_taken[j] && region_distance(&region->region, truth[j]) < -accuracy &&
            region_reaches(&region->region, truth[j], 1e-4 * accuracy))
            return "an eigenvalue is missing";
    return NULL;
}

const char *find_fault(const Model *model, const rfeast_region *region, const rfeast_result *result,
                       const double complex *truth, double accuracy, double tolerance) {
    bool *is_taken = must_allocate(model->n, sizeof *is_taken);
    const char *fault = match_values(model->n, region, result, truth, accuracy, is_taken);
    free(is_taken);
    for (int64_t k = 0; k < rfeast_result_count(result) && !fault; k++) {
        const rfeast_pair *pair = rfeast_result_pair(result, k);
        const rfeast_pair *before = rfeast_result_pair(result, k - 1);
        if (before && (before->value.re > pair->value.re ||
                       (before->value.re == pair->value.re && before->value.im > pair->value.im)))
            fault = "the order is wrong";
        if (pair->flags & RFEAST_PAIR_NOT_CONVERGED)
            fault = "a pair has not converged";
        /* Near the floor, the rounding of this check is as large as the residual. */
        if (!(pair->flags & RFEAST_PAIR_AT_FLOOR) &&
            !(pair->residual <= tolerance && residual_of(model, result, k) <= 10 * tolerance))
            fault = "a residual misses the tolerance";
    }
    return fault;
}

rfeast_result *expect_result(const Model *model, rfeast_region *region,
                             const rfeast_options *options, const double complex *truth,
                             double accuracy, int count) {
    rfeast_result *result = model_solve(model, region, options);
    if (rfeast_result_status(result) != RFEAST_CONVERGED)
        fail_msg("%s", rfeast_result_message(result));
    const char *fault =
        find_fault(model, region, result, truth, accuracy, options ? options->tolerance : 1e-10);
    if (fault)
        fail_msg("%s", fault);
    assert_int_equal(rfeast_result_count(result), count);
    rfeast_region_free(region);
    return result;
}

void expect(const Model *model, rfeast_region *region, const rfeast_options *options,
            const double complex *truth, double accuracy, int count) {
    rfeast_result_free(expect_result(model, region, options, truth, accuracy, count));
}

int count_flagged(const rfeast_result *result, uint32_t flag) {
    int count = 0;
    for (int64_t k = 0; k < rfeast_result_count(result); k++)
        count += (rfeast_result_pair(result, k)->flags & flag) != 0;
    return count;
}

double draw(Random *random) {
    random->position++;
    return random_number_at(*random, 0) / sqrt(12) + 0.5;
}

int count_inside(const rfeast_region *region, int n, const double complex *values) {
    int count = 0;
    for (int k = 0; k < n; k++)
        count += rfeast_region_contains(region, complex_to_api(values[k]));
    return count;
}

rfeast_engine engine_named(const char *name) {
    static const char *const names[] = {"auto", "contour", "krylov", "dense"};
    for (int k = RFEAST_ENGINE_AUTO; k <= RFEAST_ENGINE_DENSE; k++)
        if (strcmp(name, names[k]) == 0)
            return (rfeast_engine)k;
    fprintf(stderr, "'%s' is no engine\n", name);
    exit(EXIT_FAILURE);
}
