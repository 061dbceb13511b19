/* Free memory is read from the machine and from both versions of control groups. */
#include "support.h"

#include "support/memory.h"

static void the_tightest_limit_counts(void **state) {
    /* A parent's limit of 900,000,000 with 500,000,000 used, of which 100,000,000 is cache. */
    assert_true(memory_free_below("solver/tests/systems/v2") == 5e8);
    assert_true(memory_free_below("solver/tests/systems/v1") == 2e8);
    assert_true(memory_free_below("solver/tests/systems/plain") == 1024 * 300000.0);
    assert_true(memory_resident() > 0);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_tightest_limit_counts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
