/* The matrix product for AVX-512, blocked as by Goto and van de Geijn. b is read where it lies, and
 * a is packed only if that repays itself, so a product of small blocks has no overhead.
 *
 * A complex a counts as a real one of twice the rows, and a b = a Re b + i (a Im b). */
#include "dense/dense_kernel.h"
#include "dense/simd.h"

/* A tile of c takes 24 of the 32 registers. A strip of a, of DEPTH columns, stays in the
 * first-level cache, and a block of b or c in the second-level one. */
enum {
    TILE_VECTORS = 4,
    TILE_DOUBLES = TILE_VECTORS * VECTOR_DOUBLES,
    TILE_SUMS = 6,
    DEPTH = 128,
    BLOCK_DOUBLES = 512,
    BLOCK_COLUMNS = 240,
    LEAST_PACKED_COLUMNS = 16
};

/* Up to TILE_DOUBLES real rows of the product. Strides and steps are in doubles. */
typedef struct {
    const double *a, *b;
    double *c;
    int64_t a_stride, c_stride;
    int64_t b_down, b_across; /* from one row of op(b) to the next, and from one column */
    int doubles, depth, columns;
    double alpha, beta;
    double imaginary_sign; /* -1 takes the conjugate of b */
} Strip;

INLINE void multiply_tile(const Strip *strip, int column, const int vectors, const int sums,
                          const bool prefetches, const int parts) {
    const int rest = strip->doubles - (vectors - 1) * VECTOR_DOUBLES;
    const int64_t across = strip->b_across;
    const double *a = strip->a;
    const double *b = strip->b + column * across;
    double *c = strip->c + column * strip->c_stride;
    Vector total[TILE_SUMS][TILE_VECTORS];
    for (int j = 0; j < sums; j++)
        for (int v = 0; v < vectors; v++) {
            total[j][v] = (Vector){0};
            __builtin_prefetch(c + j / parts * strip->c_stride + v * VECTOR_DOUBLES, 1);
        }
    for (int k = 0; k < strip->depth; k++, a += strip->a_stride, b += strip->b_down) {
        Vector own[TILE_VECTORS];
        for (int v = 0; v < vectors && prefetches; v++)
            __builtin_prefetch(a + TILE_DOUBLES + v * VECTOR_DOUBLES);
        for (int v = 0; v < vectors; v++)
            own[v] =
                vector_load_part(a + v * VECTOR_DOUBLES, v + 1 < vectors ? VECTOR_DOUBLES : rest);
        for (int j = 0; j < sums; j++)
            for (int v = 0; v < vectors; v++)
                total[j][v] += b[j / parts * across + j % parts] * own[v];
    }
#pragma GCC unroll 6
    for (int j = 0; j < sums; j += parts)
#pragma GCC unroll 4
        for (int v = 0; v < vectors; v++) {
            double *to = c + j / parts * strip->c_stride + v * VECTOR_DOUBLES;
            const int count = v + 1 < vectors ? VECTOR_DOUBLES : rest;
            Vector sum = total[j][v];
            if (parts == 2)
                sum += strip->imaginary_sign * vector_times_i(total[j + 1][v]);
            sum *= strip->alpha;
            if (strip->beta != 0)
                sum += strip->beta * vector_load_part(to, count);
            vector_store_part(to, count, sum);
        }
}

/* The first tile on a strip that is not packed asks for the next strip. */
INLINE void multiply_tiles(const Strip *strip, const int vectors, const int parts) {
    int column = 0;
    if (vectors == TILE_VECTORS && strip->a_stride != TILE_DOUBLES && strip->columns >= 4 / parts) {
        multiply_tile(strip, column, vectors, 4, true, parts);
        column += 4 / parts;
    }
    for (; column + TILE_SUMS / parts <= strip->columns; column += TILE_SUMS / parts)
        multiply_tile(strip, column, vectors, TILE_SUMS, false, parts);
    for (; column + 4 / parts <= strip->columns; column += 4 / parts)
        multiply_tile(strip, column, vectors, 4, false, parts);
    for (; column < strip->columns; column++)
        multiply_tile(strip, column, vectors, parts, false, parts);
}

INLINE void multiply_strip(const Strip *strip, const int parts) {
    if (strip->doubles > 3 * VECTOR_DOUBLES)
        multiply_tiles(strip, 4, parts);
    else if (strip->doubles > 2 * VECTOR_DOUBLES)
        multiply_tiles(strip, 3, parts);
    else if (strip->doubles > VECTOR_DOUBLES)
        multiply_tiles(strip, 2, parts);
    else
        multiply_tiles(strip, 1, parts);
}

static void pack(const Strip *strip, double *to) {
    for (int k = 0; k < strip->depth; k++)
        for (int i = 0; i < strip->doubles; i += VECTOR_DOUBLES)
            *(Vector *)(to + k * TILE_DOUBLES + i) = vector_load_part(
                strip->a + k * strip->a_stride + i, min_int(VECTOR_DOUBLES, strip->doubles - i));
}

/* The strip's rows are columns of a. Past the last of them, that one is repeated. */
INLINE void pack_adjoint(const Strip *strip, double *to, const int parts) {
    const int side = VECTOR_DOUBLES / parts;
    const int rows = strip->doubles / parts;
    const double sign = parts == 2 ? -1 : 1;
    for (int i = 0; i < rows; i += side)
        for (int k = 0; k < strip->depth; k += side) {
            Vector x[VECTOR_DOUBLES];
            for (int j = 0; j < side; j++)
                x[j] = vector_load_part(strip->a + min_int(i + j, rows - 1) * strip->a_stride +
                                            k * parts,
                                        parts * min_int(side, strip->depth - k));
            vector_transpose(x, parts);
            for (int j = 0; j < side; j++)
                *(Vector *)(to + (k + j) * TILE_DOUBLES + i * parts) =
                    x[j] * (Vector){1, sign, 1, sign, 1, sign, 1, sign};
        }
}

/* The strips of one block of c. */
INLINE void multiply_block(const Product *product, int first_row, int rows, int first_column,
                           int columns, const int parts) {
    _Alignas(64) double packed[DEPTH * TILE_DOUBLES];
    const Block a = product->a;
    const Block b = product->b;
    const int inner = product->takes_adjoint_a ? a.rows : a.columns;
    const int64_t b_stride = (int64_t)parts * b.stride;
    Strip strip = {.c_stride = (int64_t)parts * product->c.stride,
                   .b_down = product->takes_adjoint_b ? b_stride : parts,
                   .b_across = product->takes_adjoint_b ? parts : b_stride,
                   .columns = columns,
                   .alpha = product->alpha,
                   .imaginary_sign = product->takes_adjoint_b ? -1 : 1};
    for (int k = 0; k < max_int(inner, 1); k += DEPTH)
        for (int i = first_row; i < first_row + rows; i += TILE_DOUBLES / parts) {
            strip.a = product->takes_adjoint_a ? block_at(a, k, i) : block_at(a, i, k);
            strip.a_stride = (int64_t)parts * a.stride;
            strip.b = b.data + k * strip.b_down + first_column * strip.b_across;
            strip.c = block_at(product->c, i, first_column);
            strip.doubles = min_int(TILE_DOUBLES, parts * (first_row + rows - i));
            strip.depth = min_int(DEPTH, inner - k);
            strip.beta = k == 0 ? product->beta : 1;
            if (product->takes_adjoint_a || columns >= LEAST_PACKED_COLUMNS) {
                if (product->takes_adjoint_a)
                    pack_adjoint(&strip, packed, parts);
                else
                    pack(&strip, packed);
                strip.a = packed;
                strip.a_stride = TILE_DOUBLES;
            }
            multiply_strip(&strip, parts);
        }
}

void product_avx512(const Product *product);

void product_avx512(const Product *product) {
    const Block c = product->c;
    const int most_rows = BLOCK_DOUBLES / block_parts(c);
    const int blocks = (c.columns * block_parts(c) + BLOCK_COLUMNS - 1) / BLOCK_COLUMNS;
    const int most_columns =
        blocks > 1 ? (c.columns / blocks / TILE_SUMS + 1) * TILE_SUMS : c.columns;
    for (int i = 0; i < c.rows; i += most_rows)
        for (int j = 0; j < c.columns; j += most_columns) {
            const int rows = min_int(most_rows, c.rows - i);
            const int columns = min_int(most_columns, c.columns - j);
            if (c.is_complex)
                multiply_block(product, i, rows, j, columns, 2);
            else
                multiply_block(product, i, rows, j, columns, 1);
        }
}
