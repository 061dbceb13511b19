/* The numbers were chosen on the hard cases of `make hard-cases`. None bears on the verdict. */
#include "engine/krylov_crowd.h"

#include "operator/shift_invert.h"
#include "verify/inertia.h"

/* Without an exact count, a forecast is believed once this much of a part has Ritz values. */
static const double CONFIRMING_PART = 0.5;

/* A crowd outside shows in more Ritz values than these, or in more restarts. */
enum { MOST_OUTSIDE = 40, MOST_RESTARTS = 6 };

/* A crowd's scale is this many times the distance that holds so many of its Ritz values. */
static const double SCALE_MARGIN = 2;
enum { CROWD_VALUES = 6 };

/* A crowd of this part of the region's size, at its boundary, is given no further steps. */
static const double TIGHT_PART = 0.01;

/* A Ritz value is in no crowd if its residual is this part of its distance from the boundary. */
static const double SETTLED_PART = 0.01;

/* A rectangle's contour takes in what lies beside it, so even a whole one goes to parts. */
static bool is_wary(const Run *run) {
    return run->freedom.may_split && (run->region.is_part || run->region.shape == SHAPE_RECTANGLE);
}

bool krylov_crowd_is_outside(const KrylovSearch *search) {
    return is_wary(search->run) && 2 * search->ritz.wanted < search->ritz.within_reach;
}

static double scale_round(const KrylovEvidence *evidence, double complex point) {
    double nearest[CROWD_VALUES];
    for (int j = 0; j < CROWD_VALUES; j++)
        nearest[j] = INFINITY;
    for (int k = 0; k < evidence->form.t.rows; k++) {
        double distance =
            cabs(krylov_eigenvalue(evidence, schur_value(evidence->form.t, k)) - point);
        for (int j = 0; j < CROWD_VALUES; j++) {
            const double larger = fmax(distance, nearest[j]);
            nearest[j] = fmin(distance, nearest[j]);
            distance = larger;
        }
    }
    return SCALE_MARGIN * nearest[CROWD_VALUES - 1];
}

/* The point of the region round which the unconverged Ritz values lie densest. */
static bool find_focus(const KrylovSearch *search, Advice *advice, rfeast_error *error) {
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
        const double scale = scale_round(evidence, point);
        if (advice->scale == 0 || scale < advice->scale) {
            advice->focus = point;
            advice->scale = scale;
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
    return pairs->count > 1 && advice_is_one_cluster(search->run->pencil, pairs->values[0], radius);
}

/* The search's own shift is factored again if it goes on. */
static bool count_by_inertia(KrylovSearch *search, rfeast_error *error) {
    Run *run = search->run;
    const double complex shift = shift_invert_shift(&run->filter);
    double ends[2];
    int positives[2] = {0};
    const bool has_section = region_real_section(&run->region, ends);
    for (int k = 0; k < 2 && has_section; k++)
        if (!inertia_at(run, ends[k], &positives[k], error))
            return false;
    search->is_counted = true;
    search->count = positives[0] < 0 || positives[1] < 0 ? -1 : positives[1] - positives[0];
    return shift_invert_set(&run->filter, shift, error);
}

bool krylov_crowd_bears_count(KrylovSearch *search, Forecast *forecast, rfeast_error *error) {
    Run *run = search->run;
    const KrylovRitz *ritz = &search->ritz;
    const bool can_count =
        search->arnoldi.uses_b && run->filter.shifted.backend == &frontal_backend;
    forecast->count = fmax(forecast->count, (double)run->options.count);
    if (can_count && !search->is_counted && choice_advise(run, *forecast).kind != ADVICE_GO_ON &&
        !count_by_inertia(search, error))
        return false;
    const bool is_exact = search->is_counted && search->count >= 0;
    if (is_exact)
        forecast->count = fmax(search->count, ritz->within_reach);
    Advice advice = choice_advise(run, *forecast);
    if (!is_exact && (advice.kind != ADVICE_SPLIT ||
                      ritz->wanted < CONFIRMING_PART * forecast->count / advice.pieces))
        advice = (Advice){.kind = ADVICE_GO_ON};
    return (advice.kind == ADVICE_SPLIT && wants_one_cluster(search)) ||
           advice_follow(run, advice, error);
}

bool krylov_crowd_bears_outside(KrylovSearch *search, rfeast_error *error) {
    Run *run = search->run;
    const KrylovRitz *ritz = &search->ritz;
    Advice advice = {.kind = ADVICE_SPLIT};
    if (!is_wary(run) || search->arnoldi.size < MOST_OUTSIDE)
        return true;
    if (!find_focus(search, &advice, error))
        return false;
    const bool is_tight = advice.scale > 0 &&
                          advice.scale < TIGHT_PART * region_size(&run->region) &&
                          region_distance(&run->region, advice.focus) > -advice.scale;
    const bool is_crowded = is_tight || search->restart_count > MOST_RESTARTS ||
                            ritz->within_reach - ritz->wanted > max_int(ritz->wanted, MOST_OUTSIDE);
    return !is_crowded || advice_follow(run, advice, error);
}
