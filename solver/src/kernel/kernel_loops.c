/* The build sets KERNEL_SYMBOL, KERNEL_NAME and VECTOR_DOUBLES, with the matching compiler flags.
 */
#include "kernel/kernel.h"

#include <math.h>
#include <string.h>

typedef double Vector
    __attribute__((vector_size(VECTOR_DOUBLES * sizeof(double)), aligned(8), may_alias));
typedef double Lanes
    __attribute__((vector_size(FACTOR_LANES * sizeof(double)), aligned(8), may_alias));

typedef int64_t LaneBits __attribute__((vector_size(sizeof(Lanes))));

enum {
    VECTORS = PANEL_WIDTH / VECTOR_DOUBLES,
    /* Few wide vectors leave the multipliers waiting on one sum, so each product gets its own. */
    LAST_SUM = VECTORS <= 2 ? 1 : 0,
};

#define INLINE static inline __attribute__((always_inline))

INLINE Vector *vectors_of(Panel panel, int row) {
    return (Vector *)panel_row(panel, row);
}

INLINE void multiply_rows(const Sparse *matrix, Panel x, Panel y, const int parts,
                          const bool is_complex) {
    for (int i = 0; i < matrix->n; i++) {
        Vector sum[2 * VECTORS] = {0};
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const Vector *from = vectors_of(x, matrix->column[p]);
            for (int v = 0; v < parts * VECTORS; v++)
                sum[v] += matrix->re[p] * from[v];
            for (int v = 0; v < VECTORS && is_complex; v++) {
                sum[v] -= matrix->im[p] * from[VECTORS + v];
                sum[VECTORS + v] += matrix->im[p] * from[v];
            }
        }
        Vector *to = vectors_of(y, i);
        for (int v = 0; v < parts * VECTORS; v++)
            to[v] = sum[v];
    }
}

static void multiply(const Sparse *matrix, Panel x, Panel y) {
    if (matrix->im)
        multiply_rows(matrix, x, y, 2, true);
    else if (x.parts == 2)
        multiply_rows(matrix, x, y, 2, false);
    else
        multiply_rows(matrix, x, y, 1, false);
}

/* row -= (one list of L or U) x */
INLINE void eliminate(const int *index, const double complex *entries, int64_t begin, int64_t end,
                      const Vector *x, Vector row[2 * VECTORS]) {
    Vector cross[2 * VECTORS] = {0};
    Vector *other = LAST_SUM ? cross : row;
    for (int64_t p = begin; p < end; p++) {
        const Vector *from = x + (int64_t)index[p] * 2 * VECTORS;
        const double re = creal(entries[p]);
        const double im = cimag(entries[p]);
        for (int v = 0; v < VECTORS; v++) {
            const Vector from_re = from[v];
            const Vector from_im = from[VECTORS + v];
            row[v] -= re * from_re;
            row[VECTORS + v] -= re * from_im;
            other[v] += im * from_im;
            other[VECTORS + v] -= im * from_re;
        }
    }
    for (int v = 0; v < 2 * VECTORS && LAST_SUM; v++)
        row[v] += cross[v];
}

static void solve(const LuPattern *pattern, const LuValues *values, Panel b, Panel x) {
    const int n = pattern->n;
    const int64_t *start = pattern->start;
    const int *index = pattern->index;
    const double complex *entries = values->entries;
    const Vector *all = vectors_of(x, 0);
    Vector row[2 * VECTORS];
    for (int k = 0; k < n; k++) {
        const Vector *from = vectors_of(b, pattern->equation[k]);
        for (int v = 0; v < VECTORS; v++) {
            row[v] = from[v];
            row[VECTORS + v] = b.parts == 2 ? from[VECTORS + v] : (Vector){0};
        }
        eliminate(index, entries, start[k], start[k + 1], all, row);
        const double re = creal(values->inverse_pivots[k]);
        const double im = cimag(values->inverse_pivots[k]);
        Vector *to = vectors_of(x, pattern->unknown[k]);
        for (int v = 0; v < VECTORS; v++) {
            to[v] = re * row[v] - im * row[VECTORS + v];
            to[VECTORS + v] = re * row[VECTORS + v] + im * row[v];
        }
    }
    for (int k = n - 1, list = n; k >= 0; k--, list++) {
        Vector *to = vectors_of(x, pattern->unknown[k]);
        for (int v = 0; v < 2 * VECTORS; v++)
            row[v] = to[v];
        eliminate(index, entries, start[list], start[list + 1], all, row);
        for (int v = 0; v < 2 * VECTORS; v++)
            to[v] = row[v];
    }
}

typedef struct {
    Lanes re, im;
} ComplexLanes;

INLINE void store_entry(const Refactoring *job, int64_t position, const ComplexLanes *entry) {
    for (int lane = 0; lane < job->count; lane++)
        job->values[lane].entries[position] = complex_of(entry->re[lane], entry->im[lane]);
}

/* A macro, because a function that returns Lanes has no fixed calling convention without AVX. */
#define ROUGH_MODULUS(z)                                                                           \
    ((Lanes)((LaneBits)(z).re & INT64_MAX) + (Lanes)((LaneBits)(z).im & INT64_MAX))

typedef struct {
    ComplexLanes *row;   /* the row in hand, by unknown; zero between rows */
    ComplexLanes *upper; /* the entries of U */
    Lanes *upper_sums;   /* of the moduli in each row of U, by step */
    Lanes product_sum;   /* of the moduli in this row of |L| |U| */
} Elimination;

/* Row k of L: each of its entries takes a multiple of an earlier row of U from the row in hand. */
INLINE void refactor_lower(const Refactoring *job, int k, Elimination *state) {
    const int n = job->pattern->n;
    const int64_t *start = job->pattern->start;
    const int *index = job->pattern->index;
    const int64_t first_upper = start[n];
    ComplexLanes *row = state->row;
    const ComplexLanes *upper = state->upper;
    for (int64_t p = start[k]; p < start[k + 1]; p++) {
        const ComplexLanes l = row[index[p]];
        row[index[p]] = (ComplexLanes){{0}, {0}};
        store_entry(job, p, &l);
        const int step = job->step_of[index[p]];
        const int64_t end = start[2 * n - step];
        state->product_sum += ROUGH_MODULUS(l) * state->upper_sums[step];
        for (int64_t q = start[2 * n - 1 - step]; q < end; q++) {
            const ComplexLanes *u = &upper[q - first_upper];
            ComplexLanes *to = &row[index[q]];
            const Lanes re = to->re - l.re * u->re + l.im * u->im;
            const Lanes im = to->im - l.re * u->im - l.im * u->re;
            to->re = re;
            to->im = im;
        }
    }
}

/* Row k of U: what is left of the row in hand, over its pivot. */
INLINE void refactor_upper(const Refactoring *job, int k, Elimination *state) {
    const LuPattern *pattern = job->pattern;
    ComplexLanes *row = state->row;
    const ComplexLanes pivot = row[pattern->unknown[k]];
    row[pattern->unknown[k]] = (ComplexLanes){{0}, {0}};
    const Lanes scale = 1 / (pivot.re * pivot.re + pivot.im * pivot.im);
    const ComplexLanes inverse = {pivot.re * scale, -pivot.im * scale};
    Lanes sum = 1 + 0 * scale; /* NaN after a zero pivot */
    const int list = 2 * pattern->n - 1 - k;
    for (int64_t p = pattern->start[list]; p < pattern->start[list + 1]; p++) {
        const ComplexLanes w = row[pattern->index[p]];
        row[pattern->index[p]] = (ComplexLanes){{0}, {0}};
        const ComplexLanes u = {w.re * inverse.re - w.im * inverse.im,
                                w.re * inverse.im + w.im * inverse.re};
        state->upper[p - pattern->start[pattern->n]] = u;
        store_entry(job, p, &u);
        sum += ROUGH_MODULUS(u);
    }
    state->upper_sums[k] = sum;
    state->product_sum += ROUGH_MODULUS(pivot) * sum;
    for (int lane = 0; lane < job->count; lane++)
        job->values[lane].inverse_pivots[k] = complex_of(inverse.re[lane], inverse.im[lane]);
}

static void refactor(Refactoring *job) {
    const Combination *matrix = job->matrix;
    const int n = matrix->n;
    Elimination state = {.row = (ComplexLanes *)job->work};
    state.upper = state.row + n;
    state.upper_sums = (Lanes *)(state.upper + job->pattern->start[2 * n] - job->pattern->start[n]);
    ComplexLanes z = {{0}, {0}};
    for (int lane = 0; lane < FACTOR_LANES; lane++) {
        z.re[lane] = creal(job->shifts[min_int(lane, job->count - 1)]);
        z.im[lane] = cimag(job->shifts[min_int(lane, job->count - 1)]);
    }
    memset(state.row, 0, (size_t)n * sizeof *state.row);
    Lanes squares = {0};
    for (int k = 0; k < n; k++) {
        const int i = job->pattern->equation[k];
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const double complex a = matrix->a[p];
            const double complex b = matrix->b[p];
            state.row[matrix->column[p]] =
                (ComplexLanes){z.re * creal(b) - z.im * cimag(b) - creal(a),
                               z.re * cimag(b) + z.im * creal(b) - cimag(a)};
        }
        state.product_sum = (Lanes){0};
        refactor_lower(job, k, &state);
        refactor_upper(job, k, &state);
        squares += state.product_sum * state.product_sum;
    }
    for (int lane = 0; lane < FACTOR_LANES; lane++)
        job->growth[lane] = sqrt(squares[lane] / n);
}

INLINE void accumulate_rows(Panel x, int count, const double complex *weights, Panel sums,
                            const bool is_first, const int parts) {
    const int64_t apart = (int64_t)sums.rows * parts * VECTORS;
    for (int i = 0; i < x.rows; i++) {
        const Vector *from = vectors_of(x, i);
        Vector *to = vectors_of(sums, i);
        for (int m = 0; m < count; m++, to += apart) {
            const double re = creal(weights[m]);
            const double im = cimag(weights[m]);
            for (int v = 0; v < VECTORS; v++) {
                to[v] = (is_first ? (Vector){0} : to[v]) + re * from[v] - im * from[VECTORS + v];
                if (parts == 2)
                    to[VECTORS + v] = (is_first ? (Vector){0} : to[VECTORS + v]) +
                                      re * from[VECTORS + v] + im * from[v];
            }
        }
    }
}

static void accumulate(Panel x, int count, const double complex *weights, bool is_first,
                       Panel sums) {
    if (sums.parts == 2)
        accumulate_rows(x, count, weights, sums, is_first, 2);
    else
        accumulate_rows(x, count, weights, sums, is_first, 1);
}

INLINE void sketch_rows(const uint32_t *targets, Panel x, Panel y, const int parts) {
    static const double signs[] = {1, -1};
    for (int i = 0; i < x.rows; i++, targets += SKETCH_SPREAD) {
        Vector from[2 * VECTORS];
        for (int v = 0; v < parts * VECTORS; v++)
            from[v] = vectors_of(x, i)[v];
        for (int k = 0; k < SKETCH_SPREAD; k++) {
            Vector *to = vectors_of(y, (int)(targets[k] / 2));
            const double sign = signs[targets[k] % 2];
            for (int v = 0; v < parts * VECTORS; v++)
                to[v] += sign * from[v];
        }
    }
}

static void sketch(const uint32_t *targets, Panel x, Panel y) {
    memset(y.data, 0, (size_t)panel_size(y.rows, y.parts) * sizeof *y.data);
    if (x.parts == 2)
        sketch_rows(targets, x, y, 2);
    else
        sketch_rows(targets, x, y, 1);
}

static void measure(Panel x, Panel ax, Panel bx, const double *values, const double *row_weights,
                    PanelNorms *norms) {
    const bool is_complex = x.parts == 2;
    const Vector *value = (const Vector *)values;
    PanelNorms sums = {0};
    for (int i = 0; i < x.rows; i++) {
        const double weight = row_weights[i] * row_weights[i];
        const Vector *xs = vectors_of(x, i);
        const Vector *as = vectors_of(ax, i);
        const Vector *bs = vectors_of(bx, i);
        for (int v = 0, w = VECTORS; v < VECTORS; v++, w++) {
            const Vector x_im = is_complex ? xs[w] : (Vector){0};
            const Vector a_im = is_complex ? as[w] : (Vector){0};
            const Vector b_im = is_complex ? bs[w] : (Vector){0};
            const Vector r_re = as[v] - value[v] * bs[v] + value[w] * b_im;
            const Vector r_im = a_im - value[v] * b_im - value[w] * bs[v];
            const Vector r_squared = r_re * r_re + r_im * r_im;
            const Vector b_squared = bs[v] * bs[v] + b_im * b_im;
            ((Vector *)sums.residual)[v] += r_squared;
            ((Vector *)sums.bx)[v] += b_squared;
            ((Vector *)sums.x)[v] += xs[v] * xs[v] + x_im * x_im;
            ((Vector *)sums.weighted_residual)[v] += weight * r_squared;
            ((Vector *)sums.weighted_ax)[v] += weight * (as[v] * as[v] + a_im * a_im);
            ((Vector *)sums.weighted_bx)[v] += weight * b_squared;
        }
    }
    *norms = sums;
}

const Kernel KERNEL_SYMBOL = {KERNEL_NAME, multiply, solve, refactor, accumulate, sketch, measure};
