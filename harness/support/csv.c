#include "support/csv.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static int count_character(const char *text, size_t length, char wanted) {
    int count = 0;
    for (size_t k = 0; k < length; k++)
        count += text[k] == wanted;
    return count;
}

Csv csv_read(const char *folder, const char *name) {
    Csv csv = {.path = format_text("%s/%s", folder, name)};
    if (access(csv.path, F_OK) != 0)
        return csv;
    csv.text = read_text(csv.path);
    csv.columns = 1 + count_character(csv.text, strcspn(csv.text, "\n"), ',');
    const int64_t lines = 1 + count_character(csv.text, strlen(csv.text), '\n');
    csv.cells = must_allocate(lines * csv.columns, sizeof *csv.cells);
    char **next = csv.cells;
    char *rest = NULL;
    csv.rows = -1;
    for (char *line = strtok_r(csv.text, "\r\n", &rest); line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        if (++csv.rows >= lines || 1 + count_character(line, strlen(line), ',') != csv.columns)
            die("%s: line %d does not have the header's %d fields", csv.path, csv.rows + 1,
                csv.columns);
        while (line)
            *next++ = strsep(&line, ",");
    }
    if (csv.rows < 0)
        die("%s: the file is empty", csv.path);
    return csv;
}

void csv_free(Csv *csv) {
    free(csv->path);
    free(csv->text);
    free(csv->cells);
}

int csv_next(const Csv *csv, int row, Where where) {
    while (++row < csv->rows) {
        bool matches = true;
        for (int k = 0; k < LENGTH(where.is) && where.is[k].column && matches; k++)
            matches = csv_is(csv, row, where.is[k].column, where.is[k].value);
        if (matches)
            return row;
    }
    return -1;
}

void csv_keep(Csv *csv, bool (*keeps)(const Csv *csv, int row, const void *context),
              const void *context) {
    int64_t kept = 0;
    for (int row = 0; row < csv->rows; row++)
        if (keeps(csv, row, context))
            memmove(csv->cells + ++kept * csv->columns,
                    csv->cells + (int64_t)(row + 1) * csv->columns,
                    (size_t)csv->columns * sizeof *csv->cells);
    csv->rows = (int)kept;
}

static int find_column(const Csv *csv, const char *column) {
    for (int k = 0; k < csv->columns; k++)
        if (strcmp(csv->cells[k], column) == 0)
            return k;
    return -1;
}

bool csv_has_column(const Csv *csv, const char *column) {
    return find_column(csv, column) >= 0;
}

const char *csv_text(const Csv *csv, int row, const char *column) {
    if (row < 0)
        return "";
    const int index = find_column(csv, column);
    if (index < 0)
        die("%s: there is no column '%s'", csv->path, column);
    return csv->cells[(int64_t)(row + 1) * csv->columns + index];
}

double csv_number(const Csv *csv, int row, const char *column) {
    const char *text = csv_text(csv, row, column);
    return *text ? parse_number(text, csv->path) : NAN;
}

bool csv_is(const Csv *csv, int row, const char *column, const char *value) {
    return strcmp(csv_text(csv, row, column), value) == 0;
}

void csv_put(FILE *stream, double value) {
    if (isnan(value))
        fputc(',', stream);
    else
        fprintf(stream, ",%.6g", value);
}
