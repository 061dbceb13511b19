/* The build sets NARROW_SYMBOL.
 *
 * A complex entry a acts on a row x as Re a x + Im a (i x). So a strip of complex columns is one of
 * twice as many real columns, and the inner loops serve both fields. */
#include "kernel/narrow_kernel.h"

#include "dense/simd.h"

enum { VECTORS = NARROW / VECTOR_DOUBLES, HALF_VECTORS = (VECTORS + 1) / 2 };

/* In doubles. A stream's start-up is slow, and a small front is gone before the processor sees one.
 */
enum { PREFETCH_DISTANCE = 192, COLUMN_DISTANCE = 48 };

typedef struct {
    Vector part[VECTORS];
} Row;

INLINE Row load(const double *x, int64_t row) {
    Row loaded;
    for (int v = 0; v < VECTORS; v++)
        loaded.part[v] = ((const Vector *)(x + row * NARROW))[v];
    return loaded;
}

/* The compiler drops all work on the vectors that are not stored. */
INLINE void store_first(double *x, int64_t row, const Row *from, const int used) {
    for (int v = 0; v < used; v++)
        ((Vector *)(x + row * NARROW))[v] = from->part[v];
}

INLINE void store(double *x, int64_t row, const Row *from) {
    store_first(x, row, from, VECTORS);
}

INLINE void add(Row *sum, double factor, const Row *x) {
    for (int v = 0; v < VECTORS; v++)
        sum->part[v] += factor * x->part[v];
}

INLINE Row times_i(const Row *x) {
    Row turned;
    for (int v = 0; v < VECTORS; v++)
        turned.part[v] = vector_times_i(x->part[v]);
    return turned;
}

/* sum += a x for the entry a at `entry`, or for its conjugate if `sign` is -1. */
INLINE void add_entry(Row *sum, const double *entry, double sign, const Row *x, const int parts) {
    add(sum, entry[0], x);
    if (parts == 2) {
        const Row turned = times_i(x);
        add(sum, sign * entry[1], &turned);
    }
}

static void multiply(const Sparse *matrix, int begin, int end, const double *x, bool adds,
                     double *y) {
    for (int i = begin; i < end; i++) {
        if (adds && sparse_row_is_empty(matrix, i))
            continue;
        Row sum = adds ? load(y, i) : (Row){0};
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const Row from = load(x, matrix->column[p]);
            add(&sum, matrix->re[p], &from);
        }
        for (int64_t p = matrix->start[i]; matrix->im && p < matrix->start[i + 1]; p++) {
            const Row from = load(x, matrix->column[p]);
            const Row turned = times_i(&from);
            add(&sum, matrix->im[p], &turned);
        }
        store(y, i, &sum);
    }
}

typedef enum { PACK, ADD, UNPACK } Move;

/* Moves one square of entries: `count` rows from `first` on, and the lanes of vector v. */
INLINE void move_square(Block columns, int first, int count, int v, double *x, const Move move,
                        const int parts) {
    const int side = VECTOR_DOUBLES / parts;
    const int lanes = columns.columns - v * side;
    double *column = columns.data + parts * (first + (int64_t)v * side * columns.stride);
    Vector *row = (Vector *)(x + (int64_t)first * NARROW) + v;
    Vector square[VECTOR_DOUBLES];
    UNROLLED
    for (int k = 0; k < side; k++) {
        square[k] = (Vector){0};
        if (move == UNPACK && k < count)
            square[k] = row[k * VECTORS];
        if (move != UNPACK && k < lanes)
            square[k] =
                vector_load_part(column + (int64_t)k * parts * columns.stride, parts * count);
    }
    vector_transpose(square, parts);
    UNROLLED
    for (int k = 0; k < side; k++) {
        if (move == UNPACK && k < lanes)
            vector_store_part(column + (int64_t)k * parts * columns.stride, parts * count,
                              square[k]);
        if (move == ADD && k < count)
            row[k * VECTORS] += square[k];
        if (move == PACK && k < count)
            row[k * VECTORS] = square[k];
    }
}

INLINE void move_squares(Block columns, double *x, const Move move, const int parts) {
    const int side = VECTOR_DOUBLES / parts;
    int first = 0;
    for (; first + side <= columns.rows; first += side)
        for (int v = 0; v < VECTORS; v++)
            move_square(columns, first, side, v, x, move, parts);
    for (int v = 0; v < VECTORS && first < columns.rows; v++)
        move_square(columns, first, columns.rows - first, v, x, move, parts);
}

INLINE void move_rows(Block columns, double *x, const Move move) {
    if (columns.is_complex)
        move_squares(columns, x, move, 2);
    else
        move_squares(columns, x, move, 1);
}

static void pack(Block columns, bool adds, double *x) {
    if (adds)
        move_rows(columns, x, ADD);
    else
        move_rows(columns, x, PACK);
}

static void unpack(const double *x, Block columns) {
    move_rows(columns, (double *)x, UNPACK);
}

/* Each row asks for one column's next lines, so that all get theirs in turn. */
INLINE void prefetch_column(const NarrowColumns *columns, int row) {
    __builtin_prefetch(columns->start[row & (NARROW - 1)] + row * columns->step + COLUMN_DISTANCE);
}

/* Only the first `used` vectors of each row count, and their sums take 8 registers. */
INLINE void project_vectors(const NarrowColumns *columns, int rows, const double *x, double *sums,
                            const int used) {
    const NarrowColumns from = *columns;
    const int at_once = NARROW / used;
    for (int first = 0; first < NARROW; first += at_once) {
        Row own[NARROW];
        for (int c = 0; c < at_once; c++)
            own[c] = load(sums, first + c);
        for (int i = 0; i < rows; i++) {
            const Row row = load(x, i);
            prefetch_column(columns, i);
            for (int c = 0; c < at_once; c++)
                for (int v = 0; v < used; v++)
                    own[c].part[v] += from.start[first + c][i * from.step] * row.part[v];
        }
        for (int c = 0; c < at_once; c++)
            store(sums, first + c, &own[c]);
    }
}

#if VECTOR_DOUBLES == 8
/* Two half rows fill a vector, and meet two neighbouring entries of each column. Returns how many
 * rows it has taken. */
INLINE int project_row_pairs(const NarrowColumns *columns, int rows, const double *x,
                             double *sums) {
    const NarrowColumns from = *columns;
    Vector own[NARROW] = {{0}};
    int i = 0;
    for (; i + 2 <= rows; i += 2) {
        const Vector both =
            VECTOR_SHUFFLE(load(x, i).part[0], load(x, i + 1).part[0], 0, 8, 1, 9, 2, 10, 3, 11);
        prefetch_column(columns, i);
        prefetch_column(columns, i + 1);
        for (int c = 0; c < NARROW; c++)
            own[c] +=
                both * (Vector)_mm512_broadcast_f32x4((__m128)_mm_loadu_pd(from.start[c] + i));
    }
    for (int c = 0; c < NARROW; c++)
        for (int lane = 0; lane < NARROW / 2; lane++)
            sums[c * NARROW + lane] += own[c][2 * lane] + own[c][2 * lane + 1];
    return i;
}
#endif

static void project(const NarrowColumns *columns, int rows, const double *x, double *sums) {
#if VECTOR_DOUBLES == 8
    NarrowColumns rest = *columns;
    if (rest.is_half && rest.step == 1) {
        const int taken = project_row_pairs(columns, rows, x, sums);
        for (int c = 0; c < NARROW; c++)
            rest.start[c] += taken;
        project_vectors(&rest, rows - taken, x + (int64_t)taken * NARROW, sums, VECTORS);
        return;
    }
#endif
    if (columns->is_half)
        project_vectors(columns, rows, x, sums, HALF_VECTORS);
    else
        project_vectors(columns, rows, x, sums, VECTORS);
}

INLINE void combine_vectors(const NarrowColumns *columns, int rows, const double *factors,
                            bool adds, double *x, const int used) {
    const NarrowColumns from = *columns;
    Row own[NARROW];
    for (int c = 0; c < NARROW; c++)
        own[c] = load(factors, c);
    for (int i = 0; i < rows; i++) {
        prefetch_column(columns, i);
        Row sum = adds ? load(x, i) : (Row){0};
        for (int c = 0; c < NARROW; c++)
            for (int v = 0; v < used; v++)
                sum.part[v] += from.start[c][i * from.step] * own[c].part[v];
        store(x, i, &sum);
    }
}

static void combine(const NarrowColumns *columns, int rows, const double *factors, bool adds,
                    double *x) {
    if (columns->is_half)
        combine_vectors(columns, rows, factors, adds, x, HALF_VECTORS);
    else
        combine_vectors(columns, rows, factors, adds, x, VECTORS);
}

/* Each target takes 16 bits: 15 for its row and one for its sign. The factor keeps lengths. */
static void sketch(Random random, int band, int begin, int end, const double *x, double *y) {
    static const double factors[] = {0.5, -0.5};
    for (int i = begin; i < end; i++) {
        const Row own = load(x, i);
        uint64_t bits = random_bits_at(random, (uint64_t)i);
        for (int k = 0; k < NARROW_SPREAD; k++, bits >>= 16) {
            const int target = k * band + (int)(bits % WIDEST_BAND) * band / WIDEST_BAND;
            Row sum = load(y, target);
            add(&sum, factors[bits / WIDEST_BAND % 2], &own);
            store(y, target, &sum);
        }
    }
}

/* One strip of L, of `width` doubles and `count` rows, the first of which are its pivots'. */
INLINE void forward_strip(const double *entries, const int *rows, int count, double *x,
                          const int used, const int width, const int parts) {
    Row known[NARROW];
    UNROLLED
    for (int j = 0; j < width / parts; j++) {
        Row row = load(x, rows[0] + j);
        UNROLLED
        for (int c = 0; c < j * parts; c++)
            add(&row, -*entries++, &known[c]);
        store_first(x, rows[0] + j, &row, used);
        known[j * parts] = row;
        if (parts == 2)
            known[2 * j + 1] = times_i(&row);
    }
    for (int i = width / parts; i < count; i++, entries += width) {
        __builtin_prefetch(entries + PREFETCH_DISTANCE);
        Row row = load(x, rows[i]);
        for (int c = 0; c < width; c++)
            add(&row, -entries[c], &known[c]);
        store_first(x, rows[i], &row, used);
    }
}

/* The adjoint of that step, on the strip that ends at `end`. */
INLINE void backward_strip(const double *end, const int *rows, int count, double *x, const int used,
                           const int width, const int parts) {
    const int pivots = width / parts;
    const int at_once = NARROW / used; /* so many sums take 8 registers */
    Row sums[NARROW];
    UNROLLED
    for (int first = 0; first < width; first += at_once) {
        const int last = first + at_once < width ? first + at_once : width;
        const double *entries = end;
        for (int c = first; c < last; c++)
            sums[c] = (Row){0};
        for (int i = count - 1; i >= pivots; i--) {
            const Row row = load(x, rows[i]);
            entries -= width;
            __builtin_prefetch(entries - PREFETCH_DISTANCE);
            for (int c = first; c < last; c++)
                add(&sums[c], entries[c], &row);
        }
    }
    end -= (int64_t)(count - pivots) * width;
    UNROLLED
    for (int j = pivots - 1; j >= 0; j--) {
        Row row = load(x, rows[0] + j);
        add(&row, -1, &sums[j * parts]);
        if (parts == 2) {
            const Row turned = times_i(&sums[2 * j + 1]);
            add(&row, 1, &turned);
        }
        store_first(x, rows[0] + j, &row, used);
        end -= (int64_t)j * parts;
        UNROLLED
        for (int c = 0; c < j * parts; c++)
            add(&sums[c], end[c], &row);
    }
}

/* Each width gets a loop of its own, with its rows in registers. */
#define FOR_WIDTH(strip, width, parts, ...)                                                        \
    switch (width) {                                                                               \
    case 1:                                                                                        \
        strip(__VA_ARGS__, 1, 1);                                                                  \
        break;                                                                                     \
    case 2:                                                                                        \
        strip(__VA_ARGS__, 2, parts);                                                              \
        break;                                                                                     \
    case 3:                                                                                        \
        strip(__VA_ARGS__, 3, 1);                                                                  \
        break;                                                                                     \
    case 4:                                                                                        \
        strip(__VA_ARGS__, 4, parts);                                                              \
        break;                                                                                     \
    case 5:                                                                                        \
        strip(__VA_ARGS__, 5, 1);                                                                  \
        break;                                                                                     \
    case 6:                                                                                        \
        strip(__VA_ARGS__, 6, parts);                                                              \
        break;                                                                                     \
    case 7:                                                                                        \
        strip(__VA_ARGS__, 7, 1);                                                                  \
        break;                                                                                     \
    default:                                                                                       \
        strip(__VA_ARGS__, NARROW, parts);                                                         \
    }

INLINE void forward_front(const FrontFactors *front, double *x, const int used, const int parts) {
    for (int k = 0; k < front->pivots; k += NARROW / parts) {
        const double *entries = front->lower + parts * front_entries(k, front->order);
        FOR_WIDTH(forward_strip, parts * (front->pivots - k), parts, entries, front->rows + k,
                  front->order - k, x, used)
    }
}

INLINE void divide_front(const FrontFactors *front, double *x, const int used, const int parts) {
    for (int k = 0; k < front->pivots; k++) {
        const double *diagonal = front->inverse + (int64_t)2 * parts * k;
        const double *below = diagonal + parts;
        const Row own = load(x, front->first + k);
        Row first = {0};
        add_entry(&first, diagonal, 1, &own, parts);
        if (below[0] == 0 && below[parts - 1] == 0) {
            store_first(x, front->first + k, &first, used);
            continue;
        }
        const Row next = load(x, front->first + k + 1);
        Row second = {0};
        add_entry(&first, below, -1, &next, parts);
        add_entry(&second, below, 1, &own, parts);
        add_entry(&second, below + parts, 1, &next, parts);
        store_first(x, front->first + k, &first, used);
        store_first(x, front->first + ++k, &second, used);
    }
}

INLINE void backward_front(const FrontFactors *front, double *x, const int used, const int parts) {
    const int full = NARROW / parts;
    divide_front(front, x, used, parts);
    for (int end = front->pivots; end > 0;) {
        const int k = (end - 1) / full * full;
        const double *entries = front->upper + parts * front_entries(end, front->order);
        FOR_WIDTH(backward_strip, parts * (end - k), parts, entries, front->columns + k,
                  front->order - k, x, used)
        end = k;
    }
}

static void forward(const FrontFactors *fronts, int count, SolveKind kind, double *x) {
    for (int f = 0; f < count; f++)
        if (kind == SOLVE_COMPLEX)
            forward_front(&fronts[f], x, VECTORS, 2);
        else if (kind == SOLVE_HALF_REAL && HALF_VECTORS < VECTORS)
            forward_front(&fronts[f], x, HALF_VECTORS, 1);
        else
            forward_front(&fronts[f], x, VECTORS, 1);
}

static void backward(const FrontFactors *fronts, int count, SolveKind kind, double *x) {
    for (int f = count - 1; f >= 0; f--)
        if (kind == SOLVE_COMPLEX)
            backward_front(&fronts[f], x, VECTORS, 2);
        else if (kind == SOLVE_HALF_REAL && HALF_VECTORS < VECTORS)
            backward_front(&fronts[f], x, HALF_VECTORS, 1);
        else
            backward_front(&fronts[f], x, VECTORS, 1);
}

const NarrowKernel NARROW_SYMBOL = {VECTOR_DOUBLES, multiply, pack,    unpack,  project,
                                    combine,        sketch,   forward, backward};
