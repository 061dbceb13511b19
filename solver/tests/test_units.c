/* The answer must not depend on the units of A, of B, or of any equation or unknown. */
#include "support.h"

enum { SIDE = 24, N = SIDE * SIDE };
static double complex truth[N];

/* The eigenvalues become a_factor / b_factor times as large. */
static void check_scaled(Model model, double a_factor, double b_factor, double row_decades,
                         double column_decades, bool is_similarity, bool is_graded) {
    double rows[N];
    double columns[N];
    double complex scaled[N];
    Random random = {7};
    const double factor = a_factor / b_factor;
    for (int k = 0; k < N; k++) {
        rows[k] = pow(10, row_decades * (2 * (is_graded ? (double)k / N : draw(&random)) - 1));
        columns[k] =
            is_similarity ? 1 / rows[k] : pow(10, column_decades * (2 * draw(&random) - 1));
        scaled[k] = factor * truth[k];
        put(&model.b, k, k, b_factor * rows[k] * columns[k]);
    }
    for (Entry *entry = model.a.items; entry < model.a.items + model.a.count; entry++)
        entry->value *= a_factor * rows[entry->row] * columns[entry->column];
    rfeast_region *region = disk(2.1 * factor, 0.2 * factor);
    const int count = count_inside(region, N, scaled);
    int64_t exact = 0;
    assert_true(count > 10);
    assert_int_equal(model_count(&model, region, NULL, &exact), RFEAST_OK);
    assert_int_equal(exact, count);
    expect(&model, region, NULL, scaled, 1e-8 * factor, count);
    model_free(&model);
}

static Model chain(void) {
    Model model = {.n = N};
    put_tridiagonal(&model.a, N, -1.002, 2, -0.998);
    for (int k = 0; k < N; k++)
        truth[k] = 2 - 2 * sqrt(1.002 * 0.998) * cos(PI * (k + 1) / (N + 1));
    return model;
}

static Model grid(void) {
    return grid_model(SIDE, 0.05, truth);
}

static void whole_matrices(void **state) {
    const double factors[] = {1e-15, 1, 1e15};
    for (int k = 0; k < 9; k++)
        check_scaled(grid(), factors[k % 3], factors[k / 3], 0, 0, false, false);
    (void)state;
}

static void rows_and_columns(void **state) {
    for (int k = 0; k < 6; k++) {
        const double decades = (double[]){3, 8, 15}[k / 2];
        Model (*const make)(void) = k % 2 ? chain : grid;
        check_scaled(make(), 1, 1, decades, 0, false, false);
        check_scaled(make(), 1, 1, 0, decades, false, false);
        check_scaled(make(), 1, 1, decades, decades, false, false);
        check_scaled(make(), 1, 1, decades, 0, true, false);
        check_scaled(make(), 1, 1, decades, 0, false, true);
        check_scaled(make(), 1, 1, decades, 0, true, true);
    }
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(whole_matrices),
                                       cmocka_unit_test(rows_and_columns)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
