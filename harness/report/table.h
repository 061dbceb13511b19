/* A table of plain text, written as Markdown and as LaTeX. */
#ifndef HARNESS_TABLE_H
#define HARNESS_TABLE_H

#include "support/support.h"

enum { TABLE_CELL_SIZE = 400 };

typedef struct {
    char *alignment; /* for each column: l, r, or p for a paragraph */
    int count;       /* cells so far; the first row is the header */
    char **cells;
} Table;

/* `header` has its cells separated by semicolons. */
Table table_start(const char *alignment, const char *header);

void table_text(Table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A dash for NaN. */
void table_number(Table *table, const char *format, double value);

/* Three significant digits, without an exponent. */
void table_rounded(Table *table, const char *prefix, double value, const char *suffix);

/* Writes NAME.md and NAME.tex, and frees the table. */
void table_finish(Table *table, const char *folder, const char *name);

void write_markdown_text(FILE *stream, const char *text);

#endif
