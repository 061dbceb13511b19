#include "files/fields.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\v\f";

static bool is_comma_separated(const char *line) {
    line += strspn(line, " \t(");
    const char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
    line = closing ? closing + 1 : line + strcspn(line, " \t,;");
    return line[strspn(line, BLANKS)] == ',';
}

/* The sign in 2.5% starts no comment, which would leave a number a hundred times too large. */
static void cut_comment(char *line) {
    char *mark = line + strcspn(line, "%#");
    if (*mark != '%' || mark == line || !isdigit((unsigned char)mark[-1]) ||
        !strchr("\",;\t", mark[1 + strspn(mark + 1, " ")]))
        *mark = '\0';
}

/* Makes one field of a label such as "node 1 (x)". */
static void join_label(char *line) {
    line += strspn(line, BLANKS);
    const bool is_quoted = *line == '"';
    line += is_quoted;
    const size_t length = strcspn(line, is_quoted ? "\"" : ",;\t");
    if (!line[length] || field_is_numeric(line + strspn(line, " (")))
        return;
    for (size_t k = 0; k < length; k++)
        if (strchr(" (),;", line[k]))
            line[k] = '_';
}

bool fields_add(Fields *fields, Field field, const Place *place, rfeast_error *error) {
    if (fields->count == MOST_FIELDS)
        return FAIL_AT(place, error, "the line has more than %d fields", MOST_FIELDS);
    Field *items =
        reserve_next(fields->items, fields->count, &fields->capacity, sizeof *items, error);
    if (!items)
        return false;
    fields->items = items;
    fields->items[fields->count++] = field;
    return true;
}

static bool starts_empty(const char *line) {
    line += strspn(line, " ");
    return *line == ',' || *line == ';' || *line == '\t' || strncmp(line, "\"\"", 2) == 0;
}

bool fields_split(Fields *fields, char *line, const Place *place, rfeast_error *error) {
    cut_comment(line);
    *fields = (Fields){fields->items, 0, fields->capacity, 0, ' ', starts_empty(line)};
    join_label(line);
    const bool has_commas = is_comma_separated(line);
    bool is_quoted = false;
    bool in_field = false;
    int opened_at = -1; /* the count at the open parenthesis */
    for (char *c = line; *c; c++) {
        is_quoted ^= *c == '"';
        if (*c == ')' && opened_at >= 0 && fields->count > opened_at)
            fields->items[fields->count - 1].enclosed = fields->count - opened_at;
        if (*c == '(' || *c == ')')
            opened_at = *c == '(' ? fields->count : -1;
        const bool separates = *c == ',' ? opened_at >= 0 || (has_commas && !is_quoted)
                                         : strchr("\"(); \t\v\f", *c) != NULL;
        if (separates && fields->separator == ' ' && opened_at < 0 && strchr(",;\t", *c))
            fields->separator = *c;
        fields->last_cell += separates && opened_at < 0 && *c == fields->separator && *c != ' ';
        if (separates)
            *c = '\0';
        else if (!in_field &&
                 !fields_add(fields, (Field){c, is_quoted, 0, fields->last_cell}, place, error))
            return false;
        in_field = !separates;
    }
    return true;
}

bool fields_are_serial(const Fields *fields, int first) {
    if (fields->count - first < 2)
        return false;
    const char *stem = fields->items[first].text;
    const size_t length = strcspn(stem, "0123456789");
    const int base = field_equals(stem + length, 1);
    for (int k = first; k < fields->count; k++) {
        const char *text = fields->items[k].text;
        if (strncmp(text, stem, length) != 0 || !field_equals(text + length, base + k - first))
            return false;
    }
    return length == 0 || !field_is_numeric(stem);
}

bool field_equals(const char *field, double value) {
    char *stop = NULL;
    return strtod(field, &stop) == value && stop > field && !*stop;
}

bool field_is_numeric(const char *field) {
    field += *field == '+' || *field == '-';
    return isdigit((unsigned char)field[*field == '.']);
}

char *field_cut_imaginary(char *field, double *sign) {
    char *last = field + strlen(field) - 1;
    *sign = 1;
    if (last == field || !strchr("ijIJ", *last))
        return NULL;
    *last = '\0';
    for (char *c = last - 1; c > field; c--)
        if ((*c == '+' || *c == '-') && !strchr("eEdD+", c[-1])) {
            *sign = *c == '-' ? -1 : 1;
            *c = '\0';
            return c + 1;
        }
    return field;
}
