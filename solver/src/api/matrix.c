/* The public matrix functions: checks of the caller's arrays. */
#include "files/matrix_file.h"
#include "matrix/symmetry.h"
#include "problem/request.h"

#include <math.h>

/* Entries in any of the three layouts. `start` compresses the index whose array is absent. */
typedef struct {
    int64_t n, count;
    const int64_t *start, *rows, *columns;
    const double *values;
    rfeast_field field;
    bool is_compressed;
} Arrays;

static bool check_starts(Arrays *arrays, rfeast_error *error) {
    if (!arrays->start || arrays->start[0] != 0)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the start array must exist and begin with 0");
    for (int64_t i = 0; i < arrays->n; i++)
        if (arrays->start[i + 1] < arrays->start[i])
            return FAIL(error, RFEAST_ERROR_ARGUMENT, "the start array falls at position %lld",
                        (long long)i + 1);
    arrays->count = arrays->start[arrays->n];
    return true;
}

static bool check_arrays(Arrays *arrays, rfeast_error *error) {
    if (arrays->n < 1 || arrays->n > RFEAST_MAX_ORDER)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the order must be from 1 to %d, not %lld",
                    RFEAST_MAX_ORDER, (long long)arrays->n);
    if (arrays->field != RFEAST_REAL && arrays->field != RFEAST_COMPLEX)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "unknown field %d", (int)arrays->field);
    if (arrays->is_compressed && !check_starts(arrays, error))
        return false;
    if (arrays->count < 0 || arrays->count > RFEAST_MAX_ENTRIES)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the entries must number 0 to %d, not %lld",
                    RFEAST_MAX_ENTRIES, (long long)arrays->count);
    const int index_arrays = (arrays->rows != NULL) + (arrays->columns != NULL);
    return arrays->count == 0 || (arrays->values && index_arrays + arrays->is_compressed == 2) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "an index or value array is NULL");
}

static bool collect_entries(const Arrays *arrays, EntryList *entries, rfeast_error *error) {
    int64_t outer = 0;
    for (int64_t k = 0; k < arrays->count; k++) {
        while (arrays->is_compressed && arrays->start[outer + 1] <= k)
            outer++;
        const int64_t row = arrays->rows ? arrays->rows[k] : outer;
        const int64_t column = arrays->columns ? arrays->columns[k] : outer;
        const bool is_complex = arrays->field == RFEAST_COMPLEX;
        const double re = arrays->values[is_complex ? 2 * k : k];
        const double im = is_complex ? arrays->values[2 * k + 1] : 0;
        if (row < 0 || row >= arrays->n || column < 0 || column >= arrays->n)
            return FAIL(error, RFEAST_ERROR_ARGUMENT,
                        "entry %lld lies at (%lld,%lld); indices run from 0 to %lld", (long long)k,
                        (long long)row, (long long)column, (long long)arrays->n - 1);
        if (!isfinite(re) || !isfinite(im))
            return FAIL(error, RFEAST_ERROR_ARGUMENT, "entry %lld is not finite", (long long)k);
        if (!entries_add(entries, (int)row, (int)column, complex_of(re, im), error))
            return false;
    }
    return true;
}

/* Compressed rows as the library keeps them: columns ascend, and values are finite. */
static bool is_canonical(const Arrays *arrays, bool *has_imaginary_part) {
    const int64_t parts = arrays->field == RFEAST_COMPLEX ? 2 : 1;
    bool ok = arrays->is_compressed && arrays->columns;
    for (int64_t i = 0; ok && i < arrays->n; i++)
        for (int64_t p = arrays->start[i], last = -1; p < arrays->start[i + 1]; p++) {
            ok &= arrays->columns[p] > last && arrays->columns[p] < arrays->n;
            last = arrays->columns[p];
        }
    for (int64_t k = 0; ok && k < parts * arrays->count; k++) {
        ok = isfinite(arrays->values[k]);
        *has_imaginary_part |= parts == 2 && k % 2 == 1 && arrays->values[k] != 0;
    }
    return ok;
}

static bool copy_canonical(Sparse *matrix, const Arrays *arrays, bool has_imaginary_part,
                           rfeast_error *error) {
    const int64_t parts = arrays->field == RFEAST_COMPLEX ? 2 : 1;
    if (!sparse_allocate(matrix, (int)arrays->n, arrays->count, has_imaginary_part, error))
        return false;
    for (int64_t i = 0, stored = 0; i < arrays->n; matrix->start[++i] = stored)
        for (int64_t p = arrays->start[i]; p < arrays->start[i + 1]; p++) {
            matrix->column[stored] = (int)arrays->columns[p];
            matrix->re[stored] = arrays->values[parts * p];
            if (has_imaginary_part)
                matrix->im[stored] = arrays->values[2 * p + 1];
            stored += sparse_value(matrix, stored) != 0;
        }
    return true;
}

static bool fill_matrix(Sparse *matrix, const Arrays *arrays, rfeast_error *error) {
    bool has_imaginary_part = false;
    if (is_canonical(arrays, &has_imaginary_part))
        return copy_canonical(matrix, arrays, has_imaginary_part, error);
    EntryList entries = {0};
    const bool ok = collect_entries(arrays, &entries, error) &&
                    sparse_from_entries(matrix, (int)arrays->n, &entries, error);
    free(entries.items);
    return ok;
}

static bool create_handle(rfeast_matrix **matrix, rfeast_error *error) {
    if (!matrix)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL");
    *matrix = allocate(1, sizeof **matrix, error);
    return *matrix != NULL;
}

static rfeast_code finish_handle(bool ok, rfeast_matrix **matrix, const rfeast_error *outcome,
                                 rfeast_error *error) {
    if (!ok && matrix) {
        rfeast_matrix_free(*matrix);
        *matrix = NULL;
    }
    return error_return(ok, outcome, error);
}

static rfeast_code matrix_from_arrays(Arrays arrays, rfeast_matrix **matrix, rfeast_error *error) {
    rfeast_error outcome;
    const bool ok = create_handle(matrix, &outcome) && check_arrays(&arrays, &outcome) &&
                    fill_matrix(*matrix, &arrays, &outcome);
    return finish_handle(ok, matrix, &outcome, error);
}

rfeast_code rfeast_matrix_from_csr(int64_t n, const int64_t *row_start, const int64_t *columns,
                                   const double *values, rfeast_field field, rfeast_matrix **matrix,
                                   rfeast_error *error) {
    return matrix_from_arrays((Arrays){n, 0, row_start, NULL, columns, values, field, true}, matrix,
                              error);
}

static bool can_borrow(const Arrays *arrays, const int32_t *columns) {
    bool ok = arrays->field == RFEAST_REAL;
    for (int64_t i = 0; ok && i < arrays->n; i++)
        for (int64_t p = arrays->start[i], last = -1; p < arrays->start[i + 1]; p++) {
            ok &= columns[p] > last && columns[p] < arrays->n && arrays->values[p] != 0 &&
                  isfinite(arrays->values[p]);
            last = columns[p];
        }
    return ok;
}

static bool borrow(Sparse *matrix, Arrays arrays, const int32_t *columns, rfeast_error *error) {
    const bool is_borrowed = columns && arrays.count > 0 && can_borrow(&arrays, columns);
    const int64_t count = is_borrowed ? arrays.n + 1 : arrays.count;
    int64_t *copy = allocate_unset(count, sizeof *copy, error);
    for (int64_t k = 0; copy && columns && k < count; k++)
        copy[k] = is_borrowed ? arrays.start[k] : columns[k];
    if (is_borrowed) {
        *matrix =
            (Sparse){(int)arrays.n, copy, (int *)columns, (double *)arrays.values, NULL, true};
        return copy != NULL;
    }
    arrays.columns = copy;
    const bool ok = copy && fill_matrix(matrix, &arrays, error);
    free(copy);
    return ok;
}

rfeast_code rfeast_matrix_borrow_csr(int64_t n, const int64_t *row_start, const int32_t *columns,
                                     const double *values, rfeast_field field,
                                     rfeast_matrix **matrix, rfeast_error *error) {
    rfeast_error outcome;
    /* The check asks only whether there are columns. */
    Arrays arrays = {n, 0, row_start, NULL, columns ? row_start : NULL, values, field, true};
    const bool ok = create_handle(matrix, &outcome) && check_arrays(&arrays, &outcome) &&
                    borrow(*matrix, arrays, columns, &outcome);
    return finish_handle(ok, matrix, &outcome, error);
}

rfeast_code rfeast_matrix_from_csc(int64_t n, const int64_t *column_start, const int64_t *rows,
                                   const double *values, rfeast_field field, rfeast_matrix **matrix,
                                   rfeast_error *error) {
    return matrix_from_arrays((Arrays){n, 0, column_start, rows, NULL, values, field, true}, matrix,
                              error);
}

rfeast_code rfeast_matrix_from_triplets(int64_t n, int64_t count, const int64_t *rows,
                                        const int64_t *columns, const double *values,
                                        rfeast_field field, rfeast_matrix **matrix,
                                        rfeast_error *error) {
    return matrix_from_arrays((Arrays){n, count, NULL, rows, columns, values, field, false}, matrix,
                              error);
}

rfeast_code rfeast_matrix_read(const char *path, rfeast_matrix **matrix, rfeast_error *error) {
    return rfeast_matrix_read_with(path, NULL, matrix, error);
}

rfeast_code rfeast_matrix_read_with(const char *path, const rfeast_read_options *options,
                                    rfeast_matrix **matrix, rfeast_error *error) {
    rfeast_error outcome;
    rfeast_read_options own = rfeast_read_options_default();
    const bool ok =
        create_handle(matrix, &outcome) &&
        (path || FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the path is NULL")) &&
        (!options || copy_versioned(&own, sizeof own, options, "rfeast_read_options", &outcome)) &&
        matrix_file_read(*matrix, path, &own, &outcome);
    return finish_handle(ok, matrix, &outcome, error);
}

int64_t rfeast_matrix_order(const rfeast_matrix *matrix) {
    return matrix->n;
}

int64_t rfeast_matrix_nonzeros(const rfeast_matrix *matrix) {
    return matrix->start[matrix->n];
}

rfeast_field rfeast_matrix_field(const rfeast_matrix *matrix) {
    return matrix->im ? RFEAST_COMPLEX : RFEAST_REAL;
}

rfeast_code rfeast_matrix_is_hermitian(const rfeast_matrix *matrix, int *is_hermitian,
                                       rfeast_error *error) {
    rfeast_error outcome;
    double asymmetry = INFINITY;
    if (!matrix || !is_hermitian)
        return error_return(
            FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the matrix or the output pointer is NULL"),
            &outcome, error);
    const bool ok = symmetry_measure(matrix, &asymmetry, &outcome);
    *is_hermitian = ok && isfinite(asymmetry);
    return error_return(ok, &outcome, error);
}

void rfeast_matrix_diagonal(const rfeast_matrix *matrix, rfeast_complex *diagonal) {
    for (int i = 0; i < matrix->n; i++) {
        const int64_t p = sparse_find(matrix, i, i);
        diagonal[i] = complex_to_api(p < 0 ? 0 : sparse_value(matrix, p));
    }
}

void rfeast_matrix_to_csr(const rfeast_matrix *matrix, int64_t *row_start, int64_t *columns,
                          rfeast_complex *values) {
    for (int i = 0; i <= matrix->n; i++)
        row_start[i] = matrix->start[i];
    for (int64_t p = 0; p < matrix->start[matrix->n]; p++) {
        columns[p] = matrix->column[p];
        values[p] = complex_to_api(sparse_value(matrix, p));
    }
}

void rfeast_matrix_free(rfeast_matrix *matrix) {
    if (matrix)
        sparse_free(matrix);
    free(matrix);
}
