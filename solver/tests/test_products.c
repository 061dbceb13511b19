/* The products engine: its kernels, its bound, and operators that cannot solve. */
#include "support.h"

#include "kernel/vector.h"
#include "verify/polynomial_bound.h"

#include <string.h>

/* Too large to be assembled. */
enum { N = RFEAST_MAX_ASSEMBLED_ORDER + 100 };

static void every_kernel_multiplies_in_both_forms(void **state) {
    enum { ORDER = 203 };
    Random random = {7};
    Model model = {.n = ORDER};
    for (int k = 0; k < 9 * ORDER; k++)
        put(&model.a, 1 + k % (ORDER - 1), (int)(ORDER * draw(&random)), draw(&random) - 0.5);
    rfeast_matrix *a = matrix_of(ORDER, &model.a);
    Sliced sliced = {0};
    double complex x[ORDER];
    double complex product[ORDER];
    double real_x[ORDER];
    double y[ORDER];
    for (int i = 0; i < ORDER; i++)
        x[i] = real_x[i] = draw(&random);
    entries_multiply(&model.a, false, ORDER, x, product);
    assert_true(sliced_create(&sliced, a, NULL) && sliced.slices > 0);
    for (int k = 0; kernel_available(k / 2); k++) {
        const Block in = {ORDER, 1, ORDER, false, real_x};
        const Block out = {ORDER, 1, ORDER, false, y};
        for (int i = 0; i < ORDER; i++)
            y[i] = i;
        if (k % 2)
            vector_multiply_sliced(kernel_available(k / 2), &sliced, in, (Recurrence){2, 3, -1},
                                   out);
        else
            vector_multiply(kernel_available(k / 2), a, in, (Recurrence){2, 3, -1}, out);
        for (int i = 0; i < ORDER; i++)
            assert_true(cabs(2 * product[i] + 3 * x[i] - i - y[i]) < 1e-12);
    }
    sliced_free(&sliced);
    rfeast_matrix_free(a);
    model_free(&model);
    (void)state;
}

static double sampled_least_log(const Polynomial *polynomial, Zone zone) {
    enum { SAMPLES = 4000 };
    double least = INFINITY;
    for (int j = 0; j < SAMPLES; j++) {
        const double t = 2 * PI * j / SAMPLES;
        const double complex z = zone.shape == ZONE_HALF_PLANE
                                     ? zone.point + I * zone.normal * (t - PI)
                                     : zone.point + zone.radius * cexp(I * t);
        double sum = 0;
        for (int k = 0; k < polynomial->degree; k++)
            sum += log(cabs(z - polynomial->roots[k]));
        least = fmin(least, sum);
    }
    return least;
}

/* The roots lie in the unit disk, and the scale puts the sampled minimum just beside the aim. */
static void the_bound_is_sharp_and_never_too_high(void **state) {
    enum { DEGREE = 25 };
    const Zone zones[] = {
        {ZONE_HALF_PLANE, 1.05, 1, 0}, {ZONE_OUTSIDE, 0, 0, 1.05}, {ZONE_INSIDE, 1.5 * I, 0, 0.45}};
    Random random = {11};
    double complex roots[DEGREE];
    for (int trial = 0; trial < 30; trial++) {
        const Zone zone = zones[trial % 3];
        Polynomial polynomial = {DEGREE, roots, 0};
        for (int k = 0; k < DEGREE; k++)
            roots[k] = sqrt(draw(&random)) * cexp(2 * PI * I * draw(&random));
        const double critical = sampled_least_log(&polynomial, zone) + log(MISS_CHANCE);
        polynomial.log_scale = critical + 1e-3;
        assert_false(polynomial_clears(&polynomial, zone, false));
        polynomial.log_scale = critical - 0.1;
        assert_true(polynomial_clears(&polynomial, zone, false));
        polynomial.log_scale = critical - 100;
        roots[0] = trial % 3 == 2 ? zone.point : 5;
        assert_false(polynomial_clears(&polynomial, zone, false));
    }
    (void)state;
}

typedef enum { SOUND, GIVES_NAN, SKEWED, FAILS } Fault;

/* A is diagonal, with the entries 2, 2, 2 and 3 after many from 0 to 1. */
static int apply_a(void *context, int64_t columns, const double *x, double *y) {
    const Fault fault = *(const Fault *)context;
    for (int64_t k = 0; k < columns * N; k++) {
        const int64_t i = k % N;
        y[k] = (i < N - 4 ? (double)i / N : i < N - 1 ? 2 : 3) * x[k];
        y[k] += fault == SKEWED && i > 0 ? 1e-3 * x[k - 1] : fault == GIVES_NAN ? NAN : 0;
    }
    return fault == FAILS;
}

static int halve(void *context, int64_t columns, const double *x, double *y) {
    for (int64_t k = 0; k < columns * N; k++)
        y[k] = x[k] / 2;
    (void)context;
    return 0;
}

static int double_up(void *context, int64_t columns, const double *x, double *y) {
    for (int64_t k = 0; k < columns * N; k++)
        y[k] = 2 * x[k];
    (void)context;
    return 0;
}

static rfeast_operator operator_of(Fault *fault, bool is_hermitian) {
    rfeast_operator op = rfeast_operator_default();
    op.n = N;
    op.field = RFEAST_REAL;
    op.is_hermitian = is_hermitian;
    op.context = fault;
    op.apply_a = apply_a;
    return op;
}

static void products_alone_find_every_copy(void **state) {
    Fault fault = SOUND;
    for (int k = 0; k < 8; k++) {
        rfeast_operator op = operator_of(&fault, k & 1);
        rfeast_region *goal = NULL;
        rfeast_result *result = NULL;
        op.apply_b = k & 2 ? halve : NULL;
        op.solve_b = k & 2 ? double_up : NULL;
        (k & 4 ? rfeast_region_largest : rfeast_region_rightmost)(2, &goal, NULL);
        assert_int_equal(rfeast_solve_operator(&op, goal, NULL, &result, NULL), RFEAST_OK);
        assert_int_equal(rfeast_result_status(result), RFEAST_CONVERGED);
        assert_int_equal(rfeast_result_count(result), 4);
        assert_string_equal(rfeast_result_statistics(result)->engine, "products");
        double sum = 0;
        for (int j = 0; j < 4; j++)
            sum += rfeast_result_pair(result, j)->value.re;
        assert_true(fabs(sum - (k & 2 ? 18 : 9)) < 1e-9);
        rfeast_result_free(result);
        rfeast_region_free(goal);
    }
    (void)state;
}

/* Whatever the budget, the answer is either whole or not called converged. */
static void a_budget_that_cuts_the_check_gives_no_verdict(void **state) {
    Fault fault = SOUND;
    const rfeast_operator op = operator_of(&fault, true);
    rfeast_options options = rfeast_options_default();
    rfeast_region *goal = NULL;
    int outcomes[2] = {0};
    rfeast_region_highest(2, &goal, NULL);
    for (options.max_products = 1; options.max_products < 200; options.max_products += 7) {
        rfeast_result *result = NULL;
        assert_int_equal(rfeast_solve_operator(&op, goal, &options, &result, NULL), RFEAST_OK);
        const bool has_converged = rfeast_result_status(result) == RFEAST_CONVERGED;
        assert_true(has_converged ? rfeast_result_count(result) == 4
                                  : strstr(rfeast_result_message(result), "too few") != NULL);
        outcomes[has_converged]++;
        rfeast_result_free(result);
    }
    assert_true(outcomes[0] > 0 && outcomes[1] > 0);
    rfeast_region_free(goal);
    (void)state;
}

static void expect_refusal(rfeast_operator op, rfeast_region *goal, const char *cause) {
    rfeast_result *result = NULL;
    rfeast_error error;
    assert_int_not_equal(rfeast_solve_operator(&op, goal, NULL, &result, &error), RFEAST_OK);
    if (!strstr(error.message, cause))
        fail_msg("'%s' does not say '%s'", error.message, cause);
}

static void a_faulty_operator_is_named(void **state) {
    const char *const causes[] = {[GIVES_NAN] = "NaN", "not Hermitian", "product with A"};
    rfeast_region *goal = NULL;
    rfeast_region *region = disk(2, 0.5);
    rfeast_region_highest(1, &goal, NULL);
    for (Fault fault = GIVES_NAN; fault <= FAILS; fault++)
        expect_refusal(operator_of(&fault, true), goal, causes[fault]);
    Fault fault = SOUND;
    rfeast_operator op = operator_of(&fault, true);
    expect_refusal(op, region, "needs solves at shifts");
    rfeast_region *ranking = NULL;
    rfeast_operator shifted = operator_of(&fault, false);
    shifted.shift = (rfeast_complex){0, 1};
    shifted.solve_shifted = halve;
    rfeast_region_ranked(1, RFEAST_LARGEST_ABSOLUTE_IMAGINARY, RFEAST_TRANSFORM_INVERT,
                         shifted.shift, 0, &ranking, NULL);
    expect_refusal(shifted, ranking, "needs a real shift");
    rfeast_region_free(ranking);
    op.apply_b = halve;
    expect_refusal(op, goal, "solves with B");
    rfeast_region_free(goal);
    rfeast_region_free(region);
    (void)state;
}

static void a_borrowed_matrix_is_checked_and_solved(void **state) {
    const int64_t starts[] = {0, 2, 4};
    const int32_t columns[][4] = {{0, 1, 0, 1}, {1, 0, 1, 0}, {0, 2, 0, 1}};
    const double values[] = {3, 1, 1, 3};
    rfeast_region *goal = NULL;
    rfeast_matrix *a = NULL;
    rfeast_region_leftmost(1, &goal, NULL);
    for (int k = 0; k < 2; k++) {
        rfeast_result *result = NULL;
        assert_int_equal(
            rfeast_matrix_borrow_csr(2, starts, columns[k], values, RFEAST_REAL, &a, NULL),
            RFEAST_OK);
        assert_int_equal(rfeast_solve(a, NULL, goal, NULL, &result, NULL), RFEAST_OK);
        assert_true(fabs(rfeast_result_pair(result, 0)->value.re - (k ? -2 : 2)) < 1e-13);
        rfeast_result_free(result);
        rfeast_matrix_free(a);
    }
    assert_int_equal(rfeast_matrix_borrow_csr(2, starts, columns[2], values, RFEAST_REAL, &a, NULL),
                     RFEAST_ERROR_ARGUMENT);
    rfeast_region_free(goal);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_multiplies_in_both_forms),
        cmocka_unit_test(the_bound_is_sharp_and_never_too_high),
        cmocka_unit_test(products_alone_find_every_copy),
        cmocka_unit_test(a_budget_that_cuts_the_check_gives_no_verdict),
        cmocka_unit_test(a_faulty_operator_is_named),
        cmocka_unit_test(a_borrowed_matrix_is_checked_and_solved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
