#include "verify/piece.h"

#include "verify/standing.h"

bool piece_take_pairs(Piece *piece, Pairs *pairs, const rfeast_pair *described, const bool *keep,
                      rfeast_error *error) {
    piece->items = allocate(pairs->count, sizeof *piece->items, error);
    if (!piece->items)
        return false;
    for (int k = 0; k < pairs->count; k++)
        if (!keep || keep[k]) {
            ResultItem *item = &piece->items[piece->count++];
            *item = (ResultItem){.pair = described[k], .index = k};
            item->pair.condition = NAN;
            /* Adding zero turns -0 into 0. */
            item->pair.value = complex_to_api(pairs->values[k] + complex_of(0, 0));
        }
    piece->pairs = *pairs;
    *pairs = (Pairs){0};
    return true;
}

void piece_scale_rows(const Piece *piece, const double *factors) {
    const Block x = piece->pairs.vectors;
    for (int k = 0; k < piece->pairs.count; k++)
        for (int i = 0; i < x.rows; i++)
            block_set(x, i, k, factors[i] * block_get(x, i, k));
}

bool piece_share(Piece *piece, Team *team, int group, rfeast_error *error) {
    Pairs *pairs = &piece->pairs;
    struct {
        int items, rows, count, singles, is_complex;
    } shape = {piece->count, pairs->vectors.rows, pairs->count, pairs->singles,
               pairs->vectors.is_complex};
    if (!team_broadcast(team, group, &shape, sizeof shape, error))
        return false;
    if (group != team->group) {
        piece->items = allocate(shape.items, sizeof *piece->items, error);
        if (!piece->items || !pairs_create(pairs, shape.rows, shape.count, shape.is_complex, error))
            return false;
        pairs->singles = shape.singles;
    }
    const Block x = pairs->vectors;
    return team_broadcast(team, group, piece->items, sizeof *piece->items * (size_t)shape.items,
                          error) &&
           team_broadcast(team, group, pairs->values, sizeof *pairs->values * (size_t)pairs->count,
                          error) &&
           team_broadcast(team, group, x.data,
                          sizeof *x.data * (size_t)block_parts(x) * (size_t)x.stride *
                              (size_t)x.columns,
                          error);
}

void piece_free(Piece *piece) {
    pairs_free(&piece->pairs);
    free(piece->items);
    *piece = (Piece){0};
}

void neighbours_note(Neighbours *neighbours, const Region *region, double complex value) {
    if (region->shape != SHAPE_INTERVAL || region_distance(region, value) > 0 ||
        fabs(cimag(value)) > CLOSE_TO_INTERVAL * region->half_width)
        return;
    if (neighbours->count++ == 0 || fabs(cimag(value)) < fabs(cimag(neighbours->nearest)))
        neighbours->nearest = value;
}
