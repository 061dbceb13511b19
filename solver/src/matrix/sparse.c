#include "matrix/sparse.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool entries_add(EntryList *entries, int row, int column, double complex value,
                 rfeast_error *error) {
    if (entries->count == entries->capacity) {
        const int64_t capacity = 2 * entries->capacity + 256;
        Entry *items = reallocate(entries->items, capacity, sizeof *items, error);
        if (!items)
            return false;
        entries->items = items;
        entries->capacity = capacity;
    }
    entries->items[entries->count++] = (Entry){row, column, value};
    return true;
}

bool sparse_allocate(Sparse *matrix, int n, int64_t capacity, bool is_complex,
                     rfeast_error *error) {
    *matrix = (Sparse){
        .n = n,
        .start = allocate((int64_t)n + 1, sizeof *matrix->start, error),
        .column = allocate_aligned(capacity, sizeof *matrix->column, error),
        .re = allocate_aligned(capacity, sizeof *matrix->re, error),
        .im = is_complex ? allocate_aligned(capacity, sizeof *matrix->im, error) : NULL,
    };
    return matrix->start && matrix->column && matrix->re && (matrix->im || !is_complex);
}

/* A stable counting sort by row or by column. `next` is workspace of size n + 1. */
static void sort_entries(const Entry *from, int64_t count, int n, bool by_row, int64_t *next,
                         Entry *to) {
    memset(next, 0, ((size_t)n + 1) * sizeof *next);
    for (int64_t k = 0; k < count; k++)
        next[(by_row ? from[k].row : from[k].column) + 1]++;
    for (int i = 0; i < n; i++)
        next[i + 1] += next[i];
    for (int64_t k = 0; k < count; k++)
        to[next[by_row ? from[k].row : from[k].column]++] = from[k];
}

static bool compress_sorted(Sparse *matrix, const Entry *sorted, int64_t count,
                            rfeast_error *error) {
    int64_t stored = 0;
    int64_t k = 0;
    bool is_complex = false;
    for (int i = 0; i < matrix->n; i++) {
        matrix->start[i] = stored;
        while (k < count && sorted[k].row == i) {
            const int j = sorted[k].column;
            double complex sum = 0;
            for (; k < count && sorted[k].row == i && sorted[k].column == j; k++)
                sum += sorted[k].value;
            if (!isfinite(creal(sum)) || !isfinite(cimag(sum)))
                return FAIL(error, RFEAST_ERROR_ARGUMENT,
                            "the sum of a repeated entry is not finite");
            if (sum == 0)
                continue;
            is_complex |= cimag(sum) != 0;
            matrix->column[stored] = j;
            if (matrix->im)
                matrix->im[stored] = cimag(sum);
            matrix->re[stored++] = creal(sum);
        }
    }
    matrix->start[matrix->n] = stored;
    if (!is_complex) {
        free(matrix->im);
        matrix->im = NULL;
    }
    return true;
}

/* Most files list their entries by rows or by columns, which saves both sorts or one. */
bool sparse_from_entries(Sparse *matrix, int n, EntryList *entries, rfeast_error *error) {
    const int64_t count = entries->count;
    Entry *items = entries->items;
    bool is_by_rows = true;
    bool is_by_columns = true;
    bool is_complex = count > 0 && cimag(items[0].value) != 0;
    for (int64_t k = 1; k < count; k++) {
        const Entry *before = &items[k - 1];
        is_by_rows &= before->row < items[k].row ||
                      (before->row == items[k].row && before->column <= items[k].column);
        is_by_columns &= before->column <= items[k].column;
        is_complex |= cimag(items[k].value) != 0;
    }
    Entry *spare = allocate_unset(is_by_rows ? 0 : count, sizeof *spare, error);
    bool ok = sparse_allocate(matrix, n, count, is_complex, error) && spare;
    if (ok && !is_by_rows) {
        sort_entries(items, count, n, is_by_columns, matrix->start, spare);
        if (!is_by_columns)
            sort_entries(spare, count, n, true, matrix->start, items);
    }
    ok = ok && compress_sorted(matrix, is_by_columns && !is_by_rows ? spare : items, count, error);
    free(spare);
    return ok;
}

bool sparse_identity(Sparse *matrix, int n, rfeast_error *error) {
    if (!sparse_allocate(matrix, n, n, false, error))
        return false;
    for (int i = 0; i < n; i++) {
        matrix->start[i + 1] = i + 1;
        matrix->column[i] = i;
        matrix->re[i] = 1;
    }
    return true;
}

bool sparse_copy(Sparse *copy, const Sparse *matrix, rfeast_error *error) {
    const int64_t count = matrix->start[matrix->n];
    if (!sparse_allocate(copy, matrix->n, count, matrix->im != NULL, error))
        return false;
    memcpy(copy->start, matrix->start, ((size_t)matrix->n + 1) * sizeof *copy->start);
    memcpy(copy->column, matrix->column, (size_t)count * sizeof *copy->column);
    memcpy(copy->re, matrix->re, (size_t)count * sizeof *copy->re);
    if (matrix->im)
        memcpy(copy->im, matrix->im, (size_t)count * sizeof *copy->im);
    return true;
}

bool sparse_adjoint(Sparse *adjoint, const Sparse *matrix, rfeast_error *error) {
    const int n = matrix->n;
    if (!sparse_allocate(adjoint, n, matrix->start[n], matrix->im != NULL, error))
        return false;
    /* Each row is filled from its end, which leaves its start behind. */
    for (int64_t p = 0; p < matrix->start[n]; p++)
        adjoint->start[matrix->column[p]]++;
    for (int i = 0; i < n; i++)
        adjoint->start[i + 1] += adjoint->start[i];
    for (int i = n - 1; i >= 0; i--)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int64_t to = --adjoint->start[matrix->column[p]];
            adjoint->column[to] = i;
            adjoint->re[to] = matrix->re[p];
            if (matrix->im)
                adjoint->im[to] = -matrix->im[p];
        }
    return true;
}

void sparse_free(Sparse *matrix) {
    free(matrix->start);
    if (!matrix->is_borrowed) {
        free(matrix->column);
        free(matrix->re);
    }
    free(matrix->im);
    *matrix = (Sparse){0};
}

int64_t sparse_find(const Sparse *matrix, int row, int column) {
    int64_t low = matrix->start[row];
    int64_t high = matrix->start[row + 1];
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (matrix->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low < matrix->start[row + 1] && matrix->column[low] == column ? low : -1;
}

/* A row whose sum of moduli is in this range has squares that neither overflow nor all underflow.
 */
static const double SAFE_SUM = 1e140;

static double row_length(const Sparse *matrix, int i, double unit) {
    double squares = 0;
    for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
        squares += squared_modulus(sparse_value(matrix, p) / unit);
    return unit * sqrt(squares);
}

void sparse_bound_norm(const Sparse *matrix, double *sums, double bounds[2]) {
    double largest[2] = {0}; /* of the sums of a row, and of a column */
    bounds[0] = 0;
    memset(sums, 0, (size_t)matrix->n * sizeof *sums);
    for (int i = 0; i < matrix->n; i++) {
        double sum = 0;
        double squares = 0;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const double complex entry = sparse_value(matrix, p);
            sum += rough_modulus(entry);
            squares += squared_modulus(entry);
            sums[matrix->column[p]] += rough_modulus(entry);
        }
        const double length = sum == 0 || (sum < SAFE_SUM && sum > 1 / SAFE_SUM)
                                  ? sqrt(squares)
                                  : row_length(matrix, i, fmin(sum, DBL_MAX));
        bounds[0] = length > bounds[0] ? length : bounds[0];
        largest[0] = sum > largest[0] ? sum : largest[0];
    }
    for (int j = 0; j < matrix->n; j++)
        largest[1] = sums[j] > largest[1] ? sums[j] : largest[1];
    bounds[1] = sqrt(largest[0]) * sqrt(largest[1]);
}

void sparse_scale_values(const Sparse *matrix, const double *rows, const double *columns,
                         double *re, double *im) {
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const double column = columns[matrix->column[p]];
            re[p] = matrix->re[p] * rows[i] * column;
            if (matrix->im)
                im[p] = matrix->im[p] * rows[i] * column;
        }
}

bool sparse_same_pattern(const Sparse *a, const Sparse *b) {
    return a->n == b->n && memcmp(a->start, b->start, ((size_t)a->n + 1) * sizeof *a->start) == 0 &&
           memcmp(a->column, b->column, (size_t)a->start[a->n] * sizeof *a->column) == 0;
}
