/* None of the tuned numbers here bears on the verdict. They were chosen on `make property`. */
#include "engine/krylov_ritz.h"

#include "dense/eigen.h"
#include "subspace/multiple.h"
#include "verify/proposal.h"
#include "verify/standing.h"

#include <float.h>

/* The residual estimates aim at TOLERANCE_MARGIN times the tolerance, since they leave out the
 * ratio of two lengths, and at no less than ROUNDING_MARGIN roundings. */
static const double TOLERANCE_MARGIN = 0.25;
static const double ROUNDING_MARGIN = 0.1;

/* Within this part of the region's size from the boundary, a Ritz value may end on either side. It
 * is proposed, and refined fully. */
static const double NEAR_BOUNDARY = 1e-6;

/* A region by number ends in the first gap that is wider than LEAST_GAP times the distance, plus
 * LEAST_GAP_ROUNDINGS roundings. A boundary far from the next eigenvalue is soonest proved, so it
 * takes GAP_PART of the gap. After the usual scaling has failed, the errors need more room. */
static const double GAP_PART = 0.05;
static const double WIDE_GAP_PART = 0.4;
static const double LEAST_GAP = 1e-7;
static const double LEAST_GAP_ROUNDINGS = 1e4;

/* For a walk, `direction` is not 0, and what lies behind the point is infinitely far. */
static void sort_distances(const KrylovRitz *ritz, double complex from, double direction) {
    const Block t = ritz->evidence.form.t;
    for (int k = 0; k < t.rows; k++) {
        const double complex offset = krylov_eigenvalue(&ritz->evidence, schur_value(t, k)) - from;
        ritz->distances[k] = direction * creal(offset) < 0 ? INFINITY : cabs(offset);
    }
    sort_numbers(t.rows, ritz->distances);
}

static int count_below(const KrylovRitz *ritz, double distance) {
    int count = ritz->evidence.form.t.rows;
    while (count > 0 && !(ritz->distances[count - 1] < distance))
        count--;
    return count;
}

/* The first index from `first` on, and below `end`, before which the sorted distances have a gap.
 */
static int next_gap(const KrylovRitz *ritz, int first, int end, double rounding) {
    const double *d = ritz->distances;
    while (first < end && d[first] - d[first - 1] <= LEAST_GAP * d[first] + rounding)
        first++;
    return first;
}

static double gap_ratio(const KrylovRitz *ritz, int count, int lanes, int end) {
    const double *d = ritz->distances;
    return count > 0 && count + lanes < end ? d[count + lanes] / d[count - 1] - 1 : INFINITY;
}

/* The distance at which the region of a goal by number ends. The distances must be from `center`.
 */
static double find_radius(KrylovRitz *ritz, const Run *run, int lanes, double complex center,
                          double infinite) {
    const double *d = ritz->distances;
    const int finite = count_below(ritz, infinite);
    const double scale =
        fmax(pencil_eigenvalue_scale(run->pencil, center), run->problem->ratios.typical);
    const double rounding = LEAST_GAP_ROUNDINGS * DBL_EPSILON * scale;
    const int wanted = (int)fmin((double)run->goal.count, finite);
    ritz->gap_ratio = gap_ratio(ritz, wanted, lanes, finite);
    ritz->nearest = ritz->beyond =
        cabs(center - ritz->evidence.shift) + problem_least_offset(run->problem);
    if (finite == 0)
        return ritz->nearest;
    const int count = next_gap(ritz, wanted, finite, rounding);
    const int past = next_gap(ritz, min_int(count + lanes / 2, finite), finite, rounding);
    ritz->nearest = d[0];
    ritz->beyond = d[min_int(past, finite - 1)];
    const double part = run->problem->scaling.kind == SCALING_QUICK ? GAP_PART : WIDE_GAP_PART;
    return d[count - 1] +
           part * (count < finite ? d[count] - d[count - 1] : fmax(d[count - 1], scale));
}

/* A walk's region reaches back from the shift as far as ahead, or halfway to what lies behind. */
static void settle_region(KrylovRitz *ritz, const Arnoldi *arnoldi, Run *run) {
    const double direction = goal_is_walk(&run->goal) ? run->goal.sign : 0;
    const double complex center = direction != 0 ? ritz->evidence.shift : run->goal.sigma;
    const double infinite =
        arnoldi->uses_b || pencil_has_full_diagonal_b(run->pencil)
            ? DBL_MAX
            : INFINITE_RATIO *
                  fmax(pencil_eigenvalue_scale(run->pencil, center), run->problem->ratios.largest);
    sort_distances(ritz, center, 0);
    ritz->infinite = arnoldi->size - count_below(ritz, infinite);
    sort_distances(ritz, center, -direction);
    const double behind = arnoldi->size > 0 ? ritz->distances[0] : INFINITY;
    sort_distances(ritz, center, direction);
    const double radius = find_radius(ritz, run, arnoldi->lanes, center, infinite);
    const double ends[] = {creal(center) - direction * fmin(radius, behind / 2),
                           creal(center) + direction * radius};
    const Region region =
        direction != 0 ? region_box(SHAPE_INTERVAL, fmin(ends[0], ends[1]), fmax(ends[0], ends[1]))
                       : region_ellipse(center, radius, radius);
    run->region = problem_real_enough(run->problem, &region);
}

/* The user is told of complex eigenvalues close to an interval, so those are wanted too. */
static Region target_of(const Aim *aim, const Region *region) {
    if (region->shape != SHAPE_INTERVAL || aim->has_real_spectrum)
        return *region;
    const double complex height = complex_of(0, CLOSE_TO_INTERVAL * region->half_width);
    return region_box(SHAPE_RECTANGLE, region->low - height, region->high + height);
}

static bool put_wanted_first(KrylovRitz *ritz, const Aim *aim, const Run *run,
                             rfeast_error *error) {
    const Block t = ritz->evidence.form.t;
    const Region target = target_of(aim, &run->region);
    const double slack = run->goal.count ? 0 : NEAR_BOUNDARY * region_size(&target);
    const double reach = cabs(ritz->evidence.shift - target.center) + region_outer_radius(&target);
    bool *is_wanted = allocate(t.rows, sizeof *is_wanted, error);
    ritz->within_reach = 0;
    for (int k = 0; is_wanted && k < t.rows; k++) {
        is_wanted[k] =
            region_reaches(&target, krylov_eigenvalue(&ritz->evidence, schur_value(t, k)), slack);
        ritz->within_reach += ritz->distances[k] <= reach + slack;
    }
    const bool ok =
        is_wanted && schur_form_reorder(&ritz->evidence.form, is_wanted, &ritz->wanted, error);
    free(is_wanted);
    return ok && (ritz->wanted >= 0 ||
                  FAIL(error, RFEAST_ERROR_NUMERICAL,
                       "the Ritz values inside are too close to the others to be split from them"));
}

/* The pencil (-I, T) has the eigenvalues lambda - sigma. */
static bool find_vectors(KrylovRitz *ritz, const Aim *aim, const Region *region,
                         rfeast_error *error) {
    const SchurForm *form = &ritz->evidence.form;
    const int count = ritz->wanted;
    const Block t = block_rows(block_columns(form->t, 0, count), 0, count);
    Pairs *pairs = &ritz->pairs;
    Block spare = {0};
    bool ok = form->is_diagonal ? pairs_create(pairs, count, count, t.is_complex, error)
                                : block_create(&spare, count, count, t.is_complex, error);
    if (ok && form->is_diagonal) {
        block_identity(pairs->vectors);
        for (int k = 0; k < count; k++)
            pairs->values[k] = schur_value(t, k);
    } else if (ok) {
        ok = eigen_of_schur(t, (Block){0}, pairs, NULL, error);
        block_identity(spare);
        block_scale(-1, spare);
    }
    for (int k = 0; k < count && ok; k++)
        pairs->values[k] = krylov_eigenvalue(&ritz->evidence, pairs->values[k]);
    ok =
        ok && (form->is_diagonal || multiple_separate(pairs, spare, t, ritz->evidence.shift, region,
                                                      TOLERANCE_MARGIN * aim->tolerance, error));
    block_free(&spare);
    return ok;
}

static double residual_aim(const Aim *aim, const Run *run, double complex value) {
    const double size = standing_size(run, value);
    const bool is_near = fabs(region_distance(&run->region, value)) <= NEAR_BOUNDARY * size;
    const double allowed =
        fmin(aim->tolerance * (cabs(value) + fmin(1, size)), LOOSEST_DISTANCE * size);
    return fmax(is_near ? 0 : TOLERANCE_MARGIN * allowed,
                ROUNDING_MARGIN * DBL_EPSILON * pencil_eigenvalue_scale(run->pencil, value));
}

/* For x = V s, the vector S x / theta has the residual B V+ C s / theta^2. */
static bool estimate_residuals(KrylovRitz *ritz, const Aim *aim, const Run *run,
                               rfeast_error *error) {
    const KrylovEvidence *evidence = &ritz->evidence;
    Block c = {0};
    Pairs images = {0};
    ritz->residuals = allocate(ritz->wanted, sizeof *ritz->residuals, error);
    bool ok = ritz->residuals &&
              block_create(&c, evidence->c.rows, ritz->wanted, evidence->c.is_complex, error);
    if (ok)
        block_multiply(1, evidence->c, block_columns(evidence->form.z, 0, ritz->wanted), 0, c);
    ok = ok && pairs_lift(&images, c, &ritz->pairs, error);
    for (int k = 0; k < ritz->wanted && ok; k++) {
        const double complex value = ritz->pairs.values[k];
        const double length = sqrt(creal(pairs_dot(&images, k, &images, k)));
        ritz->residuals[k] = length * squared_modulus(value - evidence->shift);
        /* The small eigenproblem has rounding of its own. */
        const double ratio = fmin(ritz->residuals[k] / residual_aim(aim, run, value),
                                  length * ritz->distances[0] / DBL_EPSILON);
        ritz->shortfall = fmax(ritz->shortfall, log(ratio));
        ritz->converged += ratio <= 1;
    }
    ritz->has_converged = ritz->shortfall == 0;
    block_free(&c);
    pairs_free(&images);
    return ok;
}

bool krylov_ritz_find(KrylovRitz *ritz, const Arnoldi *arnoldi, const Aim *aim, Run *run,
                      rfeast_error *error) {
    KrylovEvidence *evidence = &ritz->evidence;
    const Block c = arnoldi_c(arnoldi);
    krylov_ritz_free(ritz);
    evidence->shift = shift_invert_shift(arnoldi->filter);
    ritz->distances = allocate(arnoldi->size, sizeof *ritz->distances, error);
    if (!ritz->distances || !block_create(&evidence->c, c.rows, c.columns, c.is_complex, error) ||
        !schur_form_create(&evidence->form, arnoldi_h(arnoldi), arnoldi->uses_b, error))
        return false;
    block_copy(c, evidence->c);
    if (run->goal.count)
        settle_region(ritz, arnoldi, run);
    sort_distances(ritz, evidence->shift, 0);
    if (!put_wanted_first(ritz, aim, run, error))
        return false;
    if (run->goal.count == 0)
        ritz->gap_ratio = gap_ratio(ritz, ritz->within_reach, arnoldi->lanes, arnoldi->size);
    return find_vectors(ritz, aim, &run->region, error) &&
           estimate_residuals(ritz, aim, run, error);
}

void krylov_ritz_free(KrylovRitz *ritz) {
    schur_form_free(&ritz->evidence.form);
    block_free(&ritz->evidence.c);
    pairs_free(&ritz->pairs);
    free(ritz->distances);
    free(ritz->residuals);
    *ritz = (KrylovRitz){0};
}

/* A reordering that fails leaves the wanted vectors where they are. */
bool krylov_ritz_sort(KrylovRitz *ritz, int *kept, rfeast_error *error) {
    const Block t = ritz->evidence.form.t;
    const int wish = min_int(*kept, t.rows);
    const double farthest = wish > ritz->wanted ? ritz->distances[wish - 1] : -1;
    bool *is_kept = allocate(t.rows, sizeof *is_kept, error);
    for (int k = 0; is_kept && k < t.rows; k++)
        is_kept[k] =
            k < ritz->wanted || cabs(krylov_eigenvalue(&ritz->evidence, schur_value(t, k)) -
                                     ritz->evidence.shift) <= farthest;
    const bool ok = is_kept && schur_form_reorder(&ritz->evidence.form, is_kept, kept, error);
    if (ok && *kept < 0)
        *kept = wish + (wish > 0 && schur_starts_couple(t, wish - 1));
    free(is_kept);
    return ok;
}
