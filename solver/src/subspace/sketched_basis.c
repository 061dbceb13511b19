#include "subspace/sketched_basis.h"

#include "subspace/gram_schmidt.h"

/* With this many rows for each column, a sketch keeps the condition of Q near 3. It pays for
 * vectors that are LEAST_GAIN times as long. */
enum { ROWS_PER_COLUMN = 4, LEAST_GAIN = 2 };

/* Cancellation by this factor leaves the sketch of the new columns short of orthonormal, by eps
 * times it. The next block is projected twice, which squares that to rounding. More takes another
 * round. */
static const double MOST_CANCELLATION = 1e7;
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
    block_free(&basis->c);
    block_free(&basis->inverse);
}

/* From the coordinates C over R, where R keeps the lanes that are independent. */
static bool invert_triangle(SketchedBasis *basis, int width, rfeast_error *error) {
    double room[2 * NARROW * NARROW];
    const Block coordinates = basis->c;
    const Block r = {width, width, NARROW, coordinates.is_complex, room};
    if (!block_create(&basis->inverse, coordinates.columns, coordinates.columns, r.is_complex,
                      error))
        return false;
    block_zero(basis->inverse);
    for (int lane = 0, next = 0; lane < coordinates.columns && next < width; lane++)
        if (block_get(coordinates, basis->size + next, lane) != 0) {
            block_copy(block_rows(block_columns(coordinates, lane, 1), basis->size, width),
                       block_columns(r, next, 1));
            block_set(basis->inverse, lane, next++, 1);
        }
    block_solve_right(r, block_columns(basis->inverse, 0, width));
    return true;
}

/* x becomes the waiting columns, and `small` their sketch. The lifts take the other columns' part.
 */
static bool follow_sketch(const SketchedBasis *basis, int known, int count,
                          const NarrowUpdate *lifts, rfeast_error *error) {
    NarrowUpdate updates[MOST_LIFTS + 1] = {{block_rows(basis->c, 0, known), basis->x, true}};
    for (int k = 0; k < count; k++)
        updates[k + 1] = (NarrowUpdate){block_rows(lifts[k].c, 0, known), lifts[k].x, false};
    if (!narrow_subtract_all(block_columns(basis->q, 0, known), count + 1, updates, error) ||
        !narrow_transform(basis->x, basis->inverse, error))
        return false;
    narrow_sketch(basis->random, basis->x, basis->small);
    return true;
}

bool sketched_basis_lift(SketchedBasis *basis, int count, const NarrowUpdate *lifts,
                         rfeast_error *error) {
    const int width = basis->waiting;
    const int known = basis->size - width;
    NarrowUpdate rest[MOST_LIFTS];
    if (width == 0)
        return narrow_subtract_all(block_columns(basis->q, 0, known), count, lifts, error);
    basis->waiting = 0;
    if (!follow_sketch(basis, known, count, lifts, error))
        return false;
    narrow_unpack(basis->x, block_columns(basis->q, known, width));
    narrow_unpack(basis->small, block_columns(basis->sketch, known, width));
    for (int k = 0; k < count; k++)
        rest[k] = (NarrowUpdate){block_rows(lifts[k].c, known, width), lifts[k].x, true};
    return narrow_subtract_all(block_columns(basis->q, known, width), count, rest, error);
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
    basis->x = x;
    block_zero(coordinates);
    block_identity(block_rows(coordinates, basis->size, block.width));
    narrow_sketch(basis->random, x, basis->small);
    for (int round = 1;; round++) {
        if (!block_create(&basis->c, basis->size + block.width, block.width, x.is_complex, error) ||
            !gram_schmidt(&block, 0, basis->c, error) ||
            !invert_triangle(basis, block.width, error))
            return false;
        compose(basis->size, basis->c, coordinates);
        if (round == MOST_ROUNDS ||
            block_norm(basis->c) * block_norm(basis->inverse) <= MOST_CANCELLATION)
            break;
        if (!follow_sketch(basis, basis->size, 0, NULL, error))
            return false;
    }
    basis->waiting = block.width;
    basis->size += block.width;
    return true;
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
