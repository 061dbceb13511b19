/* The page's outline, and its sections of tables and figures. */
#include "study/view/page.h"

#include "study/files.h"
#include "study/text.h"
#include "study/view/figures.h"
#include "study/view/tables.h"

#include <dirent.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    FILE *stream;
    const Outcomes *outcomes;
    char *tables, *figures;
    bool lacks_gnuplot;
} Page;

void write_element(FILE *page, const char *tag, const char *text) {
    const Verdict verdict = strcmp(tag, "td") == 0 ? verdict_named(text) : VERDICT_COUNT;
    if (verdict < VERDICT_COUNT)
        fprintf(page, "<td class=\"%s\">", text);
    else
        fprintf(page, "<%s>", tag);
    write_html_text(page, text);
    fprintf(page, "</%s>", tag);
}

/* Shows the table, and saves it as NAME or NAME-CLOCK. */
static void add_table(const Page *page, Table table, const char *name, const char *clock) {
    const int columns = (int)strlen(table.alignment);
    fputs("<div class=\"wide\"><table class=\"numbers\"><thead>", page->stream);
    for (int k = 0; k < table.count; k++) {
        fputs(k % columns ? "" : "<tr>", page->stream);
        write_element(page->stream, k < columns ? "th" : "td", table.cells[k]);
        fputs((k + 1) % columns ? "" : "</tr>\n", page->stream);
        fputs(k + 1 == columns ? "</thead><tbody>" : "", page->stream);
    }
    fputs("</tbody></table></div>\n", page->stream);
    char *file = format_text("%s%s%s", name, *clock ? "-" : "", clock);
    table_finish(&table, page->tables, file);
    free(file);
}

static void add_figure(Page *page, char *svg) {
    const char *start = svg ? strstr(svg, "<svg") : NULL;
    page->lacks_gnuplot |= !start;
    fprintf(page->stream, "<figure>%s</figure>\n",
            start ? start : "This figure needs gnuplot, which could not be run.");
    free(svg);
}

static void list_skipped(FILE *stream, const Csv *list, const char *kind) {
    for (int row = 0; row < list->rows; row++) {
        if (!*optional_text(list, row, "skipped"))
            continue;
        fprintf(stream, "<p class=\"notice\">The %s ", kind);
        write_element(stream, "b", csv_text(list, row, kind));
        fputs(" was skipped: ", stream);
        write_html_text(stream, csv_text(list, row, "skipped"));
        fputs("</p>\n", stream);
    }
}

static void write_overview(const Page *page) {
    const Outcomes *outcomes = page->outcomes;
    int unscored = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        unscored += !is_scored(outcomes, problem);
    fprintf(
        page->stream,
        "<h2>Success and mean times</h2>\n<p>A run is <i>right</i> if it exits with 0 and the "
        "harness confirms its values and every vector. Repeats count with their worst verdict "
        "and their median time. The means are geometric, shifted by %g s for the wall time and "
        "%g s for a solver's own time. A run that is not right counts as the time limit. A solver "
        "that was not run on every problem has no mean, and no curve in the profile.</p>\n",
        MEAN_SHIFTS[WALL], MEAN_SHIFTS[SOLVE]);
    if (unscored > 0)
        fprintf(
            page->stream,
            "<p class=\"notice\">The harness has no truth for %d of the problems, so it calls no "
            "answer to them right. The means and profiles leave them out.</p>\n",
            unscored);
    add_table(page, summary_table(outcomes), "summary", "");
}

static void write_times(Page *page, Clock clock) {
    static const char *const openings[CLOCKS] = {
        "<h2>Wall time</h2>\n<p>The time of the whole process, as the harness measured it. It "
        "includes the start, reading the matrices and writing the vectors.</p>\n",
        "<h2>The solvers' own time</h2>\n<p>The figure that each solver gives for its solve, "
        "without "
        "its start and its files. The harness can only check that it is within the wall time. A "
        "run "
        "that failed without one is drawn at its wall time.</p>\n"};
    const Outcomes *outcomes = page->outcomes;
    fputs(openings[clock], page->stream);
    fputs("<h3>Performance profile</h3>\n", page->stream);
    add_figure(page, draw_profile(outcomes, clock, page->figures));
    fputs("<h3>Time against n</h3>\n", page->stream);
    add_figure(page, draw_scaling(outcomes, clock, page->figures));
    fputs("<h3>Time by problem</h3>\n", page->stream);
    add_figure(page, draw_times(outcomes, clock, page->figures));
    add_table(page, times_table(outcomes, clock), "times", CLOCK_NAMES[clock]);
    if (outcomes->solvers.count < 2)
        return;
    fputs("<h3>The first solver against the fastest other that was right</h3>\n", page->stream);
    add_table(page, lead_table(outcomes, clock), "lead", CLOCK_NAMES[clock]);
}

static void write_measurements(Page *page) {
    const Outcomes *outcomes = page->outcomes;
    write_overview(page);
    for (int clock = 0; clock < CLOCKS; clock++)
        if (anyone_has_clock(outcomes, (Clock)clock))
            write_times(page, (Clock)clock);
    fputs("<h2>Memory</h2>\n<p>The peak of all of a run's processes together. A run in brackets "
          "failed.</p>\n",
          page->stream);
    add_table(page, memory_table(outcomes), "memory", "");
    const int sheets = count_history_sheets(outcomes);
    if (sheets > 0)
        fputs(
            "<h2>Convergence histories</h2>\n<p>As the solvers report them, for the first repeat. "
            "Each has its own residual, and its own meaning of an iteration.</p>\n",
            page->stream);
    for (int sheet = 0; sheet < sheets; sheet++)
        add_figure(page, draw_histories(outcomes, sheet, page->figures));
    write_run_list(page->stream, outcomes);
}

/* A former study's figure must not pass for this one's. Files of other names are the user's. */
static void forget_former_views(const Page *page) {
    static const char *const patterns[] = {
        "profile-wall.*", "profile-solve.*", "scaling-wall.*", "scaling-solve.*",   "times-wall.*",
        "times-solve.*",  "lead-wall.*",     "lead-solve.*",   "histories-[0-9]*.*"};
    const char *const folders[] = {page->tables, page->figures};
    for (int k = 0; k < LENGTH(folders); k++) {
        DIR *listing = opendir(folders[k]);
        for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
            char *path = format_text("%s/%s", folders[k], entry->d_name);
            for (int j = 0; j < LENGTH(patterns); j++)
                if (fnmatch(patterns[j], entry->d_name, 0) == 0)
                    unlink(path);
            free(path);
        }
        if (listing)
            closedir(listing);
    }
}

void write_page(const Outcomes *outcomes) {
    Output output = output_open(outcomes->folder, "index.html");
    Page page = {output.stream, outcomes, make_subfolder(outcomes->folder, "tables"),
                 make_subfolder(outcomes->folder, "figures"), false};
    forget_former_views(&page);
    fprintf(
        page.stream,
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width\">\n"
        "<title>A study of eigensolvers</title>\n<style>\n%s</style></head><body>\n"
        "<h1>A study of eigensolvers</h1>\n<p>Solvers: %d. Problems: %d. Runs: %d. A click on a "
        "column's head sorts its table.</p>\n",
        asset("page.css"), outcomes->solvers.count, outcomes->problems.count, outcomes->runs.rows);
    list_skipped(page.stream, &outcomes->solver_list, "solver");
    list_skipped(page.stream, &outcomes->problem_list, "problem");
    if (outcomes->runs.rows > 0)
        write_measurements(&page);
    write_provenance(page.stream, outcomes);
    fprintf(page.stream, "<script>\n%s</script></body></html>\n", asset("page.js"));
    output_commit(&output);
    if (page.lacks_gnuplot)
        fprintf(stderr, "warning: the page lacks figures. Install gnuplot, and run `rfeast-study "
                        "report` on the folder.\n");
    free(page.tables);
    free(page.figures);
}
