/* Regions in parts, and the dense engine, against spectra in closed form. */
#include "plan/cells.h"
#include "support.h"

enum { N = 1600 };
static double complex truth[N];

static rfeast_options in_parts(int parts, int threads) {
    rfeast_options options = rfeast_options_default();
    options.parts = parts;
    options.threads = threads;
    return options;
}

static void expect_parts(const Model *model, rfeast_region *region, rfeast_options options) {
    const int count = count_inside(region, model->n, truth);
    rfeast_result *result = expect_result(model, region, &options, truth, 1e-8, count);
    assert_true(count > 0 && rfeast_result_statistics(result)->parts > 1);
    rfeast_result_free(result);
}

static rfeast_region *shape_of(int kind, double complex center, double radius) {
    rfeast_region *region = NULL;
    const double complex half = complex_of(radius, kind == 1 ? radius / 3 : 2 * radius);
    if (kind == 0)
        rfeast_region_ellipse(complex_to_api(center), radius, 0.7 * radius, &region, NULL);
    else
        rfeast_region_rectangle(complex_to_api(center - half), complex_to_api(center + half),
                                &region, NULL);
    return region;
}

static bool is_covered(const Tiling *tiling, const Cells *cells, double complex z) {
    for (const Cell *cell = cells->items; cell < cells->items + cells->count; cell++) {
        const Region part = cell_region(tiling, cell);
        if (region_reaches(&part, z, 0) || (cell->is_mirrored && region_reaches(&part, conj(z), 0)))
            return true;
    }
    return false;
}

/* Each round splits the last cell again, in a layout of any kind. */
static void parts_cover_the_region_and_no_more(void **state) {
    Random random = random_start(1, STREAM_TRACE);
    rfeast_error error;
    for (int trial = 0; trial < 300; trial++) {
        const double complex center = complex_of(draw(&random), trial % 2 * 2 * draw(&random));
        rfeast_region *whole = shape_of(trial % 3, center, 1);
        const Tiling tiling = tiling_of(&whole->region, trial % 5 > 0);
        Cells cells = {0};
        for (int round = 0; round < 3; round++) {
            const Cell cell = round ? cells.items[--cells.count] : tiling.box;
            Split split = {0};
            split.pieces = draw(&random) < 0.3 ? 0 : 20 * draw(&random);
            split.focus = complex_of(creal(cell.low), draw(&random) < 0.5 ? 0 : cimag(cell.high));
            split.radius = draw(&random) < 0.5 ? 0 : pow(1e-4, draw(&random)) * cell_size(&cell);
            assert_true(cells_split(&tiling, &cell, split, &cells, &error));
        }
        for (int k = 0; k < 200; k++) {
            const double complex z =
                center + complex_of(2.4 * draw(&random) - 1.2, 4.4 * draw(&random) - 2.2);
            assert_int_equal(is_covered(&tiling, &cells, z), region_reaches(&whole->region, z, 0));
        }
        free(cells.items);
        rfeast_region_free(whole);
    }
    (void)state;
}

/* With even parts, the cuts run through eigenvalues, and many of those are double. */
static void no_eigenvalue_is_lost_or_doubled_at_a_cut(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = floor(k / 3.0) + (k % 3 == 2 ? 1e-7 : 0);
    Model model = bidiagonal_model(N, truth, 0);
    for (int engine = RFEAST_ENGINE_AUTO; engine <= RFEAST_ENGINE_KRYLOV; engine++) {
        rfeast_options options = in_parts(7, 2);
        options.engine = engine;
        expect_parts(&model, interval(99.5, 124), options);
    }
    model_free(&model);
    (void)state;
}

static void a_plane_of_conjugates_is_split(void **state) {
    Model model = {.n = N};
    for (int k = 0; k < N; k += 2) {
        truth[k] = complex_of(k % 80 / 2.0 + 0.01 * floor(k / 80.0), floor(k / 80.0) + 0.5);
        truth[k + 1] = conj(truth[k]);
        for (int j = 0; j < 2; j++) {
            put(&model.a, k + j, k + j, creal(truth[k]));
            put(&model.a, k + j, k + 1 - j, cimag(truth[k + j]));
        }
    }
    for (int kind = 0; kind < 6; kind++)
        expect_parts(&model, shape_of(kind % 3, complex_of(20.3, kind < 3 ? 0 : 1.2), 4.1),
                     in_parts(4, 1 + kind % 2));
    model_free(&model);
    (void)state;
}

static double largest_product(const Model *model, const rfeast_result *result) {
    const int64_t count = rfeast_result_count(result);
    double complex *x = calloc((size_t)(count + 1) * N, sizeof *x);
    double largest = 0;
    assert_non_null(x);
    for (int64_t j = 0; j < count; j++) {
        rfeast_result_vector(result, j, (rfeast_complex *)(x + j * N));
        entries_multiply(&model->b, true, N, x + j * N, x + count * N);
        for (int64_t k = 0; k <= j; k++) {
            double complex product = -(j == k);
            for (int i = 0; i < N; i++)
                product += conj(x[k * N + i]) * x[count * N + i];
            largest = fmax(largest, cabs(product));
        }
    }
    free(x);
    return largest;
}

/* Two chains that differ in the ninth digit have close pairs of eigenvalues at every cut. */
static void vectors_are_b_orthonormal_across_parts(void **state) {
    Model model = {.n = N};
    for (int k = 0; k < N; k++) {
        const double stiffness = 1 + 1e-9 * (k % 2);
        const double cosine = cos(PI * (floor(k / 2.0) + 1) / (N / 2.0 + 1));
        truth[k] = stiffness * (2 - 2 * cosine) / (4 + 2 * cosine);
        for (int j = k - 2; j <= k + 2; j += 2)
            if (j >= 0 && j < N) {
                put(&model.a, k, j, stiffness * (j == k ? 2 : -1));
                put(&model.b, k, j, j == k ? 4 : 1);
            }
    }
    for (int engine = RFEAST_ENGINE_CONTOUR; engine <= RFEAST_ENGINE_KRYLOV; engine++) {
        rfeast_options options = in_parts(6, 2);
        rfeast_region *region =
            engine == RFEAST_ENGINE_CONTOUR ? disk(0.5, 0.1) : interval(0.4, 0.6);
        options.engine = engine;
        options.tolerance = 1e-7;
        rfeast_result *result =
            expect_result(&model, region, &options, truth, 1e-8, count_inside(region, N, truth));
        assert_int_equal(rfeast_result_statistics(result)->parts, 6);
        assert_true(rfeast_result_is_b_orthonormal(result) &&
                    largest_product(&model, result) < 1e-9);
        rfeast_result_free(result);
    }
    model_free(&model);
    (void)state;
}

static void many_eigenvalues_are_split_unasked(void **state) {
    Model model = grid_model(40, 0.01, truth);
    expect_parts(&model, disk(2.5, 1.45), in_parts(0, 2));
    model_free(&model);
    (void)state;
}

static void many_lowest_or_highest_are_found_in_parts(void **state) {
    enum { WANTED = 400 };
    Model model = {.n = N};
    put_tridiagonal(&model.a, N, -1, 2, -1);
    for (int is_highest = 0; is_highest < 2; is_highest++) {
        rfeast_region *region = NULL;
        (is_highest ? rfeast_region_highest : rfeast_region_lowest)(WANTED, &region, NULL);
        rfeast_result *result = model_solve(&model, region, NULL);
        assert_true(rfeast_result_status(result) == RFEAST_CONVERGED &&
                    rfeast_result_statistics(result)->parts > 1);
        assert_int_equal(rfeast_result_count(result), WANTED);
        for (int k = 0; k < WANTED; k++) {
            const double expected = 2 - 2 * cos(PI * (k + 1 + is_highest * (N - WANTED)) / (N + 1));
            assert_true(fabs(rfeast_result_pair(result, k)->value.re - expected) < 1e-12);
        }
        rfeast_result_free(result);
        rfeast_region_free(region);
    }
    model_free(&model);
    (void)state;
}

/* All but two eigenvalues lie along the left side. The ellipse round it would hold them. */
static void a_crowd_beside_a_rectangle_is_not_spanned(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = k < 2 ? 0.5 + k : -1e-3 * k;
    Model model = bidiagonal_model(N, truth, 0);
    put(&model.a, 0, 1, 1);
    for (int digits = 1; digits <= 6; digits += 5) {
        rfeast_region *region = NULL;
        const double size = pow(10, digits);
        rfeast_region_rectangle((rfeast_complex){0, -size}, (rfeast_complex){size, size}, &region,
                                NULL);
        rfeast_result *result = expect_result(&model, region, NULL, truth, 1e-8, 2);
        assert_true(rfeast_result_statistics(result)->subspace < N / 8);
        rfeast_result_free(result);
    }
    model_free(&model);
    (void)state;
}

static void the_filter_is_sharpened_before_the_block_grows(void **state) {
    for (int k = 0; k < N; k++)
        truth[k] = k < 3 ? 0.3 * k : 1.2 * cexp(complex_of(0, k));
    Model model = bidiagonal_model(N, truth, 0);
    rfeast_options options = in_parts(1, 1);
    options.engine = RFEAST_ENGINE_CONTOUR;
    rfeast_result *result = expect_result(&model, disk(0, 1), &options, truth, 1e-8, 3);
    assert_true(rfeast_result_statistics(result)->subspace < N / 4);
    rfeast_result_free(result);
    model_free(&model);
    (void)state;
}

static int cancel_at_third_part(const rfeast_progress *progress, void *context) {
    (void)context;
    return progress->parts_done == 2;
}

static void a_cancelled_solve_keeps_its_finished_parts(void **state) {
    Model model = grid_model(40, 0, truth);
    rfeast_region *region = interval(1, 2);
    rfeast_options options = in_parts(8, 1);
    options.observer = cancel_at_third_part;
    rfeast_result *result = model_solve(&model, region, &options);
    assert_int_equal(rfeast_result_status(result), RFEAST_CANCELLED);
    assert_in_range(rfeast_result_count(result), 1, count_inside(region, N, truth) / 2);
    rfeast_result_free(result);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* The count is taken once, and then decides for the dense engine. */
static void one_part_may_still_be_counted(void **state) {
    Model model = grid_model(25, 0, truth);
    for (int count = RFEAST_COUNT_UNKNOWN; count <= model.n; count += model.n + 1) {
        rfeast_options options = in_parts(1, 1);
        options.count = count;
        expect(&model, interval(0, 8), &options, truth, 1e-8, model.n);
    }
    model_free(&model);
    (void)state;
}

static void small_pencils_and_whole_spectra_go_dense(void **state) {
    for (int variant = 0; variant < 4; variant++) {
        const int side = variant < 2 ? 6 : 16;
        Model model = grid_model(side, variant % 2 * 0.01, truth);
        rfeast_region *region = variant < 2 ? disk(complex_of(3, 0.1), 1) : disk(4, 4.5);
        rfeast_result *result =
            expect_result(&model, region, NULL, truth, 1e-8, count_inside(region, model.n, truth));
        assert_string_equal(rfeast_result_statistics(result)->engine, "dense");
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_cover_the_region_and_no_more),
        cmocka_unit_test(no_eigenvalue_is_lost_or_doubled_at_a_cut),
        cmocka_unit_test(a_plane_of_conjugates_is_split),
        cmocka_unit_test(vectors_are_b_orthonormal_across_parts),
        cmocka_unit_test(many_eigenvalues_are_split_unasked),
        cmocka_unit_test(many_lowest_or_highest_are_found_in_parts),
        cmocka_unit_test(a_crowd_beside_a_rectangle_is_not_spanned),
        cmocka_unit_test(the_filter_is_sharpened_before_the_block_grows),
        cmocka_unit_test(a_cancelled_solve_keeps_its_finished_parts),

        cmocka_unit_test(one_part_may_still_be_counted),
        cmocka_unit_test(small_pencils_and_whole_spectra_go_dense)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
