#include "verify/merge.h"

#include "verify/standing.h"

typedef struct {
    ResultItem item;
    double radius;
    int cluster; /* an earlier member of it, or its own index */
} Member;

static int view_of(const Member *member) {
    return 2 * member->item.part + member->item.is_conjugate;
}

static double left_edge(const Member *member) {
    return member->item.pair.value.re - member->radius;
}

static int compare_places(const Member *a, const Member *b) {
    return view_of(a) != view_of(b) ? view_of(a) - view_of(b) : a->item.index - b->item.index;
}

static int compare_edges(const void *left, const void *right) {
    const double a = left_edge(left);
    const double b = left_edge(right);
    return a != b ? (a > b) - (a < b) : compare_places(left, right);
}

static int compare_clusters(const void *left, const void *right) {
    const Member *a = left;
    const Member *b = right;
    return a->cluster != b->cluster ? a->cluster - b->cluster : compare_places(a, b);
}

static int list_members(const Evidence *evidence, Member *members) {
    int listed = 0;
    for (int view = 0; view < 2 * evidence->count; view++)
        for (int k = 0; k < evidence->pieces[view / 2].count && evidence_has_view(evidence, view);
             k++) {
            ResultItem item = evidence->pieces[view / 2].items[k];
            item.part = view / 2;
            item.is_conjugate = view % 2;
            item.pair.value.im *= item.is_conjugate ? -1 : 1;
            members[listed++] = (Member){item, CLEARANCE * item.pair.error, 0};
        }
    return listed;
}

static int root_of(const Member *members, int k) {
    while (members[k].cluster != k)
        k = members[k].cluster;
    return k;
}

/* Leaves the members of each cluster together. */
static void find_clusters(int count, Member *members) {
    qsort(members, (size_t)count, sizeof *members, compare_edges);
    for (int k = 0; k < count; k++)
        members[k].cluster = k;
    for (int k = 0; k < count; k++) {
        const Member *own = &members[k];
        const double right_edge = own->item.pair.value.re + own->radius;
        for (int j = k + 1; j < count && left_edge(&members[j]) <= right_edge; j++) {
            const double gap = cabs(complex_from_api(members[j].item.pair.value) -
                                    complex_from_api(own->item.pair.value));
            const int roots[] = {root_of(members, k), root_of(members, j)};
            if (gap <= own->radius + members[j].radius)
                members[max_int(roots[0], roots[1])].cluster = min_int(roots[0], roots[1]);
        }
    }
    for (int k = 0; k < count; k++)
        members[k].cluster = root_of(members, k);
    qsort(members, (size_t)count, sizeof *members, compare_clusters);
}

/* The members of a cluster, and the box round the goal. A side of that box is no cut. */
typedef struct {
    const Member *members;
    int size;
    double complex low, high;
} Cluster;

static double complex value_in(const Member *member, int view) {
    const double complex value = complex_from_api(member->item.pair.value);
    return view % 2 ? conj(value) : value;
}

static bool touches(const Piece *piece, int view, Cluster cluster) {
    for (const Member *member = cluster.members; member < cluster.members + cluster.size; member++)
        if (view_of(member) == view ||
            region_reaches(&piece->region, value_in(member, view), member->radius))
            return true;
    return false;
}

static bool is_between_cuts(double x, double radius, const double sides[2], double low,
                            double high) {
    return (sides[0] <= low || x - radius > sides[0]) &&
           (sides[1] >= high || x + radius < sides[1]);
}

static bool holds(const Piece *piece, int view, Cluster cluster) {
    const Region *region = &piece->region;
    const double across[] = {creal(region->low), creal(region->high)};
    const double up[] = {cimag(region->low), cimag(region->high)};
    bool is_within = true;
    for (const Member *member = cluster.members; member < cluster.members + cluster.size;
         member++) {
        const double complex z = value_in(member, view);
        const double radius = member->radius;
        if (region->shape == SHAPE_ELLIPSE)
            is_within &= region_distance(region, z) < -radius;
        else
            is_within &=
                is_between_cuts(creal(z), radius, across, creal(cluster.low),
                                creal(cluster.high)) &&
                (region->shape == SHAPE_INTERVAL ||
                 is_between_cuts(cimag(z), radius, up, cimag(cluster.low), cimag(cluster.high)));
    }
    return is_within;
}

static int count_in_view(Cluster cluster, int view, uint32_t unless_flags) {
    int count = 0;
    for (const Member *member = cluster.members; member < cluster.members + cluster.size; member++)
        count += view_of(member) == view && !(member->item.pair.flags & unless_flags);
    return count;
}

static bool may_lack_copies(const Piece *piece, int view, Cluster cluster) {
    return piece->tie.exists && cabs(value_in(cluster.members, view) - piece->tie.value) <=
                                    piece->tie.radius + cluster.size * cluster.members->radius;
}

/* Lists the cluster as one view has it: the only one that touches it, or the fullest of those that
 * hold it. Those must agree, but a pair on the goal's boundary may be in one and not in another. */
static bool take_cluster(const Evidence *evidence, Cluster cluster, Listing *listing) {
    int touching = 0;
    int owner = -1;
    int most = -1;
    int least = cluster.size;
    int most_certain = 0;
    for (int view = 0; view < 2 * evidence->count; view++) {
        const Piece *piece = &evidence->pieces[view / 2];
        if (!evidence_has_view(evidence, view) || !touches(piece, view, cluster))
            continue;
        touching++;
        if (!holds(piece, view, cluster))
            continue;
        const int found = count_in_view(cluster, view, 0);
        owner = found > most ? view : owner;
        most = max_int(most, found);
        least = may_lack_copies(piece, view, cluster) ? least : min_int(least, found);
        most_certain = max_int(most_certain, count_in_view(cluster, view, RFEAST_PAIR_ON_BOUNDARY));
    }
    owner = touching == 1 ? view_of(cluster.members) : owner;
    for (const Member *member = cluster.members; member < cluster.members + cluster.size; member++)
        if (view_of(member) == owner)
            listing->items[listing->count++] = member->item;
    return owner >= 0 && most_certain <= least;
}

static void take_clusters(const Evidence *evidence, const Goal *goal, int count, Member *members,
                          Listing *listing) {
    Cluster cluster = {.low = complex_of(-INFINITY, -INFINITY),
                       .high = complex_of(INFINITY, INFINITY)};
    if (goal->count == 0)
        region_bounds(&goal->region, &cluster.low, &cluster.high);
    find_clusters(count, members);
    for (int first = 0; first < count; first += cluster.size) {
        cluster.members = members + first;
        cluster.size = 1;
        while (first + cluster.size < count &&
               members[first + cluster.size].cluster == members[first].cluster)
            cluster.size++;
        if (!take_cluster(evidence, cluster, listing)) {
            listing->has_conflict = true;
            listing->conflict = complex_from_api(members[first].item.pair.value);
        }
    }
}

/* The quotient of two entries has one rounding. One that equals the start of a walk is not past it.
 */
static void list_triangular(const Evidence *evidence, const Goal *goal, Listing *listing) {
    const Region region = problem_real_enough(evidence->problem, &goal->region);
    for (int k = 0; k < triangular_count(evidence->triangular); k++) {
        const double complex value = triangular_value(evidence->triangular, k) + complex_of(0, 0);
        const double error = DBL_EPSILON * cabs(value);
        const double slack = error + region_rounding(&region);
        if (!isfinite(error) || (goal->count > 0 && cabs(value - goal->start) <= CLEARANCE * error))
            continue;
        if (goal->count == 0 && !region_reaches(&region, value, slack)) {
            neighbours_note(&listing->neighbours, &region, value);
            continue;
        }

        listing->items[listing->count++] = (ResultItem){.pair = {.value = complex_to_api(value),
                                                                 .error = error,

                                                                 .condition = NAN},
                                                        .part = PART_TRIANGULAR,
                                                        .index = k};
    }
}

bool merge_evidence(Listing *listing, const Evidence *evidence, const Goal *goal,
                    rfeast_error *error) {
    int64_t most = 0;
    for (const Piece *piece = evidence->pieces; piece < evidence->pieces + evidence->count; piece++)
        most += (int64_t)piece->count * (1 + piece->is_mirrored);
    *listing = (Listing){.items = allocate(most + triangular_count(evidence->triangular),
                                           sizeof *listing->items, error)};
    Member *members = listing->items ? allocate(most, sizeof *members, error) : NULL;
    if (!members)
        return false;
    const int count = list_members(evidence, members);
    if (evidence->count > 1 || (evidence->count == 1 && evidence_has_view(evidence, 1)))
        take_clusters(evidence, goal, count, members, listing);
    else
        for (int k = 0; k < count; k++)
            listing->items[listing->count++] = members[k].item;
    listing->core_count = listing->count;
    if (triangular_count(evidence->triangular) > 0)
        list_triangular(evidence, goal, listing);
    free(members);
    return true;
}
