#include "function/poles.h"

#include "dense/eigen.h"

/* On its circle, a pole's term is this many times as large as on the boundary. That leaves half of
 * the digits for the other terms. */
static const double GROWTH = 1e7;

/* Relative to its centre, so that the points of a circle have a few digits. */
static const double LEAST_RADIUS = 1e-12;

/* Rounding splits a multiple pole of an approximant, by less than this part of its circle. */
static const double SPLIT = 0.3;

/* Samples on a circle. A singular part below LEAST_SINGULAR_PART of the function's size is
 * rounding. */
enum { POLE_POINTS = 2 * (HIGHEST_ORDER + 1) };
static const double LEAST_SINGULAR_PART = 1e-9;

/* A pole of the approximant alone may cause this mismatch on its circle, relative to the largest
 * value on the boundary. */
static const double SPURIOUS_MISMATCH = 1e-4;

/* The term of the pole's own order is at least this part of any other singular one. */
static const double LEAST_LEADING_PART = 0.1;

/* The mismatch beside a true pole, relative to its term. */
static const double POLE_MISMATCH = 0.01;

bool poles_add(Poles *poles, Pole pole, rfeast_error *error) {
    for (Pole *known = poles->items; known < poles->items + poles->count; known++)
        if (known->order > 0 && pole.order > 0 &&
            cabs(known->center - pole.center) < SPLIT * fmax(known->radius, pole.radius)) {
            *known = pole.order > known->order ||
                             (pole.order == known->order && pole.radius < known->radius)
                         ? pole
                         : *known;
            return true;
        }
    Pole *items = reserve_next(poles->items, poles->count, &poles->capacity, sizeof *items, error);
    if (!items)
        return false;
    poles->items = items;
    items[poles->count++] = pole;
    return true;
}

void poles_free(Poles *poles) {
    free(poles->items);
    *poles = (Poles){0};
}

bool poles_cover(const Poles *poles, double complex z) {
    for (int k = 0; k < poles->count; k++)
        if (cabs(z - poles->items[k].center) < poles->items[k].radius)
            return true;
    return false;
}

/* The pole of the highest order that roots[own] and its neighbours can be. */
static Pole gather(const Chart *chart, int count, const double complex *roots, int own) {
    Ranked nearest[MOST_DEGREE];
    for (int k = 0; k < count; k++)
        nearest[k] = (Ranked){cabs(roots[k] - roots[own]), k};
    sort_ranked(count, nearest);
    Pole pole = {0};
    double complex sum = 0;
    for (int order = 1; order <= min_int(count, HIGHEST_ORDER); order++) {
        const double radius =
            fmax(chart->radius * pow(GROWTH, -1.0 / order), LEAST_RADIUS * cabs(roots[own]));
        sum += roots[nearest[order - 1].index];
        if (nearest[order - 1].rank <= SPLIT * radius)
            pole = (Pole){sum / order, order, radius};
    }
    return pole;
}

static bool sample(const Pole *pole, const Function *function, double complex *points,
                   double complex *values, rfeast_error *error) {
    for (int k = 0; k < POLE_POINTS; k++)
        points[k] = circle_point(pole->center, pole->radius, k, POLE_POINTS);
    return function_evaluate_finite(function, POLE_POINTS, points, values, error);
}

bool pole_principal_part(const Pole *pole, const Functions *functions, double complex *weights,
                         rfeast_error *error) {
    double complex points[POLE_POINTS];
    double complex values[POLE_POINTS];
    for (int k = 0; k < functions->count; k++) {
        if (!sample(pole, &functions->items[k], points, values, error))
            return false;
        const double least = LEAST_SINGULAR_PART * (cabs(values[0]) + cabs(values[1]));
        for (int j = 0; j < pole->order; j++) {
            const double complex term = laurent_coefficient(POLE_POINTS, values, -1 - j);
            weights[j * functions->count + k] = cabs(term) > least ? term : 0;
        }
    }
    return true;
}

static bool confirm(Poles *poles, Pole pole, Approximant *approximant, const Function *function,
                    const Chart *chart, rfeast_error *error) {
    double complex points[POLE_POINTS];
    double complex values[POLE_POINTS];
    if (!sample(&pole, function, points, values, error))
        return false;
    const double leading = cabs(laurent_coefficient(POLE_POINTS, values, -pole.order));
    double singular = 0;
    for (int power = 1; power <= HIGHEST_ORDER; power++)
        singular = fmax(singular, cabs(laurent_coefficient(POLE_POINTS, values, -power)));
    const bool is_true = singular > LEAST_SINGULAR_PART * approximant->largest;
    const double allowed = POLE_MISMATCH * leading + SPURIOUS_MISMATCH * approximant->largest;
    for (int k = 0; k < POLE_POINTS; k++)
        approximant->fits &= cabs(approximant_value(approximant, chart_theta(chart, points[k])) -
                                  values[k]) <= allowed;
    approximant->fits &= !is_true || leading >= LEAST_LEADING_PART * singular;
    return !is_true || poles_add(poles, pole, error);
}

bool poles_find(Poles *poles, Approximant *approximant, const Function *function,
                const Chart *chart, double reach, rfeast_error *error) {
    const int degree = approximant->degree;
    Block system = {0};
    Pairs pairs = {0};
    bool ok = block_create(&system, degree, degree + 2, true, error);
    if (ok)
        approximant_realize(approximant, block_columns(system, 0, degree),
                            block_columns(system, degree, 1), block_columns(system, degree + 1, 1));
    ok = ok && eigen_general(block_columns(system, 0, degree), NULL, &pairs, NULL, error);
    for (int k = 0; k < degree && ok; k++)
        pairs.values[k] = chart_point(chart, pairs.values[k]);
    for (int k = 0; k < degree && ok && approximant->fits; k++) {
        const double distance = region_distance(&chart->region, pairs.values[k]);
        if (distance <= chart->radius / GROWTH)
            ok = confirm(poles, gather(chart, degree, pairs.values, k), approximant, function,
                         chart, error);
        else if (distance <= reach)
            ok = poles_add(poles, gather(chart, degree, pairs.values, k), error);
        else if (distance <= NEAR_POLE * chart->radius)
            ok = poles_add(poles, (Pole){pairs.values[k], 0, 0}, error);
    }
    block_free(&system);
    pairs_free(&pairs);
    return ok;
}
