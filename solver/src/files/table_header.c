#include "files/table_header.h"

#include <string.h>

bool first_column_counts_up(const Table *table) {
    const int base = field_equals(table_peek(table, 0)->items[0].text, 1);
    for (int k = 0; table_peek(table, k); k++)
        if (!field_equals(table_peek(table, k)->items[0].text, base + k))
            return false;
    return true;
}

/* A word, or a quoted field beside bare numbers, as R writes it. */
static bool starts_with_label(const Fields *line) {
    return line->count > 1 && (!field_is_numeric(line->items[0].text) ||
                               (line->items[0].is_quoted && !line->items[1].is_quoted));
}

/* Without a header, labels must show on every line. "1" 2 3 may be a triplet. */
static bool all_start_with_labels(const Table *table) {
    int k = 0;
    for (; table_peek(table, k); k++) {
        const Fields *line = table_peek(table, k);
        if (!starts_with_label(line) ||
            (line->count <= TRIPLET_FIELDS && field_is_numeric(line->items[0].text)))
            return false;
    }
    return k > 1;
}

/* Whether the lines from the `from`-th on are labelled with the names from the second on. */
static bool labels_repeat_names(const Table *table, int from, const Fields *names) {
    int k = 0;
    for (; table_peek(table, from + k); k++)
        if (k + 1 >= names->count ||
            strcmp(table_peek(table, from + k)->items[0].text, names->items[k + 1].text) != 0)
            return false;
    return k > 1;
}

static void clear(Header *header) {
    header->names.count = header->labels = header->first_name = 0;
    header->is_loose = header->is_comment = header->are_labels_guessed = false;
    for (Role role = ROW; role < ROLES; role++)
        header->at[role] = -1;
}

/* pandas and R name the columns by numbers if they have no other names. */
static bool take_numbers(Header *header, Table *table, rfeast_error *error) {
    const Fields *top = table_peek(table, 0);
    const Fields *next = table_peek(table, 1);
    if (!next)
        return true;
    const bool is_short =
        top->count == next->count - 1 && ((top->starts_empty && !next->starts_empty) ||
                                          fields_are_serial(top, 0) || starts_with_label(next));
    const bool names_labels = top->count == next->count && !field_is_numeric(top->items[0].text) &&
                              labels_repeat_names(table, 1, top);
    /* Above lines such as 0.0,1.0,2.5, whole numbers from 0 are no entry. */
    const bool is_bare = top->count == next->count && strcmp(top->items[0].text, "0") == 0 &&
                         fields_are_serial(top, 0) && strchr(next->items[0].text, '.');
    if (!is_short && !names_labels && !is_bare)
        return true;
    if (!table_next(table, &top, error))
        return false;
    header->labels = !is_bare;
    header->first_name = names_labels;
    header->place = table->at.place;
    for (int k = 0; k < top->count; k++)
        if (!fields_add(&header->names, top->items[k], &header->place, error))
            return false;
    return true;
}

/* With one name for each field, the first may be that of the labels. */
static void fit_equal(Header *header, const Table *table) {
    const Fields *names = &header->names;
    const Fields *line = table_peek(table, 0);
    const char *name = names->items[0].text;
    names_find_roles(names, 1, header->at);
    /* A word among three fields is more likely a damaged triplet than a label. */
    const bool is_wide = names->count > TRIPLET_FIELDS;
    const bool is_marked = header_names_indices(header)
                               ? name_is_label(name) || starts_with_label(line)
                               : !field_is_numeric(line->items[0].text);
    header->labels = header->first_name = (is_wide && is_marked) ||
                                          strncmp(name, "Unnamed: ", 9) == 0 ||
                                          labels_repeat_names(table, 0, names);
    names_find_roles(names, header->first_name, header->at);
}

/* With a name too few, the lines have labels, or their value is a pair as in (1.5,-2). */
static bool fit_short(Header *header, const Table *table) {
    const Fields *line = table_peek(table, 0);
    names_find_roles(&header->names, 0, header->at);
    if (line->count == TRIPLET_FIELDS + 1 && line->items[TRIPLET_FIELDS].enclosed == 2)
        return true;
    /* In "#,i,j,x" the mark names the labels. A tab after it may be only a space. */
    const bool is_mark_a_name =
        header->names.separator == line->separator && strchr(",;", line->separator);
    const bool has_evident_labels = (header->names.starts_empty && !line->starts_empty &&
                                     (!header->is_comment || is_mark_a_name)) ||
                                    starts_with_label(line);
    header->are_labels_guessed =
        !has_evident_labels && !header->is_comment && first_column_counts_up(table) &&
        (header_names_indices(header) || fields_are_serial(&header->names, 0) || !header->is_loose);
    header->labels = has_evident_labels || header->are_labels_guessed;
    return header->labels;
}

static bool fits(Header *header, const Table *table) {
    const Fields *line = table_peek(table, 0);
    int pairs = 0;
    for (int k = 0; k < line->count && line->count > TRIPLET_FIELDS + 1; k++)
        pairs += line->items[k].enclosed == 2;
    const int missing =
        line->count - (header->names.count < line->count - 1 ? pairs : 0) - header->names.count;
    if (header->names.count < 2 || missing < 0 || missing > 1)
        return false;
    if (missing == 0)
        fit_equal(header, table);
    return missing == 0 || fit_short(header, table);
}

/* Empty cells are not among the fields, so those behind one would move under the wrong names. Only
 * a column that a triplet does not need, such as one for remarks, may be empty. */
static bool drop_empty_columns(Header *header, const Table *table, rfeast_error *error) {
    const Fields *line = table_peek(table, 0);
    Fields *names = &header->names;
    if (line->separator == ' ' || names->separator != line->separator ||
        names->last_cell != line->last_cell)
        return true;
    int at[ROLES];
    names_find_roles(names, 0, at);
    const bool has_all = at[ROW] >= 0 && at[COLUMN] >= 0 && at[REAL_PART] >= 0;
    int kept = 0;
    for (int k = 0, field = 0; k < names->count; k++) {
        while (field < line->count && line->items[field].cell < names->items[k].cell)
            field++;
        if (field < line->count && line->items[field].cell == names->items[k].cell)
            names->items[kept++] = names->items[k];
        else if (!has_all || k == at[ROW] || k == at[COLUMN] || k == at[REAL_PART] ||
                 k == at[IMAGINARY_PART])
            return TEXT_FAIL(&table->at, error,
                             "the cell under '%.40s' is empty; it needs a number",
                             names->items[k].text);
    }
    names->count = kept;
    return true;
}

/* As in "3 rows 3 columns" or "cols=3 rows=3". */
static bool states_sizes(const Fields *names) {
    int numbers = 0;
    for (int k = 0; k < names->count; k++) {
        const char *equals = strchr(names->items[k].text, '=');
        numbers += field_is_numeric(equals ? equals + 1 : names->items[k].text);
    }
    return numbers > 1;
}

/* Tries each way to cut the text into names. The header is left empty if none fits the table. */
static bool try_text(Header *header, const Table *table, const PreambleLine *line, const char *text,
                     bool must_name_indices, rfeast_error *error) {
    const size_t bytes = strlen(text) + 1;
    free(header->text);
    header->text = allocate((int64_t)bytes, 1, error);
    header->place.line = line->number;
    for (Cut cut = 0; header->text && cut < CUTS; cut++) {
        if (!names_split(&header->names, memcpy(header->text, text, bytes), cut, &header->place,
                         error) ||
            (!line->is_comment && !drop_empty_columns(header, table, error)))
            return false;
        header->is_comment = line->is_comment;
        header->is_loose =
            cut >= CUT_AT_GAPS && header->names.count > 0 && !header->names.items[0].is_quoted;
        const bool is_title = (cut >= CUT_AT_BLANKS && header->is_loose && words_are_prose(text)) ||
                              (line->is_comment && states_sizes(&header->names));
        /* A comment that names no index is a header only if it is laid out as the table is. */
        const char separator = table_peek(table, 0)->separator;
        const bool is_aligned =
            separator == ' ' ? !line->is_comment : !header->is_loose && strchr(text, separator);
        if (!is_title && fits(header, table) &&
            (header_names_indices(header) || (!must_name_indices && is_aligned)))
            return true;
        clear(header);
    }
    return header->text != NULL;
}

/* The names may follow a lead, as in "Format: row col value". */
static bool try_line(Header *header, const Table *table, const PreambleLine *line,
                     bool must_name_indices, rfeast_error *error) {
    const char *lead = line->text + strcspn(line->text, ":=");
    lead = *lead ? lead : strrchr(line->text, ';');
    if (lead && strncmp(line->text, "Unnamed", 7) != 0 &&
        !try_text(header, table, line, lead + 1, true, error))
        return false;
    return header->names.count > 0 ||
           try_text(header, table, line, line->text, must_name_indices, error);
}

/* The lowest line that names the indices; else the lowest line of words, or the last comment. */
static bool take_words(Header *header, const Table *table, const Preamble *preamble,
                       rfeast_error *error) {
    int last = preamble->count - 1;
    for (int k = 0; k < preamble->count; k++)
        if (!preamble->lines[k].is_comment)
            last = k;
    for (int k = preamble->count; k-- > 0 && header->names.count == 0;)
        if (!try_line(header, table, &preamble->lines[k], true, error))
            return false;
    return last < 0 || header->names.count > 0 ||
           try_line(header, table, &preamble->lines[last], false, error);
}

bool header_find(Header *header, Table *table, const Preamble *preamble, rfeast_error *error) {
    *header = (Header){.place = table->at.place};
    clear(header);
    if (preamble_is_octaves(preamble))
        return true;
    if (!take_numbers(header, table, error) ||
        (header->names.count == 0 && !take_words(header, table, preamble, error)))
        return false;
    if (header->names.count == 0)
        header->labels = all_start_with_labels(table);
    return true;
}

void header_free(Header *header) {
    free(header->names.items);
    free(header->text);
}
