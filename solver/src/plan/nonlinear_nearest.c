#include "plan/nonlinear_nearest.h"

#include "plan/explain.h"
#include "problem/recall.h"
#include "verify/selection.h"

/* The first disk is one on which T changes by FIRST_CHANGE of itself. Within one on which it
 * changes by LEAST_CHANGE, rounding hides the distances. */
static const double FIRST_CHANGE = 1e-2;
static const double LEAST_CHANGE = 1e-12;
enum { CHANGE_POINTS = 3 };

/* A scout is a short Krylov run. Its nearest (columns - SPARE_COLUMNS) / 3 Ritz values are trusted,
 * from radius / TRUSTED_RATIO out to the radius, and for a polynomial to TRUSTED_RATIO * radius. */
enum { SPARE_COLUMNS = 32, MOST_SCOUT_COLUMNS = 200, MOST_SCOUTS = 12 };
static const double TRUSTED_RATIO = 100;

/* A disk on which a function does not fit shrinks by this. */
static const double UNFIT_SHRINKING = 4;

/* Distances with this ratio belong to different clusters. */
static const double WIDE_GAP = 1e3;

/* The disk reaches this far past the estimate, and grows by at least LEAST_GROWTH. One that gains
 * no eigenvalue squares its growth. */
static const double MARGIN = 1.02;
static const double LEAST_GROWTH = 1.3;
static const double MOST_GROWTH = 30;

/* A sweep takes no scout, and starts SWEEP_MARGIN past its last step's reach, unless the scale of T
 * has changed by more than MOST_DRIFT. */
static const double SWEEP_MARGIN = 1.06;
static const double MOST_DRIFT = 3;

/* Past a radius at which the highest term dwarfs the first disk's by this, an eigenvalue counts as
 * infinite. */
static const double HORIZON = 1e12;

/* Toward a singularity the disk goes this part of the way each time, until so little of it is left.
 * An overflow has no sharp place, so there a factor of two is near enough. */
static const double APPROACH = 0.7;
static const double LEAST_CLEARANCE = 2e-3;

/* sum |f_k(z) - f_k(center)| |A_k| at worst on the circle, over the same sum of |f_k(center)|. */
static bool measure_change(const Sum *sum, double complex center, double radius, double *change,
                           rfeast_error *error) {
    double complex points[CHANGE_POINTS + 1] = {[CHANGE_POINTS] = center};
    double complex values[CHANGE_POINTS + 1];
    double size = 0;
    *change = 0;
    for (int j = 0; j < CHANGE_POINTS; j++)
        points[j] = circle_point(center, radius, j, CHANGE_POINTS);
    for (int k = 0; k < sum->functions.count; k++) {
        double most = 0;
        if (!function_evaluate(&sum->functions.items[k], CHANGE_POINTS + 1, points, values, error))
            return false;
        for (int j = 0; j < CHANGE_POINTS; j++)
            most = fmax(most, cabs(values[j] - values[CHANGE_POINTS]));
        *change += most * sum->norms[k];
        size += cabs(values[CHANGE_POINTS]) * sum->norms[k];
    }
    *change /= size;
    return true;
}

/* By bisection on the exponent. Where T vanishes or has a pole at the centre, it gives no scale. */
static bool find_radius(const Sum *sum, double complex center, double change, double *radius,
                        rfeast_error *error) {
    enum { WIDEST_EXPONENT = 256 };
    int low = -WIDEST_EXPONENT;
    int high = WIDEST_EXPONENT;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        double own = 0;
        if (!measure_change(sum, center, ldexp(1, middle), &own, error))
            return false;
        *(own <= change ? &low : &high) = middle;
    }
    const bool is_found = low > -WIDEST_EXPONENT && high < WIDEST_EXPONENT;
    *radius = fmax(is_found ? ldexp(1, low) : change, change * cabs(center));
    return true;
}

/* The distance of the eigenvalue after the last wanted one. A larger count than is trusted is
 * extrapolated, as for a spectrum that fills the plane. Ritz values beyond `farthest` may be
 * infinite ones. */
static double estimate_distance(const Goal *goal, const Pairs *ritz, int trusted, double farthest,
                                double *distances) {
    int finite = 0;
    for (int k = 0; k < ritz->count; k++) {
        distances[finite] = cabs(ritz->values[k] - goal->sigma);
        finite += isfinite(distances[finite]);
    }
    sort_numbers(finite, distances);
    const int place = min_int((int)fmin((double)goal->count, trusted), finite - 1);
    if (place < 1)
        return finite > 0 ? 2 * distances[0] : INFINITY;
    const double reach = distances[place] < farthest ? distances[place] : 2 * distances[place - 1];
    /* Copies at the centre, such as rigid-body modes, are scattered by rounding. Their disk reaches
     * into the gap round them. */
    for (int k = place; k < min_int(finite, place + SPARE_COLUMNS / 2); k++)
        if (WIDE_GAP * distances[k - 1] < fmin(distances[k], farthest))
            return fmax(reach, fmin(distances[k], farthest) / sqrt(WIDE_GAP));
    return reach * sqrt(fmax(1, (double)goal->count / trusted));
}

static bool scout(NonlinearPlan *plan, double radius, double least, double *estimate,
                  ToarReport *report, rfeast_error *error) {
    const Goal *goal = plan->request->goal;
    const Region disk = region_ellipse(goal->sigma, radius, radius);
    const int columns = (int)fmin(3 * (double)goal->count + SPARE_COLUMNS, MOST_SCOUT_COLUMNS);
    bool is_real = false;
    Pairs ritz = {0};
    double *distances = allocate(columns, sizeof *distances, error);
    bool ok = distances &&
              (plan->sum->is_complex || sum_has_real_functions(plan->sum, &disk, &is_real, error));
    Assignment assignment = nonlinear_assign(plan, &disk, is_real, 1);
    assignment.shifts_near_center = true;
    if (ok && !toar_scout(&assignment, columns, report, &ritz, error)) {
        ok = error->code == RFEAST_ERROR_ARGUMENT;
        report->ending = TOAR_UNFIT;
    }
    if (ok) {
        nonlinear_account(plan, report);
        *estimate = fmax(least, estimate_distance(goal, &ritz, (columns - SPARE_COLUMNS) / 3,
                                                  TRUSTED_RATIO * radius, distances));
        explain_line(plan->request, "a look at the radius %.3g puts the last eigenvalue at %.3g",
                     radius, *estimate);
    }
    pairs_free(&ritz);
    free(distances);
    return ok;
}

/* A scout that finds its disk unfit has taken no factorization. */
static bool estimate_radius(NonlinearPlan *plan, double least, double *radius,
                            rfeast_error *error) {
    const double outside = plan->sum->degree == NO_POLYNOMIAL ? 1 : TRUSTED_RATIO;
    double largest = INFINITY; /* that may fit */
    for (int scouts = 0; scouts < MOST_SCOUTS && *radius > least;) {
        ToarReport report = {0};
        double estimate = 0;
        if (!scout(plan, *radius, least, &estimate, &report, error))
            return false;
        if (report.ending == TOAR_UNFIT) {
            largest = *radius /= UNFIT_SHRINKING;
            continue;
        }
        const double former = *radius;
        const bool is_trusted = estimate >= former / TRUSTED_RATIO && estimate <= outside * former;
        scouts++;
        *radius = fmin(MARGIN * estimate, TRUSTED_RATIO * outside * former);
        if (is_trusted || former >= largest) {
            *radius = fmin(*radius, UNFIT_SHRINKING * outside * former);
            break;
        }
        *radius = fmin(2 * *radius, largest);
    }
    return true;
}

static bool count_found(const NonlinearPlan *plan, int *found, bool *is_over, rfeast_error *error) {
    Selection selection;
    const bool ok = selection_create(&selection, &plan->evidence, plan->request->goal, error);
    *found = selection.listing.count;
    *is_over = ok && !selection.is_short && !selection.gap.exists;
    for (int k = 0; k < plan->evidence.count; k++)
        *is_over |= plan->evidence.pieces[k].status.code != STATUS_PASSED;
    selection_free(&selection);
    return ok;
}

static bool fail_as_short(const Goal *goal, int found, double radius, const rfeast_error *obstacle,
                          rfeast_error *error) {
    if (!obstacle)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the number asked for is %lld, but that of the eigenvalues that are finite to "
                    "working accuracy is %d; ask for at most that many",
                    (long long)goal->count, found);
    return FAIL(error, RFEAST_ERROR_ARGUMENT,
                "the number asked for is %lld, but the disk of radius %.6g holds %d, and none can "
                "be larger: %.700s",
                (long long)goal->count, radius, found, obstacle->message);
}

static bool grow_disk(NonlinearPlan *plan, double radius, double least, double horizon,
                      Region *disk, rfeast_error *error) {
    const Goal *goal = plan->request->goal;
    rfeast_error obstacle = {0};
    double searched = 0;
    double limit = INFINITY;
    double clearance = 0;
    double growth = LEAST_GROWTH;
    for (int found = 0;;) {
        const int before = found;
        bool is_over = false;
        *disk = region_ellipse(goal->sigma, radius, radius);
        if (nonlinear_cover(plan, disk, error)) {
            disk->half_width = disk->half_height = fmin(radius, plan->reach);
            if (!team_settle(plan->request->team, count_found(plan, &found, &is_over, error),
                             error))
                return false;
            if (is_over)
                return true;
            searched = radius;
            growth = found > before ? fmax(LEAST_GROWTH, sqrt((double)goal->count / found))
                                    : fmin(growth * growth, MOST_GROWTH);
        } else if (error->code == RFEAST_ERROR_ARGUMENT) {
            obstacle = *error;
            clearance = isnan(creal(plan->place)) ? 1 : LEAST_CLEARANCE;
            limit = fmin(radius, cabs(plan->place - goal->sigma));
        } else {
            return error->code == RFEAST_ERROR_SINGULAR_PENCIL && searched > 0
                       ? fail_as_short(goal, found, searched, NULL, error)
                       : false;
        }
        if (limit - searched <= clearance * searched || limit <= least || searched >= horizon)
            return fail_as_short(goal, found, searched, isfinite(limit) ? &obstacle : NULL, error);
        radius = fmin(searched > 0 ? growth * searched : INFINITY,
                      searched + APPROACH * (limit - searched));
    }
}

/* `scale` is the radius on which T changes by FIRST_CHANGE. */
static bool grow_and_keep(NonlinearPlan *plan, double radius, double least, double scale,
                          Region *disk, rfeast_error *error) {
    const Goal *goal = plan->request->goal;
    Recall *recall = plan->request->recall;
    Selection selection;
    if (!grow_disk(plan, radius, least, HORIZON * scale, disk, error))
        return false;
    if (!recall)
        return true;
    const bool ok = selection_create(&selection, &plan->evidence, goal, error);
    recall->reach = ok && isfinite(selection.levels[0]) ? selection.levels[0] : 0;
    recall->scale = scale;
    recall->count = goal->count;
    recall->center = goal->sigma;
    recall->is_warm = true;
    selection_free(&selection);
    return ok;
}

bool nonlinear_nearest(NonlinearPlan *plan, Region *disk, rfeast_error *error) {
    const Sum *sum = plan->sum;
    const Goal *goal = plan->request->goal;
    const double most = (double)sum->degree * (sum->n - sum->constrained);
    double radius = 0;
    double least = 0;
    if (sum->degree != NO_POLYNOMIAL && (double)goal->count > most)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "%lld eigenvalues were asked for, but the polynomial has at most %.0f; ask for "
                    "no more than that",
                    (long long)goal->count, most);
    bool ok = find_radius(sum, goal->sigma, FIRST_CHANGE, &radius, error) &&
              find_radius(sum, goal->sigma, LEAST_CHANGE, &least, error);
    Recall *recall = plan->request->recall;
    if (ok && recall && recall->reach > least && recall->count == goal->count &&
        recall->center == goal->sigma && fabs(log(recall->scale / radius)) <= log(MOST_DRIFT))
        return grow_and_keep(plan, SWEEP_MARGIN * recall->reach, least, radius, disk, error);
    const double scale = radius;
    /* All members scout alike, but may have other memory and so other estimates. */
    ok =
        team_settle(plan->request->team, ok && estimate_radius(plan, least, &radius, error), error);
    plan->searches = MOST_SCOUTS;
    return ok && team_minimum(plan->request->team, &radius, 1, error) &&
           grow_and_keep(plan, radius, least, scale, disk, error);
}
