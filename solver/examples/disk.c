#include <rfeast.h>
#include <stdio.h>

int main(void) {
    /* A 3 by 3 matrix by rows. Its eigenvalues are 2 and 2 +- i sqrt(2). */
    const int64_t row_start[] = {0, 2, 5, 7};
    const int64_t columns[] = {0, 1, 0, 1, 2, 1, 2};
    const double values[] = {2, 1, -1, 2, 1, -1, 2};
    const rfeast_complex center = {2, 1};
    rfeast_matrix *a = NULL;
    rfeast_region *disk = NULL;
    rfeast_result *result = NULL;
    rfeast_error error;
    int status = 1;

    if (rfeast_matrix_from_csr(3, row_start, columns, values, RFEAST_REAL, &a, &error) ||
        rfeast_region_circle(center, 1.5, &disk, &error) ||
        rfeast_solve(a, NULL, disk, NULL, &result, &error)) {
        fprintf(stderr, "%s\n", error.message);
    } else if (rfeast_result_status(result) != RFEAST_CONVERGED) {
        fprintf(stderr, "%s\n", rfeast_result_message(result));
    } else {
        printf("%d eigenvalues\n", (int)rfeast_result_count(result));
        for (int64_t k = 0; k < rfeast_result_count(result); k++) {
            const rfeast_pair *pair = rfeast_result_pair(result, k);
            printf("%f %+fi, residual %.0e\n", pair->value.re, pair->value.im, pair->residual);
        }
        status = 0;
    }
    rfeast_result_free(result);
    rfeast_region_free(disk);
    rfeast_matrix_free(a);
    return status;
}
