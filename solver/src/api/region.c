/* The public region functions. */
#include "goal/goal.h"

#include <math.h>

/* Squares of sizes in this range, as norms need them, neither overflow nor underflow. */
static const double LARGEST_SIZE = 1e100;
static const double SMALLEST_SIZE = 1e-100;

static bool check_region(const Region *shape, rfeast_error *error) {
    if (shape->shape == SHAPE_INTERVAL && region_is_unbounded(shape) &&
        creal(shape->low) < creal(shape->high))
        return region_reach(shape) <= LARGEST_SIZE ||
               FAIL(error, RFEAST_ERROR_ARGUMENT, "a finite bound must be within %g", LARGEST_SIZE);
    const double height = shape->shape == SHAPE_INTERVAL ? shape->half_width : shape->half_height;
    if (region_is_unbounded(shape) || !isfinite(cabs(shape->center) + shape->half_width + height))
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the region must be finite");
    if (shape->half_width <= 0 || height <= 0)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "%s",
                    shape->shape == SHAPE_ELLIPSE ? "the radius must be positive"
                                                  : "each lower bound must be below its upper one");
    return (region_reach(shape) <= LARGEST_SIZE &&
            fmin(shape->half_width, height) >= SMALLEST_SIZE) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "the region's size must be from %g to %g",
                SMALLEST_SIZE, LARGEST_SIZE);
}

static bool check_goal(const Goal *goal, bool is_by_number, rfeast_error *error) {
    if (!is_by_number)
        return check_region(&goal->region, error);
    if (goal->count < 1)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the number of eigenvalues must be at least 1");
    if (!(goal->sign * goal->start == -INFINITY || fabs(goal->start) <= LARGEST_SIZE))
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "the bound must be finite, and within %g",
                    LARGEST_SIZE);
    return cabs(goal->sigma) <= LARGEST_SIZE ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "the centre must be finite, and within %g",
                LARGEST_SIZE);
}

static rfeast_code create_goal(Goal goal, bool is_by_number, rfeast_region **region,
                               rfeast_error *error) {
    rfeast_error outcome;
    if (!region)
        return error_return(FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL"),
                            &outcome, error);
    *region = check_goal(&goal, is_by_number, &outcome) ? allocate(1, sizeof goal, &outcome) : NULL;
    if (*region)
        **region = goal;
    return error_return(*region != NULL, &outcome, error);
}

static rfeast_code create_region(Region shape, rfeast_region **region, rfeast_error *error) {
    return create_goal(goal_of_region(shape), false, region, error);
}

rfeast_code rfeast_region_circle(rfeast_complex center, double radius, rfeast_region **region,
                                 rfeast_error *error) {
    return rfeast_region_ellipse(center, radius, radius, region, error);
}

rfeast_code rfeast_region_ellipse(rfeast_complex center, double real_radius,
                                  double imaginary_radius, rfeast_region **region,
                                  rfeast_error *error) {
    return create_region(region_ellipse(complex_from_api(center), real_radius, imaginary_radius),
                         region, error);
}

rfeast_code rfeast_region_rectangle(rfeast_complex lower_left, rfeast_complex upper_right,
                                    rfeast_region **region, rfeast_error *error) {
    const double complex low = complex_from_api(lower_left);
    const double complex high = complex_from_api(upper_right);
    return create_region(region_box(SHAPE_RECTANGLE, low, high), region, error);
}

rfeast_code rfeast_region_interval(double low, double high, rfeast_region **region,
                                   rfeast_error *error) {
    return create_region(region_box(SHAPE_INTERVAL, low, high), region, error);
}

rfeast_code rfeast_region_lowest(int64_t count, rfeast_region **region, rfeast_error *error) {
    return rfeast_region_lowest_above(count, -INFINITY, region, error);
}

rfeast_code rfeast_region_lowest_above(int64_t count, double bound, rfeast_region **region,
                                       rfeast_error *error) {
    return create_goal(goal_walk(count, bound, 1), true, region, error);
}

rfeast_code rfeast_region_highest(int64_t count, rfeast_region **region, rfeast_error *error) {
    return create_goal(goal_walk(count, INFINITY, -1), true, region, error);
}

rfeast_code rfeast_region_nearest(int64_t count, rfeast_complex center, rfeast_region **region,
                                  rfeast_error *error) {
    return create_goal(goal_nearest(count, complex_from_api(center)), true, region, error);
}

static rfeast_code create_outermost(int64_t count, rfeast_which which, rfeast_region **region,
                                    rfeast_error *error) {
    Goal goal = goal_ranked(count, which, RFEAST_TRANSFORM_NONE, 0);
    goal.is_exact = false;
    return create_goal(goal, true, region, error);
}

rfeast_code rfeast_region_rightmost(int64_t count, rfeast_region **region, rfeast_error *error) {
    return create_outermost(count, RFEAST_LARGEST_REAL, region, error);
}

rfeast_code rfeast_region_leftmost(int64_t count, rfeast_region **region, rfeast_error *error) {
    return create_outermost(count, RFEAST_SMALLEST_REAL, region, error);
}

rfeast_code rfeast_region_largest(int64_t count, rfeast_region **region, rfeast_error *error) {
    return create_outermost(count, RFEAST_LARGEST_MODULUS, region, error);
}

static bool check_ranking(rfeast_which which, rfeast_transform transform, rfeast_complex sigma,
                          rfeast_error *error) {
    if ((unsigned)which > RFEAST_BOTH_ENDS || (unsigned)transform > RFEAST_TRANSFORM_IMAGINARY_PART)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "unknown ranking %d or transform %d", (int)which,
                    (int)transform);
    const bool is_mobius =
        transform == RFEAST_TRANSFORM_BUCKLING || transform == RFEAST_TRANSFORM_CAYLEY;
    const bool is_constant = (is_mobius && sigma.re == 0 && sigma.im == 0) ||
                             (transform == RFEAST_TRANSFORM_IMAGINARY_PART && sigma.im == 0);
    return !is_constant ||
           FAIL(error, RFEAST_ERROR_ARGUMENT,
                "with this sigma the transform maps every eigenvalue to one value; move sigma");
}

rfeast_code rfeast_region_ranked(int64_t count, rfeast_which which, rfeast_transform transform,
                                 rfeast_complex sigma, int is_hermitian, rfeast_region **region,
                                 rfeast_error *error) {
    rfeast_error outcome;
    if (!check_ranking(which, transform, sigma, &outcome)) {
        if (region)
            *region = NULL;
        return error_return(false, &outcome, error);
    }
    Goal goal = goal_ranked(count, which, transform, complex_from_api(sigma));
    goal.is_hermitian = is_hermitian != 0;
    return create_goal(goal, true, region, error);
}

double rfeast_region_rank(const rfeast_region *region, rfeast_complex z) {
    return region->count > 0 ? goal_rank(region, complex_from_api(z)) : NAN;
}

int rfeast_region_contains(const rfeast_region *region, rfeast_complex z) {
    if (region->is_settled)
        return goal_rank(region, complex_from_api(z)) <= region->level;
    return region->count == 0 && region_reaches(&region->region, complex_from_api(z), 0);
}

rfeast_complex rfeast_region_boundary(const rfeast_region *region, double turn) {
    if ((region->count > 0 && !region->is_settled) || region_is_unbounded(&region->region))
        return (rfeast_complex){NAN, NAN};
    return complex_to_api(region_boundary(&region->region, turn));
}

void rfeast_region_free(rfeast_region *region) {
    free(region);
}
