/* The roots of the delay equation u'(t) = A u(t) - u(t - tau), for a matrix A of order 2. */
#include <rfeast.h>

#include <complex.h>
#include <stdio.h>

static int delay(void *context, int64_t count, const rfeast_complex *points,
                 rfeast_complex *values) {
    const double tau = *(const double *)context;
    for (int64_t k = 0; k < count; k++) {
        const double complex value = -cexp(-tau * (points[k].re + points[k].im * I));
        values[k] = (rfeast_complex){creal(value), cimag(value)};
    }
    return 0;
}

int main(void) {
    const int64_t rows[] = {0, 1, 0}, columns[] = {0, 1, 1};
    const double entries[] = {-1, -2, 0.5}, ones[] = {1, 1};
    double tau = 1;
    rfeast_matrix *a = NULL, *identity = NULL;
    rfeast_functions *functions = NULL;
    rfeast_region *disk = NULL;
    rfeast_result *result = NULL;
    rfeast_error error;
    /* T(z) = A - z I - exp(-tau z) I */
    const int has_failed =
        rfeast_matrix_from_triplets(2, 3, rows, columns, entries, RFEAST_REAL, &a, &error) ||
        rfeast_matrix_from_triplets(2, 2, rows, columns, ones, RFEAST_REAL, &identity, &error) ||
        rfeast_functions_create(&functions, &error) ||
        rfeast_functions_add_text(functions, "1; -z", &error) ||
        rfeast_functions_add_callback(functions, delay, &tau, &error) ||
        rfeast_region_circle((rfeast_complex){0, 0}, 10, &disk, &error) ||
        rfeast_solve_nonlinear(3, (const rfeast_matrix *[]){a, identity, identity}, functions, disk,
                               NULL, &result, &error);
    const int is_final = !has_failed && rfeast_result_status(result) == RFEAST_CONVERGED;
    if (!is_final)
        fprintf(stderr, "%s\n", has_failed ? error.message : rfeast_result_message(result));
    for (int64_t k = 0; is_final && k < rfeast_result_count(result); k++) {
        const rfeast_complex root = rfeast_result_pair(result, k)->value;
        printf("%.10f %+.10fi\n", root.re, root.im);
    }
    rfeast_result_free(result);
    rfeast_region_free(disk);
    rfeast_functions_free(functions);
    rfeast_matrix_free(a);
    rfeast_matrix_free(identity);
    return !is_final;
}
