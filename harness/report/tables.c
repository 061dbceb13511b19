/* The tables of the replication report. */
#include "report/results.h"
#include "report/table.h"
#include "report/timing.h"

#include <math.h>

static void add_comparison(Table *table, const Results *results, const Problem *problem,
                           const char *method, Spectrum truth) {
    const Csv *found = &results->eigenvalues;
    const Where where = {{{"problem", problem->name}, {"method", method}}};
    const Spectrum ours = spectrum_read(found, where);
    double res = NAN;
    for (int row = -1; (row = csv_next(found, row, where)) >= 0;)
        res = fmax(res, csv_number(found, row, "residual"));
    table_text(table, "%d", ours.count);
    table_number(table, "%.0e", spectrum_distance(ours, truth, problem));
    table_number(table, "%.0e", res);
    free(ours.values);
}

static void write_problems(const Results *results, const char *folder) {
    static const char *const sources[] = {[TRUTH_RECOMPUTED] = "LAPACK",
                                          [TRUTH_FORMULA] = "formula",
                                          [TRUTH_STORED] = "LAPACK (stored)",
                                          [TRUTH_UNKNOWN] = "cut off"};
    Table table =
        table_start("lrrrrlrrrrrrr", "Problem;Centre;Radius;s, paper;s, ours;Counted by;s, winding;"
                                     "RFEAST found;error;Res;auto (ours) found;error;Res");
    for (const Problem *problem = results->run; problem < results->run + results->count;
         problem++) {
        const Truth source = results_truth_source(results, problem);
        Spectrum truth = results_truth_inside(results, problem);
        table_text(&table, "%s", problem->name);
        table_text(&table, problem->center.im == 0 ? "%g" : "%g%+gi", problem->center.re,
                   problem->center.im);
        table_text(&table, "%g", problem->radius);
        table_number(&table, "%.0f", results_published(results, problem->name, "s"));
        table_number(&table, "%.0f", source == TRUTH_UNKNOWN ? NAN : (double)truth.count);
        table_text(&table, "%s", sources[source]);
        table_number(&table, "%.0f", results_check(results, problem, "exact-count"));
        add_comparison(&table, results, problem, "rfeast", truth);
        add_comparison(&table, results, problem, "auto", truth);
        free(truth.values);
    }
    table_finish(&table, folder, "problems");
}

static void write_rates(const Results *results, const char *folder) {
    Table table = table_start(
        "lrrrrrrrrrr", "Problem;t;Predicted;FEAST;BFEAST;RFEAST;BFEAST's floor;RFEAST's floor;"
                       "Predicted, gauss;RFEAST, gauss;Predicted, 32 nodes");
    for (const Problem *problem = results->run; problem < results->run + results->count; problem++)
        for (int k = 0; k < LENGTH(T_RULES) && results_is_featured(results, problem); k++) {
            const char *t_rule = T_RULES[k];
            table_text(&table, "%s", problem->name);
            table_text(&table, "%lld", (long long)subspace_size(problem, t_rule));
            table_number(&table, "%.1e",
                         results_prediction(results, problem, "gauss-halves", PAPER_NODES, t_rule));
            for (int m = 0; m < LENGTH(PAPER_METHODS); m++)
                table_number(
                    &table, "%.1e",
                    results_fit(results, problem, PAPER_METHODS[m], "gauss-halves", t_rule).rate);
            for (int m = 1; m < LENGTH(PAPER_METHODS); m++)
                table_number(
                    &table, "%.0e",
                    results_fit(results, problem, PAPER_METHODS[m], "gauss-halves", t_rule).floor);
            table_number(&table, "%.1e",
                         results_prediction(results, problem, "gauss", PAPER_NODES, t_rule));
            table_number(&table, "%.1e",
                         results_fit(results, problem, "rfeast", "gauss", t_rule).rate);
            table_number(
                &table, "%.1e",
                results_prediction(results, problem, "gauss-halves", 2 * PAPER_NODES, t_rule));
        }
    table_finish(&table, folder, "rates");
}

static void write_subspace(const Results *results, const char *folder) {
    Table table = table_start(
        "lrrrrrrr",
        "Problem;s;Seeds;Estimated t;BFEAST's rate;RFEAST's rate;BFEAST's floor;RFEAST's floor");
    for (const Problem *problem = results->run; problem < results->run + results->count;
         problem++) {
        if (!results_is_featured(results, problem))
            continue;
        const Spread spreads[] = {results_spread(results, problem, "bfeast"),
                                  results_spread(results, problem, "rfeast")};
        table_text(&table, "%s", problem->name);
        table_text(&table, "%lld", (long long)problem->count);
        table_text(&table, "%d", spreads[1].seeds);
        if (spreads[1].least_t < spreads[1].largest_t)
            table_text(&table, "%.0f to %.0f", spreads[1].least_t, spreads[1].largest_t);
        else
            table_number(&table, "%.0f", spreads[1].least_t);
        for (int k = 0; k < 2; k++)
            table_number(&table, "%.1e", curve_fit(&spreads[k].median).rate);
        for (int k = 0; k < 2; k++)
            table_number(&table, "%.0e", curve_fit(&spreads[k].median).floor);
    }
    table_finish(&table, folder, "subspace");
}

/* Beside the values of a table that the paper's source has, and its printed form leaves out. */
static void write_accuracy(const Results *results, const char *folder) {
    const Csv *timing = &results->timing;
    Table table = table_start("lrrrr", "Problem;Iterations;Res at the stop;Floor;"
                                       "The author's Res (unpublished)");
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));) {
        const int row = timing_row(timing, problem, "rfeast", "1.5", ALL_THREADS);
        table_text(&table, "%s", problem->name);
        table_number(&table, "%.0f", csv_number(timing, row, "iterations"));
        table_number(&table, "%.1e", csv_number(timing, row, "res"));
        table_number(&table, "%.1e",
                     results_fit(results, problem, "rfeast", "gauss-halves", "1.5").floor);
        table_number(&table, "%.2e", results_published(results, problem->name, "unpublished-res"));
    }
    table_finish(&table, folder, "accuracy");
}

static void write_failures(const Results *results, const char *folder) {
    Table table = table_start(
        "lrrrrr", "Method;Seeds;Failures;Reported as success;Most iterations;Largest Res");
    for (int m = 0; m < LENGTH(PAPER_METHODS); m++) {
        const Failures failures = results_failures(results, PAPER_METHODS[m]);
        table_text(&table, "%s", PAPER_METHODS[m]);
        table_text(&table, "%d", failures.seeds);
        table_number(&table, "%.0f", failures.seeds ? (double)failures.failed : NAN);
        table_number(&table, "%.0f", failures.seeds ? (double)failures.silent : NAN);
        table_number(&table, "%.0f", failures.most_iterations);
        table_number(&table, "%.0e", failures.largest_res);
    }
    table_finish(&table, folder, "failures");
}

void write_tables(const Results *results, const char *folder) {
    write_problems(results, folder);
    write_rates(results, folder);
    write_subspace(results, folder);
    write_accuracy(results, folder);
    write_failures(results, folder);
}
