/* Classical Gram-Schmidt by blocks, with a Cholesky QR within the block. A round is repeated if it
 * takes away much more than it leaves, after the test of Daniel, Gragg, Kaufman and Stewart. Lanes
 * that are too nearly dependent for the Cholesky QR go one at a time. */
#include "subspace/gram_schmidt.h"

#include "dense/cholesky.h"

/* A Cholesky QR loses the square of its least pivot, relative to that lane's length. Above
 * FINAL_PIVOT that is harmless, and above USABLE_PIVOT another round mends it. */
static const double FINAL_PIVOT = 0.03;
static const double USABLE_PIVOT = 1e-6;

/* What a round takes lies mostly along converged vectors, so its rounding hardly compounds from
 * step to step. */
static const double MOST_TAKEN = 8;

/* Two rounds are enough for a lane outside the span. A third finds that what is left is rounding.
 */
enum { MOST_ROUNDS = 3 };

/* The vectors in hand are x R + V C, where the coordinates are C over R. */
typedef struct {
    NextBlock *block;
    Narrow x;
    int known; /* columns of V */
    Block coordinates;
    Block small; /* as large as the coordinates */
} Round;

static Block triangle_of(const Round *round, Block block) {
    return block_rows(block, round->known, block.columns);
}

/* B x or x, as the inner product needs. */
static bool find_dual(const Round *round, Narrow *dual, rfeast_error *error) {
    NextBlock *block = round->block;
    *dual = block->metric ? block->dual : round->x;
    return !block->metric || shift_invert_multiply(block->metric, MATRIX_B, round->x, *dual, error);
}

/* Leaves what it took in `small`. */
static bool project_out(const Round *round, int first, rfeast_error *error) {
    const int count = round->known - first;
    const Block v = block_columns(round->block->v, first, count);
    const Block taken = block_rows(round->small, first, count);
    Narrow dual;
    if (count == 0)
        return true;
    if (!find_dual(round, &dual, error) || !narrow_project(v, dual, taken, error) ||
        !narrow_subtract(v, taken, round->x, error))
        return false;
    block_multiply(1, taken, triangle_of(round, round->coordinates), 1,
                   block_rows(round->coordinates, first, count));
    return true;
}

static bool divide(const Round *round, Block r, rfeast_error *error) {
    double room[2 * NARROW * NARROW];
    const Block spare = {r.rows, r.rows, r.rows, r.is_complex, room};
    const Block triangle = triangle_of(round, round->coordinates);
    block_multiply(1, r, triangle, 0, spare);
    block_copy(spare, triangle);
    block_identity(spare);
    block_solve_left(r, spare);
    return narrow_transform(round->x, spare, error) &&
           (!round->block->metric || narrow_transform(round->block->dual, spare, error));
}

/* *is_done stays false if the lanes are dependent, on each other or on V. */
static bool orthonormalize(const Round *round, bool *is_done, rfeast_error *error) {
    const Block r = triangle_of(round, round->small);
    *is_done = false;
    for (int count = 0; count < MOST_ROUNDS && !*is_done; count++) {
        Narrow dual;
        bool is_usable = false;
        if (!project_out(round, 0, error) || !find_dual(round, &dual, error) ||
            !narrow_gram(round->x, dual, r, error))
            return false;
        if (!isfinite(block_norm(r)))
            return FAIL(error, RFEAST_ERROR_NUMERICAL, "the shifted solves overflowed");
        if (!cholesky_factor(r, &is_usable, error))
            return false;
        bool is_final = true;
        for (int j = 0; j < r.columns && is_usable; j++) {
            const double pivot = creal(block_get(r, j, j));
            const double length = block_norm(block_columns(r, j, 1));
            const double taken =
                block_norm(block_rows(block_columns(round->small, j, 1), 0, round->known));
            is_usable = pivot > USABLE_PIVOT * length;
            is_final &= pivot > FINAL_PIVOT * length && MOST_TAKEN * pivot >= taken;
        }
        if (!is_usable)
            return true;
        if (!divide(round, r, error))
            return false;
        *is_done = is_final;
    }
    return true;
}

static void start_coordinates(const Round *round) {
    block_zero(round->coordinates);
    block_identity(triangle_of(round, round->coordinates));
}

static bool take_near(const Round *round, int near, rfeast_error *error) {
    const Block taken = block_rows(round->coordinates, near, round->known - near);
    if (!round->block->has_recurrence) {
        start_coordinates(round);
        return project_out(round, near, error);
    }
    block_zero(block_rows(round->coordinates, 0, near));
    block_identity(triangle_of(round, round->coordinates));
    return narrow_subtract(block_columns(round->block->v, near, taken.rows), taken, round->x,
                           error);
}

/* Adds lane `lane` to V+, unless it is dependent. `own` gets its coordinates. */
static bool add_lane(const Round *whole, int lane, Narrow x, Block own, rfeast_error *error) {
    NextBlock *block = whole->block;
    const int known = whole->known + block->width;
    const Round round = {block, x, known, block_rows(own, 0, known + 1),
                         block_rows(block_columns(whole->small, 0, 1), 0, known + 1)};
    const Block from = narrow_transpose(whole->x);
    bool is_new = false;
    narrow_zero(x);
    block_copy(block_rows(from, lane, 1), narrow_transpose(x));
    start_coordinates(&round);
    if (!orthonormalize(&round, &is_new, error))
        return false;
    if (is_new && known < x.rows)
        narrow_unpack(x, block_columns(block->v, whole->known + block->width++, 1));
    else
        block_set(own, known, 0, 0);
    return true;
}

static bool add_lanes_apart(const Round *round, rfeast_error *error) {
    const Block coordinates = round->coordinates;
    double room[2 * NARROW * NARROW];
    const Block r = {coordinates.columns, coordinates.columns, NARROW, coordinates.is_complex,
                     room};
    Block own = {0};
    Narrow x = {0};
    bool ok = block_create(&own, coordinates.rows, coordinates.columns, r.is_complex, error) &&
              narrow_create(&x, round->x.kernel, round->x.rows, r.is_complex, error);
    block_zero(own);
    round->block->width = 0;
    for (int lane = 0; lane < coordinates.columns && ok; lane++)
        ok = add_lane(round, lane, x, block_columns(own, lane, 1), error);
    if (ok) {
        block_copy(triangle_of(round, coordinates), r);
        block_zero(triangle_of(round, coordinates));
        block_multiply(1, own, r, 1, coordinates);
        narrow_pack(block_columns(round->block->v, round->known, round->block->width), round->x);
    }
    block_free(&own);
    narrow_free(&x);
    return ok;
}

bool gram_schmidt(NextBlock *block, int near, Block coordinates, rfeast_error *error) {
    Round round = {block, block->x, block->size, coordinates, {0}};
    bool is_done = false;
    bool ok = block_create(&round.small, coordinates.rows, coordinates.columns,
                           coordinates.is_complex, error) &&
              take_near(&round, near, error) &&
              (coordinates.rows > round.x.rows || orthonormalize(&round, &is_done, error));
    if (ok && is_done) {
        block->width = coordinates.columns;
        narrow_unpack(round.x, block_columns(block->v, block->size, block->width));
    }
    ok = ok && (is_done || add_lanes_apart(&round, error)) &&
         (is_done || !block->metric ||
          shift_invert_multiply(block->metric, MATRIX_B, round.x, block->dual, error));
    block_free(&round.small);
    return ok;
}
