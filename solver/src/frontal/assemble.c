/* A front lists what its children put off, then its own steps, then its border. A child's rows keep
 * their order in that list, so a lower triangle adds to a lower triangle. */
#include "frontal/assemble.h"

#include <string.h>

/* `spare` gets room for a list as long as the front. */
static bool lay_out(Front *front, Bench *bench, int order, bool is_complex, int **spare,
                    rfeast_error *error) {
    const int parts = is_complex ? 2 : 1;
    const int work_columns = min_int(front->candidates, FRONT_WINDOW) + 1;
    const int stride = order < FRONT_WINDOW ? order : ((order + 7) / 8 | 1) * 8;
    const int64_t size = (int64_t)parts * stride * (order + work_columns + 2);
    /* Fronts grow toward the root, and each new workspace costs fresh pages. */
    if ((size > bench->numbers.size && !scratch_reserve(&bench->numbers, 2 * size, error)) ||
        !scratch_reserve(&bench->names, 2 * (int64_t)order, error))
        return false;
    front->matrix = (Block){order, order, stride, is_complex, bench->numbers.data};
    front->work = block_columns(front->matrix, order, work_columns);
    front->inverse = block_at(front->work, 0, work_columns);
    front->rows = (int *)bench->names.data;
    front->columns = front->is_hermitian ? front->rows : front->rows + order;
    *spare = front->rows + 2 * (int64_t)order;
    /* Only a large front gains from leaving its upper triangle alone. */
    const int step = front->is_hermitian && order >= FRONT_WINDOW ? 1 : order;
    for (int j = 0; j < order; j += step)
        memset(block_at(front->matrix, j, j), 0,
               (size_t)((int64_t)step * stride - j) * (size_t)parts * sizeof(double));
    return true;
}

static inline void add_entry(Block a, int row, int column, double complex weight,
                             double complex value) {
    if (a.is_complex)
        block_set(a, row, column, block_get(a, row, column) + weight * value);
    else
        *block_at(a, row, column) += creal(weight) * creal(value);
}

/* The row and column of one step, from the diagonal on. */
static void add_step(const Assembly *assembly, int step, const int *place, Block a) {
    const FrontalMatrix *matrix = assembly->matrix;
    const int *step_of = assembly->tree->step_of;
    const int i = assembly->tree->unknown[step];
    for (int k = 0; k < 2; k++) {
        const Sparse *rows = &matrix->terms[k];
        const Sparse *adjoint = matrix->is_hermitian ? rows : &assembly->adjoints[k];
        for (int64_t p = adjoint->start[i]; p < adjoint->start[i + 1]; p++)
            if (step_of[adjoint->column[p]] >= step)
                add_entry(a, place[step_of[adjoint->column[p]]], place[step], matrix->weights[k],
                          conj(sparse_value(adjoint, p)));
        for (int64_t p = rows->start[i]; p < rows->start[i + 1] && !matrix->is_hermitian; p++)
            if (step_of[rows->column[p]] > step)
                add_entry(a, place[step], place[step_of[rows->column[p]]], matrix->weights[k],
                          sparse_value(rows, p));
    }
}

static void add_complement(const Front *front, const double *entries, int order,
                           const int *places) {
    const bool is_complex = front->matrix.is_complex;
    for (int j = 0; j < order; j++) {
        double *column = block_at(front->matrix, 0, places[j]);
        int i = front->is_hermitian ? j : 0;
        if (!is_complex) {
#pragma GCC unroll 4
            for (; i < order; i++)
                column[places[i]] += *entries++;
        }
        for (; i < order; i++) {
            column[2 * (int64_t)places[i]] += *entries++;
            column[2 * (int64_t)places[i] + 1] += *entries++;
        }
    }
}

bool assemble_front(const Assembly *assembly, int index, Bench *bench, Front *front,
                    rfeast_error *error) {
    const Tree *tree = assembly->tree;
    const int own = tree_pivots(tree, index);
    const int *border = tree->border + tree->border_start[index];
    int delayed = 0;
    for (int child = tree->first_child[index]; child >= 0; child = tree->sibling[child])
        delayed += assembly->complements[child]->delayed;
    const int order = delayed + own + tree_border(tree, index);
    int *places = NULL;
    *front = (Front){.is_hermitian = assembly->matrix->is_hermitian,
                     .pivoting = assembly->pivoting,
                     .candidates = delayed + own};
    if (!lay_out(front, bench, order, assembly->matrix->is_complex, &places, error))
        return false;
    for (int k = delayed; k < order; k++) {
        const int step = k < front->candidates ? tree->first_step[index] + k - delayed
                                               : border[k - front->candidates];
        front->rows[k] = front->columns[k] = step;
        bench->place[step] = k;
    }
    for (int k = 0; k < own; k++)
        add_step(assembly, tree->first_step[index] + k, bench->place, front->matrix);
    for (int child = tree->first_child[index], next = 0; child >= 0; child = tree->sibling[child]) {
        Complement *complement = assembly->complements[child];
        for (int k = 0; k < complement->delayed; k++, next++) {
            front->rows[next] = complement->names[k];
            front->columns[next] = complement->names[complement->delayed + k];
            places[k] = next;
        }
        for (int k = 0; k < tree_border(tree, child); k++)
            places[complement->delayed + k] =
                bench->place[tree->border[tree->border_start[child] + k]];
        add_complement(front, complement->entries, complement->delayed + tree_border(tree, child),
                       places);
        free(complement);
        assembly->complements[child] = NULL;
    }
    return true;
}

bool assemble_pass_on(const Assembly *assembly, int index, const Front *front,
                      rfeast_error *error) {
    const Block a = front->matrix;
    const int delayed = front->candidates - front->pivots;
    const int64_t order = a.rows - front->pivots;
    const int64_t size =
        block_parts(a) * (front->is_hermitian ? order * (order + 1) / 2 : order * order);
    Complement *complement = assembly->complements[index] = allocate_unset(
        (int64_t)(sizeof *complement / sizeof(double)) + size + delayed, sizeof(double), error);
    if (!complement)
        return false;
    complement->delayed = delayed;
    complement->names = (int *)(complement->entries + size);
    for (int k = 0; k < delayed; k++) {
        complement->names[k] = front->rows[front->pivots + k];
        complement->names[delayed + k] = front->columns[front->pivots + k];
    }
    double *next = complement->entries;
    for (int j = front->pivots; j < a.rows; j++) {
        const int top = front->is_hermitian ? j : front->pivots;
        const size_t count = (size_t)(a.rows - top) * (size_t)block_parts(a);
        memcpy(next, block_at(a, top, j), count * sizeof *next);
        next += count;
    }
    return true;
}
