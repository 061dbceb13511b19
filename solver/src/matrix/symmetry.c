#include "matrix/symmetry.h"

#include <string.h>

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

typedef struct {
    const Sparse *matrix;
    double *scales; /* made when they are first needed */
    double asymmetry;
} Measure;

static bool weigh(Measure *measure, int i, int j, double complex difference, rfeast_error *error) {
    const int n = measure->matrix->n;
    if (difference == 0)
        return true;
    const double *scales = measure->scales =
        measure->scales ? measure->scales : find_scales(measure->matrix, error);
    if (!scales)
        return false;
    const double ratio =
        rough_modulus(difference) / fmax(fmin(scales[i], scales[j]), scales[n + i] * scales[n + j]);
    measure->asymmetry = ratio <= PRINTED_ASYMMETRY ? fmax(measure->asymmetry, ratio) : INFINITY;
    return true;
}

/* The rows above meet the entries below the diagonal in their order. next[j] is the first of row j
 * that none has met, and one that is passed over has no mirror image. */
bool symmetry_measure(const Sparse *matrix, double *asymmetry, rfeast_error *error) {
    Measure measure = {.matrix = matrix};
    int64_t *next = allocate_unset(matrix->n, sizeof *next, error);
    bool ok = next != NULL;
    if (ok)
        memcpy(next, matrix->start, (size_t)matrix->n * sizeof *next);
    for (int i = 0; i < matrix->n && ok && isfinite(measure.asymmetry); i++)
        for (int64_t p = next[i]; p < matrix->start[i + 1] && ok; p++) {
            const int j = matrix->column[p];
            const int64_t end = j > i ? matrix->start[j + 1] : 0;
            double complex mirrored = j == i ? sparse_value(matrix, p) : 0;
            for (; next[j] < end && matrix->column[next[j]] <= i && ok; next[j]++)
                if (matrix->column[next[j]] == i)
                    mirrored = sparse_value(matrix, next[j]);
                else
                    ok = weigh(&measure, j, matrix->column[next[j]], sparse_value(matrix, next[j]),
                               error);
            ok = ok && weigh(&measure, i, j, sparse_value(matrix, p) - conj(mirrored), error);
        }
    *asymmetry = measure.asymmetry;
    free(measure.scales);
    free(next);
    return ok;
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
