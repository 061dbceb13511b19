/* A and B merged onto one pattern. The diagonal is always part of it. */
#include "pencil/pencil.h"

/* Merges row i. Without `out` it only counts. */
static int64_t merge_row(const Pencil *pencil, int i, const Combination *out) {
    const Sparse *a = &pencil->matrices[MATRIX_A];
    const Sparse *b = &pencil->matrices[MATRIX_B];
    int64_t p = a->start[i];
    int64_t q = b->start[i];
    int diagonal = i;
    for (int64_t count = 0;; count++) {
        const int in_a = p < a->start[i + 1] ? a->column[p] : a->n;
        const int in_b = q < b->start[i + 1] ? b->column[q] : a->n;
        const int j = min_int(min_int(in_a, in_b), diagonal);
        if (j == a->n)
            return count;
        if (out) {
            const int64_t to = out->start[i] + count;
            out->column[to] = j;
            out->a[to] = in_a == j ? sparse_value(a, p) : 0;
            out->b[to] = in_b == j ? sparse_value(b, q) : 0;
        }
        p += in_a == j;
        q += in_b == j;
        diagonal = j == i ? a->n : diagonal;
    }
}

bool combination_create(Combination *combination, const Pencil *pencil, rfeast_error *error) {
    const int n = pencil->n;
    int64_t *start = allocate((int64_t)n + 1, sizeof *start, error);
    if (!start)
        return false;
    for (int i = 0; i < n; i++)
        start[i + 1] = start[i] + merge_row(pencil, i, NULL);
    *combination = (Combination){
        .n = n,
        .start = start,
        .column = allocate_aligned(start[n], sizeof *combination->column, error),
        .a = allocate_aligned(start[n], sizeof *combination->a, error),
        .b = allocate_aligned(start[n], sizeof *combination->b, error),
    };
    if (!combination->column || !combination->a || !combination->b)
        return false;
    for (int i = 0; i < n; i++)
        merge_row(pencil, i, combination);
    return true;
}

void combination_scale(const Combination *combination, const double *rows, const double *columns) {
    for (int i = 0; i < combination->n; i++)
        for (int64_t p = combination->start[i]; p < combination->start[i + 1]; p++) {
            combination->a[p] *= rows[i] * columns[combination->column[p]];
            combination->b[p] *= rows[i] * columns[combination->column[p]];
        }
}

void combination_free(Combination *combination) {
    free(combination->start);
    free(combination->column);
    free(combination->a);
    free(combination->b);
    *combination = (Combination){0};
}
