/* Asking by number, and infinite bounds, against known spectra. */
#include "inspect.h"

#include <stdio.h>
#include <string.h>

enum { LOWEST = -1, NEAREST = 0, HIGHEST = 1 };

static rfeast_region *by_number(int side, int count, double complex center) {
    rfeast_region *region = NULL;
    assert_int_equal(side == NEAREST
                         ? rfeast_region_nearest(count, complex_to_api(center), &region, NULL)
                     : side == LOWEST ? rfeast_region_lowest(count, &region, NULL)
                                      : rfeast_region_highest(count, &region, NULL),
                     RFEAST_OK);
    return region;
}

static double rank_of(const Goal *asked, double complex value) {
    if (isinf(creal(value)))
        return INFINITY;
    return asked->is_hermitian ? asked->sign * creal(value) : cabs(value - asked->sigma);
}

/* The true eigenvalues that come before the last one returned by more than `slack`. */
static int count_before_last(const Goal *asked, const rfeast_result *result, int n,
                             const double complex *truth, double slack) {
    double last = -INFINITY;
    for (int64_t k = 0; k < rfeast_result_count(result); k++)
        last = fmax(last, rank_of(asked, complex_from_api(rfeast_result_pair(result, k)->value)));
    int count = 0;
    for (int k = 0; k < n; k++)
        count += rank_of(asked, truth[k]) < last - slack;
    return count;
}

/* On either engine, the result must be right in its own region, and that must hold the `count`
 * first eigenvalues. Frees the region. */
static void expect_first(const Model *model, rfeast_region *asked, const double complex *truth,
                         double accuracy, int count) {
    rfeast_options options = rfeast_options_default();
    for (int contour = 0; contour < 2; contour++) {
        options.engine = contour ? RFEAST_ENGINE_CONTOUR : RFEAST_ENGINE_KRYLOV;
        rfeast_result *result = model_solve(model, asked, &options);
        assert_string_equal(rfeast_result_message(result), "");
        assert_string_equal(rfeast_result_statistics(result)->engine,
                            contour ? "contour" : "krylov");
        assert_int_equal(rfeast_result_count(result), count);
        assert_null(find_fault(model, rfeast_result_region(result), result, truth, accuracy,
                               options.tolerance));
        if (asked->count) {
            const char *note = rfeast_result_note(result, 0);
            assert_int_equal(count_before_last(asked, result, model->n, truth, -accuracy), count);
            assert_int_equal(note && strstr(note, "tie"), count > asked->count);
        }
        rfeast_result_free(result);
    }
    rfeast_region_free(asked);
}

static void expect_refusal(const Model *model, rfeast_region *asked, const char *words) {
    rfeast_result *result = NULL;
    rfeast_error error;
    assert_int_equal(model_try(model, asked, NULL, &result, &error), RFEAST_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, words));
    rfeast_region_free(asked);
}

enum { SIDE = 30, N = SIDE * SIDE };
static double complex truth[N];

/* The second and the third eigenvalue of a square grid are one double eigenvalue. */
static void both_ends_are_found_wherever_they_lie(void **state) {
    static const double offsets[] = {0, -3, 1000, -1000};
    for (size_t k = 0; k < sizeof offsets / sizeof *offsets; k++) {
        Model model = grid_model(SIDE, 0, truth);
        for (int i = 0; i < N; i++) {
            put(&model.a, i, i, offsets[k]);
            truth[i] += offsets[k];
        }
        for (int side = LOWEST; side <= HIGHEST; side += 2) {
            expect_first(&model, by_number(side, 1, 0), truth, 1e-8, 1);
            expect_first(&model, by_number(side, 5, 0), truth, 1e-8, 6);
        }
        model_free(&model);
    }
    (void)state;
}

/* So many free chains, with consistent masses: each eigenvalue has that many copies, and 0 too. */
static Model free_chains(int chains, int nodes) {
    Model model = {.n = chains * nodes};
    for (int i = 0; i < model.n; i++) {
        const double cosine = cos(PI * (i % nodes) / (nodes - 1));
        truth[i] = 1e9 * (1 - cosine) / (2 + cosine);
        for (int k = 0; k < 4 && i % nodes > 0; k++) {
            put(&model.a, i - k / 2, i - k % 2, k % 3 ? -1e9 : 1e9);
            put(&model.b, i - k / 2, i - k % 2, k % 3 ? 1 : 2);
        }
    }
    return model;
}

static void rigid_modes_and_many_copies_are_all_found(void **state) {
    for (int chains = 6; chains <= 20; chains += 14) {
        Model model = free_chains(chains, 40);
        expect_first(&model, by_number(LOWEST, 2, 0), truth, 1e-2, chains);
        expect_first(&model, by_number(LOWEST, 2 * chains, 0), truth, 1e-2, 2 * chains);
        expect_first(&model, by_number(NEAREST, chains + 1, 0), truth, 1e-2, 2 * chains);
        model_free(&model);
    }
    (void)state;
}

/* Every other node of a fixed chain has no mass, so the springs act in series. */
static Model massless_chain(int masses) {
    Model model = {.n = 2 * masses + 1};
    put_tridiagonal(&model.a, model.n, -1, 2, -1);
    for (int i = 0; i < model.n; i++)
        truth[i] = i < masses ? 1 - cos(PI * (i + 1) / (masses + 1)) : INFINITY;
    for (int i = 1; i < model.n; i += 2)
        put(&model.b, i, i, 1);
    return model;
}

static void a_singular_b_has_finite_ends(void **state) {
    Model model = massless_chain(150);
    expect_first(&model, by_number(LOWEST, 7, 0), truth, 1e-9, 7);
    expect_first(&model, by_number(HIGHEST, 7, 0), truth, 1e-9, 7);
    expect_first(&model, interval(-INFINITY, 0.01), truth, 1e-9, 6);
    expect_first(&model, interval(1.99, INFINITY), truth, 1e-9, 6);
    expect_first(&model, interval(-INFINITY, -5), truth, 1e-9, 0);
    expect_first(&model, interval(-INFINITY, INFINITY), truth, 1e-9, 150);
    expect_refusal(&model, by_number(LOWEST, 151, 0), "at most 150 finite");
    int64_t count = 0;
    rfeast_region *upper = interval(1.001, INFINITY);
    assert_int_equal(model_count(&model, upper, NULL, &count), RFEAST_OK);
    assert_int_equal(count, 75);
    rfeast_region_free(upper);
    model_free(&model);
    (void)state;
}

/* Each constraint x_i = 0 takes away an eigenvalue, though B keeps its row. */
static void constraints_lower_the_number_of_eigenvalues(void **state) {
    enum { FREE = 30, FIXED = 10 };
    Model model = {.n = FREE + 2 * FIXED};
    put_tridiagonal(&model.a, FREE + FIXED, -1, 2, -1);
    for (int i = 0; i < model.n; i++) {
        truth[i] = i < FREE ? 2 - 2 * cos(PI * (i + 1) / (FREE + 1)) : INFINITY;
        put(&model.b, i, i, i < FREE + FIXED);
    }
    for (int i = FREE; i < FREE + FIXED; i++) {
        put(&model.a, i, i + FIXED, 1);
        put(&model.a, i + FIXED, i, 1);
    }
    expect_first(&model, by_number(LOWEST, 4, 0), truth, 1e-9, 4);
    expect_first(&model, by_number(HIGHEST, FREE, 0), truth, 1e-9, FREE);
    expect_refusal(&model, by_number(LOWEST, FREE + 1, 0), "only 30 that are finite");
    expect_refusal(&model, by_number(NEAREST, FREE + 5, 1), "only 30 that are finite");
    model_free(&model);
    (void)state;
}

static void the_centre_may_be_an_eigenvalue(void **state) {
    for (int k = 0; k < 200; k++)
        truth[k] = complex_of(k, k % 3);
    Model model = bidiagonal_model(200, truth, 0.3);
    expect_first(&model, by_number(NEAREST, 1, 51), truth, 1e-8, 1);
    expect_first(&model, by_number(NEAREST, 2, complex_of(52, 1)), truth, 1e-8, 3);
    expect_first(&model, by_number(NEAREST, 4, -30), truth, 1e-8, 4);
    model_free(&model);
    (void)state;
}

static void only_a_real_spectrum_has_ends(void **state) {
    Model model = grid_model(SIDE, 0.1, truth);
    expect_refusal(&model, by_number(LOWEST, 3, 0), "not Hermitian");
    expect_refusal(&model, interval(1, INFINITY), "--nearest K");
    expect_refusal(&model, by_number(NEAREST, N + 1, 0), "at most 900");
    model_free(&model);
    model = grid_model(SIDE, 0, truth);
    put_tridiagonal(&model.b, N, 0.5001, 1, 0.5001);
    expect_refusal(&model, by_number(LOWEST, 3, 0), "not positive semidefinite");
    model_free(&model);
    (void)state;
}

/* NULL if the answer is right or declined. */
static const char *ask_at_random(uint64_t seed, int *answered) {
    Random random = random_start(seed, STREAM_TRACE);
    Case drawn = FAMILIES[seed % (uint64_t)FAMILY_COUNT].draw(&random);
    const int side = drawn.is_definite ? pick(&random, 3) - 1 : NEAREST;
    const double complex eigenvalue = drawn.truth[pick(&random, drawn.model.n)];
    const bool is_on_eigenvalue = pick(&random, 2) && isfinite(cabs(eigenvalue));
    const bool is_far = region_size(&drawn.region) > 1e12;
    rfeast_region *asked = by_number(side, 1 + pick(&random, min_int(12, drawn.model.n)),
                                     is_on_eigenvalue ? eigenvalue
                                     : is_far         ? 0
                                                      : drawn.region.center);
    rfeast_options options = rfeast_options_default();
    options.seed = seed;
    options.threads = 1;
    rfeast_result *result = NULL;
    const char *fault = NULL;
    if (model_try(&drawn.model, asked, &options, &result, NULL) == RFEAST_OK &&
        rfeast_result_status(result) == RFEAST_CONVERGED) {
        double slack = drawn.slack;
        for (int64_t k = 0; k < rfeast_result_count(result); k++)
            slack = fmax(slack, drawn.slack + 20 * rfeast_result_pair(result, k)->error);
        ++*answered;
        drawn.region = rfeast_result_region(result)->region;
        fault = inspect(&drawn, result);
        if (rfeast_result_count(result) < asked->count ||
            count_before_last(asked, result, drawn.model.n, drawn.truth, slack) >= asked->count)
            fault = "they are not the first";
    }
    rfeast_result_free(result);
    rfeast_region_free(asked);
    case_free(&drawn);
    return fault;
}

/* $NUMBER_CASES makes it a longer run. */
static void random_pencils_give_their_first(void **state) {
    const char *text = getenv("NUMBER_CASES");
    const int cases = text ? (int)strtol(text, NULL, 10) : 160;
    int answered = 0;
    int wrong = 0;
    for (int seed = 1; seed <= cases; seed++) {
        const char *fault = ask_at_random((uint64_t)seed, &answered);
        wrong += fault != NULL;
        if (fault)
            printf("seed %d: WRONG: %s\n", seed, fault);
    }
    printf("%d of %d were answered, and %d wrongly\n", answered, cases, wrong);
    assert_true(wrong == 0 && answered > 0.85 * cases);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_ends_are_found_wherever_they_lie),
        cmocka_unit_test(rigid_modes_and_many_copies_are_all_found),
        cmocka_unit_test(a_singular_b_has_finite_ends),
        cmocka_unit_test(constraints_lower_the_number_of_eigenvalues),
        cmocka_unit_test(the_centre_may_be_an_eigenvalue),
        cmocka_unit_test(only_a_real_spectrum_has_ends),
        cmocka_unit_test(random_pencils_give_their_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
