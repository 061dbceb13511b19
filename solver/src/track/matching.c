/* The link of a former shape i with a present one j costs
 *
 *     1 - (1 - OWN_VECTOR_WEIGHT) similarity - OWN_VECTOR_WEIGHT own
 *       + w d^2 + VALUE_WEIGHT (d / size)^2.
 *
 * `own` is the part of vector i in the cluster of j, and the similarity is the larger of that and
 * its converse. d is the distance of value j from where i was expected, and w is 0 unless another
 * mode has nearly the vector of i. The cheapest links are taken first. The numbers were set by
 * hand, and checked on the sweeps of test_sweep.py. */
#include "track/matching.h"

/* A link needs this similarity, or this much of each vector in the span of the other step's. It is
 * certain from SURE_SIMILARITY on, which is an angle of 30 degrees. */
static const double LEAST_SIMILARITY = 0.5;
static const double SURE_SIMILARITY = 0.75;

/* A mode that has left is recognised up to this cost. */
static const double MOST_COST_OF_RETURN = 0.3;

/* A link is uncertain if a rival costs less than this many times as much. */
static const double RIVAL_RATIO = 3;

/* A link is uncertain too if its value misses the trend by TREND_RATIO times the expected change,
 * plus TREND_PART of its size. In a pencil, vectors that agree to SAME_SIMILARITY excuse that. */
static const double TREND_RATIO = 3;
static const double TREND_PART = 0.05;
static const double SAME_SIMILARITY = 0.99;

/* The values of a conjugate pair cost up to VALUE_WEIGHT. Near 0 their distance is taken relative
 * to SPREAD_PART of the largest value. */
static const double VALUE_WEIGHT = 0.25;
static const double SPREAD_PART = 0.05;

/* Vectors within this squared sine cannot tell their modes apart. The distance between those modes'
 * values then costs up to VALUE_WEIGHT too. */
static const double PARALLEL_SINE_SQUARED = 0.02;

/* Where a cluster splits, this part of the cost asks which copy's own vector fits. */
static const double OWN_VECTOR_WEIGHT = 0.2;

typedef struct {
    const Matching *matching;
    Block overlaps;             /* of former and present vectors; empty if their lengths differ */
    double *similarity, *costs; /* of former i and present j at i * now->count + j */
    double *spans;              /* the part of each former, then each present one, in the others */
    double largest;             /* present value */
} Table;

/* Creates a^H b for blocks of any fields. */
static bool project(Block a, Block b, Block *product, rfeast_error *error) {
    Block widened = {0};
    Block *real = a.is_complex ? &b : &a;
    bool ok = a.is_complex == b.is_complex || block_create_complex(&widened, *real, error);
    if (widened.data)
        *real = widened;
    ok = ok && block_create(product, a.columns, b.columns, a.is_complex, error);
    if (ok)
        block_project(a, b, *product);
    block_free(&widened);
    return ok;
}

/* The squared overlaps of former i with the cluster of present j, or the other way round. */
static double share_in_cluster(const Table *table, int i, int j, bool is_former_cluster) {
    const Shapes *shapes = is_former_cluster ? table->matching->former : table->matching->now;
    const int first = shapes->items[is_former_cluster ? i : j].cluster;
    double share = 0;
    for (int k = first; k < shapes->count && shapes->items[k].cluster == first; k++)
        if (!shapes->items[k].is_dependent)
            share += squared_modulus(
                block_get(table->overlaps, is_former_cluster ? k : i, is_former_cluster ? j : k));
    return fmin(share, 1);
}

/* What a squared distance from the value of former i costs, because of modes that look like it. */
static double weight_of_distance(const Shapes *former, Block gram, int i) {
    double weight = 0;
    for (int k = 0; k < former->count; k++)
        if (former->items[k].cluster != former->items[i].cluster)
            weight = fmax(
                weight, (1 - (1 - squared_modulus(block_get(gram, k, i))) / PARALLEL_SINE_SQUARED) /
                            squared_modulus(former->items[k].value - former->items[i].value));
    return VALUE_WEIGHT * weight;
}

/* What the distance of former i and present j is measured against. */
static double size_of(const Table *table, int i, int j) {
    return cabs(table->matching->now->items[j].value) + cabs(table->matching->expected[i]) +
           SPREAD_PART * table->largest;
}

static void fill(const Table *table, Block gram) {
    const Shapes *former = table->matching->former;
    const Shapes *now = table->matching->now;
    for (int i = 0; i < former->count; i++) {
        const double complex expected = table->matching->expected[i];
        const double weight = weight_of_distance(former, gram, i);
        for (int j = 0; j < now->count; j++) {
            const int64_t place = (int64_t)i * now->count + j;
            const double complex value = now->items[j].value;
            const double distance = cabs(value - expected);
            const double size = size_of(table, i, j);
            double own = LEAST_SIMILARITY;
            table->similarity[place] = own;
            if (table->overlaps.data) {
                own = share_in_cluster(table, i, j, false);
                table->similarity[place] = fmax(own, share_in_cluster(table, i, j, true));
                table->spans[i] += squared_modulus(block_get(table->overlaps, i, j));
                table->spans[former->count + j] +=
                    squared_modulus(block_get(table->overlaps, i, j));
            }
            table->costs[place] = 1 - (1 - OWN_VECTOR_WEIGHT) * table->similarity[place] -
                                  OWN_VECTOR_WEIGHT * own + weight * distance * distance +
                                  (distance > 0 ? VALUE_WEIGHT * pow(distance / size, 2) : 0);
        }
    }
}

static bool is_allowed(const Table *table, int i, int j) {
    const Matching *matching = table->matching;
    const int64_t place = (int64_t)i * matching->now->count + j;
    if (matching->has_left)
        return table->costs[place] <= MOST_COST_OF_RETURN;
    return table->similarity[place] >= LEAST_SIMILARITY ||
           fmin(table->spans[i], table->spans[matching->former->count + j]) >= LEAST_SIMILARITY;
}

/* Copies of one value are no rivals, since either choice gives the same curves. A cluster of m
 * copies may also have m - 1 further candidates as it splits, so each count starts at 1 - m. */
static bool has_rival(const Table *table, int i, int j) {
    const Shapes *former = table->matching->former;
    const Shapes *now = table->matching->now;
    const double bound = RIVAL_RATIO * table->costs[(int64_t)i * now->count + j];
    const int clusters[] = {former->items[i].cluster, now->items[j].cluster};
    int rivals[] = {clusters[0] + 1 - shapes_cluster_end(former, clusters[0]),
                    clusters[1] + 1 - shapes_cluster_end(now, clusters[1])};
    for (int k = 0; k < now->count; k++)
        rivals[0] += now->items[k].cluster != clusters[1] &&
                     table->costs[(int64_t)i * now->count + k] < bound;
    for (int k = 0; k < former->count; k++)
        rivals[1] += former->items[k].cluster != clusters[0] &&
                     table->costs[(int64_t)k * now->count + j] < bound;
    return rivals[0] > 0 || rivals[1] > 0 || shapes_is_defective(former, clusters[0]);
}

static bool leaves_trend(const Table *table, int i, int j) {
    const Matching *matching = table->matching;
    return (matching->shares_vectors ||
            table->similarity[(int64_t)i * matching->now->count + j] < SAME_SIMILARITY) &&
           cabs(matching->now->items[j].value - matching->expected[i]) >
               TREND_RATIO * matching->changes[i] + TREND_PART * size_of(table, i, j);
}

/* Where two links may have to be swapped, both are uncertain. */
static void mark_partners(const Table *table, int i, int j, Link *links) {
    const int64_t count = table->matching->now->count;
    const double *costs = table->costs;
    for (int k = 0; k < count; k++) {
        const int other = links[k].former;
        links[k].is_uncertain |=
            other >= 0 && costs[i * count + k] + costs[other * count + j] <
                              RIVAL_RATIO * (costs[i * count + j] + costs[other * count + k]);
    }
}

static void choose(const Table *table, Ranked *order, bool *is_taken, Link *links) {
    const int formers = table->matching->former->count;
    const int count = table->matching->now->count;
    int candidates = 0;
    for (int place = 0; place < formers * count; place++)
        if (is_allowed(table, place / count, place % count))
            order[candidates++] = (Ranked){table->costs[place], place};
    sort_ranked(candidates, order);
    for (const Ranked *own = order; own < order + candidates; own++) {
        const int i = own->index / count;
        const int j = own->index % count;
        const double similarity = table->similarity[own->index];
        if (is_taken[i] || links[j].former >= 0)
            continue;
        is_taken[i] = true;
        links[j] = (Link){i, table->overlaps.data ? similarity : NAN,
                          similarity < SURE_SIMILARITY || has_rival(table, i, j) ||
                              leaves_trend(table, i, j)};
    }
    for (int j = 0; j < count && !table->matching->has_left; j++)
        if (links[j].former >= 0 && has_rival(table, links[j].former, j))
            mark_partners(table, links[j].former, j, links);
    /* A new mode may be one that has turned too far to be known. */
    for (int place = 0; place < formers * count && !table->matching->has_left; place++)
        links[place % count].is_uncertain |= links[place % count].former < 0 &&
                                             !is_taken[place / count] &&
                                             table->similarity[place] > 1 - SURE_SIMILARITY;
}

bool matching_link(const Matching *matching, Link *links, rfeast_error *error) {
    const Shapes *former = matching->former;
    const Shapes *now = matching->now;
    const int64_t size = (int64_t)former->count * now->count;
    if (size == 0)
        return true;
    if (size > INT32_MAX)
        return FAIL(error, RFEAST_ERROR_MEMORY, "there are too many modes to follow");
    Table table = {matching, .similarity = allocate(size, sizeof(double), error),
                   .costs = allocate(size, sizeof(double), error),
                   .spans = allocate((int64_t)former->count + now->count, sizeof(double), error)};
    for (int j = 0; j < now->count; j++)
        table.largest = fmax(table.largest, cabs(now->items[j].value));
    Block gram = {0};
    Ranked *order = allocate(size, sizeof *order, error);
    bool *is_taken = allocate(former->count, sizeof *is_taken, error);
    const bool ok = table.similarity && table.costs && table.spans && order && is_taken &&
                    project(former->vectors, former->vectors, &gram, error) &&
                    (former->vectors.rows != now->vectors.rows ||
                     project(former->vectors, now->vectors, &table.overlaps, error));
    if (ok) {
        fill(&table, gram);
        choose(&table, order, is_taken, links);
    }
    block_free(&gram);
    block_free(&table.overlaps);
    free(table.similarity);
    free(table.costs);
    free(table.spans);
    free(order);
    free(is_taken);
    return ok;
}
