#include "function/descent.h"

#include <float.h>

/* Of the 32 Laurent coefficients, those of the powers from NOISE_POWER on, of either sign, measure
 * the rounding. */
enum { POINTS = 32, NOISE_POWER = 13 };

/* With this step, two poles give a coefficient of 1e-3 or more on one of the circles. */
static const double STEP = 10;
enum { MOST_CIRCLES = 24 };

/* A coefficient counts if it is NOISE_MARGIN times the rounding, and LEAST_PART of the largest
 * value. A circle whose rounding is MOST_NOISE of that value is the last. */
static const double NOISE_MARGIN = 100;
static const double LEAST_PART = 1e-9;
static const double MOST_NOISE = 1e-6;

/* By Rouche's theorem, there is no zero in a circle on which the leading term dominates. */
static const double DOMINANCE = 10;

/* The verifier's test of a pole takes the rest of T to be about as large there as on the boundary.
 * Beside another pole it is far larger. */
static const double MOST_GROWTH = 1e3;

/* A function on one circle. */
typedef struct {
    double complex terms[POINTS]; /* of the power -j at index j, modulo POINTS */
    double size, noise;
    int order; /* the last negative power that counts */
    bool is_last;
} Series;

static bool expand(const Function *function, double complex center, double radius, Series *series,
                   rfeast_error *error) {
    double complex unit[POINTS];
    double complex points[POINTS];
    double complex values[POINTS];
    for (int k = 0; k < POINTS; k++) {
        unit[k] = circle_point(0, 1, k, POINTS);
        points[k] = center + radius * unit[k];
    }
    if (!function_evaluate(function, POINTS, points, values, error))
        return false;
    *series = (Series){0};
    for (int j = 0; j < POINTS; j++) {
        for (int k = 0; k < POINTS; k++)
            series->terms[j] += values[k] * unit[j * k % POINTS] / POINTS;
        series->size = isfinite(cabs(values[j])) ? fmax(series->size, cabs(values[j])) : INFINITY;
    }
    series->noise = DBL_EPSILON * cabs(center) / radius * series->size;
    for (int j = NOISE_POWER; j <= POINTS - NOISE_POWER; j++)
        series->noise = fmax(series->noise, cabs(series->terms[j]));
    for (int j = 1; j < NOISE_POWER; j++)
        if (cabs(series->terms[j]) > fmax(NOISE_MARGIN * series->noise, LEAST_PART * series->size))
            series->order = j;
    series->is_last = !(series->noise < MOST_NOISE * series->size);
    return true;
}

/* A pole of order m at the distance d from the centre has terms[m + 1] = m d terms[m] / radius. */
bool descent_locate(const Function *function, Pole *pole, bool *holds, rfeast_error *error) {
    const int order = pole->order;
    Series series = {0};
    double radius = pole->radius;
    for (int circle = 0; circle < MOST_CIRCLES && *holds && !series.is_last; circle++) {
        if (!expand(function, pole->center, radius, &series, error))
            return false;
        const double complex offset = series.terms[order + 1] / series.terms[order] / order;
        if (!isfinite(series.size) || !(NOISE_MARGIN * series.noise < series.size))
            break;
        *holds = cabs(offset) < 1 / STEP;
        pole->center += *holds ? radius * offset : 0;
        if (!expand(function, pole->center, radius, &series, error))
            return false;
        *holds &= series.order == order;
        radius /= STEP;
    }
    return true;
}

static bool is_dominated(const Series *series) {
    double others = 0;
    for (int j = 0; j < POINTS; j++)
        others += j == series->order ? 0 : cabs(series->terms[j]);
    return cabs(series->terms[series->order]) >= DOMINANCE * others;
}

bool descent_test_beside(const Function *function, const Pole *pole, double largest, bool *holds,
                         rfeast_error *error) {
    Series series;
    double radius = pole->radius;
    if (!expand(function, pole->center, radius, &series, error))
        return false;
    const int order = series.order;
    *holds &= order == 0 ? series.size <= MOST_GROWTH * largest
                         : is_dominated(&series) &&
                               cabs(series.terms[0]) <=
                                   MOST_GROWTH * largest + NOISE_MARGIN * series.noise;
    for (int circle = 1; circle < MOST_CIRCLES && order > 0 && *holds && !series.is_last;
         circle++) {
        radius /= STEP;
        if (!expand(function, pole->center, radius, &series, error))
            return false;
        *holds = series.order <= order;
    }
    return true;
}

/* Cancellation can imitate a negative power, but that does not grow from circle to circle. The
 * first is wide enough for two more above the rounding of z. */
bool descent_test_bounded(const Function *function, const Pole *pole, double largest, bool *holds,
                          rfeast_error *error) {
    Series series = {0};
    double radius = fmax(pole->radius, STEP * STEP * DBL_EPSILON / MOST_NOISE * cabs(pole->center));
    double former = 0;
    for (int circle = 0; circle < MOST_CIRCLES && *holds && !series.is_last; circle++) {
        if (!expand(function, pole->center, radius, &series, error))
            return false;
        const double singular = series.order > 0 ? cabs(series.terms[series.order]) : 0;
        *holds =
            series.size <= MOST_GROWTH * largest && (former == 0 || singular < STEP / 2 * former);
        former = singular;
        radius /= STEP;
    }
    return true;
}
