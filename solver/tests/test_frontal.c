/* The multifrontal factorization, in every field, symmetry and copy of the kernel: its solves
 * against the matrix itself, and its inertia against a known spectrum. */
#include "support.h"

#include "frontal/factors.h"
#include "kernel/kernel.h"
#include "support/parallel.h"

typedef struct {
    bool is_complex, is_hermitian;
    int threads;
} Kind;

typedef struct {
    double backward_error;
    int negatives, domains, largest_front;
    bool is_singular, has_delayed;
} Outcome;

/* A solve leaves out the second half of its rows as far as that is zero. With one entry there, it
 * is zero in all but one domain. */
typedef enum { ALL_LANES, HALF_OF_LANES, FIRST_ROW_WIDER, LAST_ROW_WIDER, FILLINGS } Filling;

static double solve_error(const Factors *factors, const Sparse *terms, double shift,
                          const NarrowKernel *kernel, Filling filling) {
    rfeast_error error;
    Narrow panels[3];
    Random random = {7};
    for (int k = 0; k < 3; k++)
        assert_true(narrow_create(&panels[k], kernel, terms->n, factors->is_complex, &error));
    double *work = calloc((size_t)factors_work_rows(factors), sizeof(double[NARROW]));
    assert_non_null(work);
    narrow_random(panels[0], narrow_lanes(factors->is_complex) / (filling == ALL_LANES ? 1 : 2),
                  &random);
    if (filling >= FIRST_ROW_WIDER)
        narrow_row(panels[0], filling == FIRST_ROW_WIDER ? 0 : terms->n - 1)[NARROW - 1] = 1;
    factors_solve(factors, panels[0], panels[1], work);
    narrow_multiply(terms, panels[1], panels[2]);
    narrow_add(-1, panels[2], 1, panels[0]);
    narrow_add(shift, panels[1], 1, panels[0]);
    const double backward_error = narrow_norm(panels[0]) / narrow_norm(panels[1]);
    for (int k = 0; k < 3; k++)
        narrow_free(&panels[k]);
    free(work);
    return backward_error;
}

/* Of A - shift I. */
static Outcome factor(const Model *model, double shift, Kind kind) {
    rfeast_error error;
    rfeast_matrix *a = matrix_of(model->n, &model->a);
    Sparse terms[] = {*a, {0}};
    const FrontalMatrix matrix = {.terms = terms,
                                  .weights = {1, -shift},
                                  .is_complex = kind.is_complex,
                                  .is_hermitian = kind.is_hermitian};
    const ParallelCall call = parallel_begin_call(kind.threads);
    Tree tree = {0};
    Factors factors = {0};
    if (!sparse_identity(&terms[1], model->n, &error) ||
        !tree_create(&tree, terms, kind.is_hermitian, kind.threads, &error) ||
        !factors_create(&factors, &tree, &matrix, INFINITY, &error))
        fail_msg("%s", error.message);
    Outcome outcome = {
        0, factors.negatives, tree.domains, tree.largest_front, factors.is_singular, false};
    for (int f = 0; factors.fronts && f < tree.fronts; f++)
        outcome.has_delayed |= factors.fronts[f].pivots != tree_pivots(&tree, f);
    for (int k = 0; kernel_available(k / FILLINGS) && !factors.is_singular; k++) {
        const double own =
            solve_error(&factors, terms, shift, kernel_available(k / FILLINGS)->narrow,
                        (Filling)(k % FILLINGS));
        outcome.backward_error = own <= outcome.backward_error ? outcome.backward_error : own;
    }
    factors_free(&factors);
    tree_free(&tree);
    parallel_end_call(call);
    sparse_free(&terms[1]);
    rfeast_matrix_free(a);
    return outcome;
}

/* A unitary diagonal similarity, which keeps the spectrum. */
static void turn_phases(const Model *model) {
    for (Entry *e = model->a.items; e < model->a.items + model->a.count; e++)
        e->value *= cexp(complex_of(0, sin(e->row) - sin(e->column)));
}

/* Next to 4, the diagonal all but vanishes, and pivots of order 1 fail. */
static void a_grid_has_its_inertia_at_any_shift(void **state) {
    enum { SIDE = 90 };
    static double complex truth[SIDE * SIDE];
    static const double shifts[] = {-0.1, 0.7, 3.9991, 9};
    for (int variant = 0; variant < 16; variant++) {
        const Kind kind = {variant & 1, variant & 2, 1 + variant % 3};
        const double shift = shifts[variant / 4];
        Model model = grid_model(SIDE, 0, truth);
        if (kind.is_complex)
            turn_phases(&model);
        const Outcome outcome = factor(&model, shift, kind);
        int below = 0;
        for (int k = 0; k < model.n; k++)
            below += creal(truth[k]) < shift;
        assert_false(outcome.is_singular);
        assert_true(outcome.backward_error < (outcome.has_delayed ? 1e-10 : 1e-13));
        assert_int_equal(outcome.negatives, kind.is_hermitian ? below : 0);
        assert_int_equal(outcome.domains, kind.threads > 1 ? kind.threads : 0);
        assert_true(outcome.has_delayed || variant / 4 != 2);
        model_free(&model);
    }
    (void)state;
}

/* [0 C; C^H 0] has as many negative eigenvalues as positive ones, and no pivot on its diagonal. Its
 * fronts take several windows. */
static void a_zero_diagonal_is_pivoted_round(void **state) {
    enum { HALF = 300 };
    for (int variant = 0; variant < 4; variant++) {
        const Kind kind = {variant & 1, variant & 2, 2};
        Model model = {.n = 2 * HALF};
        Random random = {(uint64_t)variant};
        for (int k = 0; k < 12 * HALF; k++) {
            const int column = HALF + (k < HALF ? k : (int)(HALF * draw(&random)));
            const double complex value =
                complex_of(draw(&random) - 0.5, kind.is_complex * draw(&random));
            put(&model.a, k % HALF, column, value);
            put(&model.a, column, k % HALF, kind.is_hermitian ? conj(value) : draw(&random));
        }
        const Outcome outcome = factor(&model, 0, kind);
        assert_true(outcome.has_delayed && outcome.largest_front > 256);
        assert_true(!outcome.is_singular && outcome.backward_error < 1e-11);
        assert_int_equal(outcome.negatives, kind.is_hermitian ? HALF : 0);
        model_free(&model);
    }
    (void)state;
}

/* A cycle of blocks of order 2, which have the eigenvalues 1 and 1 - 2 * coupling. */
static void put_cycle(Model *model, int blocks, int step, double coupling) {
    for (int k = 0; k < 4 * blocks; k++)
        if (coupling != 0 || k % 2 == k / 2 % 2)
            put(&model->a, model->n + k / 2,
                model->n + (k / 4 + blocks + step) % blocks * 2 + k % 2,
                k % 2 == k / 2 % 2 ? 1 - coupling : coupling);
    model->n += 2 * blocks;
}

/* In a cycle less s I, a chain of m diagonal pivots gives entries of s^-m, which overflow at 0.1.
 * With coupling, partial pivoting takes those pivots too. With cycles in both directions, so does
 * threshold pivoting on the adjoint. */
static void multipliers_do_not_compound_round_a_cycle(void **state) {
    static const double shifts[] = {0.1, 0.75, 0.98, 1.02};
    for (int variant = 0; variant < 24; variant++) {
        const Kind kind = {variant % 2, false, 1 + variant / 2 % 2};
        const int direction = variant % 3 - 1;
        Model model = {0};
        put_cycle(&model, 1500, direction ? direction : 1, direction ? 0.3 : 0);
        if (direction == 0)
            put_cycle(&model, 1500, -1, 0);
        if (kind.is_complex)
            turn_phases(&model);
        const Outcome outcome = factor(&model, shifts[variant / 6], kind);
        assert_true(!outcome.is_singular && outcome.backward_error < 1e-11);
        model_free(&model);
    }
    (void)state;
}

static void a_singular_matrix_is_reported(void **state) {
    Model model = {.n = 7};
    put_tridiagonal(&model.a, model.n, 1, 2, 1);
    assert_true(factor(&model, 2, (Kind){false, true, 1}).is_singular);
    assert_true(factor(&model, 2, (Kind){false, false, 1}).is_singular);
    model_free(&model);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_has_its_inertia_at_any_shift),
        cmocka_unit_test(a_zero_diagonal_is_pivoted_round),
        cmocka_unit_test(multipliers_do_not_compound_round_a_cycle),
        cmocka_unit_test(a_singular_matrix_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
