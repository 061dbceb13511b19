/* The build sets STRIP_SYMBOL. */
#include "kernel/strip_kernel.h"

#include "dense/simd.h"

#include <string.h>

enum {
    LANES = VECTOR_DOUBLES / 2,
    VECTORS = PANEL_WIDTH / VECTOR_DOUBLES,
    /* A solve takes so many vectors of a row's real parts at a time, and of its imaginary parts. A
     * strip's rows then fill half of the registers. */
    CHUNK = VECTOR_DOUBLES == 8 ? 2 : 1,
    /* How far ahead the factors are fetched, and the rows of the backward pass. */
    PREFETCH_ENTRIES = 128,
    STRIPS_AHEAD = 4
};

/* Each width gets a loop of its own. */
#define FOR_WIDTH(loop, width, ...)                                                                \
    switch (width) {                                                                               \
    case 1:                                                                                        \
        loop(__VA_ARGS__, 1);                                                                      \
        break;                                                                                     \
    case 2:                                                                                        \
        loop(__VA_ARGS__, 2);                                                                      \
        break;                                                                                     \
    case 3:                                                                                        \
        loop(__VA_ARGS__, 3);                                                                      \
        break;                                                                                     \
    default:                                                                                       \
        loop(__VA_ARGS__, STRIP_WIDTH);                                                            \
    }

static void assemble(const LaneFront *front, const Combination *matrix,
                     const double complex *shifts, const FrontEntry *entries, int64_t count) {
    Vector *all = (Vector *)front->matrix;
    const Vector z = *(const Vector *)shifts;
    const Vector turned = vector_times_i(z);
    Vector one = {0};
    for (int lane = 0; lane < LANES; lane++)
        one[2 * lane] = 1;
    const Vector i = vector_times_i(one);
    memset(all, 0, (size_t)front->order * (size_t)front->order * sizeof *all);
    for (const FrontEntry *entry = entries; entry < entries + count; entry++) {
        const double complex a = matrix->a[entry->source];
        const double complex b = matrix->b[entry->source];
        all[entry->row + (int64_t)entry->column * front->order] =
            creal(b) * z + cimag(b) * turned - creal(a) * one - cimag(a) * i;
    }
}

static void add_complement(const LaneFront *front, const double *entries, int order,
                           const int *places) {
    const Vector *from = (const Vector *)entries;
    for (int j = 0; j < order; j++) {
        Vector *column = (Vector *)front->matrix + (int64_t)places[j] * front->order;
        for (int i = 0; i < order; i++)
            column[places[i]] += *from++;
    }
}

INLINE Vector times(Vector a, Vector b) {
    return a * vector_twice(b, 0) + vector_times_i(a) * vector_twice(b, 1);
}

INLINE Vector absolute(Vector x) {
    return (Vector)((VectorBits)x & INT64_MAX);
}

INLINE Vector both_parts(Vector x) {
    return vector_twice(x, 0) + vector_twice(x, 1);
}

INLINE Vector inverse_of(Vector x) {
    Vector conjugate = x;
    for (int lane = 0; lane < LANES; lane++)
        conjugate[2 * lane + 1] *= -1;
    return conjugate / both_parts(x * x);
}

INLINE void store_lanes(double complex *const to[], int64_t position, Vector x) {
    typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));
    for (int lane = 0; lane < LANES; lane++)
        *(Pair *)(to[lane] + position) = (Pair){x[2 * lane], x[2 * lane + 1]};
}

/* A strip in elimination. Its corner is at `l`, and it has `count` rows and columns. */
typedef struct {
    Vector *l;
    int64_t stride;
    int count;
    Vector inverses[STRIP_WIDTH];
    Vector sums[STRIP_WIDTH]; /* of the moduli in its rows of D U */
    double complex *lower[LANES], *upper[LANES];
} Elimination;

INLINE void factor_columns(Elimination *own, const int width) {
    const int64_t end = strip_entries((Strip){width, own->count, NULL, 0});
    UNROLLED
    for (int j = 0; j < width; j++) {
        Vector *column = own->l + j * own->stride;
        Vector right[STRIP_WIDTH];
        own->inverses[j] = inverse_of(column[j]);
        /* NaN after a zero pivot, so that the test of the growth fails. */
        own->sums[j] = absolute(column[j]) + 0 * own->inverses[j];
        column[j] = own->inverses[j];
        UNROLLED
        for (int k = j + 1; k < width; k++) {
            right[k] = own->l[j + k * own->stride];
            own->sums[j] += absolute(right[k]);
            store_lanes(own->upper, end - k * (k + 1) / 2 + j, times(right[k], own->inverses[j]));
        }
        for (int i = j + 1; i < own->count; i++) {
            const Vector multiplier = column[i] = times(column[i], own->inverses[j]);
            UNROLLED
            for (int k = j + 1; k < width; k++)
                own->l[i + k * own->stride] -= times(multiplier, right[k]);
        }
    }
}

INLINE void update_column(Elimination *own, int index, const int width) {
    const Vector *l = own->l;
    const int64_t stride = own->stride;
    const int count = own->count;
    Vector *column = own->l + index * stride;
    Vector u[STRIP_WIDTH];
    UNROLLED
    for (int j = 0; j < width; j++) {
        u[j] = column[j];
        UNROLLED
        for (int k = 0; k < j; k++)
            u[j] -= times(l[j + k * stride], u[k]);
        own->sums[j] += absolute(u[j]);
        store_lanes(own->upper, (int64_t)(index - width) * width + j,
                    times(u[j], own->inverses[j]));
    }
    for (int i = width; i < count; i++) {
        Vector sum = column[i];
        Vector turned = {0};
        UNROLLED
        for (int j = 0; j < width; j++) {
            sum -= l[i + j * stride] * vector_twice(u[j], 0);
            turned += l[i + j * stride] * vector_twice(u[j], 1);
        }
        column[i] = sum - vector_times_i(turned);
    }
}

INLINE void eliminate_strip(LaneFront *front, int first, const int width) {
    const int count = front->order - first;
    const int64_t upper_entries = strip_entries((Strip){width, count, NULL, 0});
    Vector *row_sums = (Vector *)front->row_sums;
    Elimination own;
    own.l = (Vector *)front->matrix + first * ((int64_t)front->order + 1);
    own.stride = front->order;
    own.count = count;
    for (int lane = 0; lane < LANES; lane++) {
        own.upper[lane] = front->upper[lane] -= upper_entries;
        own.lower[lane] = front->lower[lane];
        front->lower[lane] += upper_entries + width;
    }
    factor_columns(&own, width);
    for (int index = width; index < count; index++)
        update_column(&own, index, width);
    UNROLLED
    for (int j = 0; j < width; j++) {
        row_sums[front->rows[first + j]] += own.sums[j];
        own.sums[j] = both_parts(own.sums[j]);
    }
    int64_t next = 0;
    for (int i = 0; i < count; i++) {
        Vector sum = row_sums[front->rows[first + i]];
        for (int j = 0; j < width && j <= i; j++) {
            const Vector entry = own.l[i + j * own.stride];
            store_lanes(own.lower, next++, entry);
            if (j < i)
                sum += absolute(entry) * own.sums[j];
        }
        row_sums[front->rows[first + i]] = sum;
    }
}

static void eliminate(LaneFront *front) {
    for (int first = 0; first < front->pivots; first += STRIP_WIDTH)
        FOR_WIDTH(eliminate_strip, front->pivots - first, front, first)
}

/* A chunk of a panel's row. */
typedef struct {
    Vector re[CHUNK], im[CHUNK];
} Row;

INLINE Row load(const Vector *x, int64_t row) {
    Row loaded;
    x += row * 2 * VECTORS;
    for (int v = 0; v < CHUNK; v++) {
        loaded.re[v] = x[v];
        loaded.im[v] = x[VECTORS + v];
    }
    return loaded;
}

INLINE void store(Vector *x, int64_t row, const Row *from) {
    x += row * 2 * VECTORS;
    for (int v = 0; v < CHUNK; v++) {
        x[v] = from->re[v];
        x[VECTORS + v] = from->im[v];
    }
}

INLINE void subtract(Row *row, double complex factor, const Row *x) {
    for (int v = 0; v < CHUNK; v++) {
        row->re[v] = row->re[v] - creal(factor) * x->re[v] + cimag(factor) * x->im[v];
        row->im[v] = row->im[v] - creal(factor) * x->im[v] - cimag(factor) * x->re[v];
    }
}

/* Leaves D^-1 L^-1 x in the pivots' rows. */
INLINE void forward_strip(Strip strip, const double complex *entries, Vector *x, const int width) {
    Row known[STRIP_WIDTH];
    UNROLLED
    for (int j = 0; j < width; j++) {
        Row divided = {0};
        known[j] = load(x, strip.rows[j]);
        UNROLLED
        for (int k = 0; k < j; k++)
            subtract(&known[j], *entries++, &known[k]);
        subtract(&divided, -*entries++, &known[j]);
        store(x, strip.rows[j], &divided);
    }
    for (int i = width; i < strip.count; i++, entries += width) {
        __builtin_prefetch(entries + PREFETCH_ENTRIES);
        Row row = load(x, strip.rows[i]);
        UNROLLED
        for (int j = 0; j < width; j++)
            subtract(&row, entries[j], &known[j]);
        store(x, strip.rows[i], &row);
    }
}

INLINE void backward_strip(Strip strip, const double complex *entries, Vector *x, const int width) {
    Row sums[STRIP_WIDTH];
    UNROLLED
    for (int j = 0; j < width; j++)
        sums[j] = load(x, strip.rows[j]);
    for (int i = width; i < strip.count; i++, entries += width) {
        __builtin_prefetch(entries + PREFETCH_ENTRIES);
        const Row row = load(x, strip.rows[i]);
        UNROLLED
        for (int j = 0; j < width; j++)
            subtract(&sums[j], entries[j], &row);
    }
    UNROLLED
    for (int k = width - 1; k >= 0; k--) {
        store(x, strip.rows[k], &sums[k]);
        UNROLLED
        for (int j = 0; j < k; j++)
            subtract(&sums[j], *entries++, &sums[k]);
    }
}

INLINE void prefetch_row(Panel panel, int row) {
    for (int k = 0; k < panel.parts * PANEL_WIDTH; k += 8)
        __builtin_prefetch(panel_row(panel, row) + k);
}

INLINE void bring_in(const int *rows, int count, Panel b, Panel x) {
    for (int k = 0; k < count; k++) {
        const Vector *from = (const Vector *)panel_row(b, rows[k]);
        Vector *to = (Vector *)panel_row(x, rows[k]);
        prefetch_row(b, rows[k + ROWS_AHEAD]);
        prefetch_row(x, rows[k + ROWS_AHEAD]);
        for (int v = 0; v < VECTORS; v++) {
            to[v] = from[v];
            to[VECTORS + v] = b.parts == 2 ? from[VECTORS + v] : (Vector){0};
        }
    }
}

static void solve(const Strips *strips, const double complex *entries, Panel b, Panel x) {
    Vector *all = (Vector *)x.data;
    const int *arrivals = strips->arrivals;
    for (int k = 0; k < strips->count; k++) {
        const Strip strip = strips->strips[k];
        bring_in(arrivals, strip.fresh, b, x);
        arrivals += strip.fresh;
        for (int v = 0; v < VECTORS; v += CHUNK)
            FOR_WIDTH(forward_strip, strip.width, strip, entries, all + v)
        entries += strip_entries(strip) + strip.width;
    }
    for (int k = strips->count - 1; k >= 0; k--) {
        const Strip strip = strips->strips[k];
        const Strip *soon = &strips->strips[max_int(0, k - STRIPS_AHEAD)];
        for (int j = 0; j < soon->width; j++)
            prefetch_row(x, soon->rows[j]);
        for (int v = 0; v < VECTORS; v += CHUNK)
            FOR_WIDTH(backward_strip, strip.width, strip, entries, all + v)
        entries += strip_entries(strip);
    }
}

const StripKernel STRIP_SYMBOL = {LANES, assemble, add_complement, eliminate, solve};
