#include "support/csv.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* Ends the field at `*cursor` and removes its quotes, in place. Returns what came after it. */
static char take_field(char **cursor) {
    char *to = *cursor;
    char *from = to;
    for (bool is_quoted = false; *from && (is_quoted || !strchr(",\r\n", *from)); from++)
        if (*from != '"')
            *to++ = *from;
        else if (is_quoted && from[1] == '"')
            *to++ = *from++;
        else
            is_quoted = !is_quoted;
    const char end = *from;
    *cursor = from + (end != '\0');
    *to = '\0';
    return end;
}

Csv csv_read(const char *folder, const char *name) {
    Csv csv = {.path = format_text("%s/%s", folder, name)};
    if (access(csv.path, F_OK) != 0)
        return csv;
    csv.text = read_text(csv.path);
    int64_t most_cells = 1;
    for (const char *c = csv.text; *c; c++)
        most_cells += strchr(",\r\n", *c) != NULL;
    csv.cells = must_allocate(most_cells, sizeof *csv.cells);
    char **next = csv.cells;
    csv.rows = -1;
    for (char *cursor = csv.text; *(cursor += strspn(cursor, "\r\n"));) {
        int fields = 0;
        do
            next[fields++] = cursor;
        while (take_field(&cursor) == ',');
        next += fields;
        if (++csv.rows == 0)
            csv.columns = fields;
        if (fields != csv.columns)
            die("%s: line %d does not have the header's %d fields", csv.path, csv.rows + 1,
                csv.columns);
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

void csv_put_text(FILE *stream, const char *text) {
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    fputs(quote, stream);
    for (; *text; text++)
        fprintf(stream, *text == '"' ? "\"%c" : "%c", *text);
    fputs(quote, stream);
}
