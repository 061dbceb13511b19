#include "problems/scaling.h"

#include <math.h>

enum { RUIZ_SWEEPS = 30 };

/* `scale` and `largest` hold the n rows, then the n columns. */
static void find_largest(const Rows *rows, double weight, const double *scale, double *largest) {
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            const int64_t j = rows->n + rows->column[p];
            const double size = weight * cabs(complex_of(rows->value[p])) * scale[i] * scale[j];
            largest[i] = fmax(largest[i], size);
            largest[j] = fmax(largest[j], size);
        }
}

double *ruiz_scaling(const Problem *problem) {
    const int64_t lines = 2 * problem->n;
    double *scale = must_allocate(lines, sizeof *scale);
    double *largest = must_allocate(lines, sizeof *largest);
    for (int64_t i = 0; i < lines; i++)
        scale[i] = 1;
    for (int sweep = 0; sweep < RUIZ_SWEEPS; sweep++) {
        find_largest(&problem->a_rows, 1, scale, largest);
        find_largest(&problem->b_rows, problem_reach(problem), scale, largest);
        for (int64_t i = 0; i < lines; i++) {
            scale[i] /= largest[i] > 0 ? sqrt(largest[i]) : 1;
            largest[i] = 0;
        }
    }
    for (int64_t i = 0; i < lines; i++)
        scale[i] = exp2(round(log2(scale[i])));
    free(largest);
    return scale;
}

rfeast_matrix *scaled_matrix(const Rows *rows, double factor, const double *scale) {
    rfeast_complex *values = must_allocate(rows->start[rows->n], sizeof *values);
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            const double all = factor * (scale ? scale[i] * scale[rows->n + rows->column[p]] : 1);
            values[p] = (rfeast_complex){all * rows->value[p].re, all * rows->value[p].im};
        }
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    require(rfeast_matrix_from_csr(rows->n, rows->start, rows->column, &values->re, RFEAST_COMPLEX,
                                   &matrix, &error),
            &error);
    free(values);
    return matrix;
}
