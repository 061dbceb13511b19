/* The table of claims, and the summary that opens the report. The summary is read off the table's
 * rows, so the two cannot disagree. */
#include "report/claims.h"

#include <string.h>

enum { CLAIM, PAPER, OURS, VERDICT, COLUMNS };

static const char *cell(const Table *table, int row, int column) {
    return table->cells[row * COLUMNS + column];
}

static int count_verdicts(const Table *table, int first, int end, const char *verdict) {
    int count = 0;
    for (int row = first; row < end; row++)
        count += strcmp(cell(table, row, VERDICT), verdict) == 0;
    return count;
}

static void write_tally(FILE *stream, const Table *table, int first, int end) {
    static const char *const wordings[][3] = {
        {"holds", "holds", "hold"},
        {"holds where measured", "holds where measured", "hold where measured"},
        {"does not hold", "does not hold", "do not hold"},
        {"not run", "was not run", "were not run"},
    };
    int listed = 0;
    for (int k = 0; k < LENGTH(wordings); k++) {
        const int count = count_verdicts(table, first, end, wordings[k][0]);
        if (count > 0)
            fprintf(stream, "%s%d %s", listed++ ? ", " : "", count, wordings[k][1 + (count > 1)]);
    }
}

static void quote_claim(FILE *stream, const Table *table, int row, const char *opening) {
    char *text = format_text("%s%s (the paper: %s; ours: %s)", opening, cell(table, row, CLAIM),
                             cell(table, row, PAPER), cell(table, row, OURS));
    write_markdown_text(stream, text);
    free(text);
}

/* A topic quotes each claim that fails, or else its first that was judged. */
static void write_topic(FILE *stream, const Table *table, const char *title, int first, int end) {
    fprintf(stream, "- **%s: ", title);
    write_tally(stream, table, first, end);
    fputs(".**", stream);
    int quoted = 0;
    for (int row = first; row < end; row++)
        if (count_verdicts(table, row, row + 1, "does not hold"))
            quote_claim(stream, table, row,
                        quoted++ ? ". Nor does this: " : " This does not hold: ");
    for (int row = first; row < end && !quoted; row++)
        if (!count_verdicts(table, row, row + 1, "not run")) {
            quote_claim(stream, table, row, " ");
            quoted++;
        }
    fputs(quoted ? ".\n" : "\n", stream);
}

static void write_sources(FILE *stream, const Results *results, const Table *table) {
    int stored = 0;
    for (int row = 1; row < table->count / COLUMNS; row++)
        stored += strstr(cell(table, row, OURS), "stored") != NULL;
    int spectra = 0;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));)
        spectra += results_truth_source(results, problem) == TRUTH_STORED;
    if (stored + spectra == 0 && !results->are_added_stored)
        fputs("- **Every number is from this run.**\n", stream);
    else
        fprintf(stream,
                "- **Some numbers are from `results/reference`**, and are marked as stored: %d of "
                "the dense spectra, %sand data behind %d of the verdicts. `FULL=1` computes all.\n",
                spectra, results->are_added_stored ? "our added experiments, " : "", stored);
}

void write_claims(const Results *results, const char *folder) {
    Table table = table_start("pppl", "Claim;The paper;Ours;Verdict");
    int starts[TOPIC_COUNT + 1] = {1};
    for (int k = 0; k < TOPIC_COUNT; k++) {
        TOPICS[k].judge(&table, results);
        starts[k + 1] = table.count / COLUMNS;
    }
    int problems = 0;
    for (const Problem *problem = NULL; (problem = results_next_published(results, problem));)
        problems++;
    Output output = output_open(folder, "summary.md");
    fprintf(output.stream, "- **Of %d claims, ", starts[TOPIC_COUNT] - 1);
    write_tally(output.stream, &table, 1, starts[TOPIC_COUNT]);
    fprintf(output.stream, ".** They are judged on %d of the paper's %d problems.\n", problems,
            problems + results_count_left_out(results));
    for (int k = 0; k < TOPIC_COUNT; k++)
        write_topic(output.stream, &table, TOPICS[k].title, starts[k], starts[k + 1]);
    write_sources(output.stream, results, &table);
    output_commit(&output);
    table_finish(&table, folder, "claims");
}
