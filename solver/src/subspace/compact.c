#include "subspace/compact.h"

#include "subspace/gram_schmidt.h"

bool compact_create(Compact *compact, const Realization *realization, Narrow like, int probes,
                    int columns, uint64_t seed, rfeast_error *error) {
    *compact = (Compact){.realization = realization, .probes = probes};
    return sketched_basis_create(&compact->basis, like, columns + NARROW, seed, error);
}

void compact_free(Compact *compact) {
    sketched_basis_free(&compact->basis);
    block_free(&compact->v);
    block_free(&compact->h);
    block_free(&compact->x);
    scratch_free(&compact->lanes);
}

/* A column of v, with a row for each state and a column for each of Q's. */
static Block states_of(const Compact *compact, int column) {
    const int states = compact->realization->n.rows;
    return (Block){states, compact->basis.size, states, compact->v.is_complex,
                   block_at(compact->v, 0, column)};
}

/* A vector as a row. */
static Block as_row(Block column) {
    return (Block){1, column.rows, 1, column.is_complex, column.data};
}

void compact_output(const Compact *compact, int k, Block coordinates) {
    const Block c = as_row(block_columns(compact->realization->c, k, 1));
    for (int lane = 0; lane < coordinates.columns; lane++)
        block_multiply(1, c, states_of(compact, compact->size + lane), 0,
                       as_row(block_columns(coordinates, lane, 1)));
}

static bool reserve(Compact *compact, int lanes, bool is_complex, rfeast_error *error) {
    const int64_t rows = (int64_t)compact->realization->n.rows * (compact->basis.size + lanes);
    const int columns = compact->size + compact->width + lanes;
    return (compact->basis.size + lanes <= compact->basis.q.columns ||
            FAIL(error, RFEAST_ERROR_NUMERICAL, "the Krylov basis has outgrown its room")) &&
           (rows <= INT32_MAX / 2 ||
            FAIL(error, RFEAST_ERROR_MEMORY, "the degree is too high for so large a basis")) &&
           block_grow(&compact->v, (int)rows, columns, is_complex, error) &&
           block_grow(&compact->h, columns, compact->taken + lanes, is_complex, error) &&
           block_grow(&compact->x, compact->basis.size + lanes, compact->taken + lanes, is_complex,
                      error) &&
           scratch_reserve(&compact->lanes, (int64_t)NARROW * compact->v.rows, error);
}

bool compact_extend(Compact *compact, Narrow x, int lanes, rfeast_error *error) {
    const Realization *realization = compact->realization;
    const bool is_start = compact->taken < compact->probes;
    const int known = compact->size + compact->width;
    if (!reserve(compact, lanes, x.is_complex, error))
        return false;
    const Block solutions = block_columns(compact->x, compact->taken, lanes);
    if (!sketched_basis_extend(&compact->basis, x,
                               block_rows(solutions, 0, compact->basis.size + lanes), error))
        return false;
    for (int lane = 0; lane < lanes; lane++) {
        const Block image = states_of(compact, known + lane);
        block_multiply(
            1, realization->b,
            as_row(block_rows(block_columns(solutions, lane, 1), 0, compact->basis.size)), 0,
            image);
        if (!is_start)
            block_multiply(1, realization->n, states_of(compact, compact->size + lane), 1, image);
    }
    const int rows = realization->n.rows * compact->basis.size;
    NextBlock block = {.v = block_rows(compact->v, 0, rows),
                       .size = known,
                       .x = {x.kernel, rows, x.is_complex, compact->lanes.data}};
    narrow_pack(block_columns(block.v, known, lanes), block.x);
    if (!gram_schmidt(
            &block, 0,
            block_rows(block_columns(compact->h, compact->taken, lanes), 0, known + lanes), error))
        return false;
    compact->taken += lanes;
    compact->size += is_start ? 0 : lanes;
    compact->width += block.width - (is_start ? 0 : lanes);
    return true;
}
