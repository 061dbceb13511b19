#include "verify/exterior.h"

#include "operator/shift_invert.h"
#include "verify/completeness.h"

static const double SHIFT_RATIO = 2;
static const double LEAST_GAIN = 1 / (1 + SHIFT_RATIO);

/* The steps go on while each lowers |w| / gain by at least this factor. */
static const double LEAST_PROGRESS = 0.8;
enum { MOST_STEPS = 60 };

/* What is left of the vectors is rounding below this part of their greatest length. Constraints
 * stretch them, which counts up to MOST_STRETCH times, so that the horizon stays beyond 1e5 R. */
static const double ROUNDING_LEVEL = 300 * DBL_EPSILON;
static const double MOST_STRETCH = 60;

/* A removal lowers the index of an infinite eigenvalue by one. Constraints give an index of 2. */
enum { MOST_REMOVALS = 2 };

/* One removal leaves about the whole of a Jordan block at infinity. What is below this length is a
 * finite eigenvalue, which a second removal would hide. */
static const double LEAST_JORDAN_LENGTH = 1e-4;

typedef struct {
    Run *run;
    Narrow w, spare;
    int steps, removals;
    double peak; /* of the length of w */
} Test;

/* w = M (sigma B - A)^-1 w, for M = A or sigma B. */
static bool apply(Test *test, WhichMatrix which, rfeast_error *error) {
    Filter *filter = &test->run->filter;
    if (!shift_invert_solve(filter, test->w, test->w, error) ||
        !shift_invert_multiply(filter, which, test->w, test->spare, error))
        return false;
    narrow_add(which == MATRIX_B ? shift_invert_shift(filter) : 1, test->spare, 0, test->w);
    *(which == MATRIX_B ? &test->removals : &test->steps) += 1;
    test->peak = fmax(test->peak, narrow_norm(test->w));
    return true;
}

/* The least |y^H w| / |y^H p| that the probes would show. */
static double visible_gain(const Test *test) {
    return narrow_norm(test->w) / (COMPLETENESS_LIMIT * sqrt(PROBES));
}

/* Whether an eigenvalue with |lambda| = R would show. Its gain is the least near by. */
static bool clears_circle(const Test *test) {
    return visible_gain(test) <= pow(LEAST_GAIN, test->steps + test->removals);
}

/* Takes steps with C until the circle is clear if `stops_at_circle`, or else until w stalls. */
static bool damp(Test *test, bool stops_at_circle, rfeast_error *error) {
    const double factor = LEAST_PROGRESS * (stops_at_circle ? LEAST_GAIN : 1);
    for (double before = INFINITY; test->steps < MOST_STEPS;) {
        const double length = narrow_norm(test->w);
        if (!(length < factor * before) || (stops_at_circle && clears_circle(test)))
            break;
        before = length;
        if (!apply(test, MATRIX_A, error))
            return false;
    }
    return true;
}

/* The gain |lambda|^steps sigma^removals / (sigma + |lambda|)^(steps + removals) has one maximum in
 * |lambda|. So the probes clear all between R and the point where it falls to what is visible. Each
 * step's w is evidence of its own, and the ranges of successive steps overlap. */
static double find_horizon(const Test *test, double sigma) {
    const double horizon = sigma / pow(fmax(visible_gain(test), DBL_EPSILON), 1.0 / test->removals);
    const double loss = pow(horizon / (sigma + horizon), test->steps + test->removals);
    return horizon * pow(loss, 1.0 / test->removals);
}

static bool clear(Test *test, double *horizon, bool *is_at_rounding, rfeast_error *error) {
    const double start = narrow_norm(test->w);
    if (!damp(test, true, error))
        return false;
    while (!clears_circle(test) && test->removals < MOST_REMOVALS &&
           narrow_norm(test->w) > LEAST_JORDAN_LENGTH)
        if (!apply(test, MATRIX_B, error) || !damp(test, true, error))
            return false;
    if (!clears_circle(test))
        return true;
    if (test->removals > 0 && !damp(test, false, error))
        return false;
    *horizon = test->removals == 0
                   ? INFINITY
                   : find_horizon(test, creal(shift_invert_shift(&test->run->filter)));
    *is_at_rounding = narrow_norm(test->w) <=
                      ROUNDING_LEVEL * fmin(fmax(start, test->peak), MOST_STRETCH * start);
    return true;
}

bool exterior_clear(Run *run, double radius, double *horizon, bool *is_at_rounding,
                    rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    const Demand demand = {pencil->is_complex, 2 * NARROW, 0, 0, true};
    Random random = random_start(run->options.seed, STREAM_PROBES);
    Test test = {.run = run};
    *horizon = 0;
    *is_at_rounding = false;
    bool ok =
        filter_reserve(&run->filter, demand, error) &&
        shift_invert_set(&run->filter, SHIFT_RATIO * radius, error) &&
        narrow_create(&test.w, pencil->kernel->narrow, pencil->n, pencil->is_complex, error) &&
        narrow_create(&test.spare, test.w.kernel, pencil->n, pencil->is_complex, error);
    if (ok) {
        narrow_zero(test.spare);
        narrow_random(test.w, PROBES, &random);
    }
    ok = ok && clear(&test, horizon, is_at_rounding, error);
    narrow_free(&test.w);
    narrow_free(&test.spare);
    return ok;
}
