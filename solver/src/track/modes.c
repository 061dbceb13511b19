#include "track/modes.h"

/* A value is extrapolated over at most this many times the last step. */
static const double LONGEST_STRIDE = 4;

/* Of the modes that have left, the latest ABSENT_RATIO * present + LEAST_ABSENT keep their vectors.
 */
enum { ABSENT_RATIO = 4, LEAST_ABSENT = 32 };

/* A former vector picks a copy's direction if its projection on the cluster, less the directions
 * that are taken, is longer than this. */
static const double LEAST_GUIDE = 0.5;

static void mode_set_free(ModeSet *set) {
    shapes_free(&set->shapes);
    free(set->tracks);
    set->tracks = NULL;
}

void modes_free(Modes *modes) {
    mode_set_free(&modes->present);
    mode_set_free(&modes->absent);
}

/* A mode that has left is expected where it was last seen. */
static bool link_with(const Modes *modes, bool has_left, const Shapes *now, double step_ratio,
                      Link *links, rfeast_error *error) {
    const ModeSet *set = has_left ? &modes->absent : &modes->present;
    double complex *expected = allocate(set->shapes.count, sizeof *expected, error);
    double *changes = allocate(set->shapes.count, sizeof *changes, error);
    for (int k = 0; expected && changes && k < set->shapes.count; k++) {
        const double complex change = has_left ? 0 : step_ratio * set->tracks[k].last_change;
        const bool has_trend = fabs(step_ratio) <= LONGEST_STRIDE && isfinite(cabs(change));
        expected[k] = set->shapes.items[k].value + (has_trend ? change : 0);
        changes[k] = has_trend ? cabs(change) : INFINITY;
    }
    const Matching matching = {&set->shapes,          now,     expected, changes,
                               modes->shares_vectors, has_left};
    const bool ok = expected && changes && matching_link(&matching, links, error);
    free(expected);
    free(changes);
    return ok;
}

/* y = the coordinates of a former vector in a cluster's. */
static void find_coordinates(Block cluster, Block former, Block y) {
    for (int j = 0; j < cluster.columns; j++) {
        double complex sum = 0;
        for (int i = 0; i < cluster.rows; i++)
            sum += conj(block_get(cluster, i, j)) * block_get(former, i, 0);
        block_set(y, j, 0, sum);
    }
}

/* Any basis of a cluster serves the solver. Each copy now gets the projection of its mode's former
 * vector, so that the modes keep their names through a crossing that falls on a step. */
static bool align(const Shapes *now, int first, const Shapes *former, const Link *links,
                  rfeast_error *error) {
    const int size = shapes_cluster_end(now, first) - first;
    const Block cluster = block_columns(now->vectors, first, size);
    Block turns = {0};
    if (size == 1 || shapes_is_defective(now, first) || former->vectors.rows != cluster.rows)
        return true;
    int *places = allocate(size, sizeof *places, error);
    bool ok = places && block_create(&turns, size, 2 * size, cluster.is_complex, error);
    /* The guided copies come first, and unit vectors complete the basis. */
    int done = 0;
    for (int k = 0; k < size && ok; k++) {
        const int own = links[first + k].former;
        if (own >= 0)
            find_coordinates(cluster, block_columns(former->vectors, own, 1),
                             block_columns(turns, done, 1));
        places[k] = own >= 0 && orthonormalize_column(turns, done, LEAST_GUIDE) ? done++ : -1;
    }
    for (int k = 0, unit = 0; k < size && ok; k++) {
        for (; places[k] < 0 && unit < size; unit++) {
            block_zero(block_columns(turns, done, 1));
            block_set(turns, unit, done, 1);
            places[k] = orthonormalize_column(turns, done, LEAST_GUIDE / sqrt(size)) ? done++ : -1;
        }
        block_copy(block_columns(turns, max_int(places[k], 0), 1),
                   block_columns(turns, size + k, 1));
    }
    ok = ok && block_rotate(cluster, block_columns(turns, size, size), error);
    block_free(&turns);
    free(places);
    return ok;
}

/* Appends the set's modes that no link continues, as far as there is room. */
static void append_unlinked(ModeSet *to, const ModeSet *from, const Link *links, int count) {
    Shapes *shapes = &to->shapes;
    const Block vectors = from->shapes.vectors;
    for (int k = 0; k < from->shapes.count && vectors.rows == shapes->vectors.rows; k++) {
        bool is_linked = false;
        for (int j = 0; j < count; j++)
            is_linked |= links[j].former == k;
        if (is_linked || shapes->count == shapes->vectors.columns)
            continue;
        const int place = shapes->count++;
        const bool is_copy = place > 0 && k > 0 && from->shapes.items[k].cluster < k &&
                             to->tracks[place - 1].mode == from->tracks[k - 1].mode;
        shapes->items[place] = from->shapes.items[k];
        shapes->items[place].cluster = is_copy ? shapes->items[place - 1].cluster : place;
        shapes->items[place].is_dependent &= is_copy;
        to->tracks[place] = (Track){from->tracks[k].mode, NAN};
        for (int i = 0; i < vectors.rows; i++)
            block_set(shapes->vectors, i, place, block_get(vectors, i, k));
    }
}

/* `links` has those to the present modes, and then those to the absent ones. */
static bool gather_absent(const Modes *modes, const Shapes *now, const Link *links, ModeSet *absent,
                          rfeast_error *error) {
    const Shapes *present = &modes->present.shapes;
    const int room = min_int(present->count + modes->absent.shapes.count,
                             ABSENT_RATIO * max_int(now->count, present->count) + LEAST_ABSENT);
    *absent = (ModeSet){{.items = allocate(room, sizeof(ModeShape), error)},
                        allocate(room, sizeof(Track), error)};
    if (!absent->shapes.items || !absent->tracks ||
        !block_create(&absent->shapes.vectors, now->vectors.rows, room,
                      present->vectors.is_complex || modes->absent.shapes.vectors.is_complex,
                      error))
        return false;
    append_unlinked(absent, &modes->present, links, now->count);
    append_unlinked(absent, &modes->absent, links + now->count, now->count);
    absent->shapes.vectors.columns = absent->shapes.count;
    return true;
}

/* Whether any mode has come or gone. */
static bool has_turnover(const Modes *modes, const Shapes *now, const Link *links) {
    int linked = 0;
    for (int k = 0; k < now->count; k++)
        linked += links[k].former >= 0;
    return linked != now->count || linked != modes->present.shapes.count;
}

/* The shapes that have a link get a placeholder, so that matching_link skips them. */
static bool link_absent(const Modes *modes, const Shapes *now, Link *links, rfeast_error *error) {
    Link *returns = links + now->count;
    for (int k = 0; k < now->count; k++)
        returns[k].former = links[k].former >= 0 ? 0 : -1;
    const bool ok = link_with(modes, true, now, 0, returns, error);
    for (int k = 0; k < now->count; k++)
        returns[k].former = links[k].former >= 0 ? -1 : returns[k].former;
    return ok;
}

static void name_modes(Modes *modes, const Shapes *now, const Link *links, Track *tracks,
                       rfeast_match *matches) {
    for (int k = 0; k < now->count; k++) {
        const Link *back = &links[now->count + k];
        const Link *link = back->former >= 0 ? back : &links[k];
        tracks[k] = (Track){-1, NAN};
        if (back->former >= 0)
            tracks[k].mode = modes->absent.tracks[back->former].mode;
        else if (link->former >= 0)
            tracks[k] =
                (Track){modes->present.tracks[link->former].mode,
                        now->items[k].value - modes->present.shapes.items[link->former].value};
        matches[now->items[k].pair] =
            (rfeast_match){tracks[k].mode, link->similarity, link->is_uncertain};
    }
    /* New modes are numbered in the result's order. */
    for (int pair = 0; pair < now->count; pair++)
        matches[pair].mode = matches[pair].mode < 0 ? modes->count++ : matches[pair].mode;
    for (int k = 0; k < now->count; k++)
        tracks[k].mode = matches[now->items[k].pair].mode;
}

bool modes_advance(Modes *modes, Shapes *shapes, double parameter, rfeast_match *matches,
                   rfeast_error *error) {
    const double stride = parameter - modes->parameter;
    ModeSet now = {*shapes, allocate(shapes->count, sizeof(Track), error)};
    ModeSet absent = {0};
    Link *links = allocate(2 * (int64_t)shapes->count, sizeof *links, error);
    *shapes = (Shapes){0};
    for (int k = 0; links && k < 2 * now.shapes.count; k++)
        links[k] = (Link){-1, NAN, false};
    bool ok = now.tracks && links &&
              link_with(modes, false, &now.shapes, stride / modes->stride, links, error);
    const bool has_changed = ok && has_turnover(modes, &now.shapes, links);
    ok = ok && (!has_changed || (link_absent(modes, &now.shapes, links, error) &&
                                 gather_absent(modes, &now.shapes, links, &absent, error)));
    for (int k = 0; k < now.shapes.count && ok; k = shapes_cluster_end(&now.shapes, k))
        ok = align(&now.shapes, k, &modes->present.shapes, links, error);
    if (ok) {
        const Modes former = *modes;
        name_modes(modes, &now.shapes, links, now.tracks, matches);
        *modes = (Modes){modes->count, now,    has_changed ? absent : former.absent,
                         parameter,    stride, former.shares_vectors};
        now = former.present;
        absent = has_changed ? former.absent : absent;
    }
    mode_set_free(&now);
    mode_set_free(&absent);
    free(links);
    return ok;
}
