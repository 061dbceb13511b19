/* MUMPS gives what KLU gives. */
#include "support.h"

#include <string.h>

enum { SIDE = 24, N = SIDE * SIDE };
static double complex truth[N];

static rfeast_options with_mumps(void) {
    rfeast_options options = rfeast_options_default();
    options.backend = RFEAST_BACKEND_MUMPS;
    return options;
}

#ifdef RFEAST_HAS_MUMPS
static void solves_and_counts(void **state) {
    for (int k = 0; k < 8; k++) {
        Model model = grid_model(SIDE, k % 2 ? 0.1 : 0, truth);
        rfeast_region *region = disk(complex_of(2.1, k / 2 % 2 ? 0.03 : 0), 0.2);
        rfeast_options options = with_mumps();
        options.method = k / 4 ? RFEAST_METHOD_RFEAST : RFEAST_METHOD_AUTO;
        int64_t count = 0;
        assert_int_equal(model_count(&model, region, &options, &count), RFEAST_OK);
        assert_int_equal(count, count_inside(region, N, truth));
        rfeast_result *result = expect_result(&model, region, &options, truth, 1e-9, (int)count);
        assert_string_equal(rfeast_result_statistics(result)->backend, "mumps");
        rfeast_result_free(result);
        model_free(&model);
    }
    (void)state;
}

/* With so small a diagonal nearly every pivot is put off, which fills the factors. */
static void delayed_pivots_are_solved(void **state) {
    Model model = grid_model(SIDE, 1e-3, truth);
    rfeast_options options = with_mumps();
    options.nodes = 16;
    int64_t entries[2];
    for (int is_delayed = 0; is_delayed < 2; is_delayed++) {
        rfeast_region *region = disk(is_delayed ? 4 : -1, 1e-3);
        rfeast_result *result =
            expect_result(&model, region, &options, truth, 1e-9, count_inside(region, N, truth));
        entries[is_delayed] = rfeast_result_statistics(result)->factor_entries;
        rfeast_result_free(result);
    }
    assert_true(entries[1] > entries[0]);
    model_free(&model);
    (void)state;
}

static void a_singular_pencil_is_named(void **state) {
    Model model = {.n = 30};
    put_tridiagonal(&model.a, 29, 1, 3, 2);
    put_tridiagonal(&model.b, 29, 0, 1, 0);
    put(&model.a, 0, 29, 1);
    rfeast_region *region = disk(1, 1);
    rfeast_result *result = NULL;
    const rfeast_options options = with_mumps();
    assert_int_equal(model_try(&model, region, &options, &result, NULL),
                     RFEAST_ERROR_SINGULAR_PENCIL);
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

/* Each constraint ties two neighbours of a grid, and has a zero on the diagonal. The paper's
 * methods do not scale. */
static void an_unscaled_saddle_point_goes_to_mumps(void **state) {
    enum { WIDE = 100, UNKNOWNS = WIDE * WIDE };
    static double complex unconstrained[UNKNOWNS];
    rfeast_options options = rfeast_options_default();
    options.method = RFEAST_METHOD_RFEAST;
    options.count = 2;
    options.max_iterations = 1;
    for (int constraints = 0; constraints <= 500; constraints += 500) {
        Model model = grid_model(WIDE, 0, unconstrained);
        for (int i = 0; i < UNKNOWNS; i++)
            put(&model.b, i, i, 1);
        for (int k = 0; k < 2 * constraints; k++) {
            put(&model.a, UNKNOWNS + k / 2, 19 * (k / 2) + k % 2, k % 2 ? 1 : -1);
            put(&model.a, 19 * (k / 2) + k % 2, UNKNOWNS + k / 2, k % 2 ? 1 : -1);
        }
        model.n += constraints;
        rfeast_region *region = disk(-1, 0.1);
        rfeast_result *result = model_solve(&model, region, &options);
        assert_string_equal(rfeast_result_statistics(result)->backend,
                            constraints ? "mumps" : "klu");
        rfeast_result_free(result);
        rfeast_region_free(region);
        model_free(&model);
    }
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_and_counts),
                                       cmocka_unit_test(an_unscaled_saddle_point_goes_to_mumps),
                                       cmocka_unit_test(delayed_pivots_are_solved),
                                       cmocka_unit_test(a_singular_pencil_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
#else
static void its_absence_is_named(void **state) {
    Model model = grid_model(SIDE, 0, truth);
    rfeast_region *region = disk(1, 1);
    rfeast_result *result = NULL;
    rfeast_error error;
    const rfeast_options options = with_mumps();
    assert_int_equal(model_try(&model, region, &options, &result, &error), RFEAST_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "no MUMPS"));
    rfeast_region_free(region);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(its_absence_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
#endif
