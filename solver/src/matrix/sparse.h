/* Square sparse matrices by compressed rows, and the list of entries that one is built from. */
#ifndef RFEAST_SPARSE_H
#define RFEAST_SPARSE_H

#include "support/support.h"

/* Columns ascend within a row. Real and imaginary parts lie apart, as the kernels want them. */
typedef struct rfeast_matrix {
    int n;
    int64_t *start;   /* size n + 1 */
    int *column;      /* size start[n] */
    double *re;       /* size start[n] */
    double *im;       /* size start[n], or NULL for a real matrix */
    bool is_borrowed; /* `column` and `re` are the caller's */
} Sparse;

typedef struct {
    int row, column;
    double complex value;
} Entry;

/* Grows as entries arrive, so a header's claim alone never costs memory. */
typedef struct {
    Entry *items;
    int64_t count, capacity;
} EntryList;

bool entries_add(EntryList *entries, int row, int column, double complex value,
                 rfeast_error *error);

/* Sums repeated entries and drops zeros, in time linear in n and the entries. It may reorder them.
 */
bool sparse_from_entries(Sparse *matrix, int n, EntryList *entries, rfeast_error *error);

/* `start` is zeroed, and the entries are left unset. */
bool sparse_allocate(Sparse *matrix, int n, int64_t capacity, bool is_complex, rfeast_error *error);
bool sparse_identity(Sparse *matrix, int n, rfeast_error *error);
bool sparse_copy(Sparse *copy, const Sparse *matrix, rfeast_error *error);
bool sparse_adjoint(Sparse *adjoint, const Sparse *matrix, rfeast_error *error);
void sparse_free(Sparse *matrix);

/* Bounds on the 2-norm: the longest row, and sqrt(|M|_1 |M|_inf). `sums` is workspace of size n. */
void sparse_bound_norm(const Sparse *matrix, double *sums, double bounds[2]);

/* The values of diag(rows) M diag(columns). `im` is not used for a real matrix. */
void sparse_scale_values(const Sparse *matrix, const double *rows, const double *columns,
                         double *re, double *im);

bool sparse_same_pattern(const Sparse *a, const Sparse *b);

/* Where (row, column) is stored, or -1. */
int64_t sparse_find(const Sparse *matrix, int row, int column);

static inline bool sparse_row_is_empty(const Sparse *matrix, int row) {
    return matrix->start[row] == matrix->start[row + 1];
}

static inline double complex sparse_value(const Sparse *matrix, int64_t position) {
    return complex_of(matrix->re[position], matrix->im ? matrix->im[position] : 0);
}

#endif
