/* The cases that trouble users of other solvers. Each has a spectrum in closed form. */
#include "support.h"

#include "contour/quadrature.h"

#include <lapacke.h>
#include <string.h>

enum { N = 1200 };
static double complex truth[N];

/* The eigenvalues 1, 2, ..., n. */
static Model ladder(int n) {
    for (int k = 0; k < n; k++)
        truth[k] = k + 1;
    return bidiagonal_model(n, truth, 0.3);
}

static void assert_b_orthonormal(const Model *model, const rfeast_result *result) {
    const int64_t n = model->n;
    const int64_t count = rfeast_result_count(result);
    double complex *x = test_calloc((size_t)(n * (count + 1)), sizeof *x);
    double complex *bx = x + n * count;
    assert_true(rfeast_result_is_b_orthonormal(result));
    for (int64_t j = 0; j < count; j++) {
        assert_true(rfeast_result_pair(result, j)->value.im == 0);
        rfeast_result_vector(result, j, (rfeast_complex *)(x + n * j));
        entries_multiply(&model->b, true, model->n, x + n * j, bx);
        for (int64_t k = 0; k <= j; k++) {
            double complex product = 0;
            for (int64_t i = 0; i < n; i++)
                product += conj(x[n * k + i]) * bx[i];
            assert_true(cabs(product - (k == j)) < 1e-11);
        }
    }
    test_free(x);
}

/* Six free bars, each with a mode of zero frequency. */
static void rigid_body_modes(void **state) {
    enum { BARS = 6, LENGTH = 80 };
    const double stiffness = 1e10;
    Model model = {.n = BARS * LENGTH};
    for (int k = 0; k < model.n; k++) {
        const int bar = k / LENGTH;
        const double mass = 1 + 0.25 * bar;
        put(&model.b, k, k, mass);
        truth[k] = 4 * stiffness / mass * pow(sin(PI * (k % LENGTH) / (2 * LENGTH)), 2);
        for (int i = k - 1; i <= k && k % LENGTH; i++)
            for (int j = k - 1; j <= k; j++)
                put(&model.a, i, j, i == j ? stiffness : -stiffness);
    }
    rfeast_result *result = expect_result(&model, disk(0, 1), NULL, truth, 1e-4, BARS);
    assert_b_orthonormal(&model, result);
    assert_true(count_flagged(result, RFEAST_PAIR_AT_FLOOR) > 0);
    rfeast_result_free(result);
    result = expect_result(&model, interval(0, 1.6e7), NULL, truth, 1e-2, 2 * BARS);
    assert_int_equal(count_flagged(result, RFEAST_PAIR_ON_BOUNDARY), BARS);
    rfeast_result_free(result);
    model_free(&model);
    (void)state;
}

static double smallest_singular_value(const rfeast_result *result, int n) {
    const int count = (int)rfeast_result_count(result);
    double complex *x = test_calloc((size_t)n * (size_t)count, sizeof *x);
    double values[N];
    for (int k = 0; k < count; k++)
        rfeast_result_vector(result, k, (rfeast_complex *)(x + (int64_t)n * k));
    assert_int_equal(
        LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'N', n, count, x, n, values, NULL, 1, NULL, 1), 0);
    test_free(x);
    return values[count - 1];
}

/* Symmetric, not symmetric, and real with the multiple eigenvalues 1 +- 0.2i. */
static void multiplicity_in_the_hundreds(void **state) {
    for (int trial = 0; trial < 6; trial++) {
        const int kind = trial % 3;
        const int stride = kind == 2 ? 8 : 4;
        Model model = {.n = N};
        for (int k = 0; k < N; k++) {
            const int place = k % stride;
            truth[k] = place < stride / 4 ? 1 : 3 + place + 0.002 * k;
            put(&model.a, k, k, truth[k]);
            if (place > 0 && kind > 0)
                put(&model.a, k - 1, k, 0.5);
            if (place == 1 && kind == 2) {
                put(&model.a, k, k - 1, -0.08);
                truth[k - 1] = conj(truth[k] = complex_of(1, 0.2));
            }
        }
        rfeast_options options = rfeast_options_default();
        options.seed = (uint64_t)trial;
        options.tolerance = trial < 3 ? 1e-10 : 1e-20;
        rfeast_result *result = expect_result(&model, disk(1.1, 0.5), &options, truth, 1e-9, N / 4);
        assert_true(smallest_singular_value(result, N) > 1e-4);
        if (kind == 0)
            assert_b_orthonormal(&model, result);
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

/* A block of size m moves its eigenvalue by the m-th root of a perturbation. */
static void jordan_blocks(void **state) {
    const int sizes[] = {2, 3, 5, 10};
    for (int trial = 0; trial < 8; trial++) {
        const int size = sizes[trial / 2];
        Model model = {.n = trial % 2 ? 300 : 2 * size + 3};
        for (int k = 0; k < model.n; k++) {
            truth[k] = k < 2 * size ? 1 : 3 + 0.1 * k;
            put(&model.a, k, k, truth[k]);
            if (k > 0 && k != size)
                put(&model.a, k - 1, k, k < 2 * size ? 1 : 0.05);
        }
        expect(&model, disk(1, 1), NULL, truth, 3 * pow(1e-10, 1.0 / size), 2 * size);
        model_free(&model);
    }
    (void)state;
}

/* Every third row of B is empty, and in each ten one infinite eigenvalue is defective. */
static void singular_and_indefinite_b(void **state) {
    Model model = ladder(300);
    for (int k = 0; k < model.n; k++) {
        const double mass = k % 3 == 2 || k % 30 == 3 ? 0 : 1 - 2 * (k % 3);
        put(&model.b, k, k, mass);
        if (k % 30 == 3)
            put(&model.b, k - 1, k, 1);
        truth[k] = mass == 0 ? INFINITY : truth[k] / mass;
    }
    const double radii[] = {20.5, 1e3, 1e6};
    for (int k = 0; k < 3; k++) {
        rfeast_region *region = disk(0, radii[k]);
        expect(&model, region, NULL, truth, 1e-7, count_inside(region, model.n, truth));
    }
    model_free(&model);
    (void)state;
}

static void centre_on_an_eigenvalue(void **state) {
    Model model = ladder(400);
    expect(&model, disk(100, 5.5), NULL, truth, 1e-8, 11);
    model_free(&model);
    (void)state;
}

/* Eigenvalues on, or a hair outside, every node of each rule. The contour must move, so the nodes
 * are factored more than once. With the eigenvalues well outside, they are not. */
static void eigenvalues_on_the_nodes(void **state) {
    enum { NODES = 16, INSIDE = 10 };
    const double gaps[] = {0, 1e-7, 0.3};
    for (int trial = 0; trial < 9; trial++) {
        const double gap = gaps[trial % 3];
        rfeast_options options = rfeast_options_default();
        options.quadrature = (rfeast_quadrature)(1 + trial / 3);
        options.nodes = NODES;
        rfeast_region *region = disk(0, 1);
        Quadrature rule = {0};
        rfeast_error error;
        assert_true(
            quadrature_create(&rule, &region->region, options.quadrature, NODES, false, &error));
        for (int k = 0; k < 400; k++)
            truth[k] = k < NODES ? (1 + gap) * rule.nodes[k].point : 0.1 * (k - NODES) + 0.05;
        Model model = bidiagonal_model(400, truth, 0);
        rfeast_result *result =
            expect_result(&model, region, &options, truth, 1e-9, gap > 0 ? INSIDE : INSIDE + NODES);
        assert_int_equal(rfeast_result_statistics(result)->factorizations >= 2 * NODES, gap < 0.1);
        rfeast_result_free(result);
        quadrature_free(&rule);
        model_free(&model);
    }
    (void)state;
}

/* An odd rule has a real node at the left end of the disk, which is the eigenvalue 95. */
static void an_eigenvalue_on_a_real_node(void **state) {
    Model model = ladder(400);
    rfeast_options options = rfeast_options_default();
    options.quadrature = RFEAST_QUADRATURE_TRAPEZOID;
    options.nodes = 15;
    rfeast_result *result = expect_result(&model, disk(100.25, 5.25), &options, truth, 1e-8, 11);
    assert_int_equal(count_flagged(result, RFEAST_PAIR_ON_BOUNDARY), 1);
    assert_true(rfeast_result_statistics(result)->factorizations >= 2 * 8);
    rfeast_result_free(result);
    model_free(&model);
    (void)state;
}

/* The rule shows in the numbers: a solve that names the default gives the same bits. */
static void the_default_rule_follows_the_centre(void **state) {
    Model model = ladder(200);
    for (int k = 0; k < 4; k++) {
        const bool is_off_axis = k % 2;
        const bool names_trapezoid = k / 2;
        double residuals[2];
        for (int is_named = 0; is_named < 2; is_named++) {
            rfeast_options options = rfeast_options_default();
            options.engine = RFEAST_ENGINE_CONTOUR;
            if (is_named)
                options.quadrature =
                    names_trapezoid ? RFEAST_QUADRATURE_TRAPEZOID : RFEAST_QUADRATURE_GAUSS_HALVES;
            rfeast_region *region = disk(complex_of(100, is_off_axis ? 0.6 : 0.5), 5.5);
            rfeast_result *result = expect_result(&model, region, &options, truth, 1e-8, 11);
            residuals[is_named] = rfeast_result_pair(result, 0)->residual;
            rfeast_result_free(result);
        }
        assert_int_equal(residuals[0] == residuals[1], is_off_axis == names_trapezoid);
    }
    model_free(&model);
    (void)state;
}

static void dense_cluster_just_outside(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = k < 5 ? 0.9999 - 0.4 * k : 1.0001 + (k < 300 ? 1e-6 * k : 0.01 * k);
    Model model = bidiagonal_model(N, truth, 0);
    put(&model.a, 0, 1, 0.1);
    expect(&model, disk(0, 1), NULL, truth, 1e-9, 5);
    model_free(&model);
    (void)state;
}

static void half_of_a_conjugate_pair(void **state) {
    Model model = {.n = 400};
    put_tridiagonal(&model.a, model.n, -1, 0.5, 1);
    for (int k = 0; k < model.n; k++)
        truth[k] = complex_of(0.5, 2 * cos(PI * (k + 1) / (model.n + 1)));
    rfeast_region *region = disk(complex_of(0.5, 1), 0.1);
    expect(&model, region, NULL, truth, 1e-9, count_inside(region, model.n, truth));
    model_free(&model);
    (void)state;
}

static void none_a_third_or_all(void **state) {
    Model model = ladder(450);
    expect(&model, disk(-50, 10), NULL, truth, 1e-8, 0);
    expect(&model, disk(100.5, 0.49), NULL, truth, 1e-8, 0);
    expect(&model, disk(225.5, 75), NULL, truth, 1e-7, 150);
    expect(&model, disk(200, 400), NULL, truth, 1e-7, 450);
    expect(&model, disk(0, 1e12), NULL, truth, 1e-7, 450);
    model_free(&model);
    (void)state;
}

static void order_one_and_zero_matrices(void **state) {
    Model model = ladder(1);
    expect(&model, disk(1, 1), NULL, truth, 1e-14, 1);
    expect(&model, disk(3, 1), NULL, truth, 1e-14, 0);
    put(&model.b, 0, 0, 0);
    truth[0] = INFINITY;
    expect(&model, disk(1, 1), NULL, truth, 1e-14, 0);
    model_free(&model);
    model = (Model){.n = 50};
    memset(truth, 0, sizeof truth);
    expect(&model, disk(0, 1), NULL, truth, 1e-10, 50);
    (void)state;
}

static void bounds_above_two_to_the_31(void **state) {
    for (int k = 0; k < 300; k++)
        truth[k] = 1e9 * (k + 0.5);
    Model model = bidiagonal_model(300, truth, 0);
    expect(&model, interval(3e9, 5e10), NULL, truth, 1, 47);
    model_free(&model);
    (void)state;
}

static void eigenvalues_on_the_boundary(void **state) {
    Model model = ladder(300);
    rfeast_result *result = expect_result(&model, disk(100, 10), NULL, truth, 1e-9, 21);
    assert_int_equal(count_flagged(result, RFEAST_PAIR_ON_BOUNDARY), 2);
    assert_true(rfeast_result_pair(result, 0)->flags & RFEAST_PAIR_ON_BOUNDARY);
    rfeast_result_free(result);
    for (int side = -1; side <= 1; side += 2) {
        result = expect_result(&model, disk(100, 10 + side * 1e-8), NULL, truth, 1e-9, 20 + side);
        assert_int_equal(count_flagged(result, RFEAST_PAIR_ON_BOUNDARY), 0);
        rfeast_result_free(result);
    }
    model_free(&model);
    (void)state;
}

static void singular_pencils_are_named(void **state) {
    for (int kind = 0; kind < 3; kind++) {
        Model model = {.n = 60};
        Random random = {1};
        /* An empty row; a shared null vector of ones; or a block with no shared null vector. */
        for (int k = 3; k < model.n; k++)
            for (EntryList *list = &model.a; list; list = list == &model.a ? &model.b : NULL) {
                const double value = 1 + draw(&random);
                put(list, k, k, value);
                put(list, k, k - 1, kind == 1 ? -value : 0.1);
            }
        for (int k = 0; k < 3 && kind == 1; k++) {
            put(&model.a, k, k, 0.7);
            put(&model.a, k, k + 1, -0.7);
        }
        if (kind == 2) {
            put(&model.a, 0, 0, 1);
            put(&model.b, 0, 1, 1);
            put(&model.a, 1, 2, 1);
            put(&model.b, 2, 2, 1);
        }
        rfeast_region *region = disk(1, 0.3);
        rfeast_result *result = NULL;
        rfeast_error error;
        int64_t count = 0;
        assert_int_equal(model_try(&model, region, NULL, &result, &error),
                         RFEAST_ERROR_SINGULAR_PENCIL);
        assert_non_null(strstr(error.message, "singular"));
        assert_int_equal(model_count(&model, region, NULL, &count), RFEAST_ERROR_SINGULAR_PENCIL);
        rfeast_region_free(region);
        model_free(&model);
    }
    (void)state;
}

static void every_shape_of_region(void **state) {
    Model model = grid_model(30, 1.7, truth);
    rfeast_region *regions[4] = {NULL};
    rfeast_region_ellipse((rfeast_complex){3, 0}, 0.9, 0.3, &regions[0], NULL);
    rfeast_region_ellipse((rfeast_complex){4.1, 1}, 0.1, 0.8, &regions[1], NULL);
    rfeast_region_rectangle((rfeast_complex){3, -0.5}, (rfeast_complex){3.8, 0.5}, &regions[2],
                            NULL);
    rfeast_region_rectangle((rfeast_complex){3, 1}, (rfeast_complex){4.5, 1.3}, &regions[3], NULL);
    model_free(&model);
    /* The same spectrum on a matrix that is nearly normal. */
    model = bidiagonal_model(900, truth, 1e-3);
    for (int k = 0; k < 4; k++) {
        const int count = count_inside(regions[k], model.n, truth);
        assert_true(count > 3);
        expect(&model, regions[k], NULL, truth, 1e-8, count);
    }
    model_free(&model);
    (void)state;
}

static void an_interval_holds_only_real_eigenvalues(void **state) {
    for (int k = 0; k < 200; k++)
        truth[k] = complex_of(k, k % 2 ? 0.01 : 0);
    Model model = bidiagonal_model(200, truth, 0.2);
    expect(&model, interval(49.5, 69.5), NULL, truth, 1e-8, 10);
    model_free(&model);
    (void)state;
}

static void hermitian_definite_pencils(void **state) {
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        Model model = {.n = 500};
        const double complex phase = is_complex ? cexp(complex_of(0, 0.7)) : 1;
        for (int k = 0; k < model.n; k++) {
            const double c = cos(PI * (k + 1) / (model.n + 1));
            truth[k] = (2 - 2 * c) / (4 + 2 * c);
            put(&model.a, k, k, 2);
            put(&model.b, k, k, 4);
            for (int side = -1; side <= 1 && k > 0; side += 2) {
                put(&model.a, k - (side > 0), k - (side < 0), side > 0 ? -phase : -conj(phase));
                put(&model.b, k - (side > 0), k - (side < 0), side > 0 ? phase : conj(phase));
            }
        }
        rfeast_region *region = interval(0.3, 0.6);
        rfeast_result *result =
            expect_result(&model, region, NULL, truth, 1e-12, count_inside(region, model.n, truth));
        assert_b_orthonormal(&model, result);
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

static void hints_are_only_hints(void **state) {
    Model model = ladder(700);
    const int64_t counts[] = {0, 1, 99, 101, 400, INT64_MAX};
    for (int k = 0; k < 7; k++) {
        rfeast_options options = rfeast_options_default();
        options.count = k < 6 ? counts[k] : RFEAST_COUNT_UNKNOWN;
        options.subspace = k < 6 ? 0 : 1;
        expect(&model, disk(300.5, 50), &options, truth, 1e-7, 100);
    }
    model_free(&model);
    (void)state;
}

static void any_rule_and_tolerance(void **state) {
    Model model = ladder(500);
    const double tolerances[] = {1e-2, 1e-6, 1e-13, 1e-20};
    for (int k = 0; k < 12; k++) {
        rfeast_options options = rfeast_options_default();
        options.quadrature = (rfeast_quadrature)(1 + k % 3);
        options.nodes = (int64_t[]){6, 9, 40, 16}[k / 3];
        options.tolerance = tolerances[k % 4];
        expect(&model, disk(200.5, 15), &options, truth, 1e-4, 30);
    }
    model_free(&model);
    (void)state;
}

/* The eigenvalues of this Toeplitz matrix have conditions beyond 1e40, which a diagonal similarity
 * removes. */
static void a_graded_toeplitz_matrix_is_solved(void **state) {
    Model model = {.n = 200};
    put_tridiagonal(&model.a, model.n, -1.6, 2, -0.4);
    for (int k = 0; k < model.n; k++)
        truth[k] = 2 - 1.6 * cos(PI * (k + 1) / (model.n + 1));
    const double radii[] = {0.1, 0.5, 1, 1.7, 3};
    for (int k = 0; k < 5; k++) {
        rfeast_region *region = disk(2, radii[k]);
        expect(&model, region, NULL, truth, 1e-8, count_inside(region, model.n, truth));
    }
    model_free(&model);
    (void)state;
}

/* Such a matrix T as S T S^-1, where S adds the far half of the unknowns to the near one. All
 * entries are exact, no scaling undoes S, and rounding spreads the eigenvalues over an ellipse with
 * the half-axes 2 and 1.25. A region that the ellipse holds must be declined. */
static void a_hopeless_problem_is_declined(void **state) {
    enum { ORDER = 200 };
    Model toeplitz = {.n = ORDER};
    Model model = {.n = ORDER};
    put_tridiagonal(&toeplitz.a, ORDER, -1.625, 2, -0.375);
    for (int64_t k = 0; k < toeplitz.a.count; k++) {
        const Entry entry = toeplitz.a.items[k];
        for (int i = entry.row; i >= 0; i -= ORDER / 2)
            for (int j = entry.column; j < ORDER; j += ORDER / 2)
                put(&model.a, i, j, j == entry.column ? entry.value : -entry.value);
    }
    const double radii[] = {0.1, 0.5, 1};
    for (int k = 0; k < 3; k++) {
        rfeast_region *region = disk(2, radii[k]);
        rfeast_result *result = model_solve(&model, region, NULL);
        assert_int_equal(rfeast_result_status(result), RFEAST_INCOMPLETE);
        rfeast_result_free(result);
        rfeast_region_free(region);
    }
    model_free(&toeplitz);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rigid_body_modes),
        cmocka_unit_test(multiplicity_in_the_hundreds),
        cmocka_unit_test(jordan_blocks),
        cmocka_unit_test(singular_and_indefinite_b),
        cmocka_unit_test(centre_on_an_eigenvalue),
        cmocka_unit_test(eigenvalues_on_the_nodes),
        cmocka_unit_test(an_eigenvalue_on_a_real_node),
        cmocka_unit_test(the_default_rule_follows_the_centre),
        cmocka_unit_test(dense_cluster_just_outside),
        cmocka_unit_test(half_of_a_conjugate_pair),
        cmocka_unit_test(none_a_third_or_all),
        cmocka_unit_test(order_one_and_zero_matrices),
        cmocka_unit_test(bounds_above_two_to_the_31),
        cmocka_unit_test(eigenvalues_on_the_boundary),
        cmocka_unit_test(singular_pencils_are_named),
        cmocka_unit_test(every_shape_of_region),
        cmocka_unit_test(an_interval_holds_only_real_eigenvalues),
        cmocka_unit_test(hermitian_definite_pencils),
        cmocka_unit_test(hints_are_only_hints),
        cmocka_unit_test(any_rule_and_tolerance),
        cmocka_unit_test(a_graded_toeplitz_matrix_is_solved),
        cmocka_unit_test(a_hopeless_problem_is_declined),
    };
    cmocka_set_test_filter(getenv("TEST_FILTER"));
    return cmocka_run_group_tests(tests, NULL, NULL);
}
