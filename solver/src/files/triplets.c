/* Bare triplets: a row, a column and a value on each line, with no sizes stated. So little is
 * declared that many other tables would pass for one, and most of this file turns those away. */
#include "files/table_formats.h"

#include <stdio.h>
#include <string.h>

enum { KEPT_LABEL_BYTES = 64 };

typedef struct {
    TripletLayout layout;
    int64_t count;
    int largest[2];   /* row and column index */
    Place zero_index; /* the first; line 0 if there is none */
    Entry first;
    Place first_place;
    int first_label; /* 0 or 1 */
    char first_word[KEPT_LABEL_BYTES];
    bool does_first_field_count_up, do_first_two_fields_match; /* on every line */
} Tally;

/* MATLAB's dlmwrite keeps five digits unless told otherwise, so 123456 becomes 1.2346e+05. */
static bool is_rounded(const char *field) {
    const char *point = strchr(field, '.');
    const char *exponent = strpbrk(field, "eE");
    return point && exponent && exponent > point &&
           strtol(exponent + 1, NULL, 10) > exponent - point - 1;
}

/* In a complex table the indices are written as complex numbers too. */
static bool parse_index(const TextFile *file, char *field, const char *what, int *index,
                        rfeast_error *error) {
    double sign = 1;
    int64_t value = 0;
    const char *imaginary = field_cut_imaginary(field, &sign);
    if (imaginary && strtod(imaginary, NULL) != 0)
        return TEXT_FAIL(file, error, "the %s has an imaginary part", what);
    if (!text_parse_integer(file, field, what, &value, error))
        return false;
    if (value < 0 || value > ORDER_LIMIT)
        return TEXT_FAIL(file, error, "%s %lld is out of range: an index runs from 0 or 1 to %d",
                         what, (long long)value, ORDER_LIMIT);
    *index = (int)value;
    return !is_rounded(field) ||
           TEXT_FAIL(file, error,
                     "the %s '%.40s' has lost its last digits; save the file with more digits",
                     what, field);
}

static bool parse_entry(const Table *table, const TripletLayout *layout, const Fields *fields,
                        Entry *entry, rfeast_error *error) {
    const Field *field = fields->items;
    const int *at = layout->at;
    return parse_index(&table->at, field[at[ROW]].text, "row", &entry->row, error) &&
           parse_index(&table->at, field[at[COLUMN]].text, "column", &entry->column, error) &&
           (at[IMAGINARY_PART] < 0
                ? table_parse_value(table, &field[at[REAL_PART]], &entry->value, error)
                : table_parse_parts(table, &field[at[REAL_PART]], &field[at[IMAGINARY_PART]],
                                    &entry->value, error));
}

static void note_first_field(const Fields *fields, Tally *tally) {
    const char *first = fields->items[0].text;
    if (tally->count == 0)
        tally->first_label = field_equals(first, 1);
    tally->does_first_field_count_up =
        tally->does_first_field_count_up &&
        field_equals(first, (double)(tally->first_label + tally->count));
    tally->do_first_two_fields_match =
        tally->do_first_two_fields_match && strcmp(first, fields->items[1].text) == 0;
}

/* In a long table of several matrices, a word that comes again says to which a line belongs. */
static bool check_label(const Table *table, const Fields *fields, Tally *tally,
                        rfeast_error *error) {
    const char *label = fields->items[0].text;
    if (tally->count == 0 && !field_is_numeric(label))
        snprintf(tally->first_word, sizeof tally->first_word, "%s", label);
    return tally->count == 0 || !*tally->first_word || strcmp(label, tally->first_word) != 0 ||
           TEXT_FAIL(&table->at, error,
                     "'%.40s' starts several lines, so it may name one of several matrices; save "
                     "one matrix in each file, without that column",
                     label);
}

static bool add_line(const Table *table, const Fields *fields, Tally *tally, StoredMatrix *stored,
                     rfeast_error *error) {
    const Place *place = &table->at.place;
    Entry entry;
    if (tally->count == 0)
        tally->first_place = *place;
    if (fields->count != tally->layout.fields)
        return FAIL_AT(place, error, "expected %d numbers as on line %lld, found %d%s",
                       tally->layout.fields, (long long)tally->first_place.line, fields->count,
                       tally->count == 1 ? "; if that line gives the sizes, the file has no "
                                           "%%MatrixMarket banner and needs one"
                                         : "");
    note_first_field(fields, tally);
    if (!check_label(table, fields, tally, error) ||
        !parse_entry(table, &tally->layout, fields, &entry, error))
        return false;
    if (tally->count == RFEAST_MAX_ENTRIES)
        return FAIL_AT(place, error, "too many entries: the limit is %d", RFEAST_MAX_ENTRIES);
    if (tally->count++ == 0)
        tally->first = entry;
    if (tally->zero_index.line == 0 && (entry.row == 0 || entry.column == 0))
        tally->zero_index = *place;
    tally->largest[0] = max_int(tally->largest[0], entry.row);
    tally->largest[1] = max_int(tally->largest[1], entry.column);
    return entry.value == 0 || stored_append(stored, place, &stored->entries, entry, error);
}

/* Without its banner, Matrix Market's size line would be a large entry in the last corner. */
static bool check_first_line(const Tally *tally, const StoredMatrix *stored, rfeast_error *error) {
    const Entry first = tally->first;
    const double claimed = creal(first.value);
    const double others = (double)(tally->count - 1);
    const bool could_be_sizes = others > 0 && tally->layout.fields == 3 &&
                                first.row == tally->largest[0] &&
                                first.column == tally->largest[1] && first.value == floor(claimed);
    if (could_be_sizes && claimed == others)
        return FAIL_AT(&tally->first_place, error,
                       "this looks like a size line, but there is no %%%%MatrixMarket banner; add "
                       "one, or if the line is an entry, move it to the end");
    if (could_be_sizes && claimed > others)
        stored_warn(stored, &tally->first_place,
                    "taken as an entry; if it gives the sizes, the file is truncated");
    /* pandas names columns that have no names by their numbers. */
    if (first.row == 0 && first.column == 1 && claimed == 2)
        stored_warn(stored, &tally->first_place,
                    "0, 1, 2 is taken as an entry; if it is a header, remove it");
    return true;
}

/* A data frame's index beside a real triplet has the four fields of a complex one. */
static bool check_labels(const Tally *tally, const Header *header, const StoredMatrix *stored,
                         rfeast_error *error) {
    const bool look_like_labels =
        tally->does_first_field_count_up && !tally->do_first_two_fields_match;
    if (header->are_labels_guessed && !look_like_labels)
        return FAIL_AT(&header->place, error,
                       "the lines have a field more than the header has names; if it is an "
                       "imaginary part, call it imag, and if it labels the rows, leave it out");
    if (header->names.count == 0 && !header->labels && tally->layout.fields == ROLES &&
        look_like_labels && tally->count >= LINES_AHEAD)
        stored_warn(stored, &tally->first_place,
                    "the first field counts the lines, and is taken as the row of a complex entry; "
                    "if it is a data frame's index, save the table with its header");
    return true;
}

static bool check_octaves_count(const Tally *tally, const Preamble *preamble, bool is_sparse,
                                rfeast_error *error) {
    const int64_t stated = is_sparse ? preamble->entries : preamble->rows;
    return stated < 0 || stated == tally->count ||
           FAIL_AT(&(Place){tally->first_place.name, 0}, error,
                   "the header states %lld entries, but %lld follow; the file is damaged or "
                   "truncated",
                   (long long)stated, (long long)tally->count);
}

/* `order` is what the lines above the table state, or 0. */
static bool set_order(const Tally *tally, int base, int64_t order, bool is_binding,
                      StoredMatrix *stored, rfeast_error *error) {
    const Place whole = {tally->first_place.name, 0};
    const long long rows = tally->largest[0] + 1 - base;
    const long long columns = tally->largest[1] + 1 - base;
    const long long spanned = rows > columns ? rows : columns;
    const long long last = spanned - 1 + base;
    if (order >= spanned)
        return stored_set_size(stored, &whole, order, order, tally->count, error);
    if (is_binding)
        return FAIL_AT(&whole, error, "index %lld is out of range: the header states order %lld",
                       last, (long long)order);
    if (order > 0)
        stored_warn(stored, &whole,
                    "the header's size of %lld is passed over: the entries span %lld",
                    (long long)order, spanned);
    else if (rows != columns)
        stored_warn(stored, &whole,
                    "the entries span %lld rows and %lld columns, and the order is taken as %lld; "
                    "a last line '%lld %lld 0' confirms it",
                    rows, columns, spanned, last, last);
    return stored_set_size(stored, &whole, spanned, spanned, tally->count, error);
}

static bool finish(const Tally *tally, const Header *header, const Preamble *preamble,
                   StoredMatrix *stored, rfeast_error *error) {
    const bool is_octaves = preamble_is_octaves(preamble);
    const bool is_sparse = is_octaves && strstr(preamble->type, "sparse");
    const bool is_from_zero = preamble->has_base[0] && !preamble->has_base[1] && !is_sparse;
    const bool is_from_one = (preamble->has_base[1] && !preamble->has_base[0]) || is_sparse;
    const int base = !is_from_zero && tally->zero_index.line == 0;
    if (is_from_one && base == 0)
        return FAIL_AT(&tally->zero_index, error,
                       "an index is 0, but by the header they start at 1");
    if (base == 1 && preamble->mentions_base_zero && !is_from_one)
        stored_warn(stored, &(Place){tally->first_place.name, 0},
                    "a line above speaks of counting from 0, but no index is 0, so they are taken "
                    "from 1; a comment '# 0-based' or '# 1-based' settles it");
    if ((is_octaves && !check_octaves_count(tally, preamble, is_sparse, error)) ||
        (!is_octaves && (!check_first_line(tally, stored, error) ||
                         !check_labels(tally, header, stored, error))) ||
        !set_order(tally, base, is_sparse ? preamble->rows : preamble->order, is_sparse, stored,
                   error))
        return false;
    for (int64_t k = 0; k < stored->entries.count; k++) {
        stored->entries.items[k].row -= base;
        stored->entries.items[k].column -= base;
    }
    return true;
}

bool triplets_read(Table *table, const Header *header, const Preamble *preamble,
                   StoredMatrix *stored, rfeast_error *error) {
    Tally tally = {.does_first_field_count_up = true, .do_first_two_fields_match = true};
    const Fields *fields = NULL;
    bool ok = triplet_layout_choose(&tally.layout, table, header, preamble, stored, error) &&
              table_next(table, &fields, error);
    while (ok && fields)
        ok = add_line(table, fields, &tally, stored, error) && table_next(table, &fields, error);
    return ok && finish(&tally, header, preamble, stored, error);
}
