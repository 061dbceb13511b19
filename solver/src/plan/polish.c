#include "plan/polish.h"

#include "dense/eigen.h"
#include "dense/qr.h"
#include "verify/standing.h"

#include <float.h>

/* A step gains up to 15 digits. The widest grading that scaling removes magnifies noise by 10^108,
 * which takes eight. */
enum { MOST_STEPS = 10 };

/* The shift keeps this part of the error from the eigenvalue: beyond the true error, so that no
 * pivot is 0, and well within the gap to the next cluster. */
static const double SHIFT_PART = 0.2;

/* The verifier may still mix the copies of an eigenvalue, and so add their residuals. The steps
 * therefore aim at this part of the tolerance. */
static const double TOLERANCE_MARGIN = 0.25;

typedef struct {
    double complex center;
    double radius; /* of the values */
    double error;  /* the largest */
} Extent;

static Extent extent_of(const Candidates *cluster) {
    Extent extent = {0};
    const Pairs *pairs = &cluster->pairs;
    for (int k = 0; k < pairs->count; k++)
        extent.center += pairs->values[k] / pairs->count;
    if (!pairs->vectors.is_complex)
        extent.center = creal(extent.center);
    for (int k = 0; k < pairs->count; k++) {
        extent.radius = fmax(extent.radius, cabs(pairs->values[k] - extent.center));
        extent.error = fmax(extent.error, cluster->assessments[k].error);
    }
    return extent;
}

/* Rounding excuses a large residual but never a large backward error, so those are added. */
static double badness(const Candidates *set) {
    double worst = 0;
    for (int k = 0; k < set->pairs.count; k++) {
        const Residual *residual = &set->assessments[k].residual;
        const double roundings =
            residual->distance > 0 ? residual->distance / residual->rounding : 0;
        worst = fmax(worst, roundings + residual->backward / DBL_EPSILON);
    }
    return worst;
}

/* x = x R^-1. Unlike a Householder Q, this keeps the relative accuracy of each row. */
static bool orthonormalize_by_rows(Block x, rfeast_error *error) {
    Block r = {0};
    bool ok = block_create(&r, x.rows, x.columns, x.is_complex, error);
    if (ok)
        block_copy(x, r);
    ok = ok && qr_reduce(r, x.columns, error);
    if (ok)
        block_solve_right(r, x);
    block_free(&r);
    return ok;
}

/* Creates [B x, A x], and the top rows [R, Q^H A x] of its reduction by the QR of B x. */
static bool project(Run *run, Block x, Block *images, Block *reduced, rfeast_error *error) {
    const int m = x.columns;
    if (!block_create(images, x.rows, 2 * m, x.is_complex, error) ||
        !block_create(reduced, x.rows, 2 * m, x.is_complex, error) ||
        !pencil_multiply(&run->workspace, MATRIX_B, x, block_columns(*images, 0, m), error) ||
        !pencil_multiply(&run->workspace, MATRIX_A, x, block_columns(*images, m, m), error))
        return false;
    block_copy(*images, *reduced);
    const bool ok = qr_reduce(*reduced, m, error);
    reduced->rows = m;
    return ok;
}

/* The pairs of span x whose residuals are orthogonal to B x. */
static bool extract(Candidates *found, Run *run, Block x, rfeast_error *error) {
    const int m = x.columns;
    Block images = {0};
    Block reduced = {0};
    Pairs small = {0};
    bool ok = project(run, x, &images, &reduced, error) &&
              candidates_create(found, 0, m, x.is_complex, error);
    if (ok) {
        const Block b = block_columns(reduced, 0, m);
        ok = eigen_general(block_columns(reduced, m, m), &b, &small, NULL, error) &&
             pairs_lift(&found->pairs, x, &small, error) &&
             candidates_measure(found, &run->workspace, error);
    }
    block_free(&images);
    block_free(&reduced);
    pairs_free(&small);
    return ok;
}

/* x += (sigma B - A)^-1 (A x - B x T), with T by least squares. That spans the same as a plain step
 * of inverse iteration, but the error of the factors now multiplies only the residual. */
static bool correct(Run *run, Block x, rfeast_error *error) {
    const int m = x.columns;
    Block images = {0};
    Block reduced = {0};
    bool ok = project(run, x, &images, &reduced, error);
    if (ok) {
        const Block spare = block_columns(images, 0, m);
        const Block residual = block_columns(images, m, m);
        block_solve_left(reduced, block_columns(reduced, m, m));
        block_multiply(-1, spare, block_columns(reduced, m, m), 1, residual);
        ok =
            filter_pass(&run->filter, (Pass){.moments = 1, .without_b = m}, residual, spare, error);
        block_add(1, spare, x);
    }
    block_free(&images);
    block_free(&reduced);
    return ok;
}

/* The coefficients with which the new vectors make up the old ones' part of the probes, by least
 * squares.
 */
static bool refit_coefficients(Candidates *fresh, const Candidates *old, rfeast_error *error) {
    const int m = fresh->pairs.count;
    Block work = {0};
    if (!block_create(&work, fresh->pairs.vectors.rows, m + PROBES, true, error))
        return false;
    block_zero(work);
    for (int k = 0; k < m; k++)
        for (int i = 0; i < work.rows; i++) {
            const double complex entry = pairs_entry(&old->pairs, i, k);
            block_set(work, i, k, pairs_entry(&fresh->pairs, i, k));
            for (int p = 0; p < PROBES; p++)
                block_set(work, i, m + p,
                          block_get(work, i, m + p) + old->assessments[k].coefficients[p] * entry);
        }
    const bool ok = qr_reduce(work, m, error);
    const Block coefficients = block_rows(block_columns(work, m, PROBES), 0, m);
    if (ok)
        block_solve_left(work, coefficients);
    for (int k = 0; k < m && ok; k++)
        for (int p = 0; p < PROBES; p++)
            fresh->assessments[k].coefficients[p] = block_get(coefficients, k, p);
    block_free(&work);
    return ok;
}

static bool stays_within(const Pairs *pairs, Extent extent) {
    bool stays = true;
    for (int k = 0; k < pairs->count; k++)
        stays &= cabs(pairs->values[k] - extent.center) <= extent.radius + extent.error;
    return stays;
}

static bool wants_all_digits(const Candidates *set, const Run *run) {
    bool wants = false;
    for (int k = 0; k < set->pairs.count; k++)
        wants |= standing_of(run, set, k).wants_refining;
    return wants;
}

/* New pairs have residuals but no errors yet, so wants_all_digits is asked of the first ones. */
static bool meets_aim(const Candidates *set, const Run *run) {
    bool meets = true;
    for (int k = 0; k < set->pairs.count; k++) {
        const Standing standing = standing_of(run, set, k);
        meets &= standing.is_fully_refined ||
                 (standing.has_converged &&
                  standing.shortfall <= TOLERANCE_MARGIN * run->options.tolerance);
    }
    return meets;
}

/* The filter is the one shift. */
static bool iterate(Candidates *cluster, Run *run, Extent extent, rfeast_error *error) {
    const Block start = cluster->pairs.vectors;
    Candidates best = {0};
    Candidates next = {0};
    Block x = {0};
    bool ok = block_create(&x, start.rows, start.columns, start.is_complex, error);
    if (ok)
        block_copy(start, x);
    const bool may_stop_early = !wants_all_digits(cluster, run);
    double least = badness(cluster);
    for (int step = 0; step < MOST_STEPS && ok; step++) {
        ok = orthonormalize_by_rows(x, error) && correct(run, x, error) &&
             orthonormalize_by_rows(x, error);
        if (!ok || !isfinite(block_norm(x)))
            break;
        ok = extract(&next, run, x, error);
        const double now = ok && stays_within(&next.pairs, extent) ? badness(&next) : INFINITY;
        /* Noise that a grading magnifies may hide the vector for several steps. */
        const bool is_stable = now < 1 / sqrt(DBL_EPSILON);
        const bool has_stalled = !(now < least / 2) && (is_stable || !isfinite(now));
        if (now < least) {
            least = now;
            candidates_swap(&best, &next);
        }
        if (has_stalled || (may_stop_early && best.assessments && meets_aim(&best, run)))
            break;
    }
    if (ok && best.assessments) {
        ok = refit_coefficients(&best, cluster, error);
        candidates_swap(cluster, &best);
    }
    candidates_free(&best);
    candidates_free(&next);
    block_free(&x);
    return ok;
}

/* A shift at twice the cluster's radius magnifies all its members about alike. */
static bool polish_cluster(Candidates *cluster, Run *run, rfeast_error *error) {
    bool needs_work = false;
    for (int k = 0; k < cluster->pairs.count; k++) {
        const Standing standing = standing_of(run, cluster, k);
        needs_work |=
            standing.wants_refining || (!standing.has_converged && !standing.is_fully_refined);
    }
    if (!needs_work)
        return true;
    const Extent extent = extent_of(cluster);
    const double offset = 2 * extent.radius + SHIFT_PART * extent.error;
    Node node = {extent.center + offset, 1};
    Quadrature rule = quadrature_of_node(&node, !cluster->pairs.vectors.is_complex);
    filter_swap_rule(&run->filter, &rule);
    const bool ok = iterate(cluster, run, extent, error);
    filter_swap_rule(&run->filter, &rule);
    return ok;
}

bool polish_together(Candidates *set, Run *run, rfeast_error *error) {
    return iterate(set, run, extent_of(set), error);
}

/* Marks the pairs that overlapping error disks join to pair `first`. `queue` has room for all. */
static void gather_cluster(const Candidates *set, int first, bool *is_member, int *queue) {
    const Pairs *pairs = &set->pairs;
    for (int k = 0; k < pairs->count; k++)
        is_member[k] = k == first;
    queue[0] = first;
    for (int next = 0, end = 1; next < end; next++)
        for (int k = 0, j = queue[next]; k < pairs->count; k++)
            if (!is_member[k] && cabs(pairs->values[k] - pairs->values[j]) <=
                                     set->assessments[k].error + set->assessments[j].error) {
                is_member[k] = true;
                queue[end++] = k;
            }
}

bool polish_pairs(Candidates *set, Run *run, rfeast_error *error) {
    const Pairs *pairs = &set->pairs;
    const int count = pairs->count;
    Candidates polished = {0};
    Candidates cluster = {0};
    Merger merger = {.set = &polished};
    bool *is_member = allocate(count, sizeof *is_member, error);
    bool *is_done = allocate(count, sizeof *is_done, error);
    int *queue = allocate(count, sizeof *queue, error);
    const bool shared_pivots = run->filter.shifted.shares_pivots;
    run->filter.shifted.shares_pivots = false;
    bool ok =
        is_member && is_done && queue &&
        candidates_create(&polished, pairs->vectors.rows, count, pairs->vectors.is_complex, error);
    for (int first = 0; first < count && ok; first++) {
        if (is_done[first])
            continue;
        gather_cluster(set, first, is_member, queue);
        /* In real storage, a cluster is its own mirror image, or it stands for that too. */
        const bool is_closed = is_member[pairs_partner(pairs, first)];
        for (int k = 0; k < count; k++)
            is_done[k] |= is_member[k] || is_member[pairs_partner(pairs, k)];
        ok = (is_closed ? candidates_select : candidates_select_complex)(&cluster, set, is_member,
                                                                         error) &&
             polish_cluster(&cluster, run, error);
        if (ok)
            candidates_merge(&merger, &cluster);
    }
    run->filter.shifted.shares_pivots = shared_pivots;
    if (ok)
        candidates_swap(set, &polished);
    candidates_free(&polished);
    candidates_free(&cluster);
    free(is_member);
    free(is_done);
    free(queue);
    return ok;
}
