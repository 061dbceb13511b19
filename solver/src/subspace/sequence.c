#include "subspace/sequence.h"

#include "dense/qr.h"
#include "kernel/vector.h"
#include "support/parallel.h"

/* A pass of Gram-Schmidt that leaves less than this part of a vector is repeated (Daniel, Gragg,
 * Kaufman and Stewart). After MOST_PASSES the vector lies in the span. */
static const double SAFE_PART = 0.7;
enum { MOST_PASSES = 3 };

/* Most of a new vector lies along the last two, which a short pass takes out first. */
enum { NEAR_COLUMNS = 2 };

bool sequence_reserve(Sequence *sequence, int columns, rfeast_error *error) {
    if (columns <= sequence_capacity(sequence))
        return true;
    const bool is_complex = sequence->op->is_complex;
    const int used = sequence->v.data ? sequence->size + 1 : 0;
    Block v = {0};
    Block h = {0};
    const bool ok =
        block_create(&v, sequence->op->pencil->n, columns + 1, is_complex, error) &&
        block_create(&h, columns + 1, columns + 1, is_complex, error) &&
        block_create(&sequence->coefficients, columns + 1, parallel_threads(), is_complex, error);
    if (ok) {
        block_zero(h);
        block_copy(block_columns(sequence->v, 0, used), v);
        block_copy(sequence->h, h);
        block_swap(&v, &sequence->v);
        block_swap(&h, &sequence->h);
    }
    block_free(&v);
    block_free(&h);
    return ok;
}

void sequence_free(Sequence *sequence) {
    block_free(&sequence->v);
    block_free(&sequence->h);
    block_free(&sequence->coefficients);
    free(sequence->polynomial.roots);
    restarts_free(&sequence->restarts);
}

/* Takes the columns from `first` on out of v+, and returns its length. *before is what that was. */
static double take_out(const Sequence *sequence, int first, Block coordinates, double *before) {
    const int count = sequence->size - first;
    const Block v = block_columns(sequence->v, first, count);
    const Block c = block_rows(sequence->coefficients, 0, count);
    vector_project(v, sequence_next(sequence), c);
    const double length = vector_subtract(v, c, sequence_next(sequence));
    block_add(1, block_columns(c, 0, 1), block_rows(coordinates, first, count));
    *before = hypot(length, block_norm(block_columns(c, 0, 1)));
    return length;
}

/* `coordinates` gets those of the vector in X, V and the new v+. */
static void orthonormalize(Sequence *sequence, Block coordinates) {
    const int size = sequence->size;
    double before = 0;
    double length = 0;
    block_zero(coordinates);
    if (size > sequence->locked)
        take_out(sequence, max_int(sequence->locked, size - NEAR_COLUMNS), coordinates, &before);
    for (int pass = 0; pass == 0 || (pass < MOST_PASSES && length < SAFE_PART * before); pass++)
        length = take_out(sequence, 0, coordinates, &before);
    if (size == sequence->v.rows || length < SAFE_PART * before || !isnormal(length))
        length = 0;
    block_scale(length > 0 ? 1 / length : 0, sequence_next(sequence));
    block_set(coordinates, size, 0, length);
    sequence->polynomial.log_scale += log(length);
}

bool sequence_begin(Sequence *sequence, rfeast_error *error) {
    restarts_free(&sequence->restarts);
    sequence->polynomial.degree = 0;
    sequence->polynomial.log_scale = 0;
    if (!block_create(&sequence->restarts.start, sequence->size + 1, 1, sequence->v.is_complex,
                      error))
        return false;
    orthonormalize(sequence, sequence->restarts.start);
    return true;
}

bool sequence_step(Sequence *sequence, rfeast_error *error) {
    rfeast_statistics *statistics = sequence->op->statistics;
    const int last = sequence->size++;
    double mark = clock_seconds();
    if (!operator_apply(sequence->op, block_columns(sequence->v, last, 1), sequence_next(sequence),
                        error))
        return false;
    clock_lap(&mark, &statistics->seconds_filter);
    const Block column = block_rows(block_columns(sequence->h, last, 1), 0, last + 2);
    orthonormalize(sequence, column);
    clock_lap(&mark, &statistics->seconds_project);
    return isfinite(block_norm(column)) ||
           FAIL(error, RFEAST_ERROR_NUMERICAL, "the operator's products overflow");
}

bool sequence_embed(const Sequence *sequence, const SchurForm *of_h, SchurForm *whole,
                    rfeast_error *error) {
    const int locked = sequence->locked;
    const int size = sequence->size;
    const int active = size - locked;
    const Block top = block_rows(sequence->h, 0, locked);
    whole->is_diagonal = sequence->op->is_hermitian;
    if (!block_create(&whole->t, size, size, top.is_complex, error) ||
        !block_create(&whole->z, size, size, top.is_complex, error))
        return false;
    block_zero(whole->t);
    block_identity(whole->z);
    block_copy(block_columns(top, 0, locked), whole->t);
    block_copy(of_h->t, block_rows(block_columns(whole->t, locked, active), locked, active));
    block_copy(of_h->z, block_rows(block_columns(whole->z, locked, active), locked, active));
    if (!whole->is_diagonal && locked > 0 && active > 0)
        block_multiply(1, block_columns(top, locked, active), of_h->z, 0,
                       block_rows(block_columns(whole->t, locked, active), 0, locked));
    return true;
}

/* Keeps the first `kept` Schur vectors of the whole form. Those before `first` stay as they are. */
static bool truncate(Sequence *sequence, const SchurForm *whole, int first, int kept,
                     rfeast_error *error) {
    const int size = sequence->size;
    const Block c = block_rows(block_columns(sequence->coefficients, 0, 1), 0, kept);
    const Block row = {1, kept, 1, c.is_complex, c.data};
    const Block z = block_columns(whole->z, 0, kept);
    double mark = clock_seconds();
    if (!block_rotate(block_columns(sequence->v, first, size - first),
                      block_rows(block_columns(z, first, kept - first), first, size - first),
                      error))
        return false;
    if (kept > 0)
        block_multiply(1, sequence_c(sequence), z, 0, row);
    if (kept < size)
        block_copy(sequence_next(sequence), block_columns(sequence->v, kept, 1));
    sequence->size = kept;
    block_zero(sequence->h);
    block_copy(block_rows(block_columns(whole->t, 0, kept), 0, kept), sequence->h);
    block_copy(row, sequence_c(sequence));
    clock_lap(&mark, &sequence->op->statistics->seconds_project);
    return true;
}

bool sequence_restart(Sequence *sequence, const SchurForm *of_h, int kept, rfeast_error *error) {
    Polynomial *polynomial = &sequence->polynomial;
    SchurForm whole = {0};
    double complex *roots =
        reallocate(polynomial->roots, polynomial->degree + of_h->t.rows, sizeof *roots, error);
    if (!roots)
        return false;
    polynomial->roots = roots;
    for (int k = kept; k < of_h->t.rows; k++)
        roots[polynomial->degree++] = schur_value(of_h->t, k);
    const int columns = sequence->locked + kept;
    const bool ok = sequence_embed(sequence, of_h, &whole, error) &&
                    (whole.is_diagonal || restarts_append(&sequence->restarts, &whole,
                                                          sequence_c(sequence), columns, error)) &&
                    truncate(sequence, &whole, sequence->locked, columns, error);
    schur_form_free(&whole);
    return ok;
}

/* X + v+ c T^-1 = Op X T^-1 is one step of inverse iteration better than X, for no solve. */
static bool purify(const Sequence *sequence, rfeast_error *error) {
    const int count = sequence->size;
    Block work = {0};
    if (!block_create(&work, count, count + 1, sequence->v.is_complex, error))
        return false;
    for (int j = 0; j <= count; j++)
        for (int i = 0; i < count; i++)
            block_set(work, i, j, block_get(sequence->h, j, i));
    const Block factors = block_columns(work, count, 1);
    const bool ok = qr_reduce(work, count, error);
    block_solve_left(work, factors);
    for (int k = 0; k < count && ok && block_norm(factors) < 1; k++)
        block_add(block_get(factors, k, 0), sequence_next(sequence),
                  block_columns(sequence->v, k, 1));
    block_free(&work);
    return ok;
}

bool sequence_lock(Sequence *sequence, SchurForm *whole, const bool *is_kept, rfeast_error *error) {
    int first = 0;
    int kept = 0;
    while (first < sequence->locked && is_kept[first])
        first++;
    if (!schur_form_reorder(whole, is_kept, &kept, error))
        return false;
    if (kept < 0)
        return FAIL(error, RFEAST_ERROR_NUMERICAL,
                    "the wanted Ritz values are too close to the others to be split from them");
    if (!truncate(sequence, whole, first, kept, error) ||
        (sequence->op->is_inverted && kept > 0 && !purify(sequence, error)))
        return false;
    sequence->locked = kept;
    block_zero(sequence_c(sequence));
    return true;
}
