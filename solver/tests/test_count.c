#include "contour/region.h"
#include "support.h"

enum { N = 400 };
static double complex truth[N];

static void expect_count(const Model *model, rfeast_region *region, rfeast_code code,
                         int expected) {
    int64_t count = -1;
    assert_int_equal(model_count(model, region, NULL, &count), code);
    if (code == RFEAST_OK)
        assert_int_equal(count, expected);
    rfeast_region_free(region);
}

/* An even multiplicity turns the phase by whole turns, so only the modulus shows it. */
static void multiple_eigenvalues_close_to_the_path(void **state) {
    const int multiplicities[] = {1, 2, 4, 100};
    for (int trial = 0; trial < 16; trial++) {
        const int copies = multiplicities[trial % 4];
        const double gap = (trial / 4 % 2 ? 1 : -1) * (trial < 8 ? 1e-2 : 1e-8);
        for (int k = 0; k < N; k++)
            truth[k] = k < copies ? (1 + gap) * cexp(complex_of(0, 0.1 + trial)) : 2 + k;
        Model model = bidiagonal_model(N, truth, 0);
        expect_count(&model, disk(0, 1), RFEAST_OK, gap < 0 ? copies : 0);
        model_free(&model);
    }
    (void)state;
}

static void the_boundary_is_undecided(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = complex_of(0.6 * k, 0.8 * k);
    Model model = bidiagonal_model(N, truth, 0.1);
    expect_count(&model, disk(0, 10), RFEAST_ERROR_UNDECIDED, 0);
    expect_count(&model, disk(1, 1), RFEAST_ERROR_UNDECIDED, 0);
    expect_count(&model, disk(0, 10.5), RFEAST_OK, 11);
    model_free(&model);
    (void)state;
}

/* A massless unknown that is tied to nothing adds only an infinite eigenvalue. The second B is
 * singular with a full diagonal: each block [1 1; 1 1] leaves the one eigenvalue d / 2 of d I. */
static void an_interval_takes_a_semidefinite_b(void **state) {
    for (int kind = 0; kind < 3; kind++) {
        const double sign = kind == 2 ? -1 : 1;
        Model model = {.n = N};
        for (int k = 0; k < N; k++) {
            const int block = k / 2;
            put(&model.a, k, k, sign * (kind ? 2 : 1) * (block + 1));
            for (int j = 2 * block; j < 2 * block + 2; j++)
                put(&model.b, k, j, sign * (kind || (j == k && k % 2)));
        }
        expect_count(&model, interval(10.5, 30.5), RFEAST_OK, 20);
        model_free(&model);
    }
    (void)state;
}

static void an_interval_needs_a_definite_pencil(void **state) {
    Model model = grid_model(20, 0, truth);
    rfeast_region *region = interval(1.01, 2.02);
    expect_count(&model, region, RFEAST_OK, count_inside(region, N, truth));
    for (int k = 0; k < N; k++)
        put(&model.b, k, k, k % 2 ? 1 : -1);
    /* With a definite A, as many eigenvalues are positive as B has. */
    expect_count(&model, interval(0, INFINITY), RFEAST_OK, N / 2);
    put(&model.a, 0, 0, -10);
    expect_count(&model, interval(1.01, 2.02), RFEAST_ERROR_UNDECIDED, 0);
    model_free(&model);
    (void)state;
}

/* A product such as C^H C leaves that much on its diagonal. */
static void an_imaginary_diagonal_of_rounding_size_is_still_definite(void **state) {
    Model model = grid_model(20, 0, truth);
    for (int k = 0; k < N; k++)
        put(&model.b, k, k, complex_of(1, k % 2 ? 1e-16 : -3e-17));
    rfeast_region *region = interval(1.01, 2.02);
    expect_count(&model, region, RFEAST_OK, count_inside(region, N, truth));
    model_free(&model);
    (void)state;
}

static void the_estimate_covers_the_truth(void **state) {
    Model model = grid_model(20, 0.02, truth);
    rfeast_matrix *a = matrix_of(N, &model.a);
    rfeast_region *regions[3] = {disk(3, 1), interval(0.5, 2.5), NULL};
    rfeast_region_rectangle((rfeast_complex){2, -1}, (rfeast_complex){5, 0.5}, &regions[2], NULL);
    for (int k = 0; k < 3; k++) {
        double estimate = 0;
        double uncertainty = 0;
        const int count = count_inside(regions[k], N, truth);
        assert_int_equal(
            rfeast_count_estimate(a, NULL, regions[k], NULL, &estimate, &uncertainty, NULL),
            RFEAST_OK);
        assert_true(fabs(estimate - count) <= 1.5 * uncertainty && uncertainty < 0.2 * count);
        rfeast_region_free(regions[k]);
    }
    rfeast_matrix_free(a);
    model_free(&model);
    (void)state;
}

/* The crowd lies along a long side, well within an ellipse round the rectangle. */
static void the_estimate_keeps_to_a_long_rectangle(void **state) {
    enum { INSIDE = 38 };
    const double heights[] = {1, 0.2, 1e-3};
    for (int shape = 0; shape < 3; shape++) {
        const double height = heights[shape];
        for (int k = 0; k < N; k++)
            truth[k] = k < INSIDE ? 1 + 0.47 * k : complex_of(0.05 * k, 3 * height);
        Model model = bidiagonal_model(N, truth, 0);
        rfeast_matrix *a = matrix_of(N, &model.a);
        const Region region =
            region_box(SHAPE_RECTANGLE, complex_of(0, -height), complex_of(20, height));
        double estimate = 0;
        double uncertainty = 0;
        assert_int_equal(rfeast_count_estimate(a, NULL, &(Goal){.region = region}, NULL, &estimate,
                                               &uncertainty, NULL),
                         RFEAST_OK);
        assert_true(fabs(estimate - INSIDE) <= 3 && uncertainty < 8);
        rfeast_matrix_free(a);
        model_free(&model);
    }
    (void)state;
}

static void the_estimate_survives_a_pencil_far_from_normal(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = k;
    Model model = bidiagonal_model(N, truth, 9);
    rfeast_matrix *a = matrix_of(N, &model.a);
    rfeast_region *region = disk(200.5, 20);
    double estimate = 0;
    double uncertainty = 0;
    assert_int_equal(rfeast_count_estimate(a, NULL, region, NULL, &estimate, &uncertainty, NULL),
                     RFEAST_OK);
    assert_true(fabs(estimate - 40) <= uncertainty && uncertainty < 5);
    /* It came from determinants, so the seed does not change it. */
    rfeast_options options = rfeast_options_default();
    options.seed = 2;
    double again = 0;
    assert_int_equal(rfeast_count_estimate(a, NULL, region, &options, &again, &uncertainty, NULL),
                     RFEAST_OK);
    assert_true(again == estimate);
    rfeast_region_free(region);
    rfeast_matrix_free(a);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multiple_eigenvalues_close_to_the_path),
        cmocka_unit_test(the_boundary_is_undecided),
        cmocka_unit_test(an_interval_takes_a_semidefinite_b),
        cmocka_unit_test(an_interval_needs_a_definite_pencil),
        cmocka_unit_test(an_imaginary_diagonal_of_rounding_size_is_still_definite),
        cmocka_unit_test(the_estimate_covers_the_truth),
        cmocka_unit_test(the_estimate_keeps_to_a_long_rectangle),
        cmocka_unit_test(the_estimate_survives_a_pencil_far_from_normal)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
