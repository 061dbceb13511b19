/* The page's lists: every run with its output, and all that the runs were made from. */
#include "study/study.h"
#include "study/text.h"
#include "study/view/page.h"

#include <string.h>

/* The page shows this much of each stream, and of each file. The folder has them whole. */
enum { SHOWN_OUTPUT = 3000, SHOWN_FILE = 100000 };

static void write_file_text(FILE *page, const char *folder, const char *name, size_t most) {
    char *path = format_text("%s/%s", folder, name);
    char *text = text_excerpt(path, most);
    if (*text) {
        fputs("<details>", page);
        write_element(page, "summary", strrchr(path, '/') + 1);
        write_element(page, "pre", text);
        fputs("</details>", page);
    }
    free(text);
    free(path);
}

/* A folder may come from anyone, so its runs.csv cannot bring other files into the page. */
static void write_output(FILE *page, const char *folder, const char *stem) {
    const bool is_a_run = strncmp(stem, "runs/", strlen("runs/")) == 0 && !strstr(stem, "/.");
    fputs("<td>", page);
    for (int k = 0; k < 2 && is_a_run; k++) {
        char *name = format_text("%s.%s", stem, k ? "err" : "out");
        write_file_text(page, folder, name, SHOWN_OUTPUT);
        free(name);
    }
    fputs("</td>", page);
}

static void write_csv(FILE *page, const Csv *csv, const char *id, const char *folder) {
    fprintf(page, "<div class=\"wide\"><table id=\"%s\"><thead><tr>", id);
    for (int column = 0; column < csv->columns; column++)
        write_element(page, "th", csv->cells[column]);
    fputs("</tr></thead><tbody>\n", page);
    for (int row = 0; row < csv->rows; row++) {
        fputs("<tr>", page);
        for (int column = 0; column < csv->columns; column++) {
            const char *text = csv_text(csv, row, csv->cells[column]);
            if (strcmp(csv->cells[column], "output") == 0)
                write_output(page, folder, text);
            else
                write_element(page, "td", text);
        }
        fputs("</tr>\n", page);
    }
    fputs("</tbody></table></div>\n", page);
}

void write_run_list(FILE *page, const Outcomes *outcomes) {
    fputs("<h2>Every run</h2>\n<p><code>seconds</code> is the wall time, and <code>solve_seconds"
          "</code> the solver's own. <label>Show the rows with these words: <input id=\"filter\" "
          "type=\"search\"></label></p>\n",
          page);
    write_csv(page, &outcomes->runs, "runs", outcomes->folder);
}

void write_provenance(FILE *page, const Outcomes *outcomes) {
    fputs("<h2>Solvers, problems and machine</h2>\n", page);
    write_csv(page, &outcomes->solver_list, "solvers", outcomes->folder);
    write_csv(page, &outcomes->problem_list, "problems", outcomes->folder);
    char *path = format_text("%s/environment.txt", outcomes->folder);
    char *machine = text_excerpt(path, SHOWN_FILE);
    write_element(page, "pre", machine);
    free(machine);
    free(path);
    for (int k = 0; k < MANIFEST_COUNT; k++) {
        char *name = format_text("study/%s", MANIFEST_NAMES[k]);
        write_file_text(page, outcomes->folder, name, SHOWN_FILE);
        free(name);
    }
    write_file_text(page, outcomes->folder, "checksums.txt", SHOWN_FILE);
}
