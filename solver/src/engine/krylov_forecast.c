#include "engine/krylov_forecast.h"

/* These numbers were chosen on the hard cases, and steer only the cost. */

/* The nearest TRUSTED_PART of the Ritz values are close enough to eigenvalues to show their
 * density. They fill the plane if their lesser principal axis is PLANE_ASPECT times the greater. */
static const double TRUSTED_PART = 0.4;
static const double PLANE_ASPECT = 0.35;

/* With fewer than this part of the Ritz values within reach, their number is near the count. */
static const double SATURATED_PART = 0.6;

/* Tight bands of eigenvalues show in the weight within so many blocks. On evenly spread ones the
 * weight is up to three times the count, so it is believed only beyond WEIGHT_SCATTER. */
enum { WEIGHED_BLOCKS = 6 };
static const double WEIGHT_SCATTER = 4;

/* A mesh has fewer unwanted Ritz values within reach, and takes no more than the usual restarts. */
enum { MOST_OUTSIDE = 40 };

/* With K evenly spread eigenvalues the gap ratio is about lanes / K. At this part of that, the
 * search would take ten times the steps. */
static const double LEAST_GAP_PART = 0.01;

/* A Ritz value has an error of eps |lambda - sigma|. From this many times its own scale on, a shift
 * near an outlier would cost it more than four digits. */
static const double FARTHEST_SHIFT = 1e4;

/* The radius of a focus is FOCUS_MARGIN times the distance that holds FOCUS_VALUES Ritz values. At
 * the boundary, one below TIGHT_PART of the region's size holds up convergence. */
static const double FOCUS_MARGIN = 2;
enum { FOCUS_VALUES = 6 };
static const double TIGHT_PART = 0.01;

/* A Ritz value has settled if its residual is this part of its distance from the boundary. */
static const double SETTLED_PART = 0.01;

/* The mean of |Q^H p|^2 over the first random vectors p, for the wanted Schur vectors Q. An
 * invariant subspace gives its dimension. So does a band of eigenvalues that has only a few Ritz
 * values yet, since their vectors hold the band's part of p. */
static bool weigh_wanted(const KrylovSearch *search, double *weight, rfeast_error *error) {
    const Arnoldi *arnoldi = &search->arnoldi;
    const int wanted = search->ritz.wanted;
    const Narrow p = arnoldi->work;
    Random random = random_start(search->run->options.seed, STREAM_START);
    Block in_v = {0};
    Block in_q = {0};
    narrow_random(p, arnoldi->lanes, &random);
    const bool ok = block_create(&in_v, arnoldi->size, arnoldi->lanes, p.is_complex, error) &&
                    block_create(&in_q, wanted, arnoldi->lanes, p.is_complex, error) &&
                    narrow_project(block_columns(arnoldi->v, 0, arnoldi->size), p, in_v, error);
    if (ok) {
        block_project(block_columns(search->ritz.evidence.form.z, 0, wanted), in_v, in_q);
        *weight = pow(block_norm(in_q), 2) / arnoldi->lanes;
    }
    block_free(&in_v);
    block_free(&in_q);
    return ok;
}

/* From the Ritz values nearest to the shift, which converge first. */
static void extrapolate_count(const KrylovRitz *ritz, const Region *region, Forecast *forecast) {
    const Block t = ritz->evidence.form.t;
    const int trusted = (int)(TRUSTED_PART * t.rows);
    forecast->count = ritz->within_reach;
    if (trusted == 0 || ritz->within_reach == 0)
        return;
    const double radius = ritz->distances[min_int(trusted, ritz->within_reach) - 1];
    double complex squares = 0;
    double moduli = 0;
    for (int k = 0; k < t.rows; k++) {
        const double complex offset = 1 / schur_value(t, k);
        if (cabs(offset) <= radius) {
            squares += offset * offset;
            moduli += squared_modulus(offset);
        }
    }
    forecast->fills_plane =
        moduli - cabs(squares) > PLANE_ASPECT * PLANE_ASPECT * (moduli + cabs(squares));
    if (ritz->within_reach > SATURATED_PART * t.rows && ritz->evidence.stages == 0) {
        /* The density is taken as far out as the Ritz values of the region go. */
        const double farthest =
            fmin(region_outer_radius(region), ritz->distances[ritz->within_reach - 1]);
        forecast->count =
            fmax(forecast->count, trusted * pow(farthest / radius, forecast->fills_plane ? 2 : 1));
    }
}

static bool forecast_count(const KrylovSearch *search, Forecast *forecast, rfeast_error *error) {
    const KrylovRitz *ritz = &search->ritz;
    const Arnoldi *arnoldi = &search->arnoldi;
    double weight = 0;
    if (search->starts == 1 && arnoldi->size <= WEIGHED_BLOCKS * arnoldi->lanes &&
        ritz->wanted > 0 && !arnoldi->uses_b && !weigh_wanted(search, &weight, error))
        return false;
    extrapolate_count(ritz, &search->run->region, forecast);
    if (weight > WEIGHT_SCATTER * forecast->count)
        forecast->count = weight;
    forecast->is_rising =
        ritz->wanted >= search->most_wanted + arnoldi->lanes && search->restart_count > 0;
    return true;
}

static double radius_round(const KrylovEvidence *evidence, double complex point) {
    double nearest[FOCUS_VALUES];
    for (int j = 0; j < FOCUS_VALUES; j++)
        nearest[j] = INFINITY;
    for (int k = 0; k < evidence->form.t.rows; k++) {
        double distance =
            cabs(krylov_eigenvalue(evidence, schur_value(evidence->form.t, k)) - point);
        for (int j = 0; j < FOCUS_VALUES; j++) {
            const double larger = fmax(distance, nearest[j]);
            nearest[j] = fmin(distance, nearest[j]);
            distance = larger;
        }
    }
    return FOCUS_MARGIN * nearest[FOCUS_VALUES - 1];
}

/* The point of the region round which the unconverged Ritz values lie densest. */
static bool find_focus(const KrylovSearch *search, Forecast *forecast, rfeast_error *error) {
    const KrylovEvidence *evidence = &search->ritz.evidence;
    const Region *region = &search->run->region;
    Block residuals = {0};
    if (!block_create(&residuals, evidence->c.rows, evidence->c.columns, evidence->c.is_complex,
                      error))
        return false;
    block_multiply(1, evidence->c, evidence->form.z, 0, residuals);
    for (int k = 0; k < residuals.columns; k++) {
        const double complex value = krylov_eigenvalue(evidence, schur_value(evidence->form.t, k));
        const double residual =
            block_norm(block_columns(residuals, k, 1)) * squared_modulus(value - evidence->shift);
        if (!isfinite(residual) || residual < SETTLED_PART * fabs(region_distance(region, value)))
            continue;
        const double complex point =
            region_reaches(region, value, 0) ? value : region_nearest(region, value);
        const double radius = radius_round(evidence, point);
        /* The copies of one eigenvalue are one root of a Krylov polynomial. */
        if (!is_one_cluster(search->run->pencil, point, radius) &&
            (forecast->focus_radius == 0 || radius < forecast->focus_radius)) {
            forecast->focus = point;
            forecast->focus_radius = radius;
        }
    }
    block_free(&residuals);
    return true;
}

static bool wants_one_cluster(const KrylovSearch *search) {
    const Pairs *pairs = &search->ritz.pairs;
    double radius = 0;
    for (int k = 1; k < pairs->count; k++)
        radius = fmax(radius, cabs(pairs->values[k] - pairs->values[0]));
    return pairs->count > 1 && is_one_cluster(search->run->pencil, pairs->values[0], radius);
}

/* On a real spectrum, the rate is known from the gaps. The copies of an eigenvalue just outside
 * would all have to be found, to tell them from one inside. */
static bool is_slow_on_line(const KrylovSearch *search, bool lacks_copies) {
    const KrylovRitz *ritz = &search->ritz;
    const Run *run = search->run;
    const int lanes = search->arnoldi.lanes;
    const double needed = run->goal.count > 0 ? (double)run->goal.count : ritz->wanted;
    int outside = 0;
    for (int k = 0; k < ritz->wanted; k++) {
        const double complex value = ritz->pairs.values[k];
        outside += region_distance(&run->region, value) > ritz->residuals[k];
        if (cabs(value - ritz->evidence.shift) >
            FARTHEST_SHIFT * problem_scale_at(run->problem, value))
            return true;
    }
    return (ritz->converged < needed &&
            ritz->gap_ratio < LEAST_GAP_PART * lanes / (needed + lanes)) ||
           (lacks_copies && outside >= lanes / 2) ||
           (goal_is_walk(&run->goal) && ritz->wanted < needed &&
            (lacks_copies || ritz->wanted == 0));
}

bool krylov_forecast(const KrylovSearch *search, bool lacks_copies, Forecast *forecast,
                     rfeast_error *error) {
    const KrylovRitz *ritz = &search->ritz;
    const Run *run = search->run;
    const Region *region = &run->region;
    *forecast = (Forecast){.confirmed = run->goal.count > 0 ? ritz->converged : ritz->wanted,
                           .outside = ritz->within_reach - ritz->wanted,
                           .is_one_cluster = wants_one_cluster(search),
                           .spent = search->spent};
    if (search->aim.tolerance == 0)
        return true;
    if (run->goal.count == 0 && !ritz->has_converged && !forecast_count(search, forecast, error))
        return false;
    if (lacks_copies && run->goal.count == 0) {
        forecast->count = ritz->within_reach;
        forecast->is_rising = true;
    }
    forecast->is_slow = search->aim.has_real_spectrum && is_slow_on_line(search, lacks_copies);
    if (lacks_copies || search->arnoldi.size < MOST_OUTSIDE)
        return true;
    if ((region->is_part || region->shape == SHAPE_RECTANGLE) &&
        !find_focus(search, forecast, error))
        return false;
    const double radius = forecast->focus_radius;
    forecast->is_slow |= search->restart_count > USUAL_RESTARTS ||
                         forecast->outside > max_int(ritz->wanted, MOST_OUTSIDE) ||
                         (radius > 0 && radius < TIGHT_PART * region_size(region) &&
                          region_distance(region, forecast->focus) > -radius);
    return true;
}
