#include "support.h"

#include <omp.h>
#include <string.h>

enum { SIDE = 16, N = SIDE * SIDE };
static double complex truth[N];

/* [1 2; 0 3+i], unsorted and with one entry split in two. */
static void three_layouts_give_one_matrix(void **state) {
    rfeast_matrix *m[3] = {NULL};
    rfeast_matrix_from_csr(2, (int64_t[]){0, 3, 4}, (int64_t[]){1, 0, 1, 1},
                           (double[]){0.5, 0, 1, 0, 1.5, 0, 3, 1}, RFEAST_COMPLEX, &m[0], NULL);
    rfeast_matrix_from_csc(2, (int64_t[]){0, 2, 4}, (int64_t[]){0, 1, 1, 0},
                           (double[]){1, 0, 0, 0, 3, 1, 2, 0}, RFEAST_COMPLEX, &m[1], NULL);
    rfeast_matrix_from_triplets(2, 3, (int64_t[]){1, 0, 0}, (int64_t[]){1, 1, 0},
                                (double[]){3, 1, 2, 0, 1, 0}, RFEAST_COMPLEX, &m[2], NULL);
    for (int k = 0; k < 3; k++) {
        int64_t start[3];
        int64_t columns[3];
        rfeast_complex values[3];
        assert_int_equal(rfeast_matrix_nonzeros(m[k]), 3);
        assert_int_equal(rfeast_matrix_field(m[k]), RFEAST_COMPLEX);
        rfeast_matrix_to_csr(m[k], start, columns, values);
        assert_memory_equal(start, ((int64_t[]){0, 2, 3}), sizeof start);
        assert_memory_equal(columns, ((int64_t[]){0, 1, 1}), sizeof columns);
        assert_memory_equal(values, ((double[]){1, 0, 2, 0, 3, 1}), sizeof values);
        rfeast_matrix_free(m[k]);
    }
    (void)state;
}

static void assert_refused(rfeast_code code, const rfeast_error *error, const char *cause) {
    assert_int_equal(code, RFEAST_ERROR_ARGUMENT);
    assert_int_equal(error->code, code);
    if (!strstr(error->message, cause))
        fail_msg("'%s' does not say '%s'", error->message, cause);
}

static void bad_arrays_and_regions_are_refused(void **state) {
    const int64_t start[] = {0, 1, 2};
    const int64_t index[] = {0, 1};
    const double values[] = {1, 2};
    rfeast_matrix *m = NULL;
    rfeast_region *region = NULL;
    rfeast_error e;
    assert_refused(rfeast_matrix_from_csr(0, start, index, values, RFEAST_REAL, &m, &e), &e,
                   "order");
    assert_refused(rfeast_matrix_from_csr(INT64_MAX, start, index, values, RFEAST_REAL, &m, &e), &e,
                   "order");
    assert_refused(
        rfeast_matrix_from_csr(2, (int64_t[]){1, 2, 3}, index, values, RFEAST_REAL, &m, &e), &e,
        "begin with 0");
    assert_refused(
        rfeast_matrix_from_csc(2, (int64_t[]){0, 2, 1}, index, values, RFEAST_REAL, &m, &e), &e,
        "falls");
    assert_refused(rfeast_matrix_from_csr(2, start, (int64_t[]){0, 2}, values, RFEAST_REAL, &m, &e),
                   &e, "(1,2)");
    assert_refused(rfeast_matrix_from_csr(2, start, index, (double[]){1, NAN}, RFEAST_REAL, &m, &e),
                   &e, "finite");
    assert_refused(rfeast_matrix_from_csr(2, start, NULL, values, RFEAST_REAL, &m, &e), &e, "NULL");
    assert_refused(rfeast_matrix_from_triplets(2, -1, index, index, values, RFEAST_REAL, &m, &e),
                   &e, "entries");
    assert_refused(rfeast_matrix_from_triplets(2, 2, index, NULL, values, RFEAST_REAL, &m, &e), &e,
                   "NULL");
    assert_refused(rfeast_matrix_read(NULL, &m, &e), &e, "NULL");
    assert_refused(rfeast_region_circle((rfeast_complex){0, 0}, 0, &region, &e), &e, "positive");
    assert_refused(rfeast_region_circle((rfeast_complex){NAN, 0}, 1, &region, &e), &e, "finite");
    assert_refused(rfeast_region_interval(2, 1, &region, &e), &e, "below");
    assert_null(m);
    assert_null(region);
    (void)state;
}

static void bad_solves_are_refused(void **state) {
    Model model = grid_model(SIDE, 0, truth);
    rfeast_matrix *a = matrix_of(N, &model.a);
    rfeast_matrix *larger = matrix_of(N + 1, &model.a);
    rfeast_region *region = disk(1, 1);
    rfeast_result *result = NULL;
    rfeast_error e;
    rfeast_options options = {0};
    assert_refused(rfeast_solve(a, NULL, region, &options, &result, &e), &e,
                   "rfeast_options_default");
    options = rfeast_options_default();
    options.size += 8;
    assert_refused(rfeast_solve(a, NULL, region, &options, &result, &e), &e, "newer");
    options = rfeast_options_default();
    options.tolerance = NAN;
    assert_refused(rfeast_solve(a, NULL, region, &options, &result, &e), &e, "tolerance");
    options = rfeast_options_default();
    options.nodes = -1;
    assert_refused(rfeast_solve(a, NULL, region, &options, &result, &e), &e, "nodes");
    assert_refused(rfeast_solve(a, larger, region, NULL, &result, &e), &e, "sizes must match");
    assert_refused(rfeast_solve(NULL, a, region, NULL, &result, &e), &e, "NULL");
    assert_refused(rfeast_solve(a, NULL, NULL, NULL, &result, &e), &e, "NULL");
    assert_refused(rfeast_solve(a, NULL, region, NULL, NULL, &e), &e, "NULL");
    assert_refused(rfeast_solve_operator(NULL, region, NULL, &result, &e), &e, "NULL");
    assert_null(result);
    rfeast_matrix_free(a);
    rfeast_matrix_free(larger);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* A program built with an older header has a shorter structure, and what follows it is not ours. */
static void shorter_options_get_the_defaults(void **state) {
    Model model = grid_model(SIDE, 0, truth);
    rfeast_options options;
    memset(&options, 0xFF, sizeof options);
    rfeast_options_init(&options, offsetof(rfeast_options, backend));
    assert_int_equal(options.memory_limit, -1);
    rfeast_region *region = disk(1, 0.5);
    expect(&model, region, &options, truth, 1e-9, count_inside(region, N, truth));
    model_free(&model);
    (void)state;
}

static void bulk_copies_match_single_ones(void **state) {
    enum { ORDER = 6 };
    rfeast_region *region = disk(0, 10);
    for (int is_real = 0; is_real < 2; is_real++) {
        /* The last unknown is constrained. */
        Model model = {.n = ORDER};
        put_tridiagonal(&model.a, ORDER - 1, is_real ? 1 : -1, 2, 1);
        put_tridiagonal(&model.b, ORDER - 1, 0, 1, 0);
        rfeast_result *result = model_solve(&model, region, NULL);
        rfeast_pair pairs[ORDER - 1];
        rfeast_complex all[ORDER - 1][ORDER];
        rfeast_complex one[ORDER];
        double real[ORDER - 1][ORDER];
        assert_int_equal(rfeast_result_count(result), ORDER - 1);
        assert_int_equal(rfeast_result_field(result), is_real ? RFEAST_REAL : RFEAST_COMPLEX);
        assert_int_equal(rfeast_result_vectors(result, RFEAST_COMPLEX, (double *)all, NULL),
                         RFEAST_OK);
        assert_int_equal(rfeast_result_vectors(result, RFEAST_REAL, (double *)real, NULL),
                         is_real ? RFEAST_OK : RFEAST_ERROR_ARGUMENT);
        rfeast_result_pairs(result, sizeof *pairs, pairs);
        for (int k = 0; k < ORDER - 1; k++) {
            assert_true(pairs[k].residual == rfeast_result_pair(result, k)->residual);
            rfeast_result_vector(result, k, one);
            assert_memory_equal(one, all[k], sizeof one);
            for (int i = 0; is_real && i < ORDER; i++)
                assert_true(fabs(real[k][i] - one[i].re) < 1e-15 && one[i].im == 0);
        }
        rfeast_result_free(result);
        model_free(&model);
    }
    rfeast_region_free(region);
    (void)state;
}

static int cancel_at_second(const rfeast_iteration *iteration, void *calls) {
    assert_int_equal(iteration->iteration, ++*(int *)calls);
    return iteration->iteration == 2;
}

typedef struct {
    int calls, last_call;
    unsigned phases;
} Observations;

static int observe(const rfeast_progress *progress, void *context) {
    Observations *seen = context;
    seen->phases |= 1U << progress->phase;
    return ++seen->calls == seen->last_call;
}

static void the_observer_can_cancel_before_any_step(void **state) {
    Model model = grid_model(SIDE, 0.1, truth);
    rfeast_region *region = disk(1, 0.5);
    rfeast_options options = rfeast_options_default();
    options.observer = observe;
    options.left_vectors = 1;
    for (options.engine = RFEAST_ENGINE_CONTOUR; options.engine <= RFEAST_ENGINE_KRYLOV;
         options.engine++) {
        int steps = 0;
        for (int last_call = 0; last_call <= steps; last_call += 1 + last_call / 4) {
            Observations seen = {.last_call = last_call};
            options.monitor_context = &seen;
            rfeast_result *result = model_solve(&model, region, &options);
            assert_int_equal(rfeast_result_status(result),
                             last_call ? RFEAST_CANCELLED : RFEAST_CONVERGED);
            assert_true(last_call ? seen.calls == last_call : seen.phases == 0x1F);
            steps = last_call ? steps : seen.calls;
            rfeast_result_free(result);
        }
    }
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

static int raise_flag_at_factoring(const rfeast_progress *progress, void *flag) {
    *(int32_t *)flag |= progress->phase == RFEAST_PHASE_FACTOR;
    return 0;
}

static void the_flag_can_cancel(void **state) {
    Model model = grid_model(SIDE, 0, truth);
    rfeast_region *region = disk(1, 0.5);
    int32_t flag = 0;
    int64_t count = 0;
    rfeast_options options = rfeast_options_default();
    options.cancel = &flag;
    assert_int_equal(model_count(&model, region, &options, &count), RFEAST_OK);
    options.observer = raise_flag_at_factoring;
    options.monitor_context = &flag;
    options.engine = RFEAST_ENGINE_KRYLOV;
    rfeast_result *result = model_solve(&model, region, &options);
    assert_int_equal(rfeast_result_status(result), RFEAST_CANCELLED);
    assert_int_equal(model_count(&model, region, &options, &count), RFEAST_ERROR_CALLBACK);
    rfeast_result_free(result);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

static void the_monitor_can_cancel(void **state) {
    Model model = grid_model(SIDE, 0.1, truth);
    rfeast_region *region = disk(1, 0.5);
    for (int method = RFEAST_METHOD_AUTO; method <= RFEAST_METHOD_RFEAST; method++) {
        int calls = 0;
        rfeast_options options = rfeast_options_default();
        options.method = (rfeast_method)method;
        options.tolerance = 0;
        options.monitor = cancel_at_second;
        options.monitor_context = &calls;
        rfeast_result *result = model_solve(&model, region, &options);
        assert_int_equal(rfeast_result_status(result), RFEAST_CANCELLED);
        assert_int_equal(calls, 2);
        assert_true(rfeast_result_count(result) > 0);
        assert_null(rfeast_result_history(result, 2));
        rfeast_result_free(result);
    }
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

static void solves_at_the_same_time_match_those_in_turn(void **state) {
    enum { CALLS = 8 };
    Model model = grid_model(SIDE, 0.1, truth);
    rfeast_matrix *a = matrix_of(N, &model.a);
    rfeast_region *region = disk(2, 0.5);
    rfeast_result *results[2][CALLS] = {{NULL}};
    const int threads_before = omp_get_max_threads();
    for (int round = 0; round < 2; round++) {
#pragma omp parallel for num_threads(round ? 4 : 1)
        for (int k = 0; k < CALLS; k++) {
            rfeast_options options = rfeast_options_default();
            options.method = (rfeast_method)(k % 4);
            options.threads = 1;
#ifdef RFEAST_HAS_MUMPS
            options.backend = k / 4 ? RFEAST_BACKEND_MUMPS : RFEAST_BACKEND_KLU;
#endif
            rfeast_solve(a, NULL, region, &options, &results[round][k], NULL);
        }
    }
    for (int k = 0; k < CALLS; k++) {
        assert_non_null(results[1][k]);
        assert_null(find_fault(&model, region, results[1][k], truth, 1e-8, 1e-10));
        assert_true(rfeast_result_pair(results[0][k], 0)->residual ==
                    rfeast_result_pair(results[1][k], 0)->residual);
        rfeast_result_free(results[0][k]);
        rfeast_result_free(results[1][k]);
    }
    assert_int_equal(omp_get_max_threads(), threads_before);
    rfeast_matrix_free(a);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* A diagonal pencil with A = truth and B = 2, whose callbacks fail once `*calls_left` runs out. */
enum { CALLERS_THREADS = 5 };

/* Every callback must see the caller's own OpenMP setting. */
static int end_callback(int *calls_left) {
    assert_int_equal(omp_get_max_threads(), CALLERS_THREADS);
    return --*calls_left < 0;
}

static int watch(const rfeast_iteration *iteration, void *calls_left) {
    (void)iteration;
    return end_callback(calls_left);
}

static int multiply_a(void *calls_left, int64_t columns, const rfeast_complex *x,
                      rfeast_complex *y) {
    for (int64_t k = 0; k < N * columns; k++)
        y[k] = complex_to_api(2 * truth[k % N] * complex_from_api(x[k]));
    return end_callback(calls_left);
}

static int multiply_b(void *calls_left, int64_t columns, const rfeast_complex *x,
                      rfeast_complex *y) {
    for (int64_t k = 0; k < N * columns; k++)
        y[k] = complex_to_api(2 * complex_from_api(x[k]));
    return end_callback(calls_left);
}

static rfeast_complex announced[256];

static int announce(void *calls_left, int64_t slot, rfeast_complex z) {
    announced[slot] = z;
    return end_callback(calls_left);
}

static int solve(void *calls_left, int64_t slot, rfeast_complex z, int64_t columns,
                 const rfeast_complex *b, rfeast_complex *x) {
    assert_memory_equal(&announced[slot], &z, sizeof z);
    for (int64_t k = 0; k < N * columns; k++)
        x[k] = complex_to_api(complex_from_api(b[k]) / (2 * (complex_from_api(z) - truth[k % N])));
    return end_callback(calls_left);
}

static void callbacks_stand_in_for_matrices(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = complex_of(k, k % 3);
    Model model = bidiagonal_model(N, truth, 0);
    rfeast_region *region = disk(50, 10.2);
    int calls_left = INT32_MAX;
    rfeast_operator callbacks = {.size = sizeof callbacks,
                                 .n = N,
                                 .field = RFEAST_COMPLEX,
                                 .context = &calls_left,
                                 .multiply_a = multiply_a,
                                 .multiply_b = multiply_b,
                                 .factor = announce,
                                 .solve = solve};
    rfeast_result *result = NULL;
    int iterations_left = INT32_MAX;
    rfeast_options options = rfeast_options_default();
    options.monitor = watch;
    options.monitor_context = &iterations_left;
    const int threads_before = omp_get_max_threads();
    omp_set_num_threads(CALLERS_THREADS);
    assert_int_equal(rfeast_solve_operator(&callbacks, region, &options, &result, NULL), RFEAST_OK);
    assert_int_equal(rfeast_result_status(result), RFEAST_CONVERGED);
    assert_null(find_fault(&model, region, result, truth, 1e-8, 1e-10));
    rfeast_result_free(result);
    for (int allowed = INT32_MAX - calls_left - 1; allowed >= 0; allowed -= 3) {
        calls_left = allowed;
        assert_int_equal(rfeast_solve_operator(&callbacks, region, NULL, &result, NULL),
                         RFEAST_ERROR_CALLBACK);
        assert_null(result);
    }
    omp_set_num_threads(threads_before);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_layouts_give_one_matrix),
        cmocka_unit_test(bad_arrays_and_regions_are_refused),
        cmocka_unit_test(bad_solves_are_refused),
        cmocka_unit_test(shorter_options_get_the_defaults),
        cmocka_unit_test(bulk_copies_match_single_ones),
        cmocka_unit_test(the_flag_can_cancel),
        cmocka_unit_test(the_monitor_can_cancel),
        cmocka_unit_test(the_observer_can_cancel_before_any_step),
        cmocka_unit_test(solves_at_the_same_time_match_those_in_turn),
        cmocka_unit_test(callbacks_stand_in_for_matrices)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
