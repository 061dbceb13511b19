/* The matrix product for AVX2 and AVX-512, blocked as by Goto and van de Geijn. b is read where it
 * lies, and a is packed only if that repays itself, so a product of small blocks has no overhead.
 *
 * A complex a counts as a real one of twice the rows, and a b = a Re b + i (a Im b). The build
 * sets PRODUCT_SYMBOL. */
#include "dense/dense_kernel.h"
#include "dense/simd.h"

/* A tile of c takes three quarters of the registers. A band of a, of DEPTH columns, stays in the
 * first-level cache, and a block of b or c in the second-level one. Where a is not packed, each
 * column is a stream from memory, and AVX2 was fastest with 16 to 32 of them. */
enum {
    TILE_VECTORS = VECTOR_DOUBLES == 8 ? 4 : 3,
    TILE_DOUBLES = TILE_VECTORS * VECTOR_DOUBLES,
    TILE_SUMS = VECTOR_DOUBLES == 8 ? 6 : 4,
    LINE_DOUBLES = 8,
    AHEAD_DOUBLES = 32,
    DEPTH = 128,
    MOST_STREAMS = VECTOR_DOUBLES == 8 ? DEPTH : 24,
    BLOCK_DOUBLES = 512 / TILE_DOUBLES * TILE_DOUBLES,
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
} Band;

/* A band's last vector has `rest` doubles. */
INLINE void multiply_tile(const Band *band, int column, const int vectors, int rest, const int sums,
                          const bool prefetches, const int parts) {
    const int64_t across = band->b_across;
    const double *a = band->a;
    const double *b = band->b + column * across;
    double *c = band->c + column * band->c_stride;
    Vector total[TILE_SUMS][TILE_VECTORS];
    for (int j = 0; j < sums; j++)
        for (int v = 0; v < vectors; v++) {
            total[j][v] = (Vector){0};
            __builtin_prefetch(c + j / parts * band->c_stride + v * VECTOR_DOUBLES, 1);
        }
    for (int k = 0; k < band->depth; k++, a += band->a_stride, b += band->b_down) {
        Vector own[TILE_VECTORS];
        for (int i = 0; i < TILE_DOUBLES && prefetches; i += LINE_DOUBLES)
            __builtin_prefetch(a + AHEAD_DOUBLES + i);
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
            double *to = c + j / parts * band->c_stride + v * VECTOR_DOUBLES;
            const int count = v + 1 < vectors ? VECTOR_DOUBLES : rest;
            Vector sum = total[j][v];
            if (parts == 2)
                sum += band->imaginary_sign * vector_times_i(total[j + 1][v]);
            sum *= band->alpha;
            if (band->beta != 0)
                sum += band->beta * vector_load_part(to, count);
            vector_store_part(to, count, sum);
        }
}

/* The first tile on a band that is not packed asks for the next band. */
INLINE void multiply_tiles(const Band *band, const int vectors, int rest, const int parts) {
    int column = 0;
    if (vectors == TILE_VECTORS && band->a_stride != TILE_DOUBLES && band->columns >= 4 / parts) {
        multiply_tile(band, column, vectors, rest, 4, true, parts);
        column += 4 / parts;
    }
    for (; column + TILE_SUMS / parts <= band->columns; column += TILE_SUMS / parts)
        multiply_tile(band, column, vectors, rest, TILE_SUMS, false, parts);
    for (; TILE_SUMS > 4 && column + 4 / parts <= band->columns; column += 4 / parts)
        multiply_tile(band, column, vectors, rest, 4, false, parts);
    for (; column < band->columns; column++)
        multiply_tile(band, column, vectors, rest, parts, false, parts);
}

/* AVX2 has no register to spare for a mask, so there a whole band has its own loop. */
INLINE void multiply_band(const Band *band, const int parts) {
    const int vectors = (band->doubles + VECTOR_DOUBLES - 1) / VECTOR_DOUBLES;
    const int rest = band->doubles - (vectors - 1) * VECTOR_DOUBLES;
    if (VECTOR_DOUBLES < 8 && band->doubles == TILE_DOUBLES)
        multiply_tiles(band, TILE_VECTORS, VECTOR_DOUBLES, parts);
    else if (vectors == TILE_VECTORS)
        multiply_tiles(band, TILE_VECTORS, rest, parts);
    else if (vectors == 3)
        multiply_tiles(band, 3, rest, parts);
    else if (vectors == 2)
        multiply_tiles(band, 2, rest, parts);
    else
        multiply_tiles(band, 1, rest, parts);
}

static void pack(const Band *band, double *to) {
    for (int k = 0; k < band->depth; k++)
        for (int i = 0; i < band->doubles; i += VECTOR_DOUBLES)
            *(Vector *)(to + k * TILE_DOUBLES + i) = vector_load_part(
                band->a + k * band->a_stride + i, min_int(VECTOR_DOUBLES, band->doubles - i));
}

/* The band's rows are columns of a. Past the last of them, that one is repeated. */
INLINE void pack_adjoint(const Band *band, double *to, const int parts) {
    const int side = VECTOR_DOUBLES / parts;
    const int rows = band->doubles / parts;
    Vector signs;
    for (int j = 0; j < VECTOR_DOUBLES; j++)
        signs[j] = j % parts ? -1 : 1;
    for (int i = 0; i < rows; i += side)
        for (int k = 0; k < band->depth; k += side) {
            Vector x[VECTOR_DOUBLES];
            for (int j = 0; j < side; j++)
                x[j] = vector_load_part(band->a + min_int(i + j, rows - 1) * band->a_stride +
                                            k * parts,
                                        parts * min_int(side, band->depth - k));
            vector_transpose(x, parts);
            for (int j = 0; j < side; j++)
                *(Vector *)(to + (k + j) * TILE_DOUBLES + i * parts) = x[j] * signs;
        }
}

/* The bands of one block of c. */
INLINE void multiply_block(const Product *product, int first_row, int rows, int first_column,
                           int columns, const int parts) {
    _Alignas(64) double packed[DEPTH * TILE_DOUBLES];
    const Block a = product->a;
    const Block b = product->b;
    const int inner = product->takes_adjoint_a ? a.rows : a.columns;
    const int64_t b_stride = (int64_t)parts * b.stride;
    Band band = {.c_stride = (int64_t)parts * product->c.stride,
                 .b_down = product->takes_adjoint_b ? b_stride : parts,
                 .b_across = product->takes_adjoint_b ? parts : b_stride,
                 .columns = columns,
                 .alpha = product->alpha,
                 .imaginary_sign = product->takes_adjoint_b ? -1 : 1};
    const bool packs = product->takes_adjoint_a || columns >= LEAST_PACKED_COLUMNS;
    const int depth = packs ? DEPTH : MOST_STREAMS;
    for (int k = 0; k < max_int(inner, 1); k += depth)
        for (int i = first_row; i < first_row + rows; i += TILE_DOUBLES / parts) {
            band.a = product->takes_adjoint_a ? block_at(a, k, i) : block_at(a, i, k);
            band.a_stride = (int64_t)parts * a.stride;
            band.b = b.data + k * band.b_down + first_column * band.b_across;
            band.c = block_at(product->c, i, first_column);
            band.doubles = min_int(TILE_DOUBLES, parts * (first_row + rows - i));
            band.depth = min_int(depth, inner - k);
            band.beta = k == 0 ? product->beta : 1;
            if (packs) {
                if (product->takes_adjoint_a)
                    pack_adjoint(&band, packed, parts);
                else
                    pack(&band, packed);
                band.a = packed;
                band.a_stride = TILE_DOUBLES;
            }
            multiply_band(&band, parts);
        }
}

void PRODUCT_SYMBOL(const Product *product) {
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
