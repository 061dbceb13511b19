#include "engine/krylov_shift.h"

#include "operator/shift_invert.h"

/* The shift lies off the centre, where users like to put an eigenvalue, by this part of the size.
 */
static const double CENTER_OFFSET = 0.0137035999;

/* The residuals lose the ratio of the farthest wanted eigenvalue's distance to the nearest one's.
 * In the inner product of B only the first block does, and the small eigenproblem. */
static const double MOST_AMPLIFICATION = 1e4;
static const double MOST_DEFINITE_AMPLIFICATION = 1e6;

/* The shift moves if its distance from the wanted eigenvalues is MOST_DISTANCE times their spread,
 * since the further steps would cost more than a new factorization. It then lies END_OFFSET times
 * that spread from them. */
static const double MOST_DISTANCE = 4;
static const double END_OFFSET = 0.1;

/* What lies behind a walk's shift grows back from rounding, by this factor in each step at most. */
static const double MOST_DOMINANCE = 100;

/* A point that has passed an eigenvalue is followed by one this many times farther back. */
static const double RETREAT = 5;

/* The search for an end of the spectrum first steps past the last digits of the entries. From the
 * rows' own scale on, each step is longer by a factor that itself doubles. The last step lies
 * beyond any condition that B can have. */
static const double SECOND_STEP = 1e3;
static const double FIRST_GROWTH = 4;
enum { MOST_END_STEPS = 11 };

/* A move toward the end gains a factor of ten or more. Where a few shifts in a row are singular
 * to rounding, the pencil is so far from normal that all are. */
enum { MOST_MOVES = 12, MOST_ESCAPES = 3 };

static bool set_off_center(KrylovShift *shift, double size, rfeast_error *error) {
    const double offset = CENTER_OFFSET * (1 + sqrt(2) * shift->moves) * size;
    return shift_invert_set(&shift->run->filter,
                            shift->anchor + (shift->moves % 2 ? offset : -offset), error);
}

/* Nothing is known yet of the size of a region by number. */
static double first_size(const KrylovShift *shift) {
    return shift->size > 0 ? shift->size
                           : problem_least_offset(shift->run->problem) / CENTER_OFFSET;
}

/* From the centre of a region that dwarfs the spectrum all eigenvalues look alike. So the shift
 * keeps to its part within the scale of the spectrum. */
static void anchor_in_region(KrylovShift *shift, const Region *region) {
    const double complex near = region_reaches(region, 0, 0) ? 0 : region_nearest(region, 0);
    const double scale = shift->run->problem->ratios.largest + cabs(near);
    shift->anchor = region->center;
    shift->size = region_size(region);
    if (problem_is_dwarfed(shift->run->problem, region) && shift->size > MOST_DISTANCE * scale) {
        const double complex anchor = near + (region->center - near) * (scale / shift->size);
        shift->anchor = cimag(region->center) == 0 ? creal(anchor) : anchor;
        shift->size = scale;
    }
}

static bool try_anchor(KrylovShift *shift, double point, bool *is_clear, rfeast_error *error) {
    if (!census_is_clear(shift->census, shift->run, shift->run->goal.start, point, is_clear, error))
        return false;
    shift->anchor = *is_clear ? point : shift->anchor;
    return true;
}

/* Each a_ii / b_ii is a Rayleigh quotient, so the end of the spectrum lies beyond them all. */
static bool anchor_beyond_end(KrylovShift *shift, rfeast_error *error) {
    const Problem *problem = shift->run->problem;
    const double side = -shift->run->goal.sign;
    const double outermost = fmax(0, side * problem->ratios.diagonal[side > 0]);
    const double least = problem_least_offset(problem);
    double step = outermost > least ? fmax(problem->ratios.typical, outermost) : least;
    for (int k = 0; k < MOST_END_STEPS; k++) {
        bool is_clear = false;
        if (!try_anchor(shift, side * (outermost + step), &is_clear, error))
            return false;
        if (is_clear)
            return true;
        step = step == least ? SECOND_STEP * step
                             : fmax(problem->ratios.typical, ldexp(FIRST_GROWTH, k) * step);
    }
    return run_check_regular(shift->run, error) &&
           FAIL(error, RFEAST_ERROR_NUMERICAL,
                "rounding hides where the spectrum ends; " ASK_OTHERWISE);
}

bool krylov_shift_start(KrylovShift *shift, const Task *task, rfeast_error *error) {
    Run *run = task->run;
    *shift = (KrylovShift){.run = run, .census = task->census, .anchor = run->goal.sigma};
    if (run->goal.count == 0)
        anchor_in_region(shift, &run->region);
    if (!goal_is_walk(&run->goal))
        return set_off_center(shift, first_size(shift), error);
    shift->anchor = run->goal.start;
    return (isfinite(run->goal.start) || anchor_beyond_end(shift, error)) &&
           shift_invert_set(&run->filter, shift->anchor, error);
}

/* To `distance` before `target` on the walk, or farther back if that has passed an eigenvalue. */
static bool move_before(KrylovShift *shift, double target, double distance, rfeast_error *error) {
    const double direction = shift->run->goal.sign;
    const double proved = direction * (target - creal(shift->anchor));
    for (bool is_clear = false; !is_clear; distance *= RETREAT) {
        if (!try_anchor(shift, target - direction * distance, &is_clear, error))
            return false;
        if (RETREAT * distance >= proved)
            break;
    }
    return shift_invert_set(&shift->run->filter, shift->anchor, error);
}

bool krylov_shift_escape(KrylovShift *shift, bool *has_moved, rfeast_error *error) {
    const Run *run = shift->run;
    *has_moved = ++shift->escapes <= MOST_ESCAPES;
    if (!*has_moved)
        return true;
    shift->moves++;
    const double growth = run->goal.count > 0 ? pow(RETREAT, shift->moves) : 1;
    return goal_is_walk(&run->goal)
               ? move_before(shift, creal(shift->anchor),
                             growth * problem_least_offset(run->problem), error)
               : set_off_center(shift, growth * first_size(shift), error);
}

static bool review_walk(KrylovShift *shift, const KrylovRitz *ritz, double most_amplification,
                        rfeast_error *error) {
    const double first = creal(ritz->evidence.shift) + shift->run->goal.sign * ritz->nearest;
    const double farthest = ritz->distances[max_int(ritz->wanted, ritz->within_reach) - 1];
    const double spread = ritz->beyond - ritz->nearest;
    const bool is_too_near = farthest > most_amplification * ritz->nearest;
    const bool is_too_far =
        !ritz->has_converged && spread > 0 && ritz->nearest > MOST_DISTANCE * spread;
    const bool is_dominated = ritz->nearest > MOST_DOMINANCE * ritz->distances[0];
    if (!is_too_near && !is_too_far && !is_dominated)
        return true;
    shift->moves++;
    return move_before(shift, first,
                       is_too_near    ? CENTER_OFFSET * farthest
                       : is_dominated ? END_OFFSET * ritz->nearest
                                      : END_OFFSET * spread,
                       error);
}

static bool review_center(KrylovShift *shift, const KrylovRitz *ritz, double most_amplification,
                          rfeast_error *error) {
    const Run *run = shift->run;
    const double farthest = ritz->distances[max_int(ritz->wanted, ritz->within_reach) - 1];
    const bool is_too_near = farthest > most_amplification * ritz->distances[0];
    const bool is_too_far =
        run->goal.count > 0 && !ritz->has_converged &&
        cabs(ritz->evidence.shift - shift->anchor) > MOST_DISTANCE * ritz->beyond;
    if (!is_too_near && !is_too_far)
        return true;
    shift->moves++;
    const double size = shift->size > 0 ? shift->size : region_size(&run->region);
    return set_off_center(shift, is_too_near ? size : ritz->beyond, error);
}

bool krylov_shift_review(KrylovShift *shift, const KrylovRitz *ritz, bool *has_moved,
                         rfeast_error *error) {
    const double most =
        ritz->evidence.form.is_diagonal ? MOST_DEFINITE_AMPLIFICATION : MOST_AMPLIFICATION;
    const bool ok =
        ritz->wanted == 0 || shift->moves >= MOST_MOVES ||
        (goal_is_walk(&shift->run->goal) ? review_walk : review_center)(shift, ritz, most, error);
    *has_moved = shift_invert_shift(&shift->run->filter) != ritz->evidence.shift;
    return ok;
}
