/* The derived data of the figures, and the report: its template with each {{name}} filled in. What
 * stands between {{if CONDITION}} and {{end}} is left out unless the condition holds. */
#include "report/report.h"

#include "report/claims.h"
#include "report/timing.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static const char TEMPLATE[] = "paper/template.md";

/* The points that the convergence figures draw, each with the predicted line through its fit. */
static void write_curves(const Results *results, const Problem *problem, FILE *stream) {
    for (int run = 0; run < LENGTH(GAUSS_RULES) * LENGTH(T_RULES) * LENGTH(PAPER_METHODS); run++) {
        const char *method = PAPER_METHODS[run % LENGTH(PAPER_METHODS)];
        const char *t_rule = T_RULES[run / LENGTH(PAPER_METHODS) % LENGTH(T_RULES)];
        const char *rule = GAUSS_RULES[run / LENGTH(PAPER_METHODS) / LENGTH(T_RULES)];
        const Curve curve = results_curve(results, problem, method, rule, t_rule, "res");
        const Fit fit = curve_fit(&curve);
        const double rate = results_prediction(results, problem, rule, PAPER_NODES, t_rule);
        for (int k = 1; k <= PAPER_ITERATIONS; k++) {
            fprintf(stream, "%s,%s,%s,%s,%d", problem->name, method, rule, t_rule, k);
            csv_put(stream, curve.res[k - 1]);
            csv_put(stream, fit.level * pow(rate, k - fit.middle));
            fputs(",,\n", stream);
        }
    }
    for (int m = 1; m < LENGTH(PAPER_METHODS); m++) {
        const Spread spread = results_spread(results, problem, PAPER_METHODS[m]);
        for (int k = 0; k < PAPER_ITERATIONS; k++) {
            fprintf(stream, "%s,%s,gauss-halves,estimated,%d", problem->name, PAPER_METHODS[m],
                    k + 1);
            csv_put(stream, spread.median.res[k]);
            csv_put(stream, NAN);
            csv_put(stream, spread.low.res[k]);
            csv_put(stream, spread.high.res[k]);
            fputc('\n', stream);
        }
    }
}

static void write_figure_data(const Results *results, const char *folder) {
    Output output = output_open(folder, "curves.csv");
    fputs("problem,method,quadrature,t_rule,iteration,res,predicted,low,high\n", output.stream);
    for (int k = 0; k < results->count; k++)
        if (results_is_featured(results, &results->run[k]))
            write_curves(results, &results->run[k], output.stream);
    output_commit(&output);
}

static void list_problems(FILE *stream, const Results *results, const char *status,
                          const char *opening, const char *closing) {
    const Csv *list = &results->problems;
    int listed = 0;
    for (int row = -1; (row = csv_next(list, row, (Where){{{"status", status}}})) >= 0;) {
        fputs(listed++ ? ", " : opening, stream);
        write_markdown_text(stream, csv_text(list, row, "problem"));
    }
    if (listed)
        fputs(closing, stream);
}

static void list_truths(FILE *stream, const Results *results) {
    static const char *const openings[] = {
        [TRUTH_RECOMPUTED] = "This run recomputed the true spectrum with dense LAPACK for ",
        [TRUTH_FORMULA] = "A formula gives the true spectrum for ",
        [TRUTH_STORED] =
            "The spectrum stored in `results/reference` stands in, not recomputed, for ",
        [TRUTH_UNKNOWN] = "No true spectrum is known for ",
    };
    for (int source = 0; source < LENGTH(openings); source++) {
        int listed = 0;
        for (int k = 0; k < results->count; k++)
            if (results_truth_source(results, &results->run[k]) == (Truth)source) {
                fprintf(stream, "%s%s", listed ? ", " : "\n", listed ? "" : openings[source]);
                write_markdown_text(stream, results->run[k].name);
                listed++;
            }
        if (listed)
            fputc('.', stream);
    }
}

static void write_coverage(FILE *stream, const Results *results) {
    list_problems(stream, results, "ready", "This run covers ", ".");
    list_truths(stream, results);
    list_problems(
        stream, results, "missing", "\n\n**Skipped, because their matrices could not be had: ",
        ".** Run `make experiments` again with a network, or with `MATRIX_MIRROR` set to a folder "
        "that holds the files of `matrices/catalog.txt`.");
    if (timing_has_bounds(&results->timing))
        fputs("\n\nSome dense baselines were cut off by the time budget, and show as lower bounds "
              "(>). "
              "`make experiments FULL=1` runs them all to the end.",
              stream);
}

static void include_file(FILE *stream, const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    char *text = read_text(path);
    const size_t length = strlen(text);
    fwrite(text, 1, length - (length > 0 && text[length - 1] == '\n'), stream);
    free(text);
    free(path);
}

/* The comments let `make paper` put the LaTeX form of the table in its place. */
static void include_table(FILE *stream, const char *folder, const char *name) {
    char *file = format_text("%s.md", name);
    fprintf(stream, "<!-- table %s -->\n\n", name);
    include_file(stream, folder, file);
    fputs("\n\n<!-- end -->", stream);
    free(file);
}

/* As the folder's environment.txt names it. */
static void write_processor(FILE *stream, const char *folder) {
    static const char KEY[] = "CPU: ";
    char *path = format_text("%s/environment.txt", folder);
    char *text = read_text(path);
    char *line = strstr(text, KEY);
    if (line)
        line[strcspn(line, "\n")] = '\0';
    write_markdown_text(stream, line ? line + strlen(KEY) : "an unknown processor");
    free(text);
    free(path);
}

/* A condition is one of these words, or the name of a file that the run must have. */
static bool holds(const char *condition, const Results *results, const ReportPlaces *places) {
    if (strcmp(condition, "floors") == 0)
        return results->floors.rows > 0;
    if (strcmp(condition, "added-are-stored") == 0)
        return results->are_added_stored;
    if (strcmp(condition, "times-are-stored") == 0)
        return timing_has_bounds(&results->timing) && results->stored_timing.rows > 0;
    char *path = format_text("%s/%s", places->results, condition);
    const bool exists = access(path, F_OK) == 0;
    free(path);
    return exists;
}

/* Returns where the template goes on, which is `rest` unless a section is left out. */
static char *fill_in(FILE *stream, const char *name, char *rest, const Results *results,
                     const ReportPlaces *places) {
    const char *space = strchr(name, ' ');
    const char *argument = space ? space + 1 : "";
    if (strcmp(name, "figures") == 0) {
        fputs(places->figures, stream);
    } else if (strcmp(name, "coverage") == 0) {
        write_coverage(stream, results);
    } else if (strcmp(name, "summary") == 0) {
        include_file(stream, places->tables, "summary.md");
    } else if (starts_with(name, "processor")) {
        write_processor(stream, *argument ? places->reference : places->results);
    } else if (starts_with(name, "table ")) {
        include_table(stream, places->tables, argument);
    } else if (starts_with(name, "file ")) {
        include_file(stream, places->results, argument);
    } else if (starts_with(name, "if ")) {
        rest = holds(argument, results, places) ? rest : strstr(rest, "{{end}}");
        if (!rest)
            die("%s: {{%s}} has no {{end}}", TEMPLATE, name);
    } else if (strcmp(name, "end") != 0) {
        die("%s: {{%s}} is unknown", TEMPLATE, name);
    }
    return rest;
}

void write_report(const ReportPlaces *places) {
    Results results = results_read(places->results, places->reference);
    write_figure_data(&results, places->results);
    write_floor_points(&results, places->results);
    write_floor_tables(&results, places->tables);
    write_tables(&results, places->tables);
    write_timing_tables(&results, places->tables);
    write_claims(&results, places->tables);
    write_findings(&results, places->tables);
    char *template = read_text(TEMPLATE);
    Output output = output_open(*places->report == '/' ? "" : ".", places->report);
    const char *text = template;
    for (char *open = strstr(text, "{{"); open; open = strstr(text, "{{")) {
        char *close = strstr(open, "}}");
        if (!close)
            die("%s: a {{ is not closed", TEMPLATE);
        *open = *close = '\0';
        fputs(text, output.stream);
        text = fill_in(output.stream, open + 2, close + 2, &results, places);
    }
    fputs(text, output.stream);
    output_commit(&output);
    free(template);
    results_free(&results);
}
