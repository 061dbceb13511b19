/* Two oscillators, of which one is stiffened until it passes the other. Each keeps its column. */
#include <rfeast.h>

#include <stdio.h>

static rfeast_code take_step(rfeast_sweep *sweep, const rfeast_region *region, double stiffness,
                             rfeast_error *error) {
    const int64_t row_start[] = {0, 1, 2};
    const int32_t columns[] = {0, 1};
    const double values[] = {stiffness, 2.5};
    double by_mode[2] = {0};
    rfeast_matrix *k = NULL;
    rfeast_result *result = NULL;
    rfeast_code code =
        rfeast_matrix_borrow_csr(2, row_start, columns, values, RFEAST_REAL, &k, error);
    if (code == RFEAST_OK)
        code = rfeast_sweep_solve(sweep, stiffness, k, NULL, region, NULL, &result, error);
    /* A step that has not converged has no matches. */
    for (int64_t pair = 0; code == RFEAST_OK && rfeast_sweep_match(sweep, pair); pair++)
        if (rfeast_sweep_match(sweep, pair)->mode < 2)
            by_mode[rfeast_sweep_match(sweep, pair)->mode] =
                rfeast_result_pair(result, pair)->value.re;
    printf("%g: %g %g\n", stiffness, by_mode[0], by_mode[1]);
    rfeast_result_free(result);
    rfeast_matrix_free(k);
    return code;
}

int main(void) {
    rfeast_sweep *sweep = NULL;
    rfeast_region *lowest = NULL;
    rfeast_error error;
    int has_failed =
        rfeast_sweep_create(&sweep, &error) || rfeast_region_lowest(2, &lowest, &error);
    for (int stiffness = 1; stiffness <= 4 && !has_failed; stiffness++)
        has_failed = take_step(sweep, lowest, stiffness, &error) != RFEAST_OK;
    if (has_failed)
        fprintf(stderr, "%s\n", error.message);
    rfeast_region_free(lowest);
    rfeast_sweep_free(sweep);
    return has_failed;
}
