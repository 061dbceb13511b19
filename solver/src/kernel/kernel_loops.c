/* The build sets KERNEL_NAME, and the symbols of this table and of those that it points to. */
#include "kernel/kernel.h"

#include "dense/simd.h"

#include <math.h>
#include <string.h>

typedef double Lanes __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));

typedef int64_t LaneBits __attribute__((vector_size(sizeof(Lanes))));

enum {
    VECTORS = PANEL_WIDTH / VECTOR_DOUBLES,
    /* Few wide vectors leave the multipliers waiting on one sum, so each product gets its own. */
    LAST_SUM = VECTORS <= 2 ? 1 : 0,
};

INLINE Vector *vectors_of(Panel panel, int row) {
    return (Vector *)panel_row(panel, row);
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (LaneBits){__VA_ARGS__})
#endif

INLINE void transpose(Lanes v[4]) {
    const Lanes even[] = {SHUFFLE(v[0], v[1], 0, 4, 2, 6), SHUFFLE(v[2], v[3], 0, 4, 2, 6)};
    const Lanes odd[] = {SHUFFLE(v[0], v[1], 1, 5, 3, 7), SHUFFLE(v[2], v[3], 1, 5, 3, 7)};
    v[0] = SHUFFLE(even[0], even[1], 0, 1, 4, 5);
    v[1] = SHUFFLE(odd[0], odd[1], 0, 1, 4, 5);
    v[2] = SHUFFLE(even[0], even[1], 2, 3, 6, 7);
    v[3] = SHUFFLE(odd[0], odd[1], 2, 3, 6, 7);
}

static void gather(double *const vectors[4], int64_t begin, int64_t end, double *lanes, int width) {
    const double *const from[] = {vectors[0], vectors[1], vectors[2], vectors[3]};
    for (int64_t i = begin; i < end; i += 4) {
        Lanes tile[4];
        for (int k = 0; k < 4; k++)
            tile[k] = *(const Lanes *)(from[k] + i);
        transpose(tile);
        for (int k = 0; k < 4; k++)
            *(Lanes *)(lanes + (i + k) * width) = tile[k];
    }
}

static void scatter(const double *lanes, int width, int64_t begin, int64_t end, bool add,
                    double *const vectors[4]) {
    double *const to[] = {vectors[0], vectors[1], vectors[2], vectors[3]};
    for (int64_t i = begin; i < end; i += 4) {
        Lanes tile[4];
        for (int k = 0; k < 4; k++)
            tile[k] = *(const Lanes *)(lanes + (i + k) * width);
        transpose(tile);
        for (int k = 0; k < 4 && add; k++)
            tile[k] += *(const Lanes *)(to[k] + i);
        for (int k = 0; k < 4; k++)
            *(Lanes *)(to[k] + i) = tile[k];
    }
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
                    const double *x_weights, PanelNorms *norms) {
    const bool is_complex = x.parts == 2;
    const Vector *value = (const Vector *)values;
    PanelNorms sums = *norms;
    for (int i = 0; i < x.rows; i++) {
        const double weight = row_weights[i] * row_weights[i];
        const double x_weight = x_weights[i] * x_weights[i];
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
            const Vector x_squared = xs[v] * xs[v] + x_im * x_im;
            ((Vector *)sums.x)[v] += x_squared;
            ((Vector *)sums.weighted_x)[v] += x_weight * x_squared;
            ((Vector *)sums.weighted_residual)[v] += weight * r_squared;
            ((Vector *)sums.weighted_ax)[v] += weight * (as[v] * as[v] + a_im * a_im);
            ((Vector *)sums.weighted_bx)[v] += weight * b_squared;
        }
    }
    *norms = sums;
}

static void recur_complex(const Sparse *matrix, int begin, int end, const double *x,
                          Recurrence weights, double *y) {
    for (int64_t i = begin; i < end; i++) {
        double sum[2] = {0};
        double turned[2] = {0};
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            for (int part = 0; part < 2; part++) {
                const double entry = x[2 * (int64_t)matrix->column[p] + part];
                sum[part] += matrix->re[p] * entry;
                turned[part] += matrix->im ? matrix->im[p] * entry : 0;
            }
        sum[0] -= turned[1];
        sum[1] += turned[0];
        for (int64_t k = 2 * i; k < 2 * i + 2; k++)
            y[k] = weights.product * sum[k % 2] + weights.x * x[k] +
                   (weights.y == 0 ? 0 : weights.y * y[k]);
    }
}

static void recur(const Sparse *matrix, int begin, int end, bool is_complex, const double *x,
                  Recurrence weights, double *y) {
    if (is_complex) {
        recur_complex(matrix, begin, end, x, weights, y);
        return;
    }
    const int *column = matrix->column;
    const double *values = matrix->re;
    for (int i = begin; i < end; i++) {
        double sum = 0;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            sum += values[p] * x[column[p]];
        y[i] = weights.product * sum + weights.x * x[i] + (weights.y == 0 ? 0 : weights.y * y[i]);
    }
}

/* Single loads fill the lanes faster than the gather instructions of most processors do. */
static void recur_sliced(const Sliced *matrix, int begin, int end, const double *x,
                         Recurrence weights, double *y) {
    for (int64_t slice = begin; slice < end; slice++) {
        Lanes sums[2] = {{0}};
        for (int64_t p = matrix->start[slice]; p < matrix->start[slice + 1]; p += SLICE)
            for (int half = 0; half < 2; half++) {
                const int *c = matrix->column + p + 4 * half;
                sums[half] += ((const Lanes *)(matrix->values + p))[half] *
                              (Lanes){x[c[0]], x[c[1]], x[c[2]], x[c[3]]};
            }
        const int *rows = matrix->row + SLICE * slice;
        for (int lane = 0; lane < SLICE && rows[lane] >= 0; lane++) {
            const int i = rows[lane];
            y[i] = weights.product * sums[lane / 4][lane % 4] + weights.x * x[i] +
                   (weights.y == 0 ? 0 : weights.y * y[i]);
        }
    }
}

extern const NarrowKernel NARROW_SYMBOL;
extern const StripKernel STRIP_SYMBOL;

const Kernel KERNEL_SYMBOL = {KERNEL_NAME, gather,       scatter,        multiply,
                              solve,       accumulate,   sketch,         measure,
                              recur,       recur_sliced, &NARROW_SYMBOL, &STRIP_SYMBOL};
