#include "verify/standing.h"

#include <float.h>

/* Below this many times the rounding of x, not even inverse iteration lowers a residual. */
static const double ATTAINABLE_ROUNDINGS = 4;

/* Relative to standing_size. With a larger residual, inverse iteration might leave for another
 * eigenvalue. */
static const double UNRESOLVED_DISTANCE = 1e-4;

/* An eigenvalue is on the boundary to working accuracy if its error is within SHARP_ROUNDINGS,
 * which allows a condition of some thousands, or within SHARP_RELATIVE_ERROR of its value. */
static const double SHARP_ROUNDINGS = 1e5;
static const double SHARP_RELATIVE_ERROR = 1e-8;

/* Refining goes on while condition times residual is above this multiple of the tolerance. */
static const double LOST_ACCURACY = 1e3;

/* The estimate for a definite pair has a safety factor of ten, so this leaves it two digits. */
static const double LARGEST_DEFINITE_ERROR = 0.1;

double standing_size(const Run *run, double complex z) {
    return fmin(region_size(&run->region), problem_scale_at(run->problem, z));
}

double standing_largest_excuse(const Problem *problem, double complex z) {
    return LARGEST_EXCUSE * problem_scale_at(problem, z);
}

static void place(Standing *standing, const Run *run, double complex value, const Assessment *own) {
    const Region *region = &run->region;
    const double coarse = COARSE_ERROR * standing_size(run, value);
    /* The condition of a definite pencil only converts between the 2-norm and that of B. */
    const double rounding = own->residual.rounding * (own->is_definite ? own->condition : 1);
    const double sharp = fmin(fmin(coarse, standing_largest_excuse(run->problem, value)),
                              fmax(SHARP_ROUNDINGS * rounding, SHARP_RELATIVE_ERROR * cabs(value)));
    const double slack = own->error + region_rounding(region);
    const double margin = fmax(slack, fmin(CLEARANCE * own->error, sharp));
    const double distance = region_distance(region, value);
    const bool is_placed = !standing->is_unresolved && own->error <= coarse;
    standing->is_wanted = region_reaches(region, value, is_placed ? margin : 0);
    standing->is_on_boundary = distance >= -slack;
    /* Only its error shows that a pair of an interval is real, unless it is of a definite set. */
    const double inside = own->is_definite
                              ? LARGEST_DEFINITE_ERROR * problem_scale_at(run->problem, value)
                          : region->shape == SHAPE_INTERVAL ? coarse
                                                            : INFINITY;
    const double allowed = standing->is_on_boundary ? sharp : inside;
    const double least_error =
        own->error * own->residual.rounding / fmax(own->residual.distance, own->residual.rounding);
    standing->is_imprecise = own->error > allowed || own->may_be_pseudo;
    standing->is_ill_conditioned = standing->is_at_floor &&
                                   least_error > CONDITION_SCATTER * allowed &&
                                   (distance >= -least_error || region->shape == SHAPE_INTERVAL);
}

Standing standing_of(const Run *run, const Candidates *set, int k) {
    const Assessment *own = &set->assessments[k];
    const Residual *residual = &own->residual;
    const double complex value = set->pairs.values[k];
    const double tolerance = run->options.tolerance;
    const double size = standing_size(run, value);
    /* The paper's residual can be made small by a choice of units, and this one cannot. In a huge
     * region it is the backward error on the scaled pencil. */
    const double scale = fmin(cabs(value) + size, residual->rounding / DBL_EPSILON);
    const double unit_free = residual->distance > 0 ? residual->distance / scale : 0;
    const bool is_scaled_floor = residual_is_at_floor(residual);
    const bool is_stable = residual->backward <= fmax(tolerance, FLOOR_ROUNDINGS * DBL_EPSILON);
    Standing standing = {
        .shortfall = fmax(fmax(residual->paper, residual->backward), unit_free),
        .is_at_floor = is_scaled_floor && is_stable,
        .is_fully_refined =
            residual->distance <= ATTAINABLE_ROUNDINGS * residual->rounding && is_stable,
        .is_unresolved = !is_scaled_floor && residual->distance > UNRESOLVED_DISTANCE * size,
        .suffers_scaling = !is_stable && (is_scaled_floor || unit_free <= tolerance),
    };
    standing.has_converged =
        standing.shortfall <= tolerance && residual->distance <= LOOSEST_DISTANCE * size;
    place(&standing, run, value, own);
    standing.wants_refining =
        !standing.is_fully_refined && (standing.is_on_boundary || standing.is_imprecise ||
                                       own->condition * unit_free > LOST_ACCURACY * tolerance);
    return standing;
}
