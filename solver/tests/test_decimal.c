/* The quick reader of numbers against strtod, bit for bit. */
#include "families.h"

#include "files/decimal.h"

#include <stdio.h>
#include <string.h>

static bool is_taken(const char *text) {
    const char *end = text;
    char *stop = NULL;
    double value = 0;
    if (!decimal_read_real(&end, &value))
        return false;
    const double expected = strtod(text, &stop);
    assert_ptr_equal(end, stop);
    assert_memory_equal(&value, &expected, sizeof value);
    return true;
}

static void random_numbers_have_the_same_bits(void **state) {
    enum { CASES = 400000 };
    Random random = random_start(1, STREAM_TRACE);
    int taken = 0;
    for (int k = 0; k < CASES; k++) {
        char text[128];
        const double value = (2 * draw(&random) - 1) * pow(10, 50 * draw(&random) - 20);
        snprintf(text, sizeof text,
                 k % 3 == 0   ? "%.*e"
                 : k % 3 == 1 ? "%.*g"
                              : "%+.*f",
                 pick(&random, 21), value);
        taken += is_taken(text);
    }
    assert_true(taken > CASES / 2);
    (void)state;
}

/* Above 2^52 the doubles are whole, so these lie on a tie and on each side of it. */
static void ties_go_to_even(void **state) {
    static const char *const tails[] = {".5", ".499", ".501", "5e-1"};
    for (long long k = 0; k < 4000; k++) {
        char text[64];
        snprintf(text, sizeof text, "%lld%s", (1LL << 52) + 1234567 * (k / 4), tails[k % 4]);
        assert_true(is_taken(text));
    }
    assert_true(is_taken("9007199254740993") && is_taken("9007199254740995"));
    (void)state;
}

static void the_unusual_is_left_alone(void **state) {
    static const char *const plain[] = {
        "0", "-0.0", ".5", "5.", "0e-9", "000.00012", "9999999999999999999e27"};
    static const char *const others[] = {"",
                                         "-",
                                         ".",
                                         "e5",
                                         "1e",
                                         "1e+",
                                         "nan",
                                         "inf",
                                         "1e28",
                                         "1e9999999999",
                                         "18446744073709551617"};
    for (size_t k = 0; k < sizeof plain / sizeof *plain; k++)
        assert_true(is_taken(plain[k]));
    for (size_t k = 0; k < sizeof others / sizeof *others; k++)
        assert_false(is_taken(others[k]));
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_numbers_have_the_same_bits),
                                       cmocka_unit_test(ties_go_to_even),
                                       cmocka_unit_test(the_unusual_is_left_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
