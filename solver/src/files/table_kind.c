/* Whether a table without a banner is dense, or holds triplets. */
#include "files/formats.h"
#include "files/table_formats.h"

#include <string.h>

/* As many columns as a triplet has, with a real value or with two parts. */
static bool has_triplets_width(int columns) {
    return columns == TRIPLET_FIELDS || columns == ROLES;
}

/* A complex table writes its indices as in 2+0i. */
static bool could_be_index(const char *field) {
    char *stop = NULL;
    const double value = strtod(field, &stop);
    return stop > field && value >= 0 && value == floor(value) && strchr("+-", *stop) &&
           strtod(stop, NULL) == 0;
}

/* How many of the first two fields in the lines ahead are no indices. */
static int count_false_indices(const Table *table, int labels) {
    int count = 0;
    for (int k = 0; table_peek(table, k); k++) {
        const Fields *line = table_peek(table, k);
        for (int at = labels; at < min_int(line->count, labels + 2); at++)
            count += !could_be_index(line->items[at].text);
    }
    return count;
}

/* Whether the lines make a square, perhaps beside an edge of numbers that label it. */
static bool could_be_square(const Table *table, const Header *header, int columns) {
    const Fields *top = table_peek(table, 0);
    const int lines = table_lines_left(table);
    if (lines == columns + 1)
        return header->names.count == 0 && fields_are_serial(top, 0);
    if (lines == columns - 1)
        return !header->labels && first_column_counts_up(table) &&
               (header->names.count > 0 || field_equals(top->items[0].text, 0));
    return lines == columns;
}

static bool rows_have_columns_names(const Table *table, const Header *header, int columns) {
    if (!header->labels || header->names.count - header->first_name != columns)
        return false;
    for (int k = 0; k < columns; k++) {
        const char *label = table_peek(table, k) ? table_peek(table, k)->items[0].text : "";
        if (strcmp(label, header->names.items[header->first_name + k].text) != 0)
            return false;
    }
    return true;
}

/* Of the last `columns` lines, which must be held. */
static bool is_symmetric_square(const Table *table, const Header *header, int columns) {
    const int first = table_lines_left(table) - columns;
    for (int k = 0; k < columns * columns && first >= 0; k++) {
        const int i = k / columns;
        const int j = k % columns;
        const Fields *lines[] = {table_peek(table, first + i), table_peek(table, first + j)};
        if (min_int(lines[0]->count, lines[1]->count) < header->labels + columns ||
            !field_equals(lines[0]->items[header->labels + j].text,
                          strtod(lines[1]->items[header->labels + i].text, NULL)))
            return false;
    }
    return first >= 0;
}

/* Three or four columns, and no name for the indices. */
static bool choose_narrow(const Table *table, const Header *header, int columns,
                          const StoredMatrix *stored, bool *is_dense, rfeast_error *error) {
    const bool is_serial = fields_are_serial(&header->names, header->first_name);
    const int false_indices = count_false_indices(table, header->labels);
    const bool has_value_name = header->at[REAL_PART] >= 0 || header->at[IMAGINARY_PART] >= 0;
    *is_dense = false;
    if (has_value_name || !could_be_square(table, header, columns))
        return true;
    *is_dense = false_indices > 0 || (rows_have_columns_names(table, header, columns) &&
                                      !field_is_numeric(table_peek(table, 0)->items[0].text));
    if (false_indices == 1 && header->names.count == 0)
        stored_warn(stored, &(Place){header->place.name, 0},
                    "taken as a dense table; if the lines are triplets, one index is damaged");
    const bool has_names = table_lines_left(table) == columns && header->names.count > 0;
    const bool may_be_frame =
        (has_names && (is_serial || header->labels)) || is_symmetric_square(table, header, columns);
    if (!*is_dense && !may_be_frame && has_names)
        stored_warn(
            stored, &header->place,
            "taken as triplets; if this is a dense table, save it as .npy or Matrix Market");
    return *is_dense || !may_be_frame ||
           FAIL_AT(&header->place, error,
                   "this may be a dense table of order %d, or triplets; name the columns row, col "
                   "and value if they are triplets, and else save it as .npy or Matrix Market",
                   columns);
}

static bool choose_kind(const Table *table, const Header *header, const StoredMatrix *stored,
                        bool *is_dense, rfeast_error *error) {
    const int columns = table_peek(table, 0)->count - header->labels;
    *is_dense = !has_triplets_width(columns);
    if (header_names_indices(header)) {
        /* In a wide table, i and j may be two letters of the alphabet. */
        const char *row = header->names.items[header->at[ROW]].text;
        *is_dense &= strlen(row) == 1;
        return true;
    }
    if (!*is_dense)
        return choose_narrow(table, header, columns, stored, is_dense, error);
    const bool could_be_pairs = columns == 2 && !header->labels &&
                                !fields_are_serial(&header->names, 0) &&
                                count_false_indices(table, 0) == 0;
    return (columns > 1 && !could_be_pairs) ||
           TEXT_FAIL(&table->at, error,
                     "no %%%%MatrixMarket banner, no Harwell-Boeing header, and not the 3 or 4 "
                     "numbers of a triplet: row, column, value and perhaps an imaginary part");
}

/* A full matrix of Octave's that is not square may be a table of triplets. */
static bool read_octaves(Table *table, const Header *header, const Preamble *preamble,
                         StoredMatrix *stored, rfeast_error *error) {
    const char *type = preamble->type;
    const bool is_sparse = strstr(type, "sparse") != NULL;
    const bool is_diagonal = strstr(type, "diagonal") != NULL;
    const bool is_table = !is_sparse && !is_diagonal && preamble->rows != preamble->columns &&
                          preamble->columns <= ROLES && has_triplets_width((int)preamble->columns);
    if (!is_table && !stored_set_size(stored, &header->place, preamble->rows, preamble->columns,
                                      preamble->entries < 0 ? 0 : preamble->entries, error))
        return false;
    if (is_diagonal)
        return diagonal_table_read(table, stored, error);
    if (!is_sparse && !is_table)
        return dense_table_read(table, header, preamble->rows, stored, error);
    return (has_triplets_width(table_peek(table, 0)->count) ||
            TEXT_FAIL(&table->at, error, "expected a row, a column and a value")) &&
           triplets_read(table, header, preamble, stored, error);
}

static bool read_kind(Table *table, const Header *header, const Preamble *preamble,
                      StoredMatrix *stored, rfeast_error *error) {
    bool is_dense = false;
    if (preamble_is_octaves(preamble))
        return read_octaves(table, header, preamble, stored, error);
    return choose_kind(table, header, stored, &is_dense, error) &&
           (is_dense ? dense_table_read(table, header, 0, stored, error)
                     : triplets_read(table, header, preamble, stored, error));
}

bool table_read(TextFile *file, const Preamble *preamble, StoredMatrix *stored,
                rfeast_error *error) {
    Table table;
    Header header = {0};
    const bool ok = table_open(&table, file, error) &&
                    (table.held > 0 || TEXT_FAIL(file, error, "expected a line of numbers")) &&
                    header_find(&header, &table, preamble, error) &&
                    read_kind(&table, &header, preamble, stored, error);
    header_free(&header);
    table_close(&table);
    return ok;
}
