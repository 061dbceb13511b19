#include "experiments/rates.h"

#include <math.h>

/* A value within this factor of the floor has reached it. */
static const double FLOOR_MARGIN = 10;

static Curve empty_curve(void) {
    Curve curve;
    for (int k = 0; k < PAPER_ITERATIONS; k++)
        curve.res[k] = NAN;
    return curve;
}

Curve curve_read(const Csv *csv, Where where, const char *column) {
    Curve curve = empty_curve();
    for (int row = -1; (row = csv_next(csv, row, where)) >= 0;) {
        const double iteration = csv_number(csv, row, "iteration");
        if (iteration >= 1 && iteration <= PAPER_ITERATIONS)
            curve.res[(int)iteration - 1] = csv_number(csv, row, column);
    }
    return curve;
}

Curve curve_of_result(const rfeast_result *result) {
    Curve curve = empty_curve();
    for (int k = 0; k < PAPER_ITERATIONS && k < rfeast_result_iterations(result); k++)
        curve.res[k] = rfeast_result_history(result, k)->res;
    return curve;
}

/* A falling line in log Res, cut off by a floor. */
typedef struct {
    double start, slope, floor;
} Model;

/* A spurious Ritz value that passes a true one lifts Res, and nothing lowers it. So a point above
 * the model costs less than one below. */
static double misfit(const Curve *curve, Model model) {
    const double share_above = 0.3;
    double sum = 0;
    for (int k = 1; k <= PAPER_ITERATIONS; k++) {
        const double gap =
            log(curve->res[k - 1]) - fmax(model.start + model.slope * k, model.floor);
        if (isfinite(gap))
            sum += gap > 0 ? share_above * gap : (share_above - 1) * gap;
    }
    return sum;
}

/* Such a fit passes through data points, so all choices of two for the line and one for the floor
 * are tried. The slope is NaN if Res never falls. */
static Model best_model(const Curve *curve) {
    Model best = {NAN, NAN, NAN};
    double least = INFINITY;
    for (int a = 1; a < PAPER_ITERATIONS; a++)
        for (int b = a + 1; b <= PAPER_ITERATIONS; b++)
            for (int c = 0; c < PAPER_ITERATIONS; c++) {
                const double slope = log(curve->res[b - 1] / curve->res[a - 1]) / (b - a);
                const Model model = {log(curve->res[a - 1]) - slope * a, slope, log(curve->res[c])};
                if (slope < 0 && isfinite(slope) && curve->res[c] <= curve->res[b - 1] &&
                    misfit(curve, model) < least) {
                    least = misfit(curve, model);
                    best = model;
                }
            }
    return best;
}

Fit curve_fit(const Curve *curve) {
    const Model model = best_model(curve);
    Fit fit = {.rate = exp(model.slope), .floor_from = 1};
    double tail[PAPER_ITERATIONS];
    int count = 0;
    for (int k = 1; k <= PAPER_ITERATIONS; k++) {
        if (isnan(curve->res[k - 1]))
            continue;
        if (model.start + model.slope * k > model.floor + 1e-9) {
            fit.points++;
            fit.middle += k;
        } else {
            tail[count++] = curve->res[k - 1];
        }
    }
    fit.middle = fit.points ? fit.middle / fit.points : NAN;
    fit.level = exp(model.start + model.slope * fit.middle);
    fit.rate = fit.points < 2 ? NAN : fit.rate;
    fit.floor = count ? median(tail, count) : curve->res[PAPER_ITERATIONS - 1];
    while (fit.floor_from < PAPER_ITERATIONS &&
           !(curve->res[fit.floor_from - 1] <= FLOOR_MARGIN * fit.floor))
        fit.floor_from++;
    return fit;
}

double predict_rate(const Problem *problem, Spectrum spectrum, const char *quadrature, int nodes,
                    int64_t t) {
    if (t >= spectrum.count)
        return NAN;
    rfeast_region *disk = NULL;
    rfeast_error error;
    rfeast_complex *f = must_allocate(spectrum.count, sizeof *f);
    double *sizes = must_allocate(spectrum.count, sizeof *sizes);
    require(rfeast_region_circle(problem->center, problem->radius, &disk, &error), &error);
    require(rfeast_filter_evaluate(disk, quadrature_named(quadrature), nodes, spectrum.count,
                                   (const rfeast_complex *)spectrum.values, f, &error),
            &error);
    double least_inside = NAN;
    for (int k = 0; k < spectrum.count; k++) {
        sizes[k] = cabs(complex_of(f[k]));
        if (problem_contains(problem, spectrum.values[k]))
            least_inside = fmin(least_inside, sizes[k]);
    }
    sort_ascending(sizes, spectrum.count);
    const double rate = sizes[spectrum.count - 1 - t] / least_inside;
    rfeast_region_free(disk);
    free(f);
    free(sizes);
    return rate;
}

Spectrum true_spectrum(const Csv *spectra, const Problem *problem) {
    const Where lapack = {{{"problem", problem->name}, {"source", "lapack"}}};
    const Where formula = {{{"problem", problem->name}, {"source", "formula"}}};
    return spectrum_read(spectra, csv_next(spectra, -1, lapack) >= 0 ? lapack : formula);
}
