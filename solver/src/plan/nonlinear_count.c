#include "plan/nonlinear_count.h"

#include "function/realization.h"
#include "plan/survey.h"
#include "problem/scaled_sum.h"
#include "support/memory.h"
#include "verify/principal_part.h"
#include "verify/winding.h"

/* det T is wound round a pole at OUTER_CIRCLE * radius, and where rounding allows it at
 * INNER_CIRCLE^(1 / order) * radius too. The higher order counts. */
static const double OUTER_CIRCLE = 0.2;
static const double INNER_CIRCLE = 2e-3;

/* A stretch of an interval is cut at this part, which is no round number, and at most so often. */
static const double CUT_PART = 0.4839;
enum { MOST_CUTS = 24 };

typedef struct {
    const Sum *sum;
    Progress *progress;
    ScaledSum scaled;
    /* The points in hand. */
    const double complex *points;
    double complex *weights, *values;
    double budget;
} Counting;

static bool evaluate_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Counting *own = context;
    SumFactors factors = {0};
    const bool ok =
        scaled_sum_factor(&own->scaled, own->weights + (int64_t)index * own->scaled.count,
                          FACTOR_GENERAL, own->budget, own->progress, &factors, error) &&
        (!factors.factors.is_singular || fail_at_boundary(own->points[index], error)) &&
        factors_log_determinant(&factors.factors, &own->values[index], error) &&
        (isfinite(cabs(own->values[index])) || fail_at_boundary(own->points[index], error));
    sum_factors_free(&factors);
    return ok;
}

static bool log_determinants(void *context, int count, const double complex *points,
                             double complex *values, rfeast_error *error) {
    Counting *own = context;
    const double bytes = sum_factor_bytes(own->sum, true);
    own->points = points;
    own->values = values;
    own->weights = allocate((int64_t)count * own->scaled.count, sizeof *own->weights, error);
    bool ok =
        own->weights && memory_has_room(own->sum->memory_limit, bytes, "for the factors", error);
    for (int k = 0; k < count && ok; k++)
        ok = sum_evaluate(own->sum, points[k], 0, own->weights + (int64_t)k * own->scaled.count,
                          NULL, error);
    const double spare = own->sum->memory_limit - memory_resident();
    const int workers = (int)fmax(1, fmin(spare / bytes, parallel_threads()));
    own->budget = spare / workers;
    const ParallelSettings former = parallel_enter(workers > 1 ? 1 : parallel_threads(), 1);
    ok = ok && parallel_for(count, workers, evaluate_task, own, error);
    parallel_leave(former);
    free(own->weights);
    return ok;
}

static bool fail_at_pole(const Pole *pole, rfeast_error *error) {
    return FAIL(error, RFEAST_ERROR_UNDECIDED,
                "cannot decide the count: an eigenvalue, the boundary or another pole may lie too "
                "near the pole at %.10g%+.3gi; leave it out of the region",
                creal(pole->center), cimag(pole->center));
}

static bool add_pole(Counting *own, const Survey *survey, const Region *region, const Pole *pole,
                     int64_t *count, rfeast_error *error) {
    const Determinant determinant = {0, false, log_determinants, own};
    const double radius = OUTER_CIRCLE * pole->radius;
    const double inner = pole->radius * pow(INNER_CIRCLE, 1.0 / pole->order);
    const Region circles[] = {region_ellipse(pole->center, radius, radius),
                              region_ellipse(pole->center, inner, inner)};
    int64_t turns[2] = {0};
    bool is_apart = region_distance(region, pole->center) < -radius;
    for (const Pole *other = survey->poles.items; other < survey->poles.items + survey->poles.count;
         other++)
        is_apart &= other == pole || cabs(other->center - pole->center) >
                                         OUTER_CIRCLE * (other->radius + pole->radius);
    if (region_distance(region, pole->center) > radius)
        return true;
    if (!is_apart)
        return fail_at_pole(pole, error);
    if (!winding_turns(&determinant, &circles[0], &turns[0], error))
        return false;
    if (inner >= radius || !winding_turns(&determinant, &circles[1], &turns[1], error)) {
        if (inner < radius && error->code != RFEAST_ERROR_UNDECIDED)
            return false;
        turns[1] = 0;
    }
    const int64_t order = -(turns[0] < turns[1] ? turns[0] : turns[1]);
    *count += order;
    /* An eigenvalue within the circle takes one from the order. */
    int degree = 0;
    return principal_part_degree(&own->scaled, pole, &degree, error) &&
           (order >= degree || fail_at_pole(pole, error));
}

/* Of an ellipse or a rectangle. */
static bool count_region(Counting *own, const Region *region, int64_t *count, bool *has_poles,
                         rfeast_error *error) {
    Survey survey;
    Cells cells = {0};
    bool ok = survey_create(&survey, own->sum, region, own->progress, error) &&
              survey_fit(&survey, &survey.tiling.box, &cells, error);
    const Determinant determinant = {own->sum->n, survey.tiling.is_symmetric, log_determinants,
                                     own};
    int64_t orders = 0;
    for (int k = 0; k < survey.poles.count && ok; k++)
        ok = add_pole(own, &survey, region, &survey.poles.items[k], &orders, error);
    ok = ok && winding_turns(&determinant, region, count, error);
    *count += ok ? orders : 0;
    *has_poles = survey.poles.count > 0;
    free(cells.items);
    survey_free(&survey);
    return ok && (*count >= 0 || fail_with_turns((double)*count, error));
}

/* The inertia of a Hermitian T(x) changes by at most one at each real eigenvalue. */
static bool change_of_inertia(Counting *own, const double ends[2], int64_t *change,
                              rfeast_error *error) {
    SumFactors factors = {0};
    int negatives[2] = {0};
    double complex *weights = allocate(own->scaled.count, sizeof *weights, error);
    bool ok = weights != NULL;
    for (int end = 0; end < 2 && ok; end++) {
        ok = sum_evaluate(own->sum, ends[end], 0, weights, NULL, error);
        for (int k = 0; k < own->scaled.count; k++)
            weights[k] = creal(weights[k]);
        ok = ok &&
             scaled_sum_factor(&own->scaled, weights,
                               own->sum->is_complex ? FACTOR_COMPLEX : FACTOR_REAL, INFINITY,
                               own->progress, &factors, error) &&
             (!factors.factors.is_singular || fail_at_boundary(ends[end], error));
        negatives[end] = factors.factors.negatives;
    }
    *change = abs(negatives[1] - negatives[0]);
    sum_factors_free(&factors);
    free(weights);
    return ok;
}

/* The spectrum is its own mirror image. So the eigenvalues in a thin box are real if there is just
 * one, or if the inertia accounts for all. Otherwise two shorter and thinner boxes are counted. */
/* NOLINTNEXTLINE(misc-no-recursion): MOST_CUTS limits the depth. */
static bool count_stretch(Counting *own, double low, double high, int cuts, int64_t *count,
                          rfeast_error *error) {
    const Region stretch = region_box(SHAPE_INTERVAL, low, high);
    const Chart chart = chart_of(&stretch, false, 0);
    int64_t inside = 0;
    int64_t real = 1;
    bool has_poles = false;
    if (!count_region(own, &chart.region, &inside, &has_poles, error) ||
        (inside > 1 && own->sum->is_hermitian && !has_poles &&
         !change_of_inertia(own, (double[]){low, high}, &real, error)))
        return false;
    if (inside <= real) {
        *count += inside;
        return true;
    }
    const double cut = low + CUT_PART * (high - low);
    if (cuts == MOST_CUTS)
        return FAIL(error, RFEAST_ERROR_UNDECIDED,
                    "cannot decide the count: the %lld eigenvalues near %.10g may or may not be "
                    "real; give a thin rectangle",
                    (long long)inside, cut);
    return count_stretch(own, low, cut, cuts + 1, count, error) &&
           count_stretch(own, cut, high, cuts + 1, count, error);
}

static bool count_interval(Counting *own, const Region *interval, const Region *box, int64_t *count,
                           rfeast_error *error) {
    bool is_real = false;
    *count = 0;
    if (!sum_has_real_functions(own->sum, box, &is_real, error))
        return false;
    if (!is_real || (own->sum->is_complex && !own->sum->is_hermitian))
        return FAIL(error, RFEAST_ERROR_UNDECIDED,
                    "cannot decide the count: an interval needs real functions, and real or "
                    "Hermitian matrices; give a thin rectangle");
    return count_stretch(own, creal(interval->low), creal(interval->high), 0, count, error);
}

bool nonlinear_count(const Sum *sum, const Request *request, int64_t *count, rfeast_error *error) {
    const Region *region = &request->goal->region;
    const Chart chart = chart_of(region, false, 0);
    Counting own = {.sum = sum, .progress = request->progress};
    Realization realization = {0};
    const bool ok = realization_create(&realization, &sum->functions, sum->ratios, &chart, error) &&
                    scaled_sum_create(&own.scaled, sum, realization.typical, error) &&
                    (region->shape == SHAPE_INTERVAL
                         ? count_interval(&own, region, &chart.region, count, error)
                         : count_region(&own, region, count, &(bool){false}, error));
    realization_free(&realization);
    scaled_sum_free(&own.scaled);
    return ok;
}
