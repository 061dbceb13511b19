#include "matrix/symmetry.h"

static double complex entry_at(const Sparse *matrix, int row, int column) {
    const int64_t position = sparse_find(matrix, row, column);
    return position < 0 ? 0 : sparse_value(matrix, position);
}

/* Creates the largest entry of each row, and then the root of each diagonal entry. */
static double *find_scales(const Sparse *matrix, rfeast_error *error) {
    double *scales = allocate(2 * (int64_t)matrix->n, sizeof *scales, error);
    for (int i = 0; scales && i < matrix->n; i++) {
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            scales[i] = fmax(scales[i], rough_modulus(sparse_value(matrix, p)));
        scales[matrix->n + i] = sqrt(rough_modulus(entry_at(matrix, i, i)));
    }
    return scales;
}

bool symmetry_measure(const Sparse *matrix, double *asymmetry, rfeast_error *error) {
    const int n = matrix->n;
    double *scales = NULL;
    *asymmetry = 0;
    for (int i = 0; i < n && isfinite(*asymmetry); i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int j = matrix->column[p];
            const double gap =
                rough_modulus(sparse_value(matrix, p) - conj(entry_at(matrix, j, i)));
            if (gap == 0)
                continue;
            scales = scales ? scales : find_scales(matrix, error);
            if (!scales)
                return false;
            const double ratio =
                gap / fmax(fmin(scales[i], scales[j]), scales[n + i] * scales[n + j]);
            *asymmetry = ratio <= PRINTED_ASYMMETRY ? fmax(*asymmetry, ratio) : INFINITY;
        }
    free(scales);
    return true;
}

bool symmetry_hermitian_part(Sparse *part, const Sparse *matrix, rfeast_error *error) {
    EntryList entries = {0};
    bool ok = true;
    for (int i = 0; i < matrix->n && ok; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1] && ok; p++) {
            const double complex half = sparse_value(matrix, p) / 2;
            ok = entries_add(&entries, i, matrix->column[p], half, error) &&
                 entries_add(&entries, matrix->column[p], i, conj(half), error);
        }
    ok = ok && sparse_from_entries(part, matrix->n, &entries, error);
    free(entries.items);
    return ok;
}
