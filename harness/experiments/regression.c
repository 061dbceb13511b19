/* The guard on convergence rates. docs/experiments.md gives the reasons for the tolerances. */
#include "experiments/rates.h"

#include <math.h>

/* Rates are compared by their digits per iteration, log r / log r0, which must lie this near to 1:
 * in each run that has enough points, and as the median of a problem's runs. */
static const double RUN_TOLERANCE = 0.5;
static const double MEDIAN_TOLERANCE = 0.2;

/* The prediction is a bound, for the slowest pair and the worst neighbour, and runs often beat it.
 */
static const double MEDIAN_LEAD = 0.35;
enum { LEAST_POINTS = 4, RUNS = LENGTH(PAPER_METHODS) * LENGTH(T_RULES) };

/* Shares of the predicted digits, or of the reference's. */
typedef struct {
    double values[RUNS];
    int count;
} Shares;

/* Every run, fitted or not, must reach the reference's floor to within this factor, at most this
 * many iterations late. */
static const double FLOOR_FACTOR = 1000;
enum { MOST_DELAY = 2 };

/* Records the share, and returns whether the run passes. */
static bool compare(Shares *shares, double rate, double expected, bool is_dependable) {
    const double share = log(rate) / log(expected);
    if (!isnan(share))
        shares->values[shares->count++] = share;
    return !is_dependable || fabs(share - 1) <= RUN_TOLERANCE;
}

static bool median_passes(Shares *shares, const char *name, const char *source, double lead) {
    const double share = median(shares->values, shares->count);
    const bool passes = share >= 1 - MEDIAN_TOLERANCE && share <= 1 + lead;
    printf("%s: a median of %.2f times the digits of the %s: %s\n", name, share, source,
           passes ? "ok" : "FAILED");
    return passes;
}

static bool keeps_pace(const Curve *curve, const Fit *reference) {
    bool has_arrived = false;
    for (int k = 0; k < PAPER_ITERATIONS && k < reference->floor_from + MOST_DELAY; k++)
        has_arrived |= curve->res[k] <= FLOOR_FACTOR * reference->floor;
    return has_arrived;
}

static bool run_passes(const Problem *problem, Setting setting, Spectrum spectrum,
                       const Csv *stored, Shares shares[2]) {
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
    /* A run that stalls has too few good points for a slope of its own. */
    const bool is_dependable = fit.points >= LEAST_POINTS && reference.floor < PAPER_TOLERANCE;
    const char *fault = NULL;
    if (!compare(&shares[1], fit.rate, reference.rate,
                 is_dependable && reference.points >= LEAST_POINTS))
        fault = "FAILED: the rate is off the reference";
    if (!compare(&shares[0], fit.rate, predicted, is_dependable))
        fault = "FAILED: the rate is off the prediction";
    if (!keeps_pace(&curve, &reference))
        fault = "FAILED: it does not reach the reference's floor in time";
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
    Shares shares[2] = {0};
    bool passes = true;
    for (int m = 0; m < LENGTH(PAPER_METHODS); m++)
        for (int k = 0; k < LENGTH(T_RULES); k++)
            passes &= run_passes(problem,
                                 (Setting){PAPER_METHODS[m], "gauss-halves", T_RULES[k], seed, 0},
                                 spectrum, &stored, shares);
    passes &= median_passes(&shares[0], problem->name, "prediction", MEDIAN_LEAD);
    passes &= median_passes(&shares[1], problem->name, "reference", MEDIAN_TOLERANCE);
    free(spectrum.values);
    csv_free(&stored);
    csv_free(&spectra);
    return passes;
}
