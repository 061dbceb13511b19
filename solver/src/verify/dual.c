#include "verify/dual.h"

#include "subspace/residual.h"
#include "verify/standing.h"

#include "dense/qr.h"

#include <float.h>

/* Which entries of Y^H B X are made those of I. Mixing in the left vector of another eigenvalue
 * costs residual in proportion to the gap, so on an ill-conditioned pencil only a cluster can
 * afford it. */
typedef enum { MIX_ALL, MIX_CLUSTERS, MIX_NONE } Mixing;

/* Y^H B X may differ from I by this. An entry between two clusters is their residuals over their
 * gap, times a condition, so it is taken relative to |y| |Bx| where that is larger than 1. */
static const double DUALITY_TOLERANCE = 1e-6;

/* Only X and Y are held whole. Their images are made so many columns, or rows, at a time. */
enum { COLUMNS_AT_ONCE = 2 * PANEL_WIDTH, ROWS_AT_ONCE = 512 };

/* The two blocks, two images and the threads' panels, in complex columns; and the small matrices.
 */
static double bytes_needed(const Run *run, int count) {
    const double columns = 2.0 * count + 2 * COLUMNS_AT_ONCE + PANEL_WIDTH * run->workspace.threads;
    return sizeof(double complex) * (run->pencil->n * columns + 4.0 * count * count);
}

bool dual_start(Dual *dual, const Run *run, const Result *result, rfeast_error *error) {
    const int n = run->pencil->n;
    dual->errors = allocate(result->count, sizeof *dual->errors, error);
    if (!dual->errors ||
        !problem_has_room(run->problem, bytes_needed(run, result->count), "for the left vectors",
                          error) ||
        !block_create(&dual->x, n, result->count, true, error) ||
        !pairs_create(&dual->left, n, result->count, true, error))
        return false;
    for (int k = 0; k < result->count; k++) {
        const rfeast_pair *pair = &result->items[k].pair;
        result_vector(result, k, (double complex *)block_at(dual->x, 0, k));
        dual->left.values[k] = conj(complex_from_api(pair->value));
        /* The paper's methods estimate no error. */
        dual->errors[k] =
            isnan(pair->error) ? run->options.tolerance * region_reach(&run->region) : pair->error;
    }
    return true;
}

void dual_free(Dual *dual) {
    block_free(&dual->x);
    pairs_free(&dual->left);
    free(dual->errors);
}

bool dual_measure(const Dual *dual, Run *run, bool *fits, rfeast_error *error) {
    Residual *residuals = NULL;
    const bool ok = residuals_measure(&run->workspace, &dual->left, &residuals, error);
    const double tolerance = fmax(run->options.tolerance, FLOOR_ROUNDINGS * DBL_EPSILON);
    for (int k = 0; k < dual->left.count && ok; k++)
        fits[k] = residuals[k].b_length > 0 && residuals[k].backward <= tolerance;
    free(residuals);
    return ok;
}

/* Creates (B^H Y)^H X. The run's B is the adjoint. */
static bool find_gram(const Dual *dual, Run *run, Block *gram, rfeast_error *error) {
    const Block y = dual->left.vectors;
    Block image = {0};
    bool ok = block_create(&image, y.rows, COLUMNS_AT_ONCE, true, error) &&
              block_create(gram, y.columns, y.columns, true, error);
    for (int first = 0; first < y.columns && ok; first += COLUMNS_AT_ONCE) {
        const Block some = block_columns(image, 0, min_int(COLUMNS_AT_ONCE, y.columns - first));
        ok = pencil_multiply(&run->workspace, MATRIX_B, block_columns(y, first, some.columns), some,
                             error);
        block_project(some, dual->x, block_rows(*gram, first, some.columns));
    }
    block_free(&image);
    return ok;
}

static bool are_in_cluster(const Dual *dual, int j, int k) {
    return j == k ||
           cabs(dual->left.values[j] - dual->left.values[k]) <= dual->errors[j] + dual->errors[k];
}

/* Leaves G^-H in the right half of `work`, for the chosen entries G of `gram`. */
static bool invert_gram(const Dual *dual, Block gram, Mixing mixing, Block work,
                        rfeast_error *error) {
    const int m = gram.rows;
    const Block inverse = block_columns(work, m, m);
    block_zero(work);
    for (int j = 0; j < m; j++) {
        for (int k = 0; k < m; k++)
            if (j == k || mixing == MIX_ALL ||
                (mixing == MIX_CLUSTERS && are_in_cluster(dual, j, k)))
                block_set(work, k, j, conj(block_get(gram, j, k)));
        block_set(inverse, j, j, 1);
    }
    const bool ok = qr_reduce(work, m, error);
    if (ok)
        block_solve_left(work, inverse);
    return ok;
}

static bool check_duality(const Dual *dual, Run *run, bool *is_dual, rfeast_error *error) {
    Block gram = {0};
    const bool ok = find_gram(dual, run, &gram, error);
    *is_dual = true;
    for (int j = 0; j < gram.rows && ok; j++) {
        const double size = run->pencil->weighted_norm[MATRIX_B] *
                            block_norm(block_columns(dual->left.vectors, j, 1));
        for (int k = 0; k < gram.rows; k++)
            *is_dual &= cabs(block_get(gram, j, k) - (j == k)) <=
                        DUALITY_TOLERANCE * (are_in_cluster(dual, j, k) ? 1 : fmax(1, size));
    }
    block_free(&gram);
    return ok;
}

static bool is_real(Block column) {
    for (int i = 0; i < column.rows; i++)
        if (cimag(block_get(column, i, 0)) != 0)
            return false;
    return true;
}

/* On a real pencil, the real part of y is dual to a real x too. */
static void make_real(const Dual *dual, const Run *run) {
    for (int k = 0; k < dual->left.count && !run->pencil->is_complex; k++) {
        const Block y = block_columns(dual->left.vectors, k, 1);
        if (cimag(dual->left.values[k]) == 0 && is_real(block_columns(dual->x, k, 1)))
            for (int i = 0; i < y.rows; i++)
                block_set(y, i, 0, creal(block_get(y, i, 0)));
    }
}

/* How many of the vectors Y `mixer` would miss the tolerance. */
static bool count_misfits(const Dual *dual, Run *run, Block mixer, int *misfits,
                          rfeast_error *error) {
    Block mixed = {0};
    bool ok = block_create(&mixed, dual->x.rows, COLUMNS_AT_ONCE, true, error);
    *misfits = 0;
    for (int first = 0; first < mixer.columns && ok; first += COLUMNS_AT_ONCE) {
        const int count = min_int(COLUMNS_AT_ONCE, mixer.columns - first);
        const Dual some = {
            .x = block_columns(dual->x, first, count),
            .left = {count, count, dual->left.values + first, block_columns(mixed, 0, count)}};
        bool fits[COLUMNS_AT_ONCE];
        block_multiply(1, dual->left.vectors, block_columns(mixer, first, count), 0,
                       some.left.vectors);
        make_real(&some, run);
        ok = dual_measure(&some, run, fits, error);
        for (int k = 0; k < count && ok; k++)
            *misfits += !fits[k];
    }
    block_free(&mixed);
    return ok;
}

static bool mix(Block y, Block mixer, rfeast_error *error) {
    Block product = {0};
    if (!block_create(&product, ROWS_AT_ONCE, y.columns, true, error))
        return false;
    for (int first = 0; first < y.rows; first += ROWS_AT_ONCE) {
        const Block some = block_rows(y, first, min_int(ROWS_AT_ONCE, y.rows - first));
        block_multiply(1, some, mixer, 0, block_rows(product, 0, some.rows));
        block_copy(block_rows(product, 0, some.rows), some);
    }
    block_free(&product);
    return true;
}

/* The left vectors become Y G^-H, with the widest mixing that leaves all within the tolerance. */
static bool scale(Dual *dual, Run *run, int *misfits, bool *is_dual, rfeast_error *error) {
    const int m = dual->left.count;
    Block gram = {0};
    Block work = {0};
    bool ok = find_gram(dual, run, &gram, error) && block_create(&work, m, 2 * m, true, error);
    *misfits = 1;
    for (int mixing = MIX_ALL; ok && *misfits > 0 && mixing <= MIX_NONE; mixing++)
        ok = invert_gram(dual, gram, (Mixing)mixing, work, error) &&
             count_misfits(dual, run, block_columns(work, m, m), misfits, error);
    ok = ok && mix(dual->left.vectors, block_columns(work, m, m), error);
    make_real(dual, run);
    block_free(&gram);
    block_free(&work);
    return ok && check_duality(dual, run, is_dual, error);
}

/* The pair was placed by its former error, so a larger one must not carry it across the boundary.
 */
static void raise_error(const Run *run, Result *result, rfeast_pair *pair, double error) {
    const double complex value = complex_from_api(pair->value);
    if (!(error > pair->error))
        return;
    pair->error = error;
    if (result->goal.count > 0 || region_distance(&result->goal.region, value) < -error)
        return;
    pair->flags |= RFEAST_PAIR_ON_BOUNDARY;
    if (result->status.code == STATUS_CONVERGED &&
        error > standing_largest_excuse(run->problem, value))
        status_set(&result->status, STATUS_INCOMPLETE,
                   "its left vector shows that the eigenvalue %.10g%+.3gi may lie outside the "
                   "region; move the boundary away from it",
                   creal(value), cimag(value));
}

/* To first order, the error of an eigenvalue is y^H (A - lambda B) x. The estimate from the probes
 * is raised where it falls short of that. */
static bool check_errors(const Dual *dual, Run *run, Result *result, rfeast_error *error) {
    const Block y = dual->left.vectors;
    Block ay = {0};
    Block by = {0};
    bool ok = block_create(&ay, y.rows, COLUMNS_AT_ONCE, true, error) &&
              block_create(&by, y.rows, COLUMNS_AT_ONCE, true, error);
    for (int k = 0; k < y.columns && ok; k++) {
        const int place = k % COLUMNS_AT_ONCE;
        const Block some = block_columns(y, k, min_int(COLUMNS_AT_ONCE, y.columns - k));
        ok = place > 0 || (pencil_multiply(&run->workspace, MATRIX_A, some,
                                           block_columns(ay, 0, some.columns), error) &&
                           pencil_multiply(&run->workspace, MATRIX_B, some,
                                           block_columns(by, 0, some.columns), error));
        if (!ok)
            break;
        const Block residual = block_columns(ay, place, 1);
        block_add(-dual->left.values[k], block_columns(by, place, 1), residual);
        const double first_order = cabs(block_dot(residual, block_columns(dual->x, k, 1)));
        raise_error(run, result, &result->items[k].pair, first_order);
    }
    block_free(&ay);
    block_free(&by);
    return ok;
}

bool dual_conclude(Dual *dual, Run *run, Result *result, rfeast_error *error) {
    int misfits = 0;
    bool is_dual = false;
    if (!scale(dual, run, &misfits, &is_dual, error) ||
        (is_dual && !check_errors(dual, run, result, error)))
        return false;
    for (int k = 0; k < result->count; k++) {
        const Block x = block_columns(dual->x, k, 1);
        const Block y = block_columns(dual->left.vectors, k, 1);
        const double condition = block_norm(x) * block_norm(y);
        result->items[k].pair.condition = isnan(condition) ? INFINITY : condition;
        if (!isfinite(condition))
            block_zero(y);
    }
    block_swap(&result->left, &dual->left.vectors);
    if (result->status.code == STATUS_CONVERGED && (misfits > 0 || !is_dual))
        status_set(&result->status, STATUS_NOT_CONVERGED,
                   "the eigenvalues and right vectors are final, but %s",
                   misfits > 0 ? "some left vectors miss the tolerance"
                               : "no left vectors have Y^H B X = I, because some eigenvalues are "
                                 "defective to working accuracy");
    return true;
}
