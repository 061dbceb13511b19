#include "report/table.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

Table table_start(const char *alignment, const char *header) {
    Table table = {.alignment = format_text("%s", alignment)};
    for (const char *cell = header;; cell += strcspn(cell, ";") + 1) {
        table_text(&table, "%.*s", (int)strcspn(cell, ";"), cell);
        if (!strchr(cell, ';'))
            return table;
    }
}

void table_text(Table *table, const char *format, ...) {
    char cell[TABLE_CELL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cell, sizeof cell, format, arguments);
    va_end(arguments);
    table->cells = must_reallocate(table->cells, table->count + 1, sizeof *table->cells);
    table->cells[table->count++] = format_text("%s", cell);
}

void table_number(Table *table, const char *format, double value) {
    if (isnan(value))
        table_text(table, "-");
    else
        table_text(table, format, value);
}

void table_rounded(Table *table, const char *prefix, double value, const char *suffix) {
    if (!isfinite(value))
        table_text(table, "-");
    else
        table_text(table, "%s%.*f%s", prefix, value > 0 ? (int)fmax(0, 2 - floor(log10(value))) : 0,
                   value, suffix);
}

void write_markdown_text(FILE *stream, const char *text) {
    for (; *text; text++)
        fprintf(stream, strchr("\\`*_|<[]$~&", *text) ? "\\%c" : "%c", *text);
}

static void write_latex_text(FILE *stream, const char *text) {
    static const char specials[] = "\\~^<>|";
    static const char *const names[] = {"backslash", "asciitilde", "asciicircum",
                                        "less",      "greater",    "bar"};
    for (; *text; text++) {
        const char *special = strchr(specials, *text);
        if (special)
            fprintf(stream, "\\text%s{}", names[special - specials]);
        else
            fprintf(stream, strchr("&%$#_{}", *text) ? "\\%c" : "%c", *text);
    }
}

static void write_markdown(FILE *stream, const Table *table, int columns) {
    for (int k = 0; k < table->count; k++) {
        fputs("| ", stream);
        write_markdown_text(stream, table->cells[k]);
        fputs((k + 1) % columns ? " " : " |\n", stream);
        for (int j = 0; k + 1 == columns && j < columns; j++)
            fprintf(stream, "|%s%s", table->alignment[j] == 'r' ? "--:" : "---",
                    j + 1 == columns ? "|\n" : "");
    }
}

static void write_latex(FILE *stream, const Table *table, int columns) {
    /* The paragraph columns share what a column of verdicts and the gaps leave of the line. */
    const double paragraphs_width = 0.72;
    int paragraphs = 0;
    for (const char *kind = table->alignment; *kind; kind++)
        paragraphs += *kind == 'p';
    fputs("\\begin{tabular}{", stream);
    for (const char *kind = table->alignment; *kind; kind++)
        if (*kind == 'p')
            fprintf(stream, "p{%.2f\\linewidth}", paragraphs_width / paragraphs);
        else
            fputc(*kind, stream);
    fputs("}\n\\hline\n", stream);
    for (int k = 0; k < table->count; k++) {
        /* After the \\ that ends a row, LaTeX would take [ or * as its argument. */
        if (k % columns == 0 && *table->cells[k] && strchr("[*", *table->cells[k]))
            fputs("{}", stream);
        write_latex_text(stream, table->cells[k]);
        fputs((k + 1) % columns ? " & " : " \\\\\n", stream);
        if (k + 1 == columns || k + 1 == table->count)
            fputs("\\hline\n", stream);
    }
    fputs("\\end{tabular}\n", stream);
}

void table_finish(Table *table, const char *folder, const char *name) {
    const int columns = (int)strlen(table->alignment);
    if (table->count % columns != 0)
        die("the table %s has an unfinished row", name);
    for (int is_latex = 0; is_latex < 2; is_latex++) {
        char *file = format_text("%s.%s", name, is_latex ? "tex" : "md");
        Output output = output_open(folder, file);
        (is_latex ? write_latex : write_markdown)(output.stream, table, columns);
        output_commit(&output);
        free(file);
    }
    for (int k = 0; k < table->count; k++)
        free(table->cells[k]);
    free(table->cells);
    free(table->alignment);
}
