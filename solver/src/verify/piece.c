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
