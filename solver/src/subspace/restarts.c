#include "subspace/restarts.h"

static int columns_after(const Restarts *restarts, int stages) {
    if (stages == 0)
        return restarts->start.rows;
    const Block discarded = restarts->stages[stages - 1].discarded;
    return discarded.rows - discarded.columns;
}

bool restart_create(Restart *stage, const Restarts *restarts, int before, const SchurForm *form,
                    Block c, int kept, rfeast_error *error) {
    const int size = form->t.rows;
    const int entering = columns_after(restarts, before);
    *stage = (Restart){.kept = kept, .is_diagonal = form->is_diagonal};
    if (!block_create(&stage->discarded, size + c.rows, size - kept, c.is_complex, error) ||
        !block_create(&stage->entrance, size + c.rows, entering, c.is_complex, error))
        return false;
    block_copy(block_columns(form->t, kept, size - kept), stage->discarded);
    block_multiply(1, c, block_columns(form->z, kept, size - kept), 0,
                   block_rows(stage->discarded, size, c.rows));
    block_identity(stage->entrance);
    for (int j = 0; j < min_int(entering, size); j++)
        for (int i = 0; i < size; i++)
            block_set(stage->entrance, i, j, conj(block_get(form->z, j, i)));
    return true;
}

void restart_free(Restart *stage) {
    block_free(&stage->discarded);
    block_free(&stage->entrance);
}

bool restarts_append(Restarts *restarts, const SchurForm *form, Block c, int kept,
                     rfeast_error *error) {
    Restart *stages = reallocate(restarts->stages, restarts->count + 1, sizeof *stages, error);
    if (!stages)
        return false;
    restarts->stages = stages;
    const int before = restarts->count++;
    return restart_create(&stages[before], restarts, before, form, c, kept, error);
}

void restarts_free(Restarts *restarts) {
    for (int k = 0; k < restarts->count; k++)
        restart_free(&restarts->stages[k]);
    free(restarts->stages);
    block_free(&restarts->start);
    *restarts = (Restarts){0};
}

static double complex quotient(double complex a, double complex b) {
    return a * conj(b) / squared_modulus(b);
}

/* u = u (mu - t)^-1, by forward substitution. */
static void substitute(Block u, const double complex *mu, Block t, bool is_diagonal) {
    for (int j = 0, order = 1; j < t.columns; j += order) {
        order = schur_starts_couple(t, j) ? 2 : 1;
        if (!is_diagonal && j > 0)
            block_multiply_mixed(block_columns(u, 0, j),
                                 block_rows(block_columns(t, j, order), 0, j), 1,
                                 block_columns(u, j, order));
        for (int i = 0; i < u.rows; i++) {
            const double complex gap = mu[i] - block_get(t, j, j);
            const double complex first = block_get(u, i, j);
            if (order == 1) {
                block_set(u, i, j, quotient(first, gap));
                continue;
            }
            const double complex second = block_get(u, i, j + 1);
            const double above = *block_at(t, j, j + 1);
            const double below = *block_at(t, j + 1, j);
            const double complex determinant = gap * gap - above * below;
            block_set(u, i, j, quotient(first * gap + second * below, determinant));
            block_set(u, i, j + 1, quotient(first * above + second * gap, determinant));
        }
    }
}

static bool follow_stage(const Restart *stage, LeftVectors *left, Random *random,
                         rfeast_error *error) {
    const Block discarded = stage->discarded;
    const int size = stage->kept + discarded.columns;
    const int width = discarded.rows - size;
    Block whole = {0};
    if (!block_create(&whole, left->rows.rows, discarded.rows, true, error))
        return false;
    const Block u1 = block_columns(whole, 0, stage->kept);
    const Block u2 = block_columns(whole, stage->kept, discarded.columns);
    const Block w = block_columns(whole, size, width);
    block_copy(block_columns(left->rows, 0, stage->kept), u1);
    block_copy(block_columns(left->rows, stage->kept, width), w);
    block_random(u2, random);
    for (int j = 0; j < u2.columns; j++)
        for (int i = 0; i < u2.rows; i++)
            *block_at(u2, i, j) *= left->errors ? left->errors[i] : 0;
    block_multiply_mixed(w, block_rows(discarded, size, width), 1, u2);
    if (!stage->is_diagonal)
        block_multiply_mixed(u1, block_rows(discarded, 0, stage->kept), 1, u2);
    substitute(u2, left->mu, restart_t22(stage), stage->is_diagonal);
    const bool ok = block_create(&left->rows, whole.rows, stage->entrance.columns, true, error);
    if (ok)
        block_multiply_mixed(whole, stage->entrance, 0, left->rows);
    block_free(&whole);
    return ok;
}

bool restarts_follow(const Restarts *restarts, int before, const Restart *last, LeftVectors *left,
                     rfeast_error *error) {
    Random random = random_start(0, STREAM_SKETCH);
    Block at_start = {0};
    bool ok = follow_stage(last, left, &random, error);
    for (int k = before - 1; k >= 0 && ok; k--)
        ok = follow_stage(&restarts->stages[k], left, &random, error);
    ok = ok && block_create(&at_start, left->rows.rows, restarts->start.columns, true, error);
    if (ok) {
        block_zero(at_start);
        block_multiply_mixed(left->rows, restarts->start, 1, at_start);
        block_swap(&left->rows, &at_start);
    }
    block_free(&at_start);
    return ok;
}
