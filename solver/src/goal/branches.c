#include "goal/branches.h"

#include <string.h>

/* It stands for an infinite end, and lies beyond every eigenvalue that a pencil may have. */
static const double FAR_POINT = 1e140;

bool branches_exist(const Goal *goal) {
    return goal->count > 0 && cimag(goal->sigma) == 0 && !goal_is_mirrored(goal) &&
           (goal->measure == MEASURE_MODULUS || goal->measure == MEASURE_REAL);
}

static double just_inside(double end, double toward) {
    return isinf(end) ? copysign(FAR_POINT, end) : nextafter(end, toward);
}

double branch_best_rank(const Goal *goal, Branch branch) {
    return goal_rank(goal, just_inside(branch.from, branch.to));
}

/* Two points that may be equal, or infinite where there is no such cut. */
static void find_cuts(const Goal *goal, double cuts[2]) {
    const double sigma = creal(goal->sigma);
    const bool is_modulus = goal->measure == MEASURE_MODULUS;
    const double pole =
        goal->transform != RFEAST_TRANSFORM_NONE || is_modulus ? sigma : goal->start;
    double zero = pole;
    if (is_modulus && goal->transform == RFEAST_TRANSFORM_BUCKLING)
        zero = 0;
    else if (is_modulus && goal->transform == RFEAST_TRANSFORM_CAYLEY)
        zero = -sigma;
    cuts[0] = fmin(pole, zero);
    cuts[1] = fmax(pole, zero);
}

int branches_of(const Goal *goal, Branch branches[MOST_BRANCHES]) {
    double ends[] = {-INFINITY, 0, 0, INFINITY};
    int count = 0;
    find_cuts(goal, ends + 1);
    for (int k = 0; k < MOST_BRANCHES; k++) {
        const Branch up = {ends[k], ends[k + 1]};
        const Branch down = {up.to, up.from};
        if (up.from == up.to || isinf(branch_best_rank(goal, up)))
            continue;
        branches[count++] = branch_best_rank(goal, up) <= branch_best_rank(goal, down) ? up : down;
    }
    return count;
}

/* The doubles in their order, as integers. The map is its own inverse. */
static int64_t reflect(int64_t bits) {
    return bits < 0 ? INT64_MIN - bits : bits;
}

static double middle_double(double a, double b) {
    int64_t bits[2];
    memcpy(bits, (const double[]){a, b}, sizeof bits);
    const int64_t middle = reflect(reflect(bits[0]) / 2 + reflect(bits[1]) / 2);
    double value = 0;
    memcpy(&value, &middle, sizeof value);
    return value;
}

/* Bisection on the bits takes 64 steps, at any scale and for any transform. */
Branch branch_up_to(const Goal *goal, Branch branch, double level) {
    double inside = just_inside(branch.from, branch.to);
    double outside = just_inside(branch.to, branch.from);
    if (!(goal_rank(goal, inside) <= level))
        return (Branch){branch.from, branch.from};
    if (goal_rank(goal, outside) <= level)
        return branch;
    for (int step = 0; step < 64; step++) {
        const double middle = middle_double(inside, outside);
        *(goal_rank(goal, middle) <= level ? &inside : &outside) = middle;
    }
    return (Branch){branch.from, inside};
}
