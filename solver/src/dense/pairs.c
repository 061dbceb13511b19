#include "dense/pairs.h"

#include "dense/qr.h"

bool pairs_create(Pairs *pairs, int rows, int count, bool is_complex, rfeast_error *error) {
    pairs_free(pairs);
    pairs->values = allocate(count, sizeof *pairs->values, error);
    if (!pairs->values || !block_create(&pairs->vectors, rows, count, is_complex, error))
        return false;
    pairs->count = pairs->singles = count;
    return true;
}

void pairs_free(Pairs *pairs) {
    free(pairs->values);
    block_free(&pairs->vectors);
    *pairs = (Pairs){0};
}

/* Vector `index` is the sum of this multiple of each of its columns. */
static double complex column_factor(const Pairs *pairs, int index, int column) {
    const int first = min_int(index, pairs_partner(pairs, index));
    return column == first ? 1 : complex_of(0, index == first ? 1 : -1);
}

double complex pairs_dot(const Pairs *x, int j, const Pairs *y, int k) {
    const int j_partner = pairs_partner(x, j);
    const int k_partner = pairs_partner(y, k);
    double complex sum = 0;
    for (int p = min_int(j, j_partner); p <= max_int(j, j_partner); p++)
        for (int q = min_int(k, k_partner); q <= max_int(k, k_partner); q++)
            sum += conj(column_factor(x, j, p)) * column_factor(y, k, q) *
                   block_dot(block_columns(x->vectors, p, 1), block_columns(y->vectors, q, 1));
    return sum;
}

void pairs_normalize(const Pairs *pairs) {
    for (int k = 0; k < pairs->count; k += k < pairs->singles ? 1 : 2) {
        const Block vector = block_columns(pairs->vectors, k, k < pairs->singles ? 1 : 2);
        block_scale(1 / block_norm(vector), vector);
    }
}

bool pairs_select(Pairs *selected, const Pairs *pairs, const bool *keep, rfeast_error *error) {
    int count = 0;
    for (int k = 0; k < pairs->count; k++)
        count += keep[k];
    if (!pairs_create(selected, pairs->vectors.rows, count, pairs->vectors.is_complex, error))
        return false;
    selected->singles = 0;
    for (int k = 0, next = 0; k < pairs->count; k++) {
        if (!keep[k])
            continue;
        selected->singles += k < pairs->singles;
        selected->values[next] = pairs->values[k];
        block_copy(block_columns(pairs->vectors, k, 1),
                   block_columns(selected->vectors, next++, 1));
    }
    return true;
}

bool pairs_lift(Pairs *lifted, Block basis, const Pairs *pairs, rfeast_error *error) {
    if (!pairs_create(lifted, basis.rows, pairs->count, basis.is_complex, error))
        return false;
    lifted->singles = pairs->singles;
    for (int k = 0; k < pairs->count; k++)
        lifted->values[k] = pairs->values[k];
    block_multiply(1, basis, pairs->vectors, 0, lifted->vectors);
    return true;
}

bool pairs_invert(const Pairs *pairs, Block rows, rfeast_error *error) {
    const int count = pairs->count;
    Block work = {0};
    if (!block_create(&work, count, 2 * count, true, error))
        return false;
    const Block inverse = block_columns(work, count, count);
    block_identity(inverse);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            block_set(work, i, j, pairs_entry(pairs, i, j));
    const bool ok = qr_reduce(work, count, error);
    block_solve_left(work, inverse);
    block_zero(rows);
    block_copy(inverse, rows);
    block_free(&work);
    return ok;
}
