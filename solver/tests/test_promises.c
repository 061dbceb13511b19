/* What exit 0 promises, and what must not be refused, each on a pencil that once broke it. */
#include "inspect.h"

#include <string.h>

enum { N = 400 };
static double complex truth[N];

static bool has_note(const rfeast_result *result, const char *text) {
    for (int k = 0; rfeast_result_note(result, k); k++)
        if (strstr(rfeast_result_note(result, k), text))
            return true;
    return false;
}

/* Solves, and asserts all that the property test does. Frees the region. */
static rfeast_result *expect_case(Case known, rfeast_region *region, bool wants_left, int count) {
    rfeast_options options = rfeast_options_default();
    options.left_vectors = wants_left;
    known.truth = truth;
    known.region = region->region;
    rfeast_result *result = model_solve(&known.model, region, &options);
    assert_string_equal(rfeast_result_message(result), "");
    assert_int_equal(rfeast_result_count(result), count);
    const char *fault = inspect(&known, result);
    assert_string_equal(fault ? fault : "", "");
    rfeast_region_free(region);
    return result;
}

static void expect_declined(const Model *model, rfeast_region *region, const char *reason) {
    rfeast_result *result = model_solve(model, region, NULL);
    assert_int_equal(rfeast_result_status(result), RFEAST_INCOMPLETE);
    assert_non_null(strstr(rfeast_result_message(result), reason));
    rfeast_result_free(result);
    rfeast_region_free(region);
}

/* Ehrenfest's chain with unequal rates has the eigenvalues -k. Scaling makes it symmetric, and
 * undoing that magnifies the vectors' noise by many decades. */
static void vectors_are_right_on_the_callers_pencil(void **state) {
    Model model = {.n = 151};
    for (int k = 0; k < model.n; k++) {
        const double up = 0.125 * (model.n - 1 - k);
        const double down = 0.875 * k;
        truth[k] = -k;
        put(&model.a, k, k, -up - down);
        if (up > 0)
            put(&model.a, k + 1, k, up);
        if (down > 0)
            put(&model.a, k - 1, k, down);
    }
    rfeast_result_free(
        expect_case((Case){.model = model, .is_graded = true}, disk(0, 4.5), true, 5));
    model_free(&model);
    (void)state;
}

/* A ring has double eigenvalues, which noise that is not symmetric splits into complex couples. */
static void a_pencil_that_is_hermitian_to_its_digits_gets_its_eigenvalues(void **state) {
    const double changes[] = {1e-14, 1e-12, 6e-8, 5e-6};
    for (int trial = 0; trial < 4; trial++) {
        Model model = {.n = N};
        Random random = {(uint64_t)trial};
        for (int k = 0; k < N; k++) {
            truth[k] = 2 - 2 * cos(2 * PI * k / N);
            put(&model.a, k, k, 2);
            for (int step = 1; step < N; step += N - 2)
                put(&model.a, k, (k + step) % N, -1 + changes[trial] * (2 * draw(&random) - 1));
        }
        rfeast_region *region = interval(0.5, 0.8);
        const Case known = {.model = model, .slack = 2 * changes[trial], .is_definite = trial < 2};
        rfeast_result *result = expect_case(known, region, false, count_inside(region, N, truth));
        assert_int_equal(has_note(result, "count as real"), trial >= 2);
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

static void an_interval_tells_of_eigenvalues_close_to_it(void **state) {
    for (int is_close = 0; is_close < 2; is_close++) {
        for (int k = 0; k < N; k++)
            truth[k] = complex_of(k, k % 10 ? 0 : is_close ? 0.01 : 5);
        Model model = bidiagonal_model(N, truth, 0.2);
        rfeast_result *result =
            expect_case((Case){.model = model}, interval(45.5, 65.5), false, 18);
        assert_int_equal(has_note(result, "2 complex eigenvalues lie close"), is_close);
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

static void huge_and_tiny_regions_keep_their_bounds(void **state) {
    Model model = {.n = 60};
    put_tridiagonal(&model.a, model.n, -1, 2, -1);
    for (int k = 0; k < model.n; k++)
        truth[k] = 2 - 2 * cos(PI * (k + 1) / (model.n + 1));
    const Case known = {.model = model, .slack = 2e-15, .is_definite = true};
    rfeast_region *region = interval(1e-2, 1e20);
    assert_false(rfeast_region_contains(region, complex_to_api(truth[0])));
    rfeast_result_free(expect_case(known, region, false, model.n - 1));
    rfeast_result_free(expect_case(known, disk(truth[20], 1e-11), false, 1));
    rfeast_result_free(expect_case(known, disk(truth[20] + 3e-11, 1e-11), false, 0));
    model_free(&model);
    (void)state;
}

/* S J S^-1 for one Jordan block of order 16 at 1, where S adds the first half of the unknowns to
 * the second. Rounding scatters the eigenvalue over a circle of radius 0.1. */
static void rounding_across_the_boundary_is_declined(void **state) {
    Model model = {.n = 16};
    for (int k = 0; k < 2 * model.n - 1; k++)
        for (int i = k / 2; i < model.n; i += model.n / 2)
            for (int j = (k + 1) / 2; j >= 0; j -= model.n / 2)
                put(&model.a, i, j, j == (k + 1) / 2 ? 1 : -1);
    for (int k = 0; k < model.n; k++)
        truth[k] = 1;
    expect_declined(&model, disk(1, 0.01), "rounding can move eigenvalues across the boundary");
    expect_declined(&model, interval(0, 2), "rounding can move eigenvalues across the boundary");
    rfeast_result_free(
        expect_case((Case){.model = model, .is_defective = true}, disk(1, 2), false, 16));
    model_free(&model);
    (void)state;
}

static void empty_rows_and_columns_are_constrained_unknowns(void **state) {
    Model model = {.n = N};
    for (int k = 0; k < N; k++) {
        truth[k] = k % 4 ? k / 2.0 : INFINITY;
        if (k % 4 == 0)
            continue;
        put(&model.a, k, k, k);
        put(&model.b, k, k, 2);
        if (k % 4 > 1)
            put(&model.a, k - 1, k, 0.5);
    }
    rfeast_result *result = expect_case((Case){.model = model}, disk(10, 3.9), true, 12);
    assert_true(has_note(result, "100 of the 400 unknowns"));
    rfeast_complex x[N];
    for (int side = 0; side < 2; side++) {
        (side ? rfeast_result_left_vector : rfeast_result_vector)(result, 5, x);
        for (int k = 0; k < N; k += 4)
            assert_true(x[k].re == 0 && x[k].im == 0);
    }
    rfeast_result_free(result);
    model_free(&model);
    (void)state;
}

/* zI - A has a condition beyond 1e100 wherever |z| is below 1000. */
static void a_standard_problem_is_never_singular(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = 0;
    Model model = bidiagonal_model(N, truth, 1e3);
    put(&model.a, N - 1, 0, 1e-300);
    rfeast_region *region = disk(1, 2);
    rfeast_result_free(model_solve(&model, region, NULL));
    int64_t count = 0;
    assert_int_not_equal(model_count(&model, region, NULL, &count), RFEAST_ERROR_SINGULAR_PENCIL);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* [1 c; 0 2] has the condition sqrt(1 + c^2) at both eigenvalues. With B = 4 I it is a quarter. */
static void conditions_follow_the_formula(void **state) {
    for (int trial = 0; trial < 3; trial++) {
        const double coupling = pow(1000, trial);
        Model model = {.n = N};
        for (int k = 0; k < N; k++) {
            truth[k] = (k + 1) / 4.0;
            put(&model.a, k, k, k + 1);
            put(&model.b, k, k, 4);
        }
        put(&model.a, 0, 1, coupling);
        rfeast_result *result = expect_case((Case){.model = model}, disk(0, 0.9), true, 3);
        for (int k = 0; k < 3; k++) {
            const double expected = (k < 2 ? hypot(1, coupling) : 1) / 4;
            assert_true(fabs(rfeast_result_pair(result, k)->condition / expected - 1) < 1e-6);
        }
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

static void a_defective_eigenvalue_has_no_dual_vectors(void **state) {
    Model model = {.n = 6};
    put_tridiagonal(&model.a, 6, 0, 1, 1);
    for (int k = 3; k < 6; k++)
        put(&model.a, k, k, k);
    rfeast_region *region = disk(1, 1);
    rfeast_options options = rfeast_options_default();
    options.left_vectors = 1;

    rfeast_result *result = model_solve(&model, region, &options);
    assert_int_equal(rfeast_result_count(result), 3);
    assert_int_equal(rfeast_result_status(result), RFEAST_NOT_CONVERGED);
    assert_non_null(strstr(rfeast_result_message(result), "right vectors are final"));
    rfeast_result_free(result);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* A diagonal operator with the eigenvalues `truth`, or its adjoint. */
typedef struct {
    bool is_adjoint;
    int blind; /* the solve returns 0 in the first so many entries, as a short Krylov solve nearly
                  does */
    double noise;
} Diagonal;

static double complex entry_of(const Diagonal *diagonal, int64_t k) {
    return diagonal->is_adjoint ? conj(truth[k % N]) : truth[k % N];
}

static int multiply(void *context, int64_t columns, const rfeast_complex *x, rfeast_complex *y) {
    for (int64_t k = 0; k < N * columns; k++)
        y[k] = complex_to_api(entry_of(context, k) * complex_from_api(x[k]));
    return 0;
}

static int solve(void *context, int64_t slot, rfeast_complex z, int64_t columns,
                 const rfeast_complex *b, rfeast_complex *x) {
    const Diagonal *diagonal = context;
    for (int64_t k = 0; k < N * columns; k++) {
        const int64_t neighbour = k - k % N + (k + 1 + slot) % N;
        const double complex side =
            complex_from_api(b[k]) + diagonal->noise * complex_from_api(b[neighbour]);
        x[k] = complex_to_api(
            k % N < diagonal->blind ? 0 : side / (complex_from_api(z) - entry_of(diagonal, k)));
    }
    return 0;
}

static rfeast_operator operator_of(Diagonal *diagonal) {
    rfeast_operator callbacks = rfeast_operator_default();
    callbacks.n = N;
    callbacks.context = diagonal;
    callbacks.multiply_a = multiply;
    callbacks.solve = solve;
    return callbacks;
}

static void a_callback_that_solves_badly_is_named(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = k < 3 ? complex_of(0.1 * k, 0.1) : 10 + k;
    rfeast_region *region = disk(0, 1);
    Diagonal faults[] = {{.blind = 3}, {.noise = 0.1}, {.noise = 1e-5}, {.blind = 3}};
    for (int k = 0; k < 4; k++) {
        const rfeast_operator callbacks = operator_of(&faults[k]);
        rfeast_options options = rfeast_options_default();
        options.method = k < 3 ? RFEAST_METHOD_AUTO : RFEAST_METHOD_BFEAST;
        rfeast_result *result = NULL;
        assert_int_equal(rfeast_solve_operator(&callbacks, region, &options, &result, NULL),
                         RFEAST_OK);
        assert_int_not_equal(rfeast_result_status(result), RFEAST_CONVERGED);
        assert_true(k == 3 || strstr(rfeast_result_message(result), "the solve callback"));
        rfeast_result_free(result);
    }
    rfeast_region_free(region);
    (void)state;
}

static void an_operator_gets_left_vectors_from_its_adjoint(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = complex_of(k, k % 3);
    Diagonal plain = {0};
    Diagonal mirrored = {.is_adjoint = true};
    const rfeast_operator adjoint = operator_of(&mirrored);
    rfeast_operator callbacks = operator_of(&plain);
    rfeast_options options = rfeast_options_default();
    options.left_vectors = 1;
    const Case known = {.model = bidiagonal_model(N, truth, 0),
                        .truth = truth,
                        .region = region_ellipse(complex_of(50, 1), 5.2, 5.2)};
    rfeast_result *result = NULL;
    assert_int_equal(
        rfeast_solve_operator(&callbacks, &(Goal){.region = known.region}, &options, &result, NULL),
        RFEAST_ERROR_ARGUMENT);
    callbacks.adjoint = &adjoint;
    assert_int_equal(
        rfeast_solve_operator(&callbacks, &(Goal){.region = known.region}, &options, &result, NULL),
        RFEAST_OK);
    assert_int_equal(rfeast_result_status(result), RFEAST_CONVERGED);
    assert_null(inspect(&known, result));
    assert_true(fabs(rfeast_result_pair(result, 0)->condition - 1) < 1e-8);
    rfeast_result_free(result);
    free(known.model.a.items);
    (void)state;
}

/* With a tolerance of 0 all iterations run, and their residuals wander about the floor. */
static void the_best_iterate_is_returned(void **state) {
    Model model = grid_model(20, 0.3, truth);
    rfeast_region *region = disk(2, 0.4);
    int improved = 0;
    for (uint64_t seed = 1; seed <= 4; seed++) {
        rfeast_options options = rfeast_options_default();
        options.seed = seed;
        options.tolerance = 0;
        options.max_iterations = 8;
        rfeast_result *result = model_solve(&model, region, &options);
        double returned = 0;
        for (int64_t k = 0; k < rfeast_result_count(result); k++)
            returned = fmax(returned, rfeast_result_pair(result, k)->residual);
        const double last = rfeast_result_history(result, 7)->res;
        assert_true(returned < 2 * last);
        improved += returned < last;
        rfeast_result_free(result);
    }
    assert_true(improved > 0);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vectors_are_right_on_the_callers_pencil),
        cmocka_unit_test(a_pencil_that_is_hermitian_to_its_digits_gets_its_eigenvalues),
        cmocka_unit_test(an_interval_tells_of_eigenvalues_close_to_it),
        cmocka_unit_test(huge_and_tiny_regions_keep_their_bounds),
        cmocka_unit_test(rounding_across_the_boundary_is_declined),
        cmocka_unit_test(empty_rows_and_columns_are_constrained_unknowns),
        cmocka_unit_test(a_standard_problem_is_never_singular),
        cmocka_unit_test(conditions_follow_the_formula),
        cmocka_unit_test(a_defective_eigenvalue_has_no_dual_vectors),
        cmocka_unit_test(a_callback_that_solves_badly_is_named),
        cmocka_unit_test(an_operator_gets_left_vectors_from_its_adjoint),
        cmocka_unit_test(the_best_iterate_is_returned),
    };
    cmocka_set_test_filter(getenv("TEST_FILTER"));
    return cmocka_run_group_tests(tests, NULL, NULL);
}
