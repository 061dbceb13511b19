#include "function/approximant.h"

#include "dense/singular.h"

#include <float.h>

/* Relative to the largest value. The fit stops at TARGET_ERROR, which AAA reliably reaches. Noisy
 * values are accepted up to NOISE_MARGIN * LARGEST_ERROR, at the lowest degree that is within
 * NOISE_MARGIN of the best. */
static const double TARGET_ERROR = 2e-14;
static const double LARGEST_ERROR = 1e-11;
static const double NOISE_MARGIN = 10;

/* Samples along the whole boundary and between two support points: for the fit, and for its test.
 */
enum { FIT_EVEN = 64, FIT_BETWEEN = 4, TEST_EVEN = 384, TEST_BETWEEN = 13, TEST_INSIDE = 48 };
enum { MOST_SAMPLES = TEST_EVEN + (MOST_DEGREE + 1) * TEST_BETWEEN + TEST_INSIDE };

typedef struct {
    const Function *function;
    const Chart *chart;
    Approximant own;
    int chosen;
    double turns[MOST_DEGREE + 2]; /* of the support points, and of the path's ends */
    int count, on_boundary;
    double sample_turns[MOST_SAMPLES];
    double complex points[MOST_SAMPLES], values[MOST_SAMPLES];
    double noise; /* what is negligible, or what the rounding of z alone causes */
} Fit;

static void add_sample(Fit *fit, double turn) {
    const double complex z = region_boundary(&fit->chart->region, turn);
    /* A trimmed box has the same corner at many turns. */
    for (int j = 0; j < fit->own.degree; j++)
        if (chart_theta(fit->chart, z) == fit->own.support[j])
            return;
    fit->sample_turns[fit->count] = turn;
    fit->points[fit->count++] = z;
}

static bool take_samples(Fit *fit, int even, int between, int inside, rfeast_error *error) {
    const Chart *chart = fit->chart;
    fit->count = 0;
    for (int k = 0; k < even * chart_span(chart); k++)
        add_sample(fit, (k + GOLDEN_PART) / even);
    sort_numbers(fit->chosen, fit->turns);
    for (int j = 1; j < fit->chosen; j++)
        for (int k = 0; k < between; k++)
            add_sample(fit, fit->turns[j - 1] +
                                (fit->turns[j] - fit->turns[j - 1]) * (k + GOLDEN_PART) / between);
    fit->on_boundary = fit->count;
    for (int k = 0; k < inside; k++)
        fit->points[fit->count++] =
            chart->shift + sqrt((k + GOLDEN_PART) / inside) *
                               (region_boundary(&chart->region, k * GOLDEN_PART) - chart->shift);
    if (!function_evaluate_finite(fit->function, fit->count, fit->points, fit->values, error))
        return false;
    for (int k = 0; k < fit->on_boundary; k++) {
        fit->own.largest = fmax(fit->own.largest, cabs(fit->values[k]));
        fit->noise = fmax(fit->noise, DBL_EPSILON * cabs(fit->points[k]) / chart->radius *
                                          cabs(fit->values[k] - fit->own.at_shift));
    }
    return true;
}

double complex approximant_value(const Approximant *approximant, double complex theta) {
    double complex numerator = 0;
    double complex denominator = 1;
    for (int j = 0; j < approximant->degree; j++) {
        const double complex gap = theta - approximant->support[j];
        const double complex term = approximant->weights[j] * conj(gap) / squared_modulus(gap);
        numerator += term * approximant->values[j];
        denominator += term;
    }
    return approximant->at_shift + numerator / denominator;
}

/* The largest error on the boundary, beyond the noise and over the largest value. *worst is its
 * sample. A point inside may lie beside a pole, so it is judged by the square of its own value. */
static double measure(const Fit *fit, int *worst, double *inside) {
    const double largest = fmax(fit->own.largest, DBL_MIN);
    double most = -INFINITY;
    *worst = 0;
    *inside = 0;
    for (int k = 0; k < fit->count; k++) {
        const double complex value =
            approximant_value(&fit->own, chart_theta(fit->chart, fit->points[k]));
        double own = (cabs(value - fit->values[k]) - NOISE_MARGIN * fit->noise) / largest;
        own = isnan(own) ? INFINITY : own;
        if (k >= fit->on_boundary) {
            *inside = fmax(*inside, own / pow(1 + cabs(fit->values[k]) / largest, 2));
        } else if (own > most) {
            most = own;
            *worst = k;
        }
    }
    return most;
}

static void add_support(Approximant *own, double complex theta, double complex value) {
    own->support[own->degree] = theta;
    own->values[own->degree++] = value;
}

/* A real chart gains a real point, and then gives that up for a couple, so that it has all degrees.
 */
static bool raise_degree(Fit *fit, int worst, rfeast_error *error) {
    Approximant *own = &fit->own;
    const Chart *chart = fit->chart;
    if (chart->is_real && own->degree % 2 == 0) {
        const double complex end =
            creal(region_boundary(&chart->region, fit->sample_turns[worst] < 0.25 ? 0 : 0.5));
        const double complex z = end + DBL_EPSILON * (chart->shift - end);
        double complex value = 0;
        if (!function_evaluate_finite(fit->function, 1, &z, &value, error))
            return false;
        add_support(own, creal(chart_theta(chart, z)), creal(value - own->at_shift));
        return true;
    }
    const double complex theta = chart_theta(chart, fit->points[worst]);
    own->degree -= chart->is_real;
    add_support(own, theta, fit->values[worst] - own->at_shift);
    if (chart->is_real)
        add_support(own, conj(theta), conj(fit->values[worst] - own->at_shift));
    fit->turns[fit->chosen++] = fit->sample_turns[worst];
    return true;
}

static bool starts_couple(const Approximant *own, bool is_real, int j) {
    return is_real && j % 2 == 0 && j + 1 < own->degree;
}

/* A real block takes the real and the imaginary part as two rows. */
static void set_equation(Block loewner, int k, int column, double complex entry) {
    double *to = block_at(loewner, 0, column) + 2 * (int64_t)k;
    to[0] = creal(entry);
    to[1] = cimag(entry);
}

/* The last column is that of the 1 in the denominator. A couple has the unknowns Re w and Im w. */
static void fill_loewner(const Fit *fit, Block loewner) {
    const Approximant *own = &fit->own;
    const double unit = 1 / own->largest;
    for (int k = 0; k < fit->count; k++) {
        const double complex theta = chart_theta(fit->chart, fit->points[k]);
        const double complex g = fit->values[k] - own->at_shift;
        double complex row[MOST_DEGREE];
        for (int j = 0; j < own->degree; j++)
            row[j] = unit * (own->values[j] - g) * theta / (theta - own->support[j]);
        for (int j = 0; j < own->degree; j++)
            if (starts_couple(own, !loewner.is_complex, j)) {
                set_equation(loewner, k, j, row[j] + row[j + 1]);
                set_equation(loewner, k, j + 1, complex_of(0, 1) * (row[j] - row[j + 1]));
                j++;
            } else {
                set_equation(loewner, k, j, row[j]);
            }
        set_equation(loewner, k, own->degree, -unit * g * theta);
    }
}

static bool find_weights(Fit *fit, rfeast_error *error) {
    Approximant *own = &fit->own;
    const bool is_real = fit->chart->is_real;
    double complex least[MOST_DEGREE + 1];
    Block loewner = {0};
    if (!block_create(&loewner, (1 + is_real) * fit->count, own->degree + 1, !is_real, error))
        return false;
    fill_loewner(fit, loewner);
    const bool ok = singular_least_vector(loewner, least, error);
    for (int j = 0; j < own->degree && ok; j++)
        own->weights[j] = least[j] / least[own->degree];
    for (int j = 0; ok && starts_couple(own, is_real, j); j += 2) {
        own->weights[j] = complex_of(creal(own->weights[j]), creal(own->weights[j + 1]));
        own->weights[j + 1] = conj(own->weights[j]);
    }
    block_free(&loewner);
    return ok;
}

/* The error inside follows that on the boundary, by a factor that poles inside can make large. A
 * function that is not meromorphic there misses by far more. */
static const double LARGEST_ERROR_INSIDE = 1e-7;

static bool run_fit(Fit *fit, Approximant *best, rfeast_error *error) {
    double least = LARGEST_ERROR * NOISE_MARGIN;
    if (!take_samples(fit, FIT_EVEN, FIT_BETWEEN, 0, error))
        return false;
    for (;;) {
        int worst = 0;
        double inside = 0;
        double own = measure(fit, &worst, &inside);
        if (own <= fmax(TARGET_ERROR, least / NOISE_MARGIN)) {
            if (!take_samples(fit, TEST_EVEN, TEST_BETWEEN, TEST_INSIDE, error))
                return false;
            own = measure(fit, &worst, &inside);
        }
        if (own <= fmax(TARGET_ERROR, least / NOISE_MARGIN)) {
            least = own;
            *best = fit->own;
            best->fits = inside <= LARGEST_ERROR_INSIDE;
        }
        if (least <= TARGET_ERROR || fit->own.degree == MOST_DEGREE)
            return true;
        if (!raise_degree(fit, worst, error) ||
            !take_samples(fit, FIT_EVEN, FIT_BETWEEN, 0, error) || !find_weights(fit, error))
            return false;
    }
}

bool approximant_fit(Approximant *approximant, const Function *function, const Chart *chart,
                     double negligible, rfeast_error *error) {
    Fit *fit = allocate(1, sizeof *fit, error);
    *approximant = (Approximant){0};
    if (!fit)
        return false;
    fit->function = function;
    fit->chart = chart;
    fit->turns[1] = chart_span(chart);
    fit->chosen = 2;
    fit->noise = negligible;
    const bool ok =
        function_evaluate_finite(function, 1, &chart->shift, &fit->own.at_shift, error) &&
        run_fit(fit, approximant, error);
    free(fit);
    return ok;
}

void approximant_realize(const Approximant *approximant, Block n, Block b, Block c) {
    const bool is_real = !n.is_complex;
    const int degree = approximant->degree;
    block_zero(n);
    for (int j = 0; j < degree; j++) {
        block_set(n, j, j, approximant->support[j]);
        block_set(b, j, 0, approximant->values[j]);
        block_set(c, j, 0, approximant->weights[j]);
    }
    /* A couple's two states are the real and the imaginary part of the first. */
    for (int j = 0; starts_couple(approximant, is_real, j); j += 2) {
        block_set(n, j, j + 1, -cimag(approximant->support[j]));
        block_set(n, j + 1, j, cimag(approximant->support[j]));
        block_set(b, j + 1, 0, cimag(approximant->values[j]));
        block_set(c, j, 0, 2 * creal(approximant->weights[j]));
        block_set(c, j + 1, 0, -2 * cimag(approximant->weights[j]));
    }
    for (int i = 0; i < degree; i += 1 + starts_couple(approximant, is_real, i))
        for (int j = 0; j < degree; j++)
            block_set(n, i, j, block_get(n, i, j) - block_get(c, j, 0));
}
