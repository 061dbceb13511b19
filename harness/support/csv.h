/* The harness's own result files, quoted as in RFC 4180. Columns are found by name, so files may
 * gain more. */
#ifndef HARNESS_CSV_H
#define HARNESS_CSV_H

#include "support/support.h"

typedef struct {
    char *path, *text;
    int rows, columns;
    char **cells; /* row by row, after the header */
} Csv;

/* Up to five conditions `column = value`; an unused one is NULL. */
typedef struct {
    struct {
        const char *column, *value;
    } is[5];
} Where;

/* A missing file is an empty table. */
Csv csv_read(const char *folder, const char *name);
void csv_free(Csv *csv);

/* The first row after `row` that matches, or -1. Start from -1. */
int csv_next(const Csv *csv, int row, Where where);

/* Drops the rows that `keeps` refuses. */
void csv_keep(Csv *csv, bool (*keeps)(const Csv *csv, int row, const void *context),
              const void *context);

/* A file from an earlier release lacks the columns that were added since. */
bool csv_has_column(const Csv *csv, const char *column);

/* Row -1 gives "" and NaN, and so does an empty field. */
const char *csv_text(const Csv *csv, int row, const char *column);
double csv_number(const Csv *csv, int row, const char *column);
bool csv_is(const Csv *csv, int row, const char *column, const char *value);

/* Writes ",value", with nothing for NaN. */
void csv_put(FILE *stream, double value);

/* Writes a field, in quotes if it needs them. The caller writes the commas. */
void csv_put_text(FILE *stream, const char *text);

#endif
