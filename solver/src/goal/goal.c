#include "goal/goal.h"

#include <float.h>

/* The rank is monotone along some direction at all but isolated points, so this many points on a
 * small circle find its range to within 8%. */
enum { RANGE_POINTS = 8 };

/* A rank takes a few operations. Far from sigma, their rounding is wider than an eigenvalue's
 * error. */
static const double RANK_ROUNDINGS = 8;

Goal goal_of_region(Region region) {
    return (Goal){.region = region};
}

Goal goal_nearest(int64_t count, double complex center) {
    return (Goal){.count = count, .sigma = center, .sign = 1, .start = -INFINITY};
}

Goal goal_walk(int64_t count, double start, double direction) {
    return (Goal){.count = count,
                  .measure = MEASURE_REAL,
                  .sign = direction,
                  .start = start,
                  .is_hermitian = true};
}

Goal goal_ranked(int64_t count, rfeast_which which, rfeast_transform transform,
                 double complex sigma) {
    Goal goal = {.count = count,
                 .transform = transform,
                 .sigma = sigma,
                 .measure = which == RFEAST_BOTH_ENDS ? MEASURE_REAL : (Measure)(which / 2),
                 .sign = which % 2 ? 1 : -1,
                 .is_two_ended = which == RFEAST_BOTH_ENDS,
                 .is_exact = true};
    /* |1 / (lambda - sigma)| ranks as |lambda - sigma| does, in reverse. */
    if (transform == RFEAST_TRANSFORM_INVERT && goal.measure == MEASURE_MODULUS) {
        goal.transform = RFEAST_TRANSFORM_NONE;
        goal.sign = -goal.sign;
    }
    goal.start = -goal.sign * INFINITY;
    return goal;
}

static bool is_plain(const Goal *goal, Measure measure) {
    return goal->count > 0 && goal->transform == RFEAST_TRANSFORM_NONE &&
           goal->measure == measure && !goal->is_two_ended;
}

bool goal_is_nearest(const Goal *goal) {
    return is_plain(goal, MEASURE_MODULUS) && goal->sign > 0;
}

bool goal_is_walk(const Goal *goal) {
    return is_plain(goal, MEASURE_REAL) && goal->is_hermitian && goal->sigma == 0;
}

bool goal_is_largest(const Goal *goal) {
    return is_plain(goal, MEASURE_MODULUS) && goal->sign < 0 && goal->sigma == 0;
}

bool goal_is_half_plane(const Goal *goal) {
    return is_plain(goal, MEASURE_REAL) && isinf(goal->start);
}

Region goal_half_plane(const Goal *goal, double level, double reach) {
    const double side = creal(goal->sigma) + goal->sign * level;
    const double far = -goal->sign * reach;
    return region_box(SHAPE_RECTANGLE, complex_of(fmin(side, far), -reach),
                      complex_of(fmax(side, far), reach));
}

bool goal_ranks_alike(const Goal *a, const Goal *b) {
    return a->count > 0 && b->count > 0 && a->transform == b->transform && a->sigma == b->sigma &&
           a->measure == b->measure && isinf(a->start) && isinf(b->start) &&
           (a->is_two_ended || a->sign == b->sign);
}

Goal goal_half(const Goal *goal, int index) {
    Goal half = *goal;
    if (goal->is_two_ended) {
        half.is_two_ended = false;
        half.count = (goal->count + 1 - index) / 2;
        half.sign = index ? -goal->sign : goal->sign;
        half.start = -half.sign * INFINITY;
    }
    return half;
}

Goal goal_conjugate(const Goal *goal) {
    Goal mirror = *goal;
    const Region *region = &goal->region;
    mirror.region.center = conj(region->center);
    mirror.region.low = complex_of(creal(region->low), -cimag(region->high));
    mirror.region.high = complex_of(creal(region->high), -cimag(region->low));
    mirror.sigma = conj(goal->sigma);
    if (goal->measure == MEASURE_IMAGINARY) {
        mirror.sign = -goal->sign;
        mirror.start = -goal->start;
    }
    return mirror;
}

/* At the pole it is large and positive, and stays finite under sums and products. */
static double complex reciprocal(double complex z) {
    const double least = 1e-150;
    return 1 / (rough_modulus(z) < least ? copysign(least, creal(z)) : z);
}

/* The buckling and Cayley transforms are 1 + g, and this is g. Far from sigma the sum would round
 * all eigenvalues to the same rank. */
static double complex image_of(const Goal *goal, double complex z) {
    const double complex sigma = goal->sigma;
    switch (goal->transform) {
    case RFEAST_TRANSFORM_INVERT:
        return reciprocal(z - sigma);
    case RFEAST_TRANSFORM_BUCKLING:
        return sigma * reciprocal(z - sigma);
    case RFEAST_TRANSFORM_CAYLEY:
        return 2 * sigma * reciprocal(z - sigma);
    case RFEAST_TRANSFORM_REAL_PART:
        return (reciprocal(z - sigma) + reciprocal(z - conj(sigma))) / 2;
    case RFEAST_TRANSFORM_IMAGINARY_PART:
        return cimag(sigma) * reciprocal(z - sigma) * reciprocal(z - conj(sigma));
    default:
        return z - sigma;
    }
}

bool goal_tends_to_one(const Goal *goal) {
    return goal->transform == RFEAST_TRANSFORM_BUCKLING ||
           goal->transform == RFEAST_TRANSFORM_CAYLEY;
}

/* log |1 + g| */
static double log_modulus(double complex g) {
    return cabs(g) < 0.5 ? log1p(2 * creal(g) + squared_modulus(g)) / 2
                         : log(fmax(cabs(1 + g), DBL_MIN));
}

static double measure_of(const Goal *goal, double complex z) {
    const double complex image = image_of(goal, z);
    switch (goal->measure) {
    case MEASURE_MODULUS:
        return goal_tends_to_one(goal) ? log_modulus(image) : cabs(image);
    case MEASURE_REAL:
        return creal(image);
    case MEASURE_IMAGINARY:
        return cimag(image);
    default:
        return fabs(cimag(image));
    }
}

double goal_rank(const Goal *goal, double complex z) {
    const bool is_ranked = isfinite(cabs(z)) && goal->sign * creal(z) > goal->sign * goal->start;
    return is_ranked ? goal->sign * measure_of(goal, z) : INFINITY;
}

RankRange goal_rank_range(const Goal *goal, double complex z, double radius) {
    const double rank = goal_rank(goal, z);
    const double rounding = RANK_ROUNDINGS * DBL_EPSILON * fabs(rank);
    RankRange range = {rank - rounding, rank + rounding};
    if (isinf(rank))
        return (RankRange){rank, rank};
    if (is_plain(goal, goal->measure))
        return (RankRange){range.least - radius, range.most + radius};
    for (int k = 0; k < RANGE_POINTS; k++) {
        const double near =
            goal_rank(goal, z + radius * cexp(complex_of(0, 2 * PI * k / RANGE_POINTS)));
        range = (RankRange){fmin(range.least, near), fmax(range.most, near)};
    }
    return range;
}

bool goal_spares_copies(const Goal *goal, int count, const double complex *values, int k,
                        double radius) {
    const double most = goal->is_exact ? goal_rank_range(goal, values[k], radius).most : 0;
    int64_t no_worse = 0;
    for (int j = 0; j < count && goal->is_exact; j++)
        no_worse += goal_rank(goal, values[j]) <= most;
    return goal->is_exact && no_worse >= goal->count;
}

bool goal_is_mirrored(const Goal *goal) {
    return goal->transform >= RFEAST_TRANSFORM_REAL_PART;
}

bool goal_is_local(const Goal *goal) {
    const bool is_signed = goal->measure == MEASURE_REAL || goal->measure == MEASURE_IMAGINARY;
    return goal_is_nearest(goal) || (goal->transform != RFEAST_TRANSFORM_NONE &&
                                     !goal_tends_to_one(goal) && (is_signed || goal->sign < 0));
}

/* At the distance r from both poles, |f| <= 1 / r, and the imaginary part has |f| <= |Im sigma| /
 * r^2.
 */
double goal_level_radius(const Goal *goal, double level) {
    if (goal_is_nearest(goal))
        return level;
    if (!goal_is_local(goal) || !(level < 0))
        return INFINITY;
    return goal->transform == RFEAST_TRANSFORM_IMAGINARY_PART
               ? fmin(-1 / level, sqrt(-fabs(cimag(goal->sigma)) / level))
               : -1 / level;
}
