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

static int count_near(const double complex *values, int64_t n, double complex z, double reach) {
    int count = 0;
    for (int64_t k = 0; k < n; k++)
        count += cabs(values[k] - z) <= reach;
    return count;
}

/* Every finite value must occur as often in one list as in the other. */
static void assert_same_spectrum(const char *name, bool has_mass, int size) {
    const double infinite = 1e7;
    Problem problem = {.name = "test", .radius = 1};
    problem.source[0] = format_text("builtin:%s:%d", name, size);
    problem.source[1] = has_mass ? format_text("builtin:%s-mass:%d", name, size) : format_text("-");
    problem_load(&problem);
    double complex *lists[] = {builtin_spectrum(&problem), dense_try_eigenvalues(&problem)};
    assert_true(lists[0] && lists[1]);
    for (int64_t k = 0; k < 2 * problem.n; k++) {
        const double complex z = lists[k % 2][k / 2];
        const double reach = 1e-7 * (1 + cabs(z));
        if (cabs(z) < infinite &&
            count_near(lists[0], problem.n, z, reach) != count_near(lists[1], problem.n, z, reach))
            fail_msg("%s: the formula and LAPACK differ at %g%+gi", name, creal(z), cimag(z));
    }
    assert_true(count_near(lists[0], problem.n, 0, infinite) >= problem.n / 4);
    free(lists[0]);
    free(lists[1]);
    problem_unload(&problem);
    free(problem.source[0]);
    free(problem.source[1]);
}

static void the_suites_formulas_agree_with_lapack(void **state) {
    const char *const pencils[] = {"membrane", "room",    "buckling", "cavity", "damped",
                                   "zener",    "reactor", "swing",    "benard", "stokes"};
    const char *const standard[] = {"heat",     "torus",       "mesh",      "plate",
                                    "rotor",    "brusselator", "axon",      "alfven",
                                    "graphene", "oscillator",  "spins",     "hypercube",
                                    "queues",   "maxwell",     "unit-rows", "superconductor"};
    for (int size = 5; size <= 6; size++) {
        for (int k = 0; k < LENGTH(pencils); k++)
            assert_same_spectrum(pencils[k], true, size);
        for (int k = 0; k < LENGTH(standard); k++)
            assert_same_spectrum(standard[k], false, size);
    }
    (void)state;
}

/* QZ cannot resolve a penalty, but the exact count can. */
static void the_penalty_formula_agrees_with_the_count(void **state) {
    Problem problem = {.name = "test", .source = {"builtin:penalty:9", "-"}, .center = {200, 0}};
    for (int radius = 30; radius < 600; radius *= 2) {
        problem.radius = radius;
        problem_load(&problem);
        double complex *values = builtin_spectrum(&problem);
        int64_t count = -1;
        assert_int_equal(rfeast_count_exact(problem.a, NULL, problem.region, NULL, &count, NULL),
                         0);
        assert_int_equal(count, count_near(values, problem.n, 200, radius));
        free(values);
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
    assert_holds(folder, "t.md", "| a\\_b\\|50%\\&\\\\ |");
    assert_holds(folder, "t.tex", "a\\_b\\textbar{}50\\%\\&\\textbackslash{} \\\\");
    rmdir(folder);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_agree_with_lapack),
        cmocka_unit_test(the_suites_formulas_agree_with_lapack),
        cmocka_unit_test(the_penalty_formula_agrees_with_the_count),
        cmocka_unit_test(a_fit_ignores_the_start_a_spike_and_the_floor),
        cmocka_unit_test(subspace_sizes_round_up_exactly),
        cmocka_unit_test(text_stays_text_in_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
