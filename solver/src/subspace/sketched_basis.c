#include "subspace/sketched_basis.h"

#include "subspace/gram_schmidt.h"

/* With this many rows for each column, a sketch keeps the condition of Q near 3. It pays for
 * vectors that are LEAST_GAIN times as long. */
enum { ROWS_PER_COLUMN = 4, LEAST_GAIN = 2 };

/* Cancellation leaves the sketch of the new columns short of orthonormal. The next block is
 * projected twice, which squares this defect to rounding. A round lowers it by about eps. */
static const double LARGEST_DEFECT = 1e-8;
enum { MOST_ROUNDS = 4 };

bool sketched_basis_create(SketchedBasis *basis, Narrow like, int columns, uint64_t seed,
                           rfeast_error *error) {
    const int band = columns * ROWS_PER_COLUMN / NARROW_SPREAD;
    const int rows = NARROW_SPREAD * band;
    *basis = (SketchedBasis){.random = random_start(seed, STREAM_SKETCH)};
    return block_create(&basis->q, like.rows, min_int(columns, like.rows + NARROW), like.is_complex,
                        error) &&
           (band > WIDEST_BAND || like.rows < LEAST_GAIN * rows ||
            (block_create(&basis->sketch, rows, columns, like.is_complex, error) &&
             narrow_create(&basis->small, like.kernel, rows, like.is_complex, error)));
}

void sketched_basis_free(SketchedBasis *basis) {
    block_free(&basis->q);
    block_free(&basis->sketch);
    narrow_free(&basis->small);
}

/* x = (x - Q C) R^-1 for the coordinates C over R, where R keeps the lanes that are independent. */
static bool follow_sketch(const SketchedBasis *basis, Narrow x, Block coordinates, int width,
                          rfeast_error *error) {
    double room[2][2 * NARROW * NARROW];
    const int lanes = coordinates.columns;
    const Block r = {width, width, NARROW, x.is_complex, room[0]};
    const Block transform = {lanes, lanes, NARROW, x.is_complex, room[1]};
    block_zero(transform);
    for (int lane = 0, next = 0; lane < lanes && next < width; lane++)
        if (block_get(coordinates, basis->size + next, lane) != 0) {
            block_copy(block_rows(block_columns(coordinates, lane, 1), basis->size, width),
                       block_columns(r, next, 1));
            block_set(transform, lane, next++, 1);
        }
    block_solve_right(r, block_columns(transform, 0, width));
    return narrow_subtract(block_columns(basis->q, 0, basis->size),
                           block_rows(coordinates, 0, basis->size), x, error) &&
           narrow_transform(x, transform, error);
}

/* Stores the true sketch of x, and returns its distance from the one that was stored. */
static double renew_sketch(const SketchedBasis *basis, Narrow x, int width) {
    const Block stored = block_columns(basis->sketch, basis->size, width);
    const Block lanes = narrow_transpose(basis->small);
    double squares = 0;
    narrow_sketch(basis->random, x, basis->small);
    for (int j = 0; j < width; j++)
        for (int i = 0; i < stored.rows; i++) {
            squares += squared_modulus(block_get(lanes, j, i) - block_get(stored, i, j));
            block_set(stored, i, j, block_get(lanes, j, i));
        }
    return sqrt(squares);
}

/* The lanes were x R + Q C, and now x = x' R' + Q C' with the coordinates `own`. */
static void compose(int size, Block own, Block coordinates) {
    double room[2 * NARROW * NARROW];
    const Block r = {own.columns, coordinates.columns, NARROW, own.is_complex, room};
    block_copy(block_rows(coordinates, size, r.rows), r);
    block_zero(block_rows(coordinates, size, coordinates.columns));
    block_multiply(1, own, r, 1, block_rows(coordinates, 0, own.rows));
}

static bool extend_sketched(SketchedBasis *basis, Narrow x, Block coordinates,
                            rfeast_error *error) {
    NextBlock block = {
        .v = basis->sketch, .size = basis->size, .x = basis->small, .width = coordinates.columns};
    Block spare = {0};
    double defect = INFINITY;
    bool ok = block_create(&spare, coordinates.rows, coordinates.columns, x.is_complex, error);
    block_zero(coordinates);
    block_identity(block_rows(coordinates, basis->size, block.width));
    narrow_sketch(basis->random, x, basis->small);
    for (int round = 0; round < MOST_ROUNDS && ok && defect > LARGEST_DEFECT; round++) {
        const Block own = block_corner(spare, basis->size + block.width, block.width);
        ok =
            gram_schmidt(&block, 0, own, error) && follow_sketch(basis, x, own, block.width, error);
        if (ok) {
            compose(basis->size, own, coordinates);
            defect = renew_sketch(basis, x, block.width);
        }
    }
    if (ok) {
        narrow_unpack(x, block_columns(basis->q, basis->size, block.width));
        basis->size += block.width;
    }
    block_free(&spare);
    return ok;
}

bool sketched_basis_extend(SketchedBasis *basis, Narrow x, Block coordinates, rfeast_error *error) {
    if (basis->sketch.data)
        return extend_sketched(basis, x, coordinates, error);
    NextBlock block = {.v = basis->q, .size = basis->size, .x = x};
    const bool ok =
        gram_schmidt(&block, max_int(0, basis->size - 2 * coordinates.columns), coordinates, error);
    basis->size += block.width;
    return ok;
}
