/* The guard on convergence rates. docs/experiments.md gives the reasons for the tolerances. */
#include "experiments/rates.h"

#include <math.h>

/* A rate r passes if log r / log r0 lies within this of 1: the digits gained per iteration. */
static const double PREDICTION_TOLERANCE = 0.5;
static const double REFERENCE_TOLERANCE = 0.4;

/* Fewer points than this give no dependable slope. */
enum { LEAST_POINTS = 3 };

/* Every run, fitted or not, must reach the reference's floor to within this factor, at most this
 * many iterations late. */
static const double FLOOR_FACTOR = 1000;
enum { MOST_DELAY = 1 };

static bool is_near(double rate, double expected, double tolerance) {
    return fabs(log(rate) / log(expected) - 1) <= tolerance;
}

static bool keeps_pace(const Curve *curve, const Fit *reference) {
    bool has_arrived = false;
    for (int k = 0; k < PAPER_ITERATIONS && k < reference->floor_from + MOST_DELAY; k++)
        has_arrived |= curve->res[k] <= FLOOR_FACTOR * reference->floor;
    return has_arrived;
}

static bool run_passes(const Problem *problem, Setting setting, Spectrum spectrum,
                       const Csv *stored) {
    const Where where = {{{"problem", problem->name},
                          {"method", setting.method},
                          {"quadrature", setting.quadrature},
                          {"t_rule", setting.t_rule}}};
    const Curve stored_curve = curve_read(stored, where, "res");
    const Fit reference = curve_fit(&stored_curve);
    const rfeast_options options = options_for(problem, setting);
    const double predicted =
        predict_rate(problem, spectrum, setting.quadrature, PAPER_NODES, options.subspace);
    if (isnan(reference.floor) || isnan(predicted))
        die("%s: the reference has no run or no spectrum; see `make promote`", problem->name);
    rfeast_result *result = solve_with(problem, &options);
    const Curve curve = curve_of_result(result);
    const Fit fit = curve_fit(&curve);
    rfeast_result_free(result);
    const char *fault = NULL;
    if (!keeps_pace(&curve, &reference))
        fault = "FAILED: it does not reach the reference's floor in time";
    else if (fit.points >= LEAST_POINTS && !is_near(fit.rate, predicted, PREDICTION_TOLERANCE))
        fault = "FAILED: the rate is off the prediction";
    else if (fit.points >= LEAST_POINTS && reference.points >= LEAST_POINTS &&
             !is_near(fit.rate, reference.rate, REFERENCE_TOLERANCE))
        fault = "FAILED: the rate is off the reference";
    printf("%s %-6s t = %ss: rate %.1e over %d iterations, predicted %.1e, reference %.1e; floor "
           "%.0e, reference %.0e: %s\n",
           problem->name, setting.method, setting.t_rule, fit.rate, fit.points, predicted,
           reference.rate, fit.floor, reference.floor, fault ? fault : "ok");
    return !fault;
}

bool regression_passes(const Problem *problem, const char *reference, uint64_t seed) {
    Csv stored = csv_read(reference, "convergence.csv");
    Csv spectra = csv_read(reference, "spectrum.csv");
    const Spectrum spectrum = true_spectrum(&spectra, problem);
    bool passes = true;
    for (int m = 0; m < LENGTH(PAPER_METHODS); m++)
        for (int k = 0; k < LENGTH(T_RULES); k++)
            passes &= run_passes(problem,
                                 (Setting){PAPER_METHODS[m], "gauss-halves", T_RULES[k], seed, 0},
                                 spectrum, &stored);
    free(spectrum.values);
    csv_free(&stored);
    csv_free(&spectra);
    return passes;
}
