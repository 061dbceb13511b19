#include "function/realization.h"

#include "function/singularities.h"

#include <float.h>

enum { OUTLINE_SAMPLES = 32 };

/* An approximant's error is relative to its largest value. Where a term falls more than this far
 * below that, and T with it, too few digits are left. */
static const double LARGEST_RANGE = 1e5;

/* Over the largest value on the boundary. A double pole at the centre gives 350. */
static const double LARGEST_AT_SHIFT = 1e3;

/* A function that stays below this part of T, as a delay does far to the right, is lost in
 * rounding. */
static const double NEGLIGIBLE = 1e-3 * DBL_EPSILON;

/* sizes[k * OUTLINE_SAMPLES + j] becomes |f_k| at point j of the boundary. */
static bool measure_sizes(Realization *realization, const Functions *functions, double *sizes,
                          rfeast_error *error) {
    double complex points[OUTLINE_SAMPLES];
    double complex values[OUTLINE_SAMPLES];
    for (int j = 0; j < OUTLINE_SAMPLES; j++)
        points[j] = chart_boundary(&realization->chart, j, OUTLINE_SAMPLES);
    for (int k = 0; k < functions->count; k++) {
        double sorted[OUTLINE_SAMPLES];
        if (!function_evaluate_finite(&functions->items[k], OUTLINE_SAMPLES, points, values, error))
            return false;
        for (int j = 0; j < OUTLINE_SAMPLES; j++)
            sorted[j] = sizes[k * OUTLINE_SAMPLES + j] = cabs(values[j]);
        sort_numbers(OUTLINE_SAMPLES, sorted);
        realization->largest[k] = sorted[OUTLINE_SAMPLES - 1];
        realization->typical[k] = sorted[OUTLINE_SAMPLES / 2];
    }
    return true;
}

/* The functions are realized as differences from their values at the shift, so a multiple pole
 * beside that would cost digits. The shift then moves out. */
static bool avoid_poles(Realization *realization, const Functions *functions, rfeast_error *error) {
    Chart *chart = &realization->chart;
    for (int k = 0; k < functions->count; k++) {
        double complex value = 0;
        if (!function_evaluate(&functions->items[k], 1, &chart->shift, &value, error))
            return false;
        if (!(cabs(value) <= LARGEST_AT_SHIFT * realization->largest[k])) {
            *chart = chart_of(&chart->region, chart->is_real, 1);
            break;
        }
    }
    return true;
}

/* The least that T is on the boundary, in units of one term's matrix. */
static double least_size(int count, const double *sizes, const double *ratios) {
    double least = INFINITY;
    for (int j = 0; j < OUTLINE_SAMPLES; j++) {
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += sizes[k * OUTLINE_SAMPLES + j] * ratios[k];
        least = fmin(least, sum);
    }
    return least;
}

static bool fit_all(Realization *realization, const Functions *functions, const double *ratios,
                    rfeast_error *error) {
    const Chart *chart = &realization->chart;
    const Setting setting = {functions, realization->largest, chart};
    const int count = functions->count;
    double *sizes = allocate((int64_t)count * OUTLINE_SAMPLES, sizeof *sizes, error);
    bool ok = sizes && measure_sizes(realization, functions, sizes, error) &&
              avoid_poles(realization, functions, error);
    for (int k = 0; k < count && ok && !realization->unfit; k++) {
        const Function *function = &functions->items[k];
        Approximant *own = &realization->approximants[k];
        if (function->degree != NO_POLYNOMIAL)
            continue;
        const double least = least_size(count, sizes, ratios + (int64_t)k * count);
        if (realization->largest[k] <= LARGEST_RANGE * least)
            ok = approximant_fit(own, function, chart, NEGLIGIBLE * least, error);
        if (ok && own->fits) {
            ok = singularities_resolve(&setting, k, own, &realization->poles, error);
            realization->has_unresolved_pole = !own->fits;
        }
        realization->unfit =
            own->fits && own->largest <= LARGEST_RANGE * least ? 0 : function->number;
    }
    free(sizes);
    return ok;
}

/* The Taylor coefficients at the shift, from as many values on a circle. */
static bool realize_polynomial(const Function *function, const Chart *chart, Block c,
                               rfeast_error *error) {
    const int count = function->degree + 1;
    double complex *points = allocate(2 * (int64_t)count, sizeof *points, error);
    if (!points)
        return false;
    for (int j = 0; j < count; j++)
        points[j] = circle_point(chart->shift, chart->radius, j, count);
    const bool ok = function_evaluate_finite(function, count, points, points + count, error);
    for (int power = 1; power < count && ok; power++)
        block_set(c, power - 1, 0, laurent_coefficient(count, points + count, power));
    free(points);
    return ok;
}

/* b gets the length 1, as that of the polynomials has. */
static void realize_approximant(const Approximant *approximant, const Realization *realization,
                                int first, Block c) {
    const int degree = approximant->degree;
    const Block b = block_rows(realization->b, first, degree);
    approximant_realize(approximant,
                        block_rows(block_columns(realization->n, first, degree), first, degree), b,
                        block_rows(c, first, degree));
    if (degree == 0)
        return;
    block_scale(1 / approximant->largest, b);
    const double length = block_norm(b);
    block_scale(1 / length, b);
    block_scale(length * approximant->largest, c);
}

static void count_states(Realization *realization, const Functions *functions) {
    for (int k = 0; k < functions->count; k++) {
        realization->degree = max_int(realization->degree, functions->items[k].degree);
        realization->states += realization->approximants[k].degree;
    }
    realization->degree = max_int(realization->degree, realization->states == 0);
    realization->states += realization->degree;
}

bool realization_assemble(Realization *realization, const Functions *functions,
                          rfeast_error *error) {
    const Approximant *approximants = realization->approximants;
    const bool is_complex = !realization->chart.is_real;
    const int degree = realization->degree;
    const int states = realization->states;
    if (!block_create(&realization->n, states, states, is_complex, error) ||
        !block_create(&realization->b, states, 1, is_complex, error) ||
        !block_create(&realization->c, states, functions->count, is_complex, error))
        return false;
    block_zero(realization->n);
    block_identity(realization->b);
    block_zero(realization->c);
    for (int j = 1; j < degree; j++)
        block_set(realization->n, j, j - 1, 1);
    for (int k = 0, first = degree; k < functions->count; first += approximants[k++].degree) {
        const Block c = block_columns(realization->c, k, 1);
        if (functions->items[k].degree == NO_POLYNOMIAL)
            realize_approximant(&approximants[k], realization, first, c);
        else if (!realize_polynomial(&functions->items[k], &realization->chart, c, error))
            return false;
    }
    return true;
}

bool realization_create(Realization *realization, const Functions *functions, const double *ratios,
                        const Chart *chart, rfeast_error *error) {
    *realization = (Realization){
        .chart = *chart, .largest = allocate(2 * (int64_t)functions->count, sizeof(double), error)};
    realization->approximants = allocate(functions->count, sizeof(Approximant), error);
    if (!realization->approximants || !realization->largest)
        return false;
    realization->typical = realization->largest + functions->count;
    if (!fit_all(realization, functions, ratios, error))
        return false;
    count_states(realization, functions);
    return true;
}

void realization_free(Realization *realization) {
    block_free(&realization->n);
    block_free(&realization->b);
    block_free(&realization->c);
    free(realization->approximants);
    free(realization->largest);
    poles_free(&realization->poles);
    *realization = (Realization){0};
}
