#include "report/results.h"

#include <math.h>
#include <string.h>

enum { MOST_SEEDS = 64 };

Results results_read(const char *folder, const char *reference) {
    Results results = {
        .problems = csv_read(folder, "problems.csv"),
        .convergence = csv_read(folder, "convergence.csv"),
        .subspace = csv_read(folder, "subspace.csv"),
        .timing = csv_read(folder, "timing.csv"),
        .eigenvalues = csv_read(folder, "eigenvalues.csv"),
        .spectra = csv_read(folder, "spectrum.csv"),
        .checks = csv_read(folder, "checks.csv"),
        .filter = csv_read(folder, "filter.csv"),
        .stored_spectra = csv_read(reference, "spectrum.csv"),
        .published = csv_read("paper", "published.csv"),
    };
    const Csv *list = &results.problems;
    if (list->rows == 0 || results.convergence.rows == 0)
        die("%s holds no finished run; run `make experiments` first", folder);
    results.run = must_allocate(list->rows, sizeof *results.run);
    for (int row = -1; (row = csv_next(list, row, (Where){{{"status", "ready"}}})) >= 0;)
        results.run[results.count++] = (Problem){
            .name = format_text("%s", csv_text(list, row, "problem")),
            .center = {csv_number(list, row, "center_re"), csv_number(list, row, "center_im")},
            .radius = csv_number(list, row, "radius"),
            .count = (int64_t)csv_number(list, row, "s"),
        };
    return results;
}

void results_free(Results *results) {
    Csv *const all[] = {&results->problems, &results->convergence, &results->subspace,
                        &results->timing,   &results->eigenvalues, &results->spectra,
                        &results->checks,   &results->filter,      &results->stored_spectra,
                        &results->published};
    for (size_t k = 0; k < sizeof all / sizeof(Csv *); k++)
        csv_free(all[k]);
    for (int k = 0; k < results->count; k++)
        free(results->run[k].name);
    free(results->run);
}

const Problem *results_find(const Results *results, const char *name) {
    for (int k = 0; k < results->count; k++)
        if (strcmp(results->run[k].name, name) == 0)
            return &results->run[k];
    return NULL;
}

bool results_is_featured(const Results *results, const Problem *problem) {
    const Csv *list = &results->problems;
    return csv_next(list, -1, (Where){{{"status", "ready"}, {"origin", "file"}}}) < 0 ||
           csv_next(list, -1, (Where){{{"problem", problem->name}, {"origin", "file"}}}) >= 0;
}

const Problem *results_next_featured(const Results *results, const Problem *problem) {
    for (problem = problem ? problem + 1 : results->run; problem < results->run + results->count;
         problem++)
        if (results_is_featured(results, problem))
            return problem;
    return NULL;
}

const Csv *results_spectra(const Results *results, const Problem *problem) {
    Spectrum own = true_spectrum(&results->spectra, problem);
    Spectrum stored = true_spectrum(&results->stored_spectra, problem);
    spectrum_keep_inside(&stored, problem);
    free(own.values);
    free(stored.values);
    return own.count == 0 && stored.count == problem->count ? &results->stored_spectra
                                                            : &results->spectra;
}

Curve results_curve(const Results *results, const Problem *problem, const char *method,
                    const char *quadrature, const char *t_rule, const char *column) {
    const Where where = {{{"problem", problem->name},
                          {"method", method},
                          {"quadrature", quadrature},
                          {"t_rule", t_rule}}};
    return curve_read(&results->convergence, where, column);
}

Fit results_fit(const Results *results, const Problem *problem, const char *method,
                const char *quadrature, const char *t_rule) {
    const Curve curve = results_curve(results, problem, method, quadrature, t_rule, "res");
    return curve_fit(&curve);
}

double results_prediction(const Results *results, const Problem *problem, const char *quadrature,
                          int nodes, const char *t_rule) {
    const Spectrum spectrum = true_spectrum(results_spectra(results, problem), problem);
    const double rate =
        predict_rate(problem, spectrum, quadrature, nodes, subspace_size(problem, t_rule));
    free(spectrum.values);
    return rate;
}

Spread results_spread(const Results *results, const Problem *problem, const char *method) {
    const Csv *runs = &results->subspace;
    const Where starts = {{{"problem", problem->name}, {"method", method}, {"iteration", "1"}}};
    Spread spread = {.least_t = NAN, .largest_t = NAN};
    Curve curves[MOST_SEEDS];
    int seeds = 0;
    for (int row = -1; seeds < MOST_SEEDS && (row = csv_next(runs, row, starts)) >= 0;) {
        const Where where = {{starts.is[0], starts.is[1], {"seed", csv_text(runs, row, "seed")}}};
        curves[seeds++] = curve_read(runs, where, "res");
        spread.least_t = fmin(spread.least_t, csv_number(runs, row, "t"));
        spread.largest_t = fmax(spread.largest_t, csv_number(runs, row, "t"));
    }
    for (int k = 0; k < PAPER_ITERATIONS; k++) {
        /* A seed that has no Res yet counts as worse than any that has. */
        double values[MOST_SEEDS];
        for (int seed = 0; seed < seeds; seed++)
            values[seed] = isnan(curves[seed].res[k]) ? INFINITY : curves[seed].res[k];
        const double middle = median(values, seeds);
        const bool is_defined = isfinite(middle);
        spread.median.res[k] = is_defined ? middle : NAN;
        spread.low.res[k] = spread.high.res[k] = is_defined ? values[0] : NAN;
        for (int seed = 0; is_defined && seed < seeds && isfinite(values[seed]); seed++)
            spread.high.res[k] = values[seed];
    }
    return spread;
}

int results_timing(const Results *results, const Problem *problem, const char *method,
                   const char *t_rule) {
    return csv_next(&results->timing, -1,
                    (Where){{{"problem", problem->name}, {"method", method}, {"t_rule", t_rule}}});
}

double results_check(const Results *results, const char *problem, const char *check) {
    const Csv *checks = &results->checks;
    return csv_number(
        checks, csv_next(checks, -1, (Where){{{"problem", problem}, {"check", check}}}), "value");
}

double results_published(const Results *results, const char *problem, const char *quantity) {
    const Csv *published = &results->published;
    return csv_number(
        published, csv_next(published, -1, (Where){{{"problem", problem}, {"quantity", quantity}}}),
        "value");
}
