#include "subspace/multiple.h"

#include "dense/qr.h"

#include <float.h>

/* As a share of the region, or of the spectrum if that is smaller. This only gathers candidates:
 * the rank decides. */
static const double CLUSTER_RADIUS = 1e-8;

/* Clusters are examined up to this many of those radii outside the region. */
static const double EXAMINED_RADII = 100;

/* A pivot within this many roundings of the projected pencil's norm counts as zero. */
static const double NULL_ROUNDINGS = 300;

/* The least pivot of vectors that count as independent. */
static const double INDEPENDENT = 1e-2;

/* A real eigenvalue of a real problem has a real null space, and any couples in it are noise. A
 * complex one lists only the first of each couple. */
typedef struct {
    int *members;
    int count;
    double complex value;
    bool is_complex;
} Cluster;

static void gather(Cluster *cluster, const Pairs *pairs, int first, double radius, bool *is_taken) {
    const double complex value = pairs->values[first];
    double complex sum = 0;
    cluster->count = 0;
    cluster->is_complex = pairs->vectors.is_complex || 2 * fabs(cimag(value)) > radius;
    for (int k = first; k < pairs->count; k++)
        if (!is_taken[k] && rough_modulus(pairs->values[k] - value) <= 2 * radius) {
            cluster->members[cluster->count++] = k;
            sum += pairs->values[k];
            is_taken[k] = true;
            is_taken[pairs_partner(pairs, k)] |= cluster->is_complex;
        }
    cluster->value = sum / cluster->count;
}

static bool is_independent(const Cluster *cluster, const Pairs *pairs, int *pivots, bool *answer,
                           rfeast_error *error) {
    const int m = cluster->count;
    Block vectors = {0};
    bool ok = block_create(&vectors, pairs->count, m, true, error);
    for (int j = 0; j < m && ok; j++)
        for (int i = 0; i < pairs->count; i++)
            block_set(vectors, i, j, pairs_entry(pairs, i, cluster->members[j]));
    ok = ok && qr_reduce(vectors, m, error) &&
         qr_reduce_pivoted(block_rows(vectors, 0, m), m, pivots, error);
    *answer = !ok || cabs(block_get(vectors, m - 1, m - 1)) >= INDEPENDENT;
    block_free(&vectors);
    return ok;
}

/* Writes row `row` of Q^H, conjugated, as the vector of pair k. */
static void store_vector(Pairs *pairs, int k, bool is_complex, Block q_adjoint, int row) {
    const int partner = is_complex ? pairs_partner(pairs, k) : k;
    const double scale = !is_complex && k >= pairs->singles ? sqrt(0.5) : 1;
    for (int i = 0; i < pairs->count; i++) {
        const double complex entry = scale * conj(block_get(q_adjoint, row, i));
        block_set(pairs->vectors, i, min_int(k, partner), entry);
        if (partner != k)
            block_set(pairs->vectors, i, max_int(k, partner),
                      k < partner ? cimag(entry) : -cimag(entry));
    }
}

/* With M^H = Q R pivoted, the last columns of Q span the null space of M. */
static bool replace_vectors(const Cluster *cluster, Pairs *pairs, Block a, Block b,
                            double complex shift, double coupling, int *pivots,
                            rfeast_error *error) {
    const int n = pairs->count;
    const int rank = n - cluster->count;
    Block work = {0};
    bool ok = block_create(&work, n, 2 * n, cluster->is_complex, error);
    for (int j = 0; j < n && ok; j++)
        for (int i = 0; i < n; i++) {
            block_set(work, i, j, conj(block_get(a, j, i) - shift * block_get(b, j, i)));
            block_set(work, i, n + j, i == j);
        }
    ok = ok && qr_reduce_pivoted(work, n, pivots, error);
    const double noise =
        coupling + NULL_ROUNDINGS * DBL_EPSILON * (block_norm(a) + cabs(shift) * block_norm(b));
    for (int j = 0; ok && j < cluster->count && cabs(block_get(work, rank, rank)) <= noise; j++)
        store_vector(pairs, cluster->members[j], cluster->is_complex, block_columns(work, n, n),
                     rank + j);
    block_free(&work);
    return ok;
}

bool multiple_separate(Pairs *pairs, Block a, Block b, double complex sigma, const Region *region,
                       double coupling, rfeast_error *error) {
    double extent = 0;
    for (int k = 0; k < pairs->count; k++)
        extent = fmax(extent, rough_modulus(pairs->values[k]));
    const double radius = CLUSTER_RADIUS * fmin(region_size(region), 2 * extent);
    int *integers = allocate(2 * (int64_t)pairs->count, sizeof *integers, error);
    bool *is_taken = allocate(pairs->count, sizeof *is_taken, error);
    bool ok = integers && is_taken;
    for (int k = 0; k < pairs->count && ok; k++) {
        if (is_taken[k] || !region_reaches(region, pairs->values[k], EXAMINED_RADII * radius))
            continue;
        Cluster cluster = {.members = integers};
        int *pivots = integers + pairs->count;
        bool is_fine = true;
        gather(&cluster, pairs, k, radius, is_taken);
        ok = cluster.count < 2 ||
             (is_independent(&cluster, pairs, pivots, &is_fine, error) &&
              (is_fine || replace_vectors(&cluster, pairs, a, b, cluster.value - sigma, coupling,
                                          pivots, error)));
    }
    free(integers);
    free(is_taken);
    return ok;
}
