/* A table that holds every entry, with a line for each row. */
#include "files/table_formats.h"

#include <string.h>

typedef struct {
    int width; /* the values on each line */
    int rows;
    int64_t first_line;
    bool is_first_row_serial, is_first_column_serial;
    double first_value;
    int known_labels;  /* those that are also the name of a column */
    Place moved_label; /* the first of them that stands in another place than that name */
} Progress;

static int count_values(const Fields *fields, int labels) {
    int count = fields->count - labels;
    for (int k = labels + 1; k < fields->count; k++)
        count -= fields->items[k].enclosed == 2;
    return count;
}

static void note_label(const Table *table, const Header *header, const char *label,
                       Progress *progress) {
    const Field *names = header->names.items;
    const int own = header->first_name + progress->rows;
    if (own < header->names.count && strcmp(names[own].text, label) == 0) {
        progress->known_labels++;
        return;
    }
    for (int k = header->first_name; k < header->names.count; k++)
        if (strcmp(names[k].text, label) == 0) {
            progress->known_labels++;
            if (progress->moved_label.line == 0)
                progress->moved_label = table->at.place;
            return;
        }
}

/* Reads the value that starts at field *k, and moves past it. */
static bool next_value(const Table *table, const Fields *fields, int *k, double complex *value,
                       rfeast_error *error) {
    const Field *field = &fields->items[(*k)++];
    if (*k == fields->count || field[1].enclosed != 2)
        return table_parse_value(table, field, value, error);
    ++*k;
    return table_parse_parts(table, field, field + 1, value, error);
}

static bool add_row(const Table *table, const Fields *fields, int labels, Progress *progress,
                    StoredMatrix *stored, rfeast_error *error) {
    const int count = count_values(fields, labels);
    if (count != progress->width)
        return TEXT_FAIL(&table->at, error,
                         "expected %d numbers as on line %lld, found %d; an empty cell needs a 0",
                         progress->width, (long long)progress->first_line, count);
    for (int k = labels, column = 0; k < fields->count; column++) {
        double complex value = 0;
        if (!next_value(table, fields, &k, &value, error) ||
            !stored_add(stored, &table->at.place, progress->rows, column, value, error))
            return false;
        if (column == 0 && progress->rows == 0)
            progress->first_value = creal(value);
        if (column == 0)
            progress->is_first_column_serial &= value == progress->first_value + progress->rows;
    }
    progress->rows++;
    return true;
}

static void drop_edge(EntryList *entries, int rows, int columns) {
    int64_t kept = 0;
    for (int64_t k = 0; k < entries->count; k++) {
        const Entry entry = entries->items[k];
        if (entry.row >= rows && entry.column >= columns)
            entries->items[kept++] = (Entry){entry.row - rows, entry.column - columns, entry.value};
    }
    entries->count = kept;
}

/* Numbers that count up along one edge, and make the table one too long there, are labels. */
static bool finish(const Progress *progress, const Header *header, int64_t order,
                   StoredMatrix *stored, rfeast_error *error) {
    const Place whole = {header->place.name, 0};
    const bool has_names = header->names.count > 0;
    const int top = order == 0 && !has_names && progress->is_first_row_serial &&
                    progress->rows == progress->width + 1;
    const int left = order == 0 && !header->labels && progress->is_first_column_serial &&
                     (progress->first_value == 0 || progress->first_value == 1) &&
                     progress->rows > 1 && progress->width == progress->rows + 1;
    const int n = progress->width - left;
    if (order > 0 && (progress->rows != order || n != order))
        return FAIL_AT(&whole, error,
                       "the header states order %lld, but %d lines of %d numbers follow; the file "
                       "is damaged or truncated",
                       (long long)order, progress->rows, n);
    if (progress->rows - top != n)
        return FAIL_AT(&whole, error,
                       "no %%%%MatrixMarket banner and no Harwell-Boeing header; lines of %d "
                       "numbers are not the 3 or 4 numbers of a triplet, and as a dense table %s%d "
                       "by %d is not square",
                       n, progress->rows > n + 1 ? "at least " : "", progress->rows, n);
    if (progress->known_labels == n && progress->moved_label.line > 0)
        return FAIL_AT(&progress->moved_label, error,
                       "the rows have the columns' names in another order; sort both alike");
    if (left && !has_names)
        stored_warn(stored, &whole,
                    "the first column counts up, and is taken as the labels of the rows; if it "
                    "holds entries, the last row is missing");
    drop_edge(&stored->entries, top, left);
    return stored_set_size(stored, &whole, n, n, (int64_t)n * n, error);
}

bool dense_table_read(Table *table, const Header *header, int64_t order, StoredMatrix *stored,
                      rfeast_error *error) {
    const Fields *fields = NULL;
    if (!table_next(table, &fields, error))
        return false;
    Progress progress = {.width = count_values(fields, header->labels),
                         .first_line = table->at.place.line,
                         .is_first_row_serial = fields_are_serial(fields, 0),
                         .is_first_column_serial = true};
    if (!stored_set_size(stored, &table->at.place, progress.width, progress.width,
                         (int64_t)progress.width * progress.width, error))
        return false;
    while (fields && progress.rows <= progress.width + 1) {
        if (header->labels)
            note_label(table, header, fields->items[0].text, &progress);
        if (!add_row(table, fields, header->labels, &progress, stored, error) ||
            !table_next(table, &fields, error))
            return false;
    }
    return finish(&progress, header, order, stored, error);
}

bool diagonal_table_read(Table *table, StoredMatrix *stored, rfeast_error *error) {
    for (int row = 0;; row++) {
        const Fields *fields = NULL;
        double complex value = 0;
        int k = 0;
        if (!table_next(table, &fields, error))
            return false;
        if (!fields && row == stored->n)
            return true;
        if (!fields || row == stored->n || count_values(fields, 0) != 1)
            return TEXT_FAIL(&table->at, error,
                             "the header states %d lines of one number; the file is damaged or "
                             "truncated",
                             stored->n);
        if (!next_value(table, fields, &k, &value, error) ||
            !stored_add(stored, &table->at.place, row, row, value, error))
            return false;
    }
}
