#include "report/results.h"

#include <math.h>
#include <string.h>

enum { MOST_SEEDS = 64 };

static bool is_of_this_run(const Csv *csv, int row, const void *results) {
    return results_find(results, csv_text(csv, row, "problem")) != NULL;
}

/* The added experiments all come from one run. The reference's stand in for a run that has none, on
 * the problems that the two share. */
static void read_added(Results *results, const char *folder, const char *reference) {
    results->floors = csv_read(folder, "floors.csv");
    const char *source = results->floors.rows > 0 ? folder : reference;
    csv_free(&results->floors);
    results->floors = csv_read(source, "floors.csv");
    results->seeds = csv_read(source, "seeds.csv");
    results->failures = csv_read(source, "failures.csv");
    Csv *const all[] = {&results->floors, &results->seeds, &results->failures};
    for (size_t k = 0; source != folder && k < sizeof all / sizeof(Csv *); k++) {
        csv_keep(all[k], is_of_this_run, results);
        results->are_added_stored |= all[k]->rows > 0;
    }
}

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
        .stored_problems = csv_read(reference, "problems.csv"),
        .stored_spectra = csv_read(reference, "spectrum.csv"),
        .stored_timing = csv_read(reference, "timing.csv"),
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
    read_added(&results, folder, reference);
    csv_keep(&results.stored_timing, is_of_this_run, &results);
    return results;
}

void results_free(Results *results) {
    Csv *const all[] = {
        &results->problems,        &results->convergence,   &results->subspace, &results->timing,
        &results->eigenvalues,     &results->spectra,       &results->checks,   &results->filter,
        &results->stored_spectra,  &results->published,     &results->floors,   &results->failures,
        &results->stored_problems, &results->stored_timing, &results->seeds};
    for (size_t k = 0; k < sizeof all / sizeof(Csv *); k++)
        csv_free(all[k]);
    for (int k = 0; k < results->count; k++)
        free(results->run[k].name);
    free(results->run);
}

static const Problem *find_by_name(const Results *results, const char *name) {
    for (int k = 0; k < results->count; k++)
        if (strcmp(results->run[k].name, name) == 0)
            return &results->run[k];
    return NULL;
}

const Problem *results_find(const Results *results, const char *name) {
    const Problem *problem = find_by_name(results, name);
    return problem && results_matches_stored(results, problem) ? problem : NULL;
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

const Problem *results_next_published(const Results *results, const Problem *problem) {
    for (problem = problem ? problem + 1 : results->run; problem < results->run + results->count;
         problem++)
        if (!isnan(results_published(results, problem->name, "s")))
            return problem;
    return NULL;
}

int results_count_left_out(const Results *results) {
    const Csv *paper = &results->published;
    int count = 0;
    for (int row = -1; (row = csv_next(paper, row, (Where){{{"quantity", "s"}}})) >= 0;)
        count += !results_find(results, csv_text(paper, row, "problem"));
    return count;
}

bool results_matches_stored(const Results *results, const Problem *problem) {
    static const char *const columns[] = {"origin", "center_re", "center_im", "radius", "pencil"};
    const Csv *own = &results->problems;
    const Csv *stored = &results->stored_problems;
    const Where where = {{{"problem", problem->name}}};
    const int own_row = csv_next(own, -1, where);
    const int stored_row = csv_next(stored, -1, where);
    bool matches = stored_row >= 0;
    for (int k = 0; k < LENGTH(columns) && matches; k++)
        if (csv_has_column(own, columns[k]) && csv_has_column(stored, columns[k]))
            matches = csv_is(stored, stored_row, columns[k], csv_text(own, own_row, columns[k]));
    return matches;
}

static bool has_spectrum(const Csv *spectra, const Problem *problem, const char *source) {
    return csv_next(spectra, -1, (Where){{{"problem", problem->name}, {"source", source}}}) >= 0;
}

Truth results_truth_source(const Results *results, const Problem *problem) {
    if (has_spectrum(&results->spectra, problem, "lapack"))
        return TRUTH_RECOMPUTED;
    if (has_spectrum(&results->spectra, problem, "formula"))
        return TRUTH_FORMULA;
    return results_matches_stored(results, problem) &&
                   has_spectrum(&results->stored_spectra, problem, "lapack")
               ? TRUTH_STORED
               : TRUTH_UNKNOWN;
}

static const Csv *truth_file(const Results *results, const Problem *problem) {
    return results_truth_source(results, problem) == TRUTH_STORED ? &results->stored_spectra
                                                                  : &results->spectra;
}

Spectrum results_truth_inside(const Results *results, const Problem *problem) {
    Spectrum truth = true_spectrum(truth_file(results, problem), problem);
    spectrum_keep_inside(&truth, problem);
    return truth;
}

Curve results_curve(const Results *results, const Problem *problem, const char *method,
                    const char *quadrature, const char *t_rule, const char *column) {
    const Where where = {{{"problem", problem ? problem->name : ""},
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
    const Spectrum spectrum = true_spectrum(truth_file(results, problem), problem);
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
    spread.seeds = seeds;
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

Failures results_failures(const Results *results, const char *method) {
    const Csv *runs = &results->failures;
    Failures failures = {.most_iterations = NAN, .largest_res = NAN};
    for (int row = -1; (row = csv_next(runs, row, (Where){{{"method", method}}})) >= 0;) {
        const Problem *problem = results_find(results, csv_text(runs, row, "problem"));
        if (!problem)
            continue;
        const bool has_converged = csv_is(runs, row, "status", "converged");
        const double res = csv_number(runs, row, "res");
        failures.seeds++;
        if (has_converged && csv_number(runs, row, "right") == (double)problem->count &&
            res <= PAPER_TOLERANCE) {
            failures.most_iterations =
                fmax(failures.most_iterations, csv_number(runs, row, "iterations"));
            failures.largest_res = fmax(failures.largest_res, res);
        } else {
            failures.failed++;
            failures.silent += has_converged;
        }
    }
    return failures;
}

double results_check(const Results *results, const Problem *problem, const char *check) {
    const Csv *checks = &results->checks;
    const Where where = {{{"problem", problem ? problem->name : ""}, {"check", check}}};
    return csv_number(checks, csv_next(checks, -1, where), "value");
}

double results_published(const Results *results, const char *problem, const char *quantity) {
    const Csv *published = &results->published;
    if (find_by_name(results, problem) && !results_find(results, problem))
        return NAN;
    return csv_number(
        published, csv_next(published, -1, (Where){{{"problem", problem}, {"quantity", quantity}}}),
        "value");
}
