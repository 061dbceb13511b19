#include "experiments/rates.h"

#include <math.h>

/* A value within this factor of the run's least counts as on the floor. */
static const double FLOOR_MARGIN = 30;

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

static Fit fit_line(const Curve *curve, int iterations) {
    Fit fit = {0};
    double sum_xx = 0;
    double sum_xy = 0;
    double sum_x = 0;
    double sum_y = 0;
    for (int k = 1; k <= iterations; k++) {
        const double y = log(curve->res[k - 1]);
        if (!isfinite(y))
            continue;
        fit.points++;
        sum_x += k;
        sum_y += y;
        sum_xx += k * k;
        sum_xy += k * y;
    }
    fit.middle = fit.points ? sum_x / fit.points : NAN;
    fit.level = fit.points ? exp(sum_y / fit.points) : NAN;
    fit.rate =
        fit.points < 2 ? NAN : exp((sum_xy - fit.middle * sum_y) / (sum_xx - fit.middle * sum_x));
    return fit;
}

Fit curve_fit(const Curve *curve) {
    double least = NAN;
    for (int k = 0; k < PAPER_ITERATIONS; k++)
        least = fmin(least, curve->res[k]);
    int above = 0;
    while (above < PAPER_ITERATIONS - 1 && !(curve->res[above] <= FLOOR_MARGIN * least))
        above++;
    /* The first value on the floor would be lower without it, so it may only steepen the line. */
    const Fit without = fit_line(curve, above);
    const Fit with = fit_line(curve, above + 1);
    Fit fit = with.rate < without.rate ? with : without;
    double tail[PAPER_ITERATIONS];
    int count = 0;
    for (int k = above; k < PAPER_ITERATIONS; k++)
        if (!isnan(curve->res[k]))
            tail[count++] = curve->res[k];
    fit.floor = median(tail, count);
    fit.floor_from = above + 1;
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
