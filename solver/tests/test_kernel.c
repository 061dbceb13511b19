/* Every copy of the kernel that this processor runs, against KLU's own solve and determinant. */
#include "support.h"

#include "factor/lu.h"
#include "factor/shifted.h"

enum { N = 150, SHIFTS = 7 };

/* Without `is_dominant` the diagonal is mostly empty, which forces pivoting. */
static Model random_model(bool is_dominant) {
    Model model = {.n = N};
    Random random = {3};
    for (int k = 0; k < 5 * N; k++) {
        const double size = is_dominant ? 1 : pow(10, 3 * draw(&random));
        put(&model.a, k % N, k < N ? (k + 1) % N : (int)(N * draw(&random)),
            size * complex_of(draw(&random), draw(&random)));
    }
    for (int k = 0; k < N; k += is_dominant ? 1 : 3)
        put(&model.b, k, k, 5 + draw(&random));
    return model;
}

static void compare_slot(const Shifted *shifted, int slot, double complex z, bool is_real) {
    rfeast_error error;
    Block b = {0};
    Block x = {0};
    KluAnalysis analysis = {0};
    klu_l_numeric *numeric = NULL;
    klu_l_common common = klu_settings();
    Random random = {5};
    static double data[4 * N * PANEL_WIDTH];
    double *cursor = data;
    const Panel in = panel_take(&cursor, N, is_real ? 1 : 2);
    const Panel out = panel_take(&cursor, N, 2);
    assert_true(block_create(&b, N, PANEL_WIDTH, true, &error) &&
                block_create(&x, N, PANEL_WIDTH, true, &error));
    block_random(b, &random);
    block_random(x, &random);
    block_add(is_real ? 0 : complex_of(0, 1), x, b);
    const PanelMap from = panel_map(b, 0);
    const PanelMap to = panel_map(x, 0);
    panel_pack(shifted->pencil->kernel, &from, in);
    assert_true(shifted->backend->solve(shifted, slot, in, out, &error));
    panel_unpack(shifted->pencil->kernel, out, 0, N, false, &to);
    assert_true(klu_analysis_create(&analysis, shifted->matrix, &error));
    assert_true(klu_factor_shift(&analysis, shifted->matrix, z, &numeric, &error));
    assert_true(
        klu_zl_tsolve(analysis.symbolic, numeric, b.stride, PANEL_WIDTH, b.data, 0, &common));
    block_add(-1, b, x);
    assert_true(block_norm(x) < 1e-10 * block_norm(b));
    klu_zl_free_numeric(&numeric, &common);
    klu_analysis_free(&analysis);
    block_free(&b);
    block_free(&x);
}

typedef enum { BY_KLU, BY_STRIPS_IF_STABLE, BY_FRONTS, WAYS } Way;

static void check_kernel(const Kernel *kernel, bool is_dominant, Way way) {
    Model model = random_model(is_dominant);
    rfeast_matrix *a = matrix_of(N, &model.a);
    rfeast_matrix *b = matrix_of(N, &model.b);
    double complex *values = dense_eigenvalues(&model);
    rfeast_error error;
    Pencil pencil;
    Team team = team_of_one();
    const FactorSettings settings = {.pencil = &pencil,
                                     .team = &team,
                                     .threads = 1,
                                     .memory_limit = INFINITY,
                                     .is_equilibrated = way != BY_KLU};
    Ordering ordering = {0};
    Shifted shifted;
    double complex shifts[SHIFTS];
    for (int k = 0; k < SHIFTS; k++)
        shifts[k] = 2 * cexp(complex_of(0, k + 0.5));
    assert_true(pencil_from_matrices(&pencil, a, b, INFINITY, (PencilScaling){.kind = SCALING_NONE},
                                     &error));
    pencil.kernel = kernel;
    assert_true(ordering_create(&ordering, &settings, RFEAST_BACKEND_KLU, &error));
    assert_true(
        shifted_start(&shifted, &ordering, (ShiftedUse){.wants_determinants = true}, &error));
    shifted.shares_pivots = way == BY_STRIPS_IF_STABLE;
    shifted.filled = SHIFTS;
    assert_true(shifted.backend->factor(&shifted, SHIFTS, shifts, &error));
    assert_false(shifted.is_singular);
    /* Only factors by strips have a growth. */
    assert_true(way == BY_STRIPS_IF_STABLE ? !is_dominant || shifted.growth > 0
                                           : shifted.growth == 0);
    for (int k = 0; k < SHIFTS; k++) {
        compare_slot(&shifted, k, shifts[k], k % 2);
        double complex ratio = cexp(shifted.backend->log_determinant(&shifted, k) -
                                    shifted.backend->log_determinant(&shifted, 0));
        for (int j = 0; j < N; j++)
            ratio *=
                isfinite(cabs(values[j])) ? (shifts[0] - values[j]) / (shifts[k] - values[j]) : 1;
        assert_true(cabs(ratio - 1) < 1e-5);
    }
    shifted_free(&shifted);
    ordering_free(&ordering);
    pencil_free(&pencil);
    free(values);
    rfeast_matrix_free(a);
    rfeast_matrix_free(b);
    model_free(&model);
}

static void solves_and_determinants_agree(void **state) {
    for (int rank = 0; kernel_available(rank); rank++)
        for (int k = 0; k < 2 * WAYS; k++)
            check_kernel(kernel_available(rank), k % 2, (Way)(k / 2));
    (void)state;
}

static void each_kernel_solves_a_whole_problem(void **state) {
    static double complex truth[400];
    Model model = grid_model(20, 0.1, truth);
    for (int k = 0; kernel_available(k / 2); k++) {
        setenv("RFEAST_KERNEL", kernel_available(k / 2)->name, 1);
        rfeast_region *region = disk(complex_of(2, 0.05 * (k % 2)), 0.3);
        rfeast_result *result =
            expect_result(&model, region, NULL, truth, 1e-9, count_inside(region, 400, truth));
        assert_string_equal(rfeast_result_statistics(result)->kernel,
                            kernel_available(k / 2)->name);
        rfeast_result_free(result);
    }
    model_free(&model);
    (void)state;
}

/* Each constraint ties two neighbours of a grid, and has a zero on the diagonal. Two threads give
 * the tree its domains. */
static void a_saddle_point_fills_little(void **state) {
    enum { SIDE = 70, UNKNOWNS = SIDE * SIDE, CONSTRAINTS = 1200 };
    static double complex unconstrained[UNKNOWNS];
    rfeast_options options = rfeast_options_default();
    options.engine = RFEAST_ENGINE_CONTOUR;
    options.threads = 2;
    options.nodes = 16;
    Model model = grid_model(SIDE, 0, unconstrained);
    rfeast_region *region = disk(0.02, 0.019);
    rfeast_result *plain = model_solve(&model, region, &options);
    for (int i = 0; i < UNKNOWNS; i++)
        put(&model.b, i, i, 1);
    for (int k = 0; k < 2 * CONSTRAINTS; k++) {
        put(&model.a, UNKNOWNS + k / 2, 4 * (k / 2) + k % 2, k % 2 ? 1 : -1);
        put(&model.a, 4 * (k / 2) + k % 2, UNKNOWNS + k / 2, k % 2 ? 1 : -1);
    }
    model.n += CONSTRAINTS;
    rfeast_result *tied = model_solve(&model, region, &options);
    options.engine = RFEAST_ENGINE_KRYLOV;
    rfeast_result *other = model_solve(&model, region, &options);
    assert_int_equal(rfeast_result_status(tied), RFEAST_CONVERGED);
    assert_true(rfeast_result_count(tied) > 0);
    assert_int_equal(rfeast_result_count(tied), rfeast_result_count(other));
    assert_string_equal(rfeast_result_statistics(tied)->backend, "klu");
    assert_true(rfeast_result_statistics(tied)->factor_entries <
                2 * rfeast_result_statistics(plain)->factor_entries);
    rfeast_result_free(plain);
    rfeast_result_free(tied);
    rfeast_result_free(other);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_and_determinants_agree),
                                       cmocka_unit_test(each_kernel_solves_a_whole_problem),
                                       cmocka_unit_test(a_saddle_point_fills_little)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
