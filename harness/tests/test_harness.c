#include "baselines/dense.h"
#include "experiments/rates.h"
#include "problems/builtin.h"
#include "report/table.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

static void formulas_agree_with_lapack(void **state) {
    char *const sources[][2] = {{"builtin:olmstead:40", "-"},
                                {"builtin:fem-stiffness:61", "builtin:fem-mass:61"},
                                {"builtin:antidiagonal:4", "builtin:exchange:4"},
                                {"builtin:convection-2d:9", "-"},
                                {"builtin:convection-3d:5", "-"},
                                {"builtin:transport:8", "-"}};
    for (int k = 0; k < LENGTH(sources); k++) {
        Problem problem = {.name = "test", .source = {sources[k][0], sources[k][1]}, .radius = 1e6};
        problem_load(&problem);
        const Spectrum formula = {(int)problem.n, builtin_spectrum(&problem)};
        const DenseSpectrum dense =
            dense_eigenpairs(&problem, k % 2 && !problem.b ? DENSE_GEEV : DENSE_GGEV3, 0);
        assert_int_equal(dense.found, problem.n);
        assert_true(dense.res < 1e-11);
        assert_true(spectrum_distance(formula, (Spectrum){formula.count, dense.values}, &problem) <
                    1e-15);
        free(formula.values);
        free(dense.values);
        problem_unload(&problem);
    }
    (void)state;
}

static void a_fit_ignores_the_start_a_spike_and_the_floor(void **state) {
    const Curve curve = {{NAN, 1e-3, 1e-5, 1e-7, 1e-6, 1e-11, 2e-13, 1e-13, 4e-13, 3e-13}};
    const Fit fit = curve_fit(&curve);
    assert_int_equal(fit.points, 5);
    assert_int_equal(fit.floor_from, 7);
    assert_true(fabs(fit.rate / 1e-2 - 1) < 1e-12 && fabs(fit.floor / 2.5e-13 - 1) < 1e-12);
    const Curve flat = {{1e-3, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13}};
    assert_true(isnan(curve_fit(&flat).rate));
    (void)state;
}

static void subspace_sizes_round_up_exactly(void **state) {
    assert_int_equal(subspace_size(&(Problem){.count = 230}, "1.2"), 276);
    assert_int_equal(subspace_size(&(Problem){.count = 157}, "1.5"), 236);
    assert_int_equal(subspace_size(&(Problem){.count = 96}, "1.2"), 116);
    (void)state;
}

static void assert_holds(const char *folder, const char *name, const char *part) {
    char *path = format_text("%s/%s", folder, name);
    char *text = read_text(path);
    assert_non_null(strstr(text, part));
    unlink(path);
    free(text);
    free(path);
}

static void text_stays_text_in_tables(void **state) {
    char folder[] = "/tmp/rfeast-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    Table table = table_start("l", "Name");
    table_text(&table, "%s", "a_b|50%&\\");
    table_finish(&table, folder, "t");
    assert_holds(folder, "t.md", "| a\\_b\\|50%&\\\\ |");
    assert_holds(folder, "t.tex", "a\\_b\\textbar{}50\\%\\&\\textbackslash{} \\\\");
    rmdir(folder);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_agree_with_lapack),
        cmocka_unit_test(a_fit_ignores_the_start_a_spike_and_the_floor),
        cmocka_unit_test(subspace_sizes_round_up_exactly),
        cmocka_unit_test(text_stays_text_in_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
