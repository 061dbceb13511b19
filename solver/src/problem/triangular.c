#include "problem/triangular.h"

/* The entries off the diagonal of A and B, by rows or by columns. */
typedef struct {
    const Sparse *matrices[2]; /* the second may be NULL */
} Links;

/* Counts the links in each row, and then in each column. Returns whether any has none. */
static bool count_links(Links rows, int *counts) {
    const int n = rows.matrices[0]->n;
    for (int which = 0; which < 2 && rows.matrices[which]; which++) {
        const Sparse *m = rows.matrices[which];
        for (int i = 0; i < n; i++)
            for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
                counts[i] += m->column[p] != i;
                counts[n + m->column[p]] += m->column[p] != i;
            }
    }
    for (int64_t i = 0; i < 2 * (int64_t)n; i++)
        if (counts[i] == 0)
            return true;
    return false;
}

/* Takes the unknowns whose count is 0, one after another, into the positions from `place` on in
 * steps of `step`. Each lowers the counts of those that `links` lists for it. Returns their number,
 * which is at most `most`. */
static int peel(Triangular *form, Links links, int *counts, int place, int step, int most) {
    int taken = 0;
    for (int i = 0; i < form->a->n && taken < most; i++)
        if (counts[i] == 0 && form->position[i] < 0)
            form->unknown[form->position[i] = place + step * taken++] = i;
    for (int done = 0; done < taken; done++) {
        const int i = form->unknown[place + step * done];
        for (int which = 0; which < 2 && links.matrices[which]; which++) {
            const Sparse *m = links.matrices[which];
            for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
                const int j = m->column[p];
                if (form->position[j] < 0 && --counts[j] == 0 && taken < most)
                    form->unknown[form->position[j] = place + step * taken++] = j;
            }
        }
    }
    return taken;
}

/* Taking a row without links changes no column's count, and the reverse, so one round is enough. */
static bool permute(Triangular *form, int *counts, rfeast_error *error) {
    const int n = form->a->n;
    Sparse columns[2] = {{0}};
    form->unknown = allocate(2 * (int64_t)n, sizeof *form->unknown, error);
    const bool ok = form->unknown && sparse_adjoint(&columns[0], form->a, error) &&
                    (!form->b || sparse_adjoint(&columns[1], form->b, error));
    if (ok) {
        form->position = form->unknown + n;
        for (int i = 0; i < n; i++)
            form->position[i] = -1;
        const Links by_columns = {{&columns[0], form->b ? &columns[1] : NULL}};
        form->end = n - peel(form, by_columns, counts, n - 1, -1, n - 1);
        form->first = peel(form, (Links){{form->a, form->b}}, counts + n, 0, 1, form->end - 1);
        for (int i = 0, next = form->first; i < n; i++)
            if (form->position[i] < 0)
                form->unknown[form->position[i] = next++] = i;
    }
    sparse_free(&columns[0]);
    sparse_free(&columns[1]);
    return ok;
}

static bool is_in_core(const Triangular *form, int unknown) {
    return form->position[unknown] >= form->first && form->position[unknown] < form->end;
}

/* The core keeps the order of its unknowns, so its columns stay sorted. */
static bool copy_core(Triangular *form, const Sparse *matrix, Sparse *core, rfeast_error *error) {
    if (!sparse_allocate(core, form->end - form->first, matrix->start[matrix->n],
                         matrix->im != NULL, error))
        return false;
    int64_t next = 0;
    for (int i = 0; i < matrix->n; i++) {
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int j = matrix->column[p];
            if (!is_in_core(form, i) || !is_in_core(form, j)) {
                form->is_coupled |= i != j;
                continue;
            }
            if (matrix->im)
                core->im[next] = matrix->im[p];
            core->re[next] = matrix->re[p];
            core->column[next++] = form->position[j] - form->first;
        }
        if (is_in_core(form, i))
            core->start[form->position[i] - form->first + 1] = next;
    }
    return true;
}

void triangular_diagonal(const Triangular *form, int position, double complex entries[2]) {
    const Sparse *const matrices[] = {form->a, form->b};
    const int i = form->unknown[position];
    entries[1] = 1;
    for (int which = 0; which < 2 && matrices[which]; which++) {
        const int64_t p = sparse_find(matrices[which], i, i);
        entries[which] = p < 0 ? 0 : sparse_value(matrices[which], p);
    }
}

double complex triangular_value(const Triangular *form, int k) {
    double complex entries[2];
    triangular_diagonal(form, triangular_position(form, k), entries);
    return entries[1] == 0 ? INFINITY : entries[0] / entries[1];
}

static bool check_regular(const Triangular *form, rfeast_error *error) {
    for (int k = 0; k < triangular_count(form); k++) {
        double complex entries[2];
        triangular_diagonal(form, triangular_position(form, k), entries);
        if (entries[0] == 0 && entries[1] == 0)
            return request_fail_as_singular(error);
    }
    return true;
}

bool triangular_eliminate(Triangular *form, Request *request, rfeast_error *error) {
    *form = (Triangular){.a = request->a, .b = request->b};
    if (request->callbacks || request->a->n == 1)
        return true;
    int *counts = allocate(2 * (int64_t)request->a->n, sizeof *counts, error);
    const bool is_all_core = counts && !count_links((Links){{form->a, form->b}}, counts);
    const bool ok =
        is_all_core || (counts && permute(form, counts, error) && check_regular(form, error) &&
                        copy_core(form, form->a, &form->core[0], error) &&
                        (!form->b || copy_core(form, form->b, &form->core[1], error)));
    free(counts);
    if (ok && !is_all_core) {
        request->a = &form->core[0];
        request->b = form->b ? &form->core[1] : NULL;
    }
    return ok;
}

void triangular_free(Triangular *form) {
    free(form->unknown);
    sparse_free(&form->core[0]);
    sparse_free(&form->core[1]);
}
