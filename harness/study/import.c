/* The command import: bench.csv, modes.csv, parts.csv or large.csv of format version 1, as a
 * study's runs.csv. Their times are of the solve alone, and their only check was the count. Every
 * column is kept: under a study's name where it has one, and else under its own. */
#include "study/commands.h"
#include "study/files.h"
#include "study/view/page.h"

#include <string.h>
#include <unistd.h>

static const char *const RENAMED[][2] = {{"seconds", "solve_seconds"}, {"s", "wanted"}};

static const char *verdict_of(const Csv *old, int row) {
    static const struct {
        const char *status;
        Verdict verdict;
    } meanings[] = {
        {"right", RIGHT}, {"miscounted", WRONG}, {"failed", DECLINED}, {"lower-bound", TIMEOUT}};
    for (int k = 0; k < LENGTH(meanings); k++)
        if (csv_is(old, row, "status", meanings[k].status))
            return VERDICT_NAMES[meanings[k].verdict];
    die("%s: line %d: '%s' is no status", old->path, row + 2, csv_text(old, row, "status"));
}

/* A peer's variant is its setting for that problem. Each of ours is a solver. */
static char *solver_of(const Csv *old, int row) {
    if (!csv_is(old, row, "contender", "auto"))
        return format_text("%s", csv_text(old, row, "contender"));
    const bool is_main = csv_is(old, row, "variant", "untold");
    return format_text("rfeast%s%s", is_main ? "" : "/",
                       is_main ? "" : csv_text(old, row, "variant"));
}

static void write_header(FILE *stream, const Csv *old) {
    fputs("problem,solver,verdict,seconds,backward_error,limit,truth", stream);
    for (int column = 0; column < old->columns; column++) {
        const char *name = old->cells[column];
        for (int k = 0; k < LENGTH(RENAMED); k++)
            name = strcmp(old->cells[column], RENAMED[k][0]) == 0 ? RENAMED[k][1] : name;
        if (strcmp(name, "problem") == 0)
            continue;
        fputc(',', stream);
        csv_put_text(stream, name);
    }
    fputc('\n', stream);
}

static void write_row(FILE *stream, const Csv *old, int row) {
    char *solver = solver_of(old, row);
    csv_put_text(stream, csv_text(old, row, "problem"));
    fputc(',', stream);
    csv_put_text(stream, solver);
    fprintf(stream, ",%s,,,", verdict_of(old, row));
    if (csv_is(old, row, "status", "lower-bound"))
        csv_put_text(stream, csv_text(old, row, "seconds"));
    fputs(",stated count", stream);
    for (int column = 0; column < old->columns; column++) {
        if (strcmp(old->cells[column], "problem") == 0)
            continue;
        fputc(',', stream);
        csv_put_text(stream, csv_text(old, row, old->cells[column]));
    }
    fputc('\n', stream);
    free(solver);
}

/* NAME.csv has its machine in NAME-environment.txt. */
static void copy_environment(const char *path, const char *folder) {
    const char *suffix = strrchr(path, '.');
    char *source = format_text("%.*s-environment.txt",
                               (int)(suffix ? (size_t)(suffix - path) : strlen(path)), path);
    char *text = access(source, R_OK) == 0 ? read_text(source) : NULL;
    write_file(folder, "environment.txt", text ? text : "");
    free(text);
    free(source);
}

int command_import(const Options *options) {
    const char *path = options->operands.at[0];
    Csv old = csv_read(*path == '/' ? "" : ".", path);
    if (!csv_has_column(&old, "contender"))
        die("%s is missing, or is no result file of `make bench`", path);
    char *runs = format_text("%s/runs.csv", options->out);
    if (access(runs, F_OK) == 0)
        die("%s is there already", runs);
    free(runs);
    refuse_foreign_folder(options->out);
    make_folder(options->out);
    Output output = output_open(options->out, "runs.csv");
    write_header(output.stream, &old);
    for (int row = 0; row < old.rows; row++)
        write_row(output.stream, &old, row);
    output_commit(&output);
    copy_environment(path, options->out);
    csv_free(&old);
    report_on(options->out);
    return EXIT_SUCCESS;
}
