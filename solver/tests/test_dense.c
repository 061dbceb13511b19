/* The dense routines that are our own, by their defining equations. CTest runs it once for each
 * instruction set. */
#include "support.h"

#include "dense/dense_kernel.h"
#include "dense/eigen.h"
#include "dense/qr.h"
#include "dense/schur_form.h"
#include "support/parallel.h"

#include <float.h>

static rfeast_error error;
static Random generator = {7};

static Block random_block(int rows, int columns, bool is_complex) {
    Block block = {0};
    assert_true(block_create(&block, rows, columns, is_complex, &error));
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < rows; i++)
            block_set(block, i, j, complex_of(draw(&generator) - 0.5, draw(&generator) - 0.5));
    return block;
}

static Block copy_of(Block from) {
    Block copy = {0};
    assert_true(block_create(&copy, from.rows, from.columns, from.is_complex, &error));
    block_copy(from, copy);
    return copy;
}

static double complex entry_of(Block a, bool takes_adjoint, int i, int j) {
    return takes_adjoint ? conj(block_get(a, j, i)) : block_get(a, i, j);
}

static int draw_order(int most) {
    return (int)(most * pow(draw(&generator), 2));
}

/* The block that c is a part of shows any entry that is written outside it. */
static void products_match_their_sums(void **state) {
    for (int k = 0; k < 160; k++) {
        const bool is_complex = k & 1;
        const int rows = 1 + draw_order(k % 40 < 2 ? 700 : 50);
        const int columns = 1 + draw_order(k % 40 >= 38 ? 700 : 30);
        const int inner = draw_order(300);
        Product product = {.alpha = -1.5,
                           .beta = k & 8 ? 0.5 : 0,
                           .takes_adjoint_a = k & 2,
                           .takes_adjoint_b = k & 4};
        product.a = random_block(k & 2 ? inner : rows, k & 2 ? rows : inner, is_complex);
        product.b = random_block(k & 4 ? columns : inner, k & 4 ? inner : columns, is_complex);
        Block whole = random_block(rows + 2, columns + 1, is_complex);
        Block expected = copy_of(whole);
        product.c = block_part(whole, 1, 0, rows, columns);
        for (int j = 0; j < columns; j++)
            for (int i = 0; i < rows; i++) {
                double complex sum = 0;
                for (int p = 0; p < inner; p++)
                    sum += entry_of(product.a, k & 2, i, p) * entry_of(product.b, k & 4, p, j);
                block_set(expected, i + 1, j,
                          product.alpha * sum + product.beta * block_get(product.c, i, j));
            }
        if (product.beta == 0)
            block_set(product.c, 0, 0, NAN);
        product_run(&product);
        block_add(-1, expected, whole);
        assert_true(block_norm(whole) < 1e-14 * block_norm(expected));
        block_free(&product.a);
        block_free(&product.b);
        block_free(&whole);
        block_free(&expected);
    }
    (void)state;
}

/* |a x - y b|, in units of the largest entry of a. */
static double mismatch(Block a, Block x, Block y, Block b) {
    Block rest = random_block(a.rows, x.columns, a.is_complex);
    block_multiply(1, a, x, 0, rest);
    block_multiply(-1, y, b, 1, rest);
    const double scale = block_unit_scale(a);
    block_scale(scale, rest);
    const double size = block_norm(rest);
    block_free(&rest);
    return size;
}

static void assert_orthonormal(Block q) {
    Block gram = random_block(q.columns, q.columns, q.is_complex);
    block_project(q, q, gram);
    for (int k = 0; k < q.columns; k++)
        *block_at(gram, k, k) -= 1;
    assert_true(block_norm(gram) < 50 * DBL_EPSILON * q.rows);
    block_free(&gram);
}

typedef enum { RANDOM, GRADED, CYCLIC, JORDAN, REPEATED, SKEW, RANK_ONE, TINY, ZERO, KINDS } Kind;

static double complex entry_by_kind(Kind kind, Block a, int i, int j) {
    const int n = a.rows;
    switch (kind) {
    case GRADED:
        return block_get(a, i, j) * pow(1e-30, (double)(i + j) / n);
    case CYCLIC:
        return i == (j + 1) % n;
    case JORDAN:
        return i == j + 1 ? 1 : i == j ? 0.5 * (n % 2) : 0;
    case REPEATED:
        return i == j ? 1 : i == (j ^ 1) ? i - j : 1e-17 * block_get(a, i, j);
    case SKEW:
        return abs(i - j) == 1 ? i - j : 0;
    case RANK_ONE:
        return sin(i + 1.0) * cos(j);
    case TINY:
        return 1e-200 * block_get(a, i, j);
    default:
        return kind == ZERO ? 0 : block_get(a, i, j);
    }
}

static Block matrix_by_kind(Kind kind, int n, bool is_complex) {
    const Block a = random_block(n, n, is_complex);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            block_set(a, i, j, entry_by_kind(kind, a, i, j));
    return a;
}

static void assert_schur_form(Block a, const SchurForm *form) {
    const Block t = form->t;
    assert_orthonormal(form->z);
    assert_true(mismatch(a, form->z, form->z, t) < 50 * DBL_EPSILON * pow(a.rows, 1.5));
    for (int j = 0; j < t.columns; j++) {
        const bool is_couple = schur_starts_couple(t, j);
        for (int i = j + 1 + is_couple; i < t.rows; i++)
            assert_true(block_get(t, i, j) == 0);
        if (!is_couple)
            continue;
        assert_false(schur_starts_couple(t, j + 1));
        assert_true(*block_at(t, j, j) == *block_at(t, j + 1, j + 1));
        assert_true(*block_at(t, j, j + 1) != 0);
        assert_true((*block_at(t, j, j + 1) > 0) != (*block_at(t, j + 1, j) > 0));
    }
}

static void assert_eigenvectors(Block a, const Pairs *pairs, bool are_left) {
    const double scale = block_unit_scale(a);
    for (int k = 0; k < a.rows; k += 1 + a.rows / 40) {
        double squares = 0;
        for (int i = 0; i < a.rows; i++) {
            const double complex value = are_left ? conj(pairs->values[k]) : pairs->values[k];
            double complex sum = -value * pairs_entry(pairs, i, k);
            for (int j = 0; j < a.rows; j++)
                sum += entry_of(a, are_left, i, j) * pairs_entry(pairs, j, k);
            squares += squared_modulus(scale * sum);
        }
        assert_true(fabs(creal(pairs_dot(pairs, k, pairs, k)) - 1) < 1e-13);
        assert_true(sqrt(squares) < 50 * DBL_EPSILON * a.rows);
    }
}

static void check_eigenproblem(Kind kind, int n, bool is_complex) {
    Block a = matrix_by_kind(kind, n, is_complex);
    Block spent = copy_of(a);
    SchurForm form = {0};
    Pairs sides[2] = {{0}};
    bool *is_first = allocate(n, sizeof *is_first, &error);
    assert_true(is_first && schur_form_create(&form, a, false, &error));
    assert_schur_form(a, &form);
    double complex trace = 0;
    int count = 0;
    for (int k = 0; k < n; k++) {
        is_first[k] =
            k > 0 && schur_starts_couple(form.t, k - 1) ? is_first[k - 1] : draw(&generator) < 0.4;
        trace += is_first[k] ? schur_value(form.t, k) : 0;
    }
    assert_true(schur_form_reorder(&form, is_first, &count, &error));
    assert_schur_form(a, &form);
    assert_true(count >= 0 || kind != RANDOM);
    for (int k = 0; k < count; k++)
        trace -= schur_value(form.t, k);
    assert_true(count < 0 || cabs(trace) * block_unit_scale(a) < 1e-10);
    assert_true(eigen_general(spent, NULL, &sides[0], &sides[1], &error));
    for (int side = 0; side < 2; side++) {
        assert_eigenvectors(a, &sides[side], side);
        pairs_free(&sides[side]);
    }
    free(is_first);
    schur_form_free(&form);
    block_free(&a);
    block_free(&spent);
}

static void eigenproblems_are_solved_stably(void **state) {
    static const int orders[] = {1, 2, 3, 4, 7, 30, 31, 32, 81, 130};
    for (size_t k = 0; k < sizeof orders / sizeof *orders; k++)
        for (int kind = 0; kind < 2 * KINDS; kind++)
            check_eigenproblem((Kind)(kind / 2), orders[k], kind % 2);
    const ParallelCall call = parallel_begin_call(2);
    check_eigenproblem(RANDOM, 330, false);
    check_eigenproblem(RANDOM, 230, true);
    parallel_end_call(call);
    (void)state;
}

static void check_qr(int rows, int columns, bool is_complex) {
    Block a = random_block(rows, columns + 3, is_complex);
    Block r = copy_of(a);
    Block q = copy_of(block_columns(a, 0, columns));
    assert_true(qr_reduce(r, columns, &error) && qr_orthonormalize(&q, &error));
    assert_orthonormal(q);
    assert_true(block_norm(block_part(r, columns, 0, rows - columns, columns)) == 0);
    Block projected = random_block(columns, columns + 3, is_complex);
    block_project(q, a, projected);
    block_add(-1, block_rows(r, 0, columns), projected);
    assert_true(block_norm(projected) < 1e-13 * block_norm(a));
    block_solve_right(r, block_columns(a, 0, columns));
    block_add(-1, q, block_columns(a, 0, columns));
    assert_true(block_norm(block_columns(a, 0, columns)) < 1e-11);
    block_copy(block_rows(r, 0, columns), projected);
    block_solve_left(r, projected);
    for (int k = 0; k < columns; k++)
        *block_at(projected, k, k) -= 1;
    assert_true(block_norm(block_columns(projected, 0, columns)) < 1e-11);
    block_free(&a);
    block_free(&r);
    block_free(&q);
    block_free(&projected);
}

static void qr_and_triangular_solves_agree(void **state) {
    const ParallelCall call = parallel_begin_call(2);
    for (int k = 0; k < 40; k++) {
        const int columns = 1 + draw_order(200);
        check_qr(columns + 10 + draw_order(300), columns, k % 2);
    }
    parallel_end_call(call);
    (void)state;
}

/* The columns cancel down to a rank of 20, which downdated lengths alone would miss. */
static void pivoting_reveals_the_rank(void **state) {
    enum { N = 60, RANK = 20 };
    for (int k = 0; k < 2; k++) {
        Block left = random_block(N, RANK, k);
        Block right = random_block(RANK, N, k);
        Block a = random_block(N, N, k);
        int pivots[N];
        for (int j = 0; j < RANK; j++)
            block_scale(pow(0.3, j), block_columns(left, j, 1));
        block_multiply(1, left, right, 0, a);
        Block r = copy_of(a);
        assert_true(qr_reduce_pivoted(r, N, pivots, &error));
        for (int j = 0; j < N; j++) {
            const double pivot = cabs(block_get(r, j, j));
            assert_true(j < RANK ? pivot > 1e-13 : pivot < 1e-14);
            assert_true(j == 0 || pivot < 1.001 * cabs(block_get(r, j - 1, j - 1)));
            assert_true(fabs(block_norm(block_columns(r, j, 1)) -
                             block_norm(block_columns(a, pivots[j], 1))) < 1e-14);
        }
        block_free(&left);
        block_free(&right);
        block_free(&a);
        block_free(&r);
    }
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(products_match_their_sums),
                                       cmocka_unit_test(eigenproblems_are_solved_stably),
                                       cmocka_unit_test(qr_and_triangular_solves_agree),
                                       cmocka_unit_test(pivoting_reveals_the_rank)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
