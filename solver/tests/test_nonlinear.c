/* The texts of functions, the checks on a nonlinear call, and the verifier against forgeries. */
#include "support.h"

#include "engine/linearization.h"
#include "verify/nonlinear.h"

#include <string.h>

static double complex value_of_text(const char *text, double complex z) {
    rfeast_functions *functions = NULL;
    rfeast_complex value;
    assert_int_equal(rfeast_functions_create(&functions, NULL), RFEAST_OK);
    assert_int_equal(rfeast_functions_add_text(functions, text, NULL), RFEAST_OK);
    assert_int_equal(rfeast_functions_evaluate(functions, complex_to_api(z), &value, NULL),
                     RFEAST_OK);
    rfeast_functions_free(functions);
    return complex_from_api(value);
}

static void texts_have_their_usual_values(void **state) {
    const double complex z = complex_of(0.3, -1.2);
    const double complex i = complex_of(0, 1);
    const struct {
        const char *text;
        double complex value;
    } rows[] = {{"-z^2", -z * z},
                {"2^3^2", 512},
                {"2**-1", 0.5},
                {"1-2-3", -4},
                {"8/4/2*z", z},
                {" .5e1 + 2.i*z", 5 + 2 * i * z},
                {"exp(i*pi)", -1},
                {"sin(z)^2+cos(z)^2", 1},
                {"log(exp(z))", z},
                {"(0.02*z)^0.675", cpow(0.02 * z, 0.675)},
                {"z^-2", 1 / (z * z)},
                /* A cut belongs to its upper side. */
                {"sqrt(-4)", 2 * i},
                {"log(-1)", PI * i}};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        assert_true(cabs(value_of_text(rows[k].text, z) - rows[k].value) <
                    1e-14 * cabs(rows[k].value));
    (void)state;
}

static void expect_mistake(const char *text, const char *message) {
    rfeast_functions *functions = NULL;
    rfeast_error error;
    assert_int_equal(rfeast_functions_create(&functions, NULL), RFEAST_OK);
    assert_int_equal(rfeast_functions_add_text(functions, text, &error), RFEAST_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, message));
    assert_int_equal(rfeast_functions_count(functions), 0);
    rfeast_functions_free(functions);
}

static void mistakes_show_their_column(void **state) {
    expect_mistake("2z", "function 1, column 2: an operator is missing");
    expect_mistake("1; exp(x)", "function 2, column 8: unknown name 'x'");
    expect_mistake("(1+z", "column 5: a ) is missing");
    expect_mistake("z)", "column 2: this ) has no (");
    expect_mistake("1,5", "column 2: write a decimal point");
    expect_mistake("1;;z", "function 2, column 3");
    expect_mistake("1e999", "too large");
    expect_mistake("0x10", "column 1");
    expect_mistake("", "column 1");
    (void)state;
}

static void the_stated_limits_hold(void **state) {
    static char text[RFEAST_MAX_FUNCTION_LENGTH + 2];
    memset(text, '-', RFEAST_MAX_FUNCTION_DEPTH + 1);
    text[RFEAST_MAX_FUNCTION_DEPTH + 1] = 'z';
    expect_mistake(text, "nest more than 64 deep");
    assert_true(value_of_text(text + 1, 3) == 3);
    for (int k = 0; k <= RFEAST_MAX_FUNCTION_LENGTH; k++)
        text[k] = k % 2 ? '+' : 'z';
    expect_mistake(text, "longer than 4096");
    assert_true(value_of_text(text + 1, 2) == RFEAST_MAX_FUNCTION_LENGTH);
    (void)state;
}

/* T(z) = diag(1, ..., n) - z I + f(z) e e^T, where e is the unit vector of the eigenvalue MOVED. */
enum { ORDER = 200, MOVED = 20, TERMS = 3, PROBES = 4 };

typedef struct {
    const rfeast_matrix *matrices[TERMS];
    rfeast_functions *functions;
    double f;
} Diagonal;

static int constant(void *context, int64_t count, const rfeast_complex *points,
                    rfeast_complex *values) {
    (void)points;
    for (int64_t k = 0; k < count; k++)
        values[k] = (rfeast_complex){*(const double *)context, 0};
    return isnan(*(const double *)context);
}

static int set_up(void **state) {
    static Diagonal own;
    for (int k = 0; k < TERMS; k++) {
        EntryList entries = {0};
        for (int i = 0; i < ORDER; i++)
            put(&entries, i, i, k == 0 ? i + 1 : k == 1 || i + 1 == MOVED);
        own.matrices[k] = matrix_of(ORDER, &entries);
        free(entries.items);
    }
    *state = &own;
    return rfeast_functions_create(&own.functions, NULL) ||
           rfeast_functions_add_text(own.functions, "1; -z", NULL) ||
           rfeast_functions_add_callback(own.functions, constant, &own.f, NULL);
}

static int tear_down(void **state) {
    const Diagonal *own = *state;
    for (int k = 0; k < TERMS; k++)
        rfeast_matrix_free((rfeast_matrix *)own->matrices[k]);
    rfeast_functions_free(own->functions);
    return 0;
}

/* Builds a basis with f = built, and examines it on the problem with f = judged. */
static bool passes(Diagonal *own, int columns, double built, double judged) {
    const Goal goal = goal_of_region(region_ellipse(MOVED + 0.2, 3.5, 3.5));
    Team team = team_of_one();
    Progress progress;
    Request request = {.a = own->matrices[0], .goal = &goal, .team = &team, .progress = &progress};
    rfeast_statistics statistics = {0};
    rfeast_error error;
    Sum sum;
    Linearization engine;
    ResolventProposal proposal;
    Examination examination = {0};
    own->f = built;
    assert_true(request_complete(&request, NULL, &error));
    assert_true(sum_create(&sum, TERMS, own->matrices, own->functions, &request, &error));
    const Assignment assignment = {&sum, &request, goal.region, true, 1, 1e9, false};
    assert_true(linearization_create(&engine, &assignment, &statistics, &error));
    assert_true(linearization_begin(&engine, PROBES, &columns, &error));
    while (engine.compact.size + 2 * engine.compact.width <= columns)
        assert_true(linearization_step(&engine, &error));
    assert_true(linearization_propose(&engine, &proposal, &error));
    own->f = judged;
    assert_true(examination_create(&examination, &proposal, &engine.witness,
                                   engine.realization.largest, 1e-10, &error) &&
                roots_lift(&examination.roots, &error));
    const bool is_passed = examination_passes(&examination, false);
    examination_free(&examination);
    linearization_free(&engine);
    sum_free(&sum);
    return is_passed;
}

static void only_a_true_proposal_passes(void **state) {
    assert_true(passes(*state, 120, 0.5, 0.5));
    assert_true(passes(*state, 120, 30, 30));
    /* Too short a basis. */
    assert_false(passes(*state, 16, 0.5, 0.5));
    /* All its pairs are exact, but one is missing. */
    assert_false(passes(*state, 120, 30, 0.5));
    /* It has one pair too many. */
    assert_false(passes(*state, 120, 0.5, 30));
    /* The approximation of f is off in the sixth digit. */
    assert_false(passes(*state, 120, 0.5, 0.500001));
}

static void expect_refusal(int count, const rfeast_matrix *const *matrices,
                           const rfeast_functions *functions, Goal goal, rfeast_code code,
                           const char *message) {
    rfeast_result *result = NULL;
    rfeast_error error;
    assert_int_equal(
        rfeast_solve_nonlinear(count, matrices, functions, &goal, NULL, &result, &error), code);
    assert_null(result);
    assert_non_null(strstr(error.message, message));
}

static void bad_calls_name_their_cause(void **state) {
    Diagonal *own = *state;
    const Goal goal = goal_of_region(region_ellipse(5, 1.5, 1.5));
    const rfeast_matrix *const missing[] = {own->matrices[0], NULL};
    expect_refusal(2, own->matrices, own->functions, goal, RFEAST_ERROR_ARGUMENT, "one function");
    expect_refusal(1, own->matrices, NULL, goal, RFEAST_ERROR_ARGUMENT, "at least two");
    expect_refusal(2, NULL, NULL, goal, RFEAST_ERROR_ARGUMENT, "matrices");
    expect_refusal(2, missing, NULL, goal, RFEAST_ERROR_ARGUMENT, "matrix 2 is NULL");
    expect_refusal(2, own->matrices, NULL, goal_walk(3, -INFINITY, 1), RFEAST_ERROR_ARGUMENT,
                   "no ends");
    own->f = INFINITY;
    expect_refusal(TERMS, own->matrices, own->functions, goal, RFEAST_ERROR_ARGUMENT,
                   "function 3 is not finite");
    own->f = NAN;
    expect_refusal(TERMS, own->matrices, own->functions, goal, RFEAST_ERROR_CALLBACK, "function 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texts_have_their_usual_values),
        cmocka_unit_test(mistakes_show_their_column),
        cmocka_unit_test(the_stated_limits_hold),
        cmocka_unit_test(only_a_true_proposal_passes),
        cmocka_unit_test(bad_calls_name_their_cause),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
