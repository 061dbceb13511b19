#include "problem/transversal.h"

#include "dense/lapack_call.h"

#include <btf.h>
#include <string.h>

/* The search for a matching is quadratic at worst, so it gives up after this many passes over the
 * entries, and the rows then stay. That costs about a solve, and serves a shuffled Stokes problem
 * of order 120,000. */
static const double MOST_PASSES = 300;

static bool has_entry(const Request *request, int row, int column) {
    return sparse_find(request->b, row, column) >= 0 || sparse_find(request->a, row, column) >= 0;
}

/* Whether most entries of the rows without a diagonal one have no mirror image. Those of a saddle
 * point have, and its symmetry is worth more than its diagonal. */
static bool needs_permutation(const Request *request) {
    const Sparse *const matrices[] = {request->a, request->b};
    int64_t excess = 0;
    for (int i = 0; i < request->a->n; i++)
        for (int which = has_entry(request, i, i) ? 2 : 0; which < 2; which++)
            for (int64_t p = matrices[which]->start[i]; p < matrices[which]->start[i + 1]; p++) {
                const int j = matrices[which]->column[p];
                if (which == 0 || sparse_find(request->a, i, j) < 0)
                    excess += has_entry(request, j, i) ? -1 : 1;
            }
    return excess > 0;
}

/* The column of the row's largest entry in B, or else in A. The diagonal wins a tie, and an empty
 * row has -1. */
static int best_column(const Request *request, int row) {
    const Sparse *m = sparse_row_is_empty(request->b, row) ? request->a : request->b;
    int best = -1;
    double largest = -1;
    for (int64_t p = m->start[row]; p < m->start[row + 1]; p++) {
        const double size = rough_modulus(sparse_value(m, p));
        if (size > largest || (size == largest && m->column[p] == row)) {
            largest = size;
            best = m->column[p];
        }
    }
    return best;
}

/* BTF gives each of its columns in turn the first entry that is free, before it looks for an
 * augmenting path (Duff). So its column k is our row rows[k], with the best entry first, and the
 * rows that have mass come first. `mark` has size n, and starts as zeros. */
static void list_entries(const Request *request, int *rows, int *mark, int *start, int *entries) {
    const Sparse *const matrices[] = {request->b, request->a};
    const int n = request->a->n;
    int next = 0;
    for (int turn = 0; turn < 2; turn++)
        for (int i = 0; i < n; i++)
            if (sparse_row_is_empty(request->b, i) == (turn == 1))
                rows[next++] = i;
    start[0] = next = 0;
    for (int k = 0; k < n; start[++k] = next) {
        const int best = best_column(request, rows[k]);
        if (best >= 0)
            mark[entries[next++] = best] = k + 1;
        for (int which = 0; which < 2; which++) {
            const Sparse *m = matrices[which];
            for (int64_t p = m->start[rows[k]]; p < m->start[rows[k] + 1]; p++)
                if (mark[m->column[p]] <= k)
                    mark[entries[next++] = m->column[p]] = k + 1;
        }
    }
}

/* There is no equation for some unknown if the pencil is singular by its pattern, or the search has
 * given up. */
static bool find_equations(const Request *request, int most_entries, int *equation, bool *is_found,
                           rfeast_error *error) {
    const int n = request->a->n;
    int *rows = allocate(n, sizeof *rows, error);
    int *start = allocate((int64_t)n + 1, sizeof *start, error);
    int *entries = allocate(most_entries, sizeof *entries, error);
    int *work = allocate(5 * (int64_t)n, sizeof *work, error);
    const bool ok = rows && start && entries && work;
    if (ok)
        list_entries(request, rows, work, start, entries);
    *is_found =
        ok && btf_maxtrans(n, n, start, entries, MOST_PASSES, &(double){0}, equation, work) == n;
    for (int j = 0; j < n && *is_found; j++)
        equation[j] = rows[equation[j]];
    free(rows);
    free(start);
    free(entries);
    free(work);
    return ok;
}

static bool permute_rows(Sparse *to, const Sparse *from, const int *equation, rfeast_error *error) {
    if (!sparse_allocate(to, from->n, from->start[from->n], from->im != NULL, error))
        return false;
    for (int j = 0; j < from->n; j++) {
        const int64_t first = from->start[equation[j]];
        const int64_t count = from->start[equation[j] + 1] - first;
        to->start[j + 1] = to->start[j] + count;
        if (count == 0)
            continue;
        memcpy(to->column + to->start[j], from->column + first, (size_t)count * sizeof *to->column);
        memcpy(to->re + to->start[j], from->re + first, (size_t)count * sizeof *to->re);
        if (from->im)
            memcpy(to->im + to->start[j], from->im + first, (size_t)count * sizeof *to->im);
    }
    return true;
}

/* Without B the diagonal is whole. The paper's methods, and a caller who promises a Hermitian
 * pencil, get it as it comes. */
bool transversal_permute(Request *request, Transversal *transversal, rfeast_error *error) {
    *transversal = (Transversal){0};
    if (!request->b || request->options.method != RFEAST_METHOD_AUTO ||
        request->goal->is_hermitian || !needs_permutation(request))
        return true;
    const int n = request->a->n;
    const int64_t entries = request->a->start[n] + request->b->start[n];
    bool is_found = false;
    int *equation = transversal->equation = allocate(n, sizeof *equation, error);
    const bool ok = equation &&
                    (entries > INT32_MAX ||
                     find_equations(request, (int)entries, equation, &is_found, error)) &&
                    (!is_found || (permute_rows(&transversal->a, request->a, equation, error) &&
                                   permute_rows(&transversal->b, request->b, equation, error)));
    if (ok && is_found) {
        request->a = &transversal->a;
        request->b = &transversal->b;
    }
    return ok;
}

/* LAPACK counts rows from 1. */
bool transversal_restore_left(Transversal *transversal, Block y, rfeast_error *error) {
    if (!transversal->a.start || !y.data)
        return true;
    for (int j = 0; j < y.rows; j++)
        transversal->equation[j]++;
    const lapack_int info =
        LAPACKE_zlapmr_work(LAPACK_COL_MAJOR, false, y.rows, y.columns, as_complex(y.data),
                            y.stride, transversal->equation);
    for (int j = 0; j < y.rows; j++)
        transversal->equation[j]--;
    return lapack_check("zlapmr", info, error);
}

void transversal_free(Transversal *transversal) {
    free(transversal->equation);
    sparse_free(&transversal->a);
    sparse_free(&transversal->b);
}
