/* Which field of a triplet is which. */
#include "files/table_formats.h"

static bool is_taken(const int at[ROLES], int position) {
    for (Role role = ROW; role < ROLES; role++)
        if (at[role] == position)
            return true;
    return false;
}

/* The roles that have no name take the positions that are left, in the usual order. */
static void fill_roles(int at[ROLES], int first, int columns) {
    for (Role role = ROW; (int)role < columns; role++)
        for (int position = first; at[role] < 0; position++)
            if (!is_taken(at, position))
                at[role] = position;
}

static bool is_usual_order(const int at[ROLES], int first, int columns) {
    for (Role role = ROW; (int)role < columns; role++)
        if (at[role] != first + (int)role)
            return false;
    return true;
}

/* A line that could not be cut into names may still speak of the columns. */
static bool check_words(const PreambleLine *line, const Place *place, int columns,
                        rfeast_error *error) {
    const char *row = words_find_role(line->text, ROW);
    const char *column = words_find_role(line->text, COLUMN);
    const char *real = words_find_role(line->text, REAL_PART);
    const char *imaginary = words_find_role(line->text, IMAGINARY_PART);
    if (row && column && column < row && !words_tell_of_sorting(line->text))
        return FAIL_AT(place, error,
                       "this line names the column before the row, but not each field in turn; "
                       "replace it with a header such as col,row,value or row,col,value");
    if (columns == ROLES && real && imaginary && imaginary < real)
        return FAIL_AT(place, error,
                       "this line names the imaginary part before the real one, but not each field "
                       "in turn; replace it with a header such as row,col,imag,real");
    return true;
}

static bool check_unread_lines(const Table *table, const Preamble *preamble, int columns,
                               const StoredMatrix *stored, rfeast_error *error) {
    const bool is_pair = table_peek(table, 0)->items[columns - 1].enclosed == 2;
    Place place = table->at.place;
    Place silent_on_values = {0};
    bool has_imaginary = false;
    for (int k = 0; k < preamble->count; k++) {
        const PreambleLine *line = &preamble->lines[k];
        place.line = line->number;
        if (!check_words(line, &place, columns, error))
            return false;
        has_imaginary |= words_find_role(line->text, IMAGINARY_PART) != NULL;
        if (!words_find_role(line->text, ROW) || !words_find_role(line->text, COLUMN))
            continue;
        /* "# row col value" may well stand above a complex value's two parts. */
        if (silent_on_values.line == 0 || !line->is_comment)
            silent_on_values = place;
        if (columns == ROLES && !is_pair && !has_imaginary &&
            (!line->is_comment || words_count(line->text) > TRIPLET_FIELDS) &&
            !words_are_prose(line->text))
            return FAIL_AT(&place, error,
                           "the lines have two values, but the header names no imaginary part; "
                           "call it imag, or save one matrix in each file");
    }
    if (columns == ROLES && !is_pair && !has_imaginary && silent_on_values.line > 0)
        stored_warn(stored, &silent_on_values,
                    "the lines have a field more than this names, which is taken as the imaginary "
                    "part; a header such as row,col,real,imag confirms it");
    return true;
}

static bool check_values(const Header *header, int at[ROLES], int columns, rfeast_error *error) {
    const Field *names = header->names.items;
    if (columns < ROLES)
        return true;
    const char *real = names[at[REAL_PART]].text;
    const char *imaginary = names[at[IMAGINARY_PART]].text;
    if (names_are_parts(imaginary, real) && header->at[IMAGINARY_PART] < 0) {
        const int position = at[REAL_PART];
        at[REAL_PART] = at[IMAGINARY_PART];
        at[IMAGINARY_PART] = position;
        return true;
    }
    const bool is_marked = header->at[IMAGINARY_PART] >= 0 || names_are_parts(real, imaginary);
    return is_marked ||
           FAIL_AT(&header->place, error,
                   "the header has two values, '%.40s' and '%.40s', and names no imaginary part; "
                   "call it imag, or save one matrix in each file",
                   real, imaginary);
}

/* `at` counts as the names do. */
static bool roles_by_names(const Header *header, int at[ROLES], rfeast_error *error) {
    const int columns = header->names.count - header->first_name;
    for (Role role = ROW; role < ROLES; role++)
        at[role] = header->at[role];
    if (columns < ROLES && at[IMAGINARY_PART] >= 0)
        return FAIL_AT(&header->place, error,
                       "the header names an imaginary part, '%.40s', and no real part; save both "
                       "in one file",
                       header->names.items[at[IMAGINARY_PART]].text);
    fill_roles(at, header->first_name, columns);
    const Field *names = header->names.items;
    if (!header_names_indices(header) &&
        ((header->is_loose && !is_usual_order(at, header->first_name, columns)) ||
         names_count_down(names[at[ROW]].text, names[at[COLUMN]].text)))
        return FAIL_AT(&header->place, error,
                       "if this line is a header, it does not say which field is the row and which "
                       "the column; name them row and col, or remove the line");
    return check_values(header, at, columns, error);
}

bool triplet_layout_choose(TripletLayout *layout, const Table *table, const Header *header,
                           const Preamble *preamble, const StoredMatrix *stored,
                           rfeast_error *error) {
    const int fields = table_peek(table, 0)->count;
    const int columns = fields - header->labels;
    const int named = header->names.count - header->first_name;
    *layout = (TripletLayout){fields, {-1, -1, -1, -1}};
    if (columns > ROLES || columns < TRIPLET_FIELDS || (named > 0 && named < TRIPLET_FIELDS))
        return FAIL_AT(&header->place, error,
                       "the header names a row and a column, and %d values; save one matrix in "
                       "each file, with one value or with real and imag",
                       columns - 2);
    if (named == 0 || fields_are_serial(&header->names, header->first_name)) {
        fill_roles(layout->at, header->labels, columns);
        return check_unread_lines(table, preamble, columns, stored, error);
    }
    if (!roles_by_names(header, layout->at, error))
        return false;
    for (Role role = ROW; (int)role < named; role++)
        layout->at[role] += header->labels - header->first_name;
    if (named < columns) /* one name stands for a pair such as (1.5,-2) */
        layout->at[IMAGINARY_PART] = fields - 1;
    return header_names_indices(header) ||
           check_unread_lines(table, preamble, min_int(named, TRIPLET_FIELDS), stored, error);
}
