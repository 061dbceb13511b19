#include "problem/transversal.h"

#include <cs.h>
#include <string.h>

static bool has_entry(const Request *request, int row, int column) {
    return sparse_find(request->b, row, column) >= 0 || sparse_find(request->a, row, column) >= 0;
}

/* Whether most entries of the rows without a diagonal one have no mirror image. Those of a saddle
 * point have, and its symmetry is worth more than its diagonal. */
static bool has_strayed_rows(const Request *request) {
    const Sparse *const matrices[] = {request->a, request->b};
    int64_t excess = 0;
    for (int i = 0; i < request->a->n; i++)
        for (int which = has_entry(request, i, i) ? 2 : 0; which < 2; which++)
            for (int64_t p = matrices[which]->start[i]; p < matrices[which]->start[i + 1]; p++)
                excess += has_entry(request, matrices[which]->column[p], i) ? -1 : 1;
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

/* CXSparse gives each of its columns in turn the first entry that is free, before it looks for an
 * augmenting path (Duff). So its column k is our row rows[k], with the best entry first, and the
 * rows that have mass come first. `mark` has size n, and starts as zeros. */
static void list_entries(const Request *request, int *rows, int *mark, cs_di *lists) {
    const Sparse *const matrices[] = {request->b, request->a};
    const int n = request->a->n;
    int next = 0;
    for (int turn = 0; turn < 2; turn++)
        for (int i = 0; i < n; i++)
            if (sparse_row_is_empty(request->b, i) == (turn == 1))
                rows[next++] = i;
    lists->p[0] = next = 0;
    for (int k = 0; k < n; lists->p[++k] = next) {
        const int best = best_column(request, rows[k]);
        if (best >= 0)
            mark[lists->i[next++] = best] = k + 1;
        for (int which = 0; which < 2; which++) {
            const Sparse *m = matrices[which];
            for (int64_t p = m->start[rows[k]]; p < m->start[rows[k] + 1]; p++)
                if (mark[m->column[p]] <= k)
                    mark[lists->i[next++] = m->column[p]] = k + 1;
        }
    }
}

/* Row equation[j] is to become row j. There is none for some j if the pencil is singular by its
 * pattern. */
static bool find_equations(const Request *request, int entries, int *equation, bool *is_found,
                           rfeast_error *error) {
    const int n = request->a->n;
    int *rows = allocate(2 * (int64_t)n, sizeof *rows, error);
    cs_di *lists = rows ? cs_di_spalloc(n, n, entries, 0, 0) : NULL;
    if (lists)
        list_entries(request, rows, rows + n, lists);
    int *match = cs_di_maxtrans(lists, 0);
    const bool ok = lists && match;
    *is_found = ok;
    for (int j = 0; j < n && *is_found; j++) {
        *is_found = match[j] >= 0;
        equation[j] = *is_found ? rows[match[j]] : 0;
    }
    cs_di_free(match);
    cs_di_spfree(lists);
    free(rows);
    return ok || FAIL(error, RFEAST_ERROR_MEMORY, "out of memory while ordering the equations");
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
        request->goal->is_hermitian || !has_strayed_rows(request))
        return true;
    const int n = request->a->n;
    const int64_t entries = request->a->start[n] + request->b->start[n];
    bool is_found = false;
    int *equation = allocate(n, sizeof *equation, error);
    const bool ok = equation &&
                    (entries > INT32_MAX ||
                     find_equations(request, (int)entries, equation, &is_found, error)) &&
                    (!is_found || (permute_rows(&transversal->a, request->a, equation, error) &&
                                   permute_rows(&transversal->b, request->b, equation, error)));
    free(equation);
    if (ok && is_found) {
        request->a = &transversal->a;
        request->b = &transversal->b;
    }
    return ok;
}

void transversal_free(Transversal *transversal) {
    sparse_free(&transversal->a);
    sparse_free(&transversal->b);
}
