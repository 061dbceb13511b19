#include "dense/schur_form.h"

#include "dense/eigen.h"
#include "dense/lapack_call.h"
#include "dense/qr_algorithm.h"

static bool diagonalize(SchurForm *form, rfeast_error *error) {
    double *values = allocate(form->t.rows, sizeof *values, error);
    block_swap(&form->t, &form->z);
    const bool ok = values && eigen_hermitian(form->z, values, error);
    block_zero(form->t);
    for (int k = 0; k < form->t.rows && ok; k++)
        block_set(form->t, k, k, values[k]);
    free(values);
    return ok;
}

static bool start_form(SchurForm *form, Block h, bool is_diagonal, rfeast_error *error) {
    form->is_diagonal = is_diagonal;
    if (!block_create(&form->t, h.rows, h.rows, h.is_complex, error) ||
        !block_create(&form->z, h.rows, h.rows, h.is_complex, error))
        return false;
    block_copy(h, form->t);
    return true;
}

bool schur_form_create(SchurForm *form, Block h, bool is_hermitian, rfeast_error *error) {
    return start_form(form, h, is_hermitian, error) &&
           (h.rows == 0 ||
            (is_hermitian ? diagonalize(form, error) : qr_algorithm(form->t, form->z, error)));
}

bool schur_form_copy(SchurForm *copy, const SchurForm *form, rfeast_error *error) {
    if (!start_form(copy, form->t, form->is_diagonal, error))
        return false;
    block_copy(form->z, copy->z);
    return true;
}

void schur_form_free(SchurForm *form) {
    block_free(&form->t);
    block_free(&form->z);
}

/* LAPACK gives a couple's block equal entries on its diagonal. */
double complex schur_value(Block t, int k) {
    const int first = k > 0 && schur_starts_couple(t, k - 1) ? k - 1 : k;
    if (!schur_starts_couple(t, first))
        return block_get(t, k, k);
    const double imaginary =
        sqrt(fabs(*block_at(t, first, first + 1))) * sqrt(fabs(*block_at(t, first + 1, first)));
    return complex_of(*block_at(t, k, k), k == first ? imaginary : -imaginary);
}

static bool permute(SchurForm *form, const bool *is_first, int *count, rfeast_error *error) {
    SchurForm former = {0};
    const bool ok = schur_form_copy(&former, form, error);
    int next = 0;
    for (int pass = 0; pass < 2 && ok; pass++) {
        *count = next;
        for (int k = 0; k < former.t.rows; k++)
            if (is_first[k] == (pass == 0)) {
                block_set(form->t, next, next, block_get(former.t, k, k));
                block_copy(block_columns(former.z, k, 1), block_columns(form->z, next++, 1));
            }
    }
    schur_form_free(&former);
    return ok;
}

bool schur_form_reorder(SchurForm *form, const bool *is_first, int *count, rfeast_error *error) {
    const Block t = form->t;
    const Block z = form->z;
    const int n = t.rows;
    if (form->is_diagonal || n == 0)
        return permute(form, is_first, count, error);
    double *numbers = allocate(3 * (int64_t)n + 2, sizeof *numbers, error);
    lapack_logical *is_selected = allocate(n, sizeof *is_selected, error);
    bool ok = numbers && is_selected;
    for (int k = 0; k < n && ok; k++)
        is_selected[k] = is_first[k];
    if (ok) {
        double unused[2] = {0};
        lapack_int integers[1] = {0};
        lapack_int dimension = 0;
        double *work = numbers + 2 * (int64_t)n;
        const lapack_int info =
            t.is_complex
                ? LAPACKE_ztrsen_work(LAPACK_COL_MAJOR, 'N', 'V', is_selected, n,
                                      as_complex(t.data), t.stride, as_complex(z.data), z.stride,
                                      as_complex(numbers), &dimension, unused, unused + 1,
                                      as_complex(work), 1)
                : LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', is_selected, n, t.data, t.stride,
                                      z.data, z.stride, numbers, numbers + n, &dimension, unused,
                                      unused + 1, work, n, integers, 1);
        *count = info == 1 ? -1 : dimension;
        ok = info == 1 || lapack_check("xTRSEN", info, error);
    }
    free(numbers);
    free(is_selected);
    return ok;
}

/* Columns k and k + 1 times the unitary matrix whose first column is (c, s). */
static void rotate_columns(Block a, int k, double complex c, double complex s) {
    for (int i = 0; i < a.rows; i++) {
        const double complex first = block_get(a, i, k);
        const double complex second = block_get(a, i, k + 1);
        block_set(a, i, k, first * c + second * s);
        block_set(a, i, k + 1, second * conj(c) - first * conj(s));
    }
}

/* A couple's block [a, p; q, a] has the eigenvector (p, i w) for its eigenvalue a + i w. */
static void split_couple(const SchurForm *form, int k, double complex value) {
    const Block t = form->t;
    const double above = creal(block_get(t, k, k + 1));
    const double length = hypot(above, cimag(value));
    const double complex c = above / length;
    const double complex s = complex_of(0, cimag(value) / length);
    rotate_columns(block_rows(t, 0, k + 2), k, c, s);
    rotate_columns(form->z, k, c, s);
    for (int j = k; j < t.columns; j++) {
        const double complex first = block_get(t, k, j);
        const double complex second = block_get(t, k + 1, j);
        block_set(t, k, j, conj(c) * first + conj(s) * second);
        block_set(t, k + 1, j, c * second - s * first);
    }
    block_set(t, k, k, value);
    block_set(t, k + 1, k, 0);
    block_set(t, k + 1, k + 1, conj(value));
}

bool schur_form_make_complex(SchurForm *form, rfeast_error *error) {
    SchurForm own = {0};
    if (form->t.is_complex)
        return true;
    const bool ok = block_create_complex(&own.t, form->t, error) &&
                    block_create_complex(&own.z, form->z, error);
    for (int k = 0; k < form->t.rows && ok; k++)
        if (schur_starts_couple(form->t, k))
            split_couple(&own, k, schur_value(form->t, k));
    schur_form_free(form);
    *form = own;
    return ok;
}

bool schur_eigenvectors(Block t, const bool *is_chosen, Block *right, Block *left,
                        rfeast_error *error) {
    const int n = t.rows;
    int count = 0;
    lapack_logical *is_selected = allocate(n, sizeof *is_selected, error);
    double *work = allocate(5 * (int64_t)n, sizeof *work, error);
    for (int k = 0; k < n && is_selected; k++)
        count += is_selected[k] = is_chosen[k];
    lapack_int made = 0;
    const bool ok =
        is_selected && work && block_create(right, n, count, true, error) &&
        block_create(left, n, count, true, error) &&
        (count == 0 ||
         lapack_check("xTREVC",
                      LAPACKE_ztrevc_work(LAPACK_COL_MAJOR, 'B', 'S', is_selected, n,
                                          as_complex(t.data), t.stride, as_complex(left->data),
                                          left->stride, as_complex(right->data), right->stride,
                                          count, &made, as_complex(work), work + 4 * (int64_t)n),
                      error));
    free(is_selected);
    free(work);
    return ok;
}

/* By halves, which leaves most of the work to products. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the order. */
void schur_solve_shifted(Block t, const double complex *shifts, int width, Block x) {
    enum { SMALL_ORDER = 8 };
    const int half = t.rows / 2;
    const int rest = t.rows - half;
    if (t.rows > SMALL_ORDER) {
        const Block last = block_columns(t, half, rest);
        schur_solve_shifted(block_rows(last, half, rest), shifts, width, block_rows(x, half, rest));
        block_multiply(1, block_rows(last, 0, half), block_rows(x, half, rest), 1,
                       block_rows(x, 0, half));
        schur_solve_shifted(block_rows(block_columns(t, 0, half), 0, half), shifts, width,
                            block_rows(x, 0, half));
        return;
    }
    for (int k = 0; k < x.columns; k++)
        for (int j = t.rows - 1; j >= 0; j--) {
            const double complex gap = shifts[k / width] - block_get(t, j, j);
            const double complex entry = block_get(x, j, k) * conj(gap) / squared_modulus(gap);
            block_set(x, j, k, entry);
            for (int i = 0; i < j; i++)
                block_set(x, i, k, block_get(x, i, k) + block_get(t, i, j) * entry);
        }
}
