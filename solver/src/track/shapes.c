#include "track/shapes.h"

/* Values are copies within CLUSTER_ERRORS times their errors, plus CLUSTER_PART of their size. The
 * vectors of such close values are an accident of the last digits of the entries. */
static const double CLUSTER_ERRORS = 10;
static const double CLUSTER_PART = 1e-9;

/* The vectors of a Jordan chain differ by about the root of the rounding. */
static const double LEAST_INDEPENDENCE = 1e-3;

static bool are_copies(const ModeShape *a, const ModeShape *b) {
    return cabs(a->value - b->value) <=
           CLUSTER_ERRORS * fmax(a->error + b->error, 0) + CLUSTER_PART * cabs(a->value);
}

static void gather_clusters(const Shapes *shapes) {
    ModeShape *items = shapes->items;
    for (int k = 0, first = 0, end = 0; k < shapes->count; k++) {
        first = k == end ? end++ : first;
        items[k].cluster = first;
        for (int j = end; j < shapes->count; j++) {
            const ModeShape other = items[j];
            if (!are_copies(&items[k], &other))
                continue;
            for (int place = j; place > end; place--)
                items[place] = items[place - 1];
            items[end++] = other;
        }
    }
}

int shapes_cluster_end(const Shapes *shapes, int first) {
    int end = first;
    while (end < shapes->count && shapes->items[end].cluster == first)
        end++;
    return end;
}

bool shapes_is_defective(const Shapes *shapes, int first) {
    for (int k = first; k < shapes->count && shapes->items[k].cluster == first; k++)
        if (shapes->items[k].is_dependent)
            return true;
    return false;
}

bool orthonormalize_column(Block v, int k, double least) {
    const Block own = block_columns(v, k, 1);
    for (int j = 0; j < k; j++)
        block_add(-block_dot(block_columns(v, j, 1), own), block_columns(v, j, 1), own);
    const double length = block_norm(own);
    if (length > least)
        block_scale(1 / length, own);
    return length > least;
}

static void weigh(Block x, const double *weights, Block to) {
    const int parts = block_parts(x);
    for (int64_t i = 0; i < x.rows; i++)
        for (int part = 0; part < parts; part++)
            to.data[parts * i + part] = weights[i] * x.data[parts * i + part];
    const double length = block_norm(to);
    block_scale(length > 0 ? 1 / length : 0, to);
}

bool shapes_arrange(Shapes *shapes, Block x, const double *weights, rfeast_error *error) {
    if (!block_create(&shapes->vectors, x.rows, shapes->count, x.is_complex, error))
        return false;
    gather_clusters(shapes);
    for (int k = 0; k < shapes->count; k++) {
        ModeShape *shape = &shapes->items[k];
        const Block given = block_columns(x, shape->pair, 1);
        const Block cluster =
            block_columns(shapes->vectors, shape->cluster, k + 1 - shape->cluster);
        weigh(given, weights, block_columns(shapes->vectors, k, 1));
        shape->is_dependent =
            !orthonormalize_column(cluster, k - shape->cluster, LEAST_INDEPENDENCE);
        if (shape->is_dependent)
            weigh(given, weights, block_columns(shapes->vectors, k, 1));
    }
    return true;
}

void shapes_free(Shapes *shapes) {
    free(shapes->items);
    block_free(&shapes->vectors);
    *shapes = (Shapes){0};
}
