#include "subspace/ritz.h"

#include "dense/eigen.h"
#include "dense/qr.h"
#include "dense/schur.h"
#include "subspace/multiple.h"

/* Sigma lies off the centre, where users like to put an eigenvalue, by this share of the width. */
static const double SIGMA_OFFSET = 0.0137035999;

/* The standard form loses the digits of |G| times the region's size. */
static const double SAFE_STANDARD_NORM = 1e6;

/* Below this order QZ costs next to nothing. */
enum { SMALL_ORDER = 24 };

/* `images` holds the sketches of C V, B V and, for QZ, A V, where C = A - sigma B. After its QR the
 * top rows are the projected matrices, and that of C is triangular. */
typedef struct {
    Block images;
    int order;
    double complex sigma;
    bool has_a;
} Projection;

enum { PART_C, PART_B, PART_A };

static Block image_of(const Projection *projection, int part) {
    return block_columns(projection->images, part * projection->order, projection->order);
}

static Block projected(const Projection *projection, int part) {
    return block_rows(image_of(projection, part), 0, projection->order);
}

static bool project(Projection *projection, const Basis *basis, Workspace *workspace, Block block,
                    rfeast_error *error) {
    const int order = projection->order;
    if (!block_create(&projection->images, basis->sketch.rows, (projection->has_a ? 3 : 2) * order,
                      block.is_complex, error))
        return false;
    const Block c = image_of(projection, PART_C);
    const Block b = image_of(projection, PART_B);
    if (!sketch_products(&basis->sketch, workspace, block, basis->pivots, c, b, error))
        return false;

    if (projection->has_a)
        block_copy(c, image_of(projection, PART_A));
    block_add(-projection->sigma, b, c);
    if (!qr_reduce(projection->images, order, error))
        return false;
    /* Going from the pivot columns to V commutes with the QR, after which there are fewer rows. */
    for (int part = 0; part * order < projection->images.columns; part++)
        block_solve_right(basis->reduced, projected(projection, part));
    return true;
}

/* Left vectors l_k are dual to the right ones under C, or under the identity for the standard form:
 * the coefficient of y_k in g is l_k^H C g / l_k^H C y_k. `dual` holds C y_k, and `probes` holds C
 * g. */
static void find_coefficients(Ritz *ritz, const Pairs *left, const Pairs *dual, Block probes) {
    for (int k = 0; k < left->count; k++) {
        double complex *coefficients = ritz->coefficients + (int64_t)k * PROBES;
        const int partner = pairs_partner(left, k);
        const double complex own = pairs_dot(left, k, dual, k);
        for (int p = 0; p < PROBES; p++) {
            const Pairs probe = {1, 1, NULL, block_columns(probes, p, 1)};
            coefficients[p] = partner < k ? conj(ritz->coefficients[(int64_t)partner * PROBES + p])
                                          : pairs_dot(left, k, &probe, 0) / own;
        }
    }
}

/* G = C^-1 B has the eigenvalues 1 / (lambda - sigma). */
static bool solve_standard(Ritz *ritz, const Projection *projection, Block probes,
                           rfeast_error *error) {
    Pairs left = {0};
    const bool ok = eigen_general(projected(projection, PART_B), NULL, &ritz->pairs, &left, error);
    if (ok) {
        for (int k = 0; k < ritz->pairs.count; k++) {
            const double complex inverse = ritz->pairs.values[k];
            ritz->pairs.values[k] = inverse == 0 ? INFINITY : projection->sigma + 1 / inverse;
        }
        find_coefficients(ritz, &left, &ritz->pairs, probes);
    }
    pairs_free(&left);
    return ok;
}

static bool solve_qz(Ritz *ritz, const Projection *projection, Block probes, rfeast_error *error) {
    const Block b = projected(projection, PART_B);
    const Block c = projected(projection, PART_C);
    Pairs left = {0};
    Pairs dual = {0};
    Block c_probes = {0};
    bool ok = eigen_general(projected(projection, PART_A), &b, &ritz->pairs, &left, error) &&
              block_create(&c_probes, c.rows, PROBES, c.is_complex, error);
    if (ok) {
        pairs_normalize(&ritz->pairs);
        block_multiply(1, c, probes, 0, c_probes);
        ok = pairs_lift(&dual, c, &ritz->pairs, error);
    }
    if (ok)
        find_coefficients(ritz, &left, &dual, c_probes);
    pairs_free(&left);
    pairs_free(&dual);
    block_free(&c_probes);
    return ok;
}

/* LAPACK overwrites its matrices, so the pencil is copied first: (A, B), or (I, G) in standard
 * form. */
static bool solve(Ritz *ritz, const Projection *projection, Block probes, const Region *region,
                  rfeast_error *error) {
    const int order = projection->order;
    ritz->shift = projection->has_a ? 0 : projection->sigma;
    if (!block_create(&ritz->pencil, order, 2 * order, probes.is_complex, error))
        return false;
    const Block a = block_columns(ritz->pencil, 0, order);
    const Block b = block_columns(ritz->pencil, order, order);
    block_copy(projected(projection, PART_B), b);
    if (projection->has_a)
        block_copy(projected(projection, PART_A), a);
    else
        block_identity(a);
    return (projection->has_a ? solve_qz : solve_standard)(ritz, projection, probes, error) &&
           multiple_separate(&ritz->pairs, a, b, ritz->shift, region, 0, error);
}

bool ritz_extract(Ritz *ritz, const Basis *basis, Workspace *workspace, Block block,
                  const Region *region, bool wants_qz, rfeast_statistics *statistics,
                  rfeast_error *error) {
    double mark = clock_seconds();
    Projection projection = {.order = basis->rank,
                             .sigma = region->center + SIGMA_OFFSET * region->half_width,
                             .has_a = wants_qz || basis->rank <= SMALL_ORDER};
    ritz_free(ritz);
    ritz->coefficients = allocate((int64_t)basis->rank * PROBES, sizeof *ritz->coefficients, error);
    bool ok = ritz->coefficients && project(&projection, basis, workspace, block, error);
    if (ok && !projection.has_a) {
        const Block g = projected(&projection, PART_B);
        block_solve_left(projected(&projection, PART_C), g);
        projection.has_a = !(block_norm(g) * region_size(region) <= SAFE_STANDARD_NORM);
        ok = !projection.has_a || project(&projection, basis, workspace, block, error);
    }
    clock_lap(&mark, &statistics->seconds_project);
    ritz->used_qz = projection.has_a;
    ok = ok && solve(ritz, &projection, basis_probes(basis), region, error);
    for (int k = 0; ok && k < basis->rank * PROBES; k++)
        ritz->coefficients[k] /= basis->sketch.gain;
    block_free(&projection.images);
    clock_lap(&mark, &statistics->seconds_reduced);
    return ok;
}

void ritz_free(Ritz *ritz) {
    pairs_free(&ritz->pairs);
    free(ritz->coefficients);
    block_free(&ritz->pencil);
    *ritz = (Ritz){0};
}

bool ritz_find_subspace(const Ritz *ritz, int count, const double complex *values,
                        Block *coordinates, rfeast_error *error) {
    const int order = ritz->pencil.rows;
    Block copy = {0};
    double complex *shifted = allocate(count, sizeof *shifted, error);
    bool ok = shifted && block_create(&copy, order, 2 * order, ritz->pencil.is_complex, error);
    if (ok) {
        block_copy(ritz->pencil, copy);
        for (int k = 0; k < count; k++)
            shifted[k] = values[k] - ritz->shift;
        ok = schur_subspace(block_columns(copy, 0, order), block_columns(copy, order, order), count,
                            shifted, coordinates, error);
    }
    free(shifted);
    block_free(&copy);
    return ok;
}

double ritz_coefficient_size(const Ritz *ritz, int k) {
    double sum = 0;
    for (int p = 0; p < PROBES; p++)
        sum += squared_modulus(ritz->coefficients[(int64_t)k * PROBES + p]);
    /* An exactly defective eigenvalue has no dual vector. */
    return isnan(sum) ? INFINITY : sqrt(sum / PROBES);
}
