/* The tables of times. */
#include "report/timing.h"

#include "report/table.h"

#include <math.h>
#include <string.h>

/* A method's run on all threads comes first in the file. */
int timing_row(const Csv *timing, const Problem *problem, const char *method, const char *t_rule,
               Threads threads) {
    return csv_next(timing, -1,
                    (Where){{{"problem", problem->name},
                             {"method", method},
                             {"t_rule", t_rule},
                             {threads == ONE_THREAD ? "threads" : NULL, "1"}}});
}

/* On one thread that is QZ, as in the paper. On all it is the fastest dense solver that ran. A run
 * on one thread that was cut off says nothing of one on all. */
static int baseline_row(const Csv *timing, const Problem *problem, Threads threads) {
    const int qz = timing_row(timing, problem, "ggev3", "", threads);
    const int geev = timing_row(timing, problem, "geev", "", threads);
    if (threads == ONE_THREAD || geev >= 0)
        return threads == ONE_THREAD ? qz : geev;
    const int ours = timing_row(timing, problem, "rfeast", "1.5", threads);
    return csv_is(timing, qz, "status", "lower-bound") &&
                   csv_number(timing, qz, "threads") < csv_number(timing, ours, "threads")
               ? -1
               : qz;
}

Speedup timing_speedup(const Csv *timing, const Problem *problem, Threads threads) {
    const int qz = baseline_row(timing, problem, threads);
    const int row = timing_row(timing, problem, "rfeast", "1.5", threads);
    const double ratio = csv_number(timing, qz, "seconds") / csv_number(timing, row, "seconds");
    return (Speedup){csv_is(timing, row, "status", "converged") ? ratio : NAN,
                     csv_is(timing, qz, "status", "lower-bound")};
}

bool timing_has_bounds(const Csv *timing) {
    return csv_next(timing, -1, (Where){{{"status", "lower-bound"}}}) >= 0;
}

static void add_seconds(Table *table, const Csv *timing, int row) {
    const bool is_bound = csv_is(timing, row, "status", "lower-bound");
    const bool is_plain = is_bound || csv_is(timing, row, "status", "converged") ||
                          csv_is(timing, row, "status", "complete");
    char *note = format_text(is_plain ? "%.0s" : " (%s)", csv_text(timing, row, "status"));
    table_rounded(table, is_bound ? "> " : "", csv_number(timing, row, "seconds"), note);
    free(note);
}

/* Only a run that converged has a speed-up, and only a baseline that ended gives an exact one. */
static void add_speedup(Table *table, const Csv *timing, int baseline, int row) {
    const bool is_done =
        csv_is(timing, row, "status", "converged") || csv_is(timing, row, "status", "complete");
    table_rounded(table, csv_is(timing, baseline, "status", "lower-bound") ? "> " : "",
                  is_done && row != baseline
                      ? csv_number(timing, baseline, "seconds") / csv_number(timing, row, "seconds")
                      : NAN,
                  "");
}

static void add_method(Table *table, const Csv *timing, int baseline, int row) {
    add_seconds(table, timing, row);
    add_speedup(table, timing, baseline, row);
}

/* The paper's comparison. */
static void write_serial(const Results *results, const Csv *timing, const char *folder,
                         const char *name) {
    Table table = table_start(
        "lrrrrrr", "Problem;QZ;RFEAST;Speed-up;Paper's eig;Paper's RFEAST;Paper's speed-up");
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const int qz = timing_row(timing, problem, "ggev3", "", ONE_THREAD);
        const double eig = results_published(results, problem->name, "eig-seconds");
        const double rfeast = results_published(results, problem->name, "rfeast-seconds");
        table_text(&table, "%s", problem->name);
        add_seconds(&table, timing, qz);
        add_method(&table, timing, qz, timing_row(timing, problem, "rfeast", "1.5", ONE_THREAD));
        table_number(&table, "%.2f", eig);
        table_number(&table, "%.2f", rfeast);
        table_rounded(&table, "", eig / rfeast, "");
    }
    table_finish(&table, folder, name);
}

static void write_threaded(const Results *results, const Csv *timing, const char *folder,
                           const char *name) {
    Table table = table_start(
        "llrrrrrr",
        "Problem;Dense solver;Its threads;Its time;RFEAST;Speed-up;auto (ours);Speed-up");
    for (const Problem *problem = NULL; (problem = results_next_featured(results, problem));) {
        const int qz = baseline_row(timing, problem, ALL_THREADS);
        table_text(&table, "%s", problem->name);
        table_text(&table, "%s", qz < 0 ? "-" : csv_text(timing, qz, "method"));
        table_number(&table, "%.0f", csv_number(timing, qz, "threads"));
        add_seconds(&table, timing, qz);
        add_method(&table, timing, qz, timing_row(timing, problem, "rfeast", "1.5", ALL_THREADS));
        add_method(&table, timing, qz, timing_row(timing, problem, "auto", "", ALL_THREADS));
    }
    table_finish(&table, folder, name);
}

static void write_details(const Results *results, const char *folder) {
    const Csv *timing = &results->timing;
    Table table = table_start(
        "llrrrrrrr", "Problem;Method;t;Threads;Iterations;Seconds;Found;Res;Speed-up over QZ");
    for (const Problem *problem = results->run; problem < results->run + results->count; problem++)
        for (int row = -1;
             (row = csv_next(timing, row, (Where){{{"problem", problem->name}}})) >= 0;) {
            const char *method = csv_text(timing, row, "method");
            table_text(&table, "%s", problem->name);
            table_text(&table, "%s%s", method, strcmp(method, "auto") == 0 ? " (ours)" : "");
            table_number(&table, "%.0f", csv_number(timing, row, "t"));
            table_number(&table, "%.0f", csv_number(timing, row, "threads"));
            table_number(&table, "%.0f", csv_number(timing, row, "iterations"));
            add_seconds(&table, timing, row);
            table_number(&table, "%.0f", csv_number(timing, row, "found"));
            table_number(&table, "%.0e", csv_number(timing, row, "res"));
            add_speedup(&table, timing, timing_row(timing, problem, "ggev3", "", ALL_THREADS), row);
        }
    table_finish(&table, folder, "timing-details");
}

void write_timing_tables(const Results *results, const char *folder) {
    write_serial(results, &results->timing, folder, "timing-serial");
    write_threaded(results, &results->timing, folder, "timing");
    write_details(results, folder);
    if (!timing_has_bounds(&results->timing))
        return;
    write_serial(results, &results->stored_timing, folder, "timing-serial-stored");
    write_threaded(results, &results->stored_timing, folder, "timing-stored");
}
