/* The Krylov engine: its bound on missing eigenvalues, its hard spectra, and auto's choice. */
#include "support.h"

#include "engine/krylov_search.h"
#include "verify/completeness.h"

enum { SIDE = 60, N = SIDE * SIDE };
static double complex truth[N];

/* Asserts a right answer, and the engine that gave it. */
static rfeast_statistics expect_engine(const Model *model, rfeast_region *region,
                                       rfeast_options options, const char *engine) {
    const int count = count_inside(region, model->n, truth);
    rfeast_result *result = expect_result(model, region, &options, truth, 1e-8, count);
    const rfeast_statistics statistics = *rfeast_result_statistics(result);
    assert_string_equal(statistics.engine, engine);
    rfeast_result_free(result);
    return statistics;
}

static rfeast_options forced(void) {
    rfeast_options options = rfeast_options_default();
    options.engine = RFEAST_ENGINE_KRYLOV;
    return options;
}

static void few_eigenvalues_take_one_factorization(void **state) {
    for (int variant = 0; variant < 3; variant++) {
        Model model = grid_model(SIDE, variant == 1 ? 0.02 : 0, truth);
        const rfeast_statistics statistics =
            expect_engine(&model, disk(complex_of(0.3, variant == 2 ? 0.01 : 0), 0.02),
                          rfeast_options_default(), "krylov");
        assert_int_equal(statistics.factorizations, 1);
        assert_string_equal(statistics.backend, "frontal");
        model_free(&model);
    }
    (void)state;
}

static void many_eigenvalues_go_to_the_contour(void **state) {
    Model model = {.n = 2000};
    put_tridiagonal(&model.a, model.n, -1, 2, -1);
    for (int k = 0; k < model.n; k++)
        truth[k] = 2 - 2 * cos(PI * (k + 1) / (model.n + 1));
    expect_engine(&model, interval(1.001, 1.6), rfeast_options_default(), "contour");
    expect_engine(&model, interval(1.001, 1.6), forced(), "krylov");
    model_free(&model);
    (void)state;
}

/* The eigenvalue 4 has SIDE copies, which is many blocks. */
static void every_copy_is_found(void **state) {
    Model model = grid_model(SIDE, 0, truth);
    const rfeast_statistics statistics =
        expect_engine(&model, interval(3.999, 4.001), forced(), "krylov");
    assert_true(statistics.subspace > SIDE);
    model_free(&model);
    (void)state;
}

static bool always_go_on(void *reviewer, const Run *run, const Forecast *forecast) {
    (void)reviewer, (void)run, (void)forecast;
    return true;
}

/* The first run shows where the shift goes, and the second has an eigenvalue just there. */
static bool note_shift(Run *run, void *shift, rfeast_error *error) {
    Task task = {.run = run, .review = always_go_on};
    KrylovSearch search;
    const bool ok = krylov_search_start(&search, &task, error);
    *(double complex *)shift = ok ? shift_invert_shift(&run->filter) : NAN;
    krylov_search_free(&search);
    return ok;
}

static void run_krylov(const Model *model, rfeast_region *region, RunTask task, void *context) {
    rfeast_error error;
    Team team = team_of_one();
    rfeast_matrix *a = matrix_of(model->n, &model->a);
    Progress progress;
    const Request request = {
        .a = a, .goal = region, .options = forced(), .team = &team, .progress = &progress};
    progress_start(&progress, &request.options);
    assert_true(run_task(&request, PURPOSE_KRYLOV, SCALING_QUICK, task, context, &error));
    rfeast_matrix_free(a);
    rfeast_region_free(region);
}

static void a_shift_on_an_eigenvalue_moves(void **state) {
    for (int variant = 0; variant < 4; variant++) {
        double complex shift = 0;
        for (int k = 0; k < 300; k++)
            truth[k] = k;
        Model model = bidiagonal_model(300, truth, variant % 2 * 0.1);
        run_krylov(&model, disk(100.5, 6), note_shift, &shift);
        model_free(&model);
        truth[100] = shift + (variant < 2 ? 0 : 1e-11);
        model = bidiagonal_model(300, truth, variant % 2 * 0.1);
        assert_true(expect_engine(&model, disk(100.5, 6), forced(), "krylov").factorizations >= 2);
        model_free(&model);
    }
    (void)state;
}

static KrylovBound bound_for(const KrylovRitz *ritz, const Region *region, int count) {
    static const Copies copies[N];
    rfeast_error error;
    KrylovBound bound;
    assert_true(
        krylov_bound(&ritz->evidence, region, count, ritz->pairs.values, copies, &bound, &error));
    return bound;
}

/* It must fail without one of the pairs, round any other eigenvalue, and with a large error. */
static bool try_bound(Run *run, void *context, rfeast_error *error) {
    Task task = {.run = run, .review = always_go_on};
    KrylovSearch search;
    KrylovRitz *ritz = &search.ritz;
    assert_true(krylov_search_start(&search, &task, error) && krylov_search_run(&search, error));
    assert_true(search.restarts.count > 0);
    assert_true(bound_for(ritz, &run->region, ritz->wanted).elsewhere <= COMPLETENESS_LIMIT);
    assert_true(bound_for(ritz, &run->region, ritz->wanted - 1).elsewhere > COMPLETENESS_LIMIT);
    for (int k = 0; k < N; k++) {
        const double gap = region_gap(&run->region, truth[k]);
        const Region speck = region_ellipse(truth[k], 1e-9, 1e-9);
        if (gap > 0 && gap < 3 * region_size(&run->region))
            assert_true(bound_for(ritz, &speck, ritz->wanted).elsewhere > COMPLETENESS_LIMIT);
    }
    ritz->evidence.error = 1e3;
    assert_true(bound_for(ritz, &run->region, ritz->wanted).elsewhere > COMPLETENESS_LIMIT);
    krylov_search_free(&search);
    (void)context;
    return true;
}

static void the_bound_never_clears_an_eigenvalue(void **state) {
    for (int k = 0; k < 2; k++) {
        Model model = grid_model(SIDE, 0.02 * k, truth);
        run_krylov(&model, disk(0.5, 0.04), try_bound, NULL);
        model_free(&model);
    }
    (void)state;
}

static void the_other_back_ends_serve_too(void **state) {
    Model model = grid_model(SIDE, 0.02, truth);
    rfeast_options options = forced();
    options.backend = RFEAST_BACKEND_KLU;
    assert_string_equal(expect_engine(&model, disk(0.3, 0.02), options, "krylov").backend, "klu");
#ifdef RFEAST_HAS_MUMPS
    options.backend = RFEAST_BACKEND_MUMPS;
    assert_string_equal(expect_engine(&model, disk(0.3, 0.02), options, "krylov").backend, "mumps");
#endif
    model_free(&model);
    (void)state;
}

/* [0, I; -K, -c I] has a small diagonal, on which the usual pivots lose five digits. */
static void a_first_order_system_needs_no_other_engine(void **state) {
    enum { GRID = 40, HALF = GRID * GRID };
    const double stiffness = 41 * 41;
    const double damping = 0.05;
    static double complex modes[HALF];
    Model grid = grid_model(GRID, 0, modes);
    Model model = {.n = 2 * HALF};
    for (const Entry *entry = grid.a.items; entry < grid.a.items + grid.a.count; entry++)
        put(&model.a, HALF + entry->row, entry->column, -stiffness * entry->value);
    for (int k = 0; k < HALF; k++) {
        const double complex root = csqrt(damping * damping / 4 - stiffness * creal(modes[k]));
        put(&model.a, k, HALF + k, 1);
        put(&model.a, HALF + k, HALF + k, -damping);
        truth[k] = -damping / 2 + root;
        truth[HALF + k] = -damping / 2 - root;
    }
    const Goal nearest = goal_nearest(8, 0);
    rfeast_result *result = model_solve(&model, &nearest, NULL);
    assert_int_equal(rfeast_result_status(result), RFEAST_CONVERGED);
    assert_null(find_fault(&model, rfeast_result_region(result), result, truth, 1e-8, 1e-10));
    assert_string_equal(rfeast_result_statistics(result)->engine, "krylov");
    assert_true(rfeast_result_statistics(result)->factorizations <= 4);
    rfeast_result_free(result);
    model_free(&grid);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(few_eigenvalues_take_one_factorization),
        cmocka_unit_test(many_eigenvalues_go_to_the_contour),
        cmocka_unit_test(every_copy_is_found),
        cmocka_unit_test(a_first_order_system_needs_no_other_engine),
        cmocka_unit_test(a_shift_on_an_eigenvalue_moves),
        cmocka_unit_test(the_bound_never_clears_an_eigenvalue),
        cmocka_unit_test(the_other_back_ends_serve_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
