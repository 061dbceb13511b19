#include "files/table.h"

#include <limits.h>
#include <string.h>

static bool advance(TextFile *file, rfeast_error *error) {
    return text_next_line(file, error) &&
           (strncmp(file->line, "# name: ", 8) != 0 ||
            TEXT_FAIL(file, error,
                      "a second variable of Octave's starts here; save one in each file, or save "
                      "with -v7"));
}

static bool hold_line(Table *table, rfeast_error *error) {
    const TextFile *file = table->file;
    TableLine *line = &table->ahead[table->held];
    free(line->text);
    line->text = allocate(file->length + 1, 1, error);
    line->number = file->place.line;
    if (!line->text ||
        !fields_split(&line->fields, memcpy(line->text, file->line, (size_t)file->length),
                      &file->place, error))
        return false;
    table->held += line->fields.count > 0;
    return true;
}

bool table_open(Table *table, TextFile *file, rfeast_error *error) {
    *table = (Table){.file = file, .at.place = file->place};
    bool ok = hold_line(table, error);
    while (ok && table->held < LINES_AHEAD && !file->at_end)
        ok = advance(file, error) && hold_line(table, error);
    return ok;
}

const Fields *table_peek(const Table *table, int k) {
    return table->first + k < table->held ? &table->ahead[table->first + k].fields : NULL;
}

int table_lines_left(const Table *table) {
    return table->file->at_end ? table->held - table->first : INT_MAX;
}

bool table_next(Table *table, const Fields **fields, rfeast_error *error) {
    TextFile *file = table->file;
    *fields = table_peek(table, 0);
    if (*fields)
        table->at.place.line = table->ahead[table->first++].number;
    while (!*fields && !file->at_end) {
        if (!advance(file, error) || !fields_split(&table->later, file->line, &file->place, error))
            return false;
        *fields = table->later.count > 0 ? &table->later : NULL;
        table->at.place = file->place;
    }
    return true;
}

/* Spreadsheets write -1.25 as (1.25). */
static bool parse_real(const Table *table, const Field *field, double *value, rfeast_error *error) {
    return text_parse_real(&table->at, field->text, value, error) &&
           (field->enclosed != 1 || *value <= 0 ||
            TEXT_FAIL(&table->at, error,
                      "(%.40s) in parentheses may be a negative number; write -%.40s or %.40s",
                      field->text, field->text, field->text));
}

bool table_parse_value(const Table *table, const Field *field, double complex *value,
                       rfeast_error *error) {
    double sign = 1;
    double parts[2] = {0};
    const char *imaginary = field_cut_imaginary(field->text, &sign);
    const bool ok = imaginary ? (imaginary == field->text ||
                                 text_parse_real(&table->at, field->text, &parts[0], error)) &&
                                    text_parse_real(&table->at, imaginary, &parts[1], error)
                              : parse_real(table, field, &parts[0], error);
    *value = complex_of(parts[0], sign * parts[1]);
    return ok;
}

/* Whether two fields may be the digit groups of one cell: a spreadsheet's "(1,250)", or 1 250. */
static bool may_be_grouped(const Field *real, const Field *imaginary) {
    static const char DIGITS[] = "0123456789";
    const char *lead = real->text + (*real->text == '-');
    const bool is_one_cell = imaginary->enclosed == 2
                                 ? imaginary->is_quoted
                                 : real->cell > 0 && real->cell == imaginary->cell;
    return is_one_cell && strlen(lead) <= 3 && !lead[strspn(lead, DIGITS)] &&
           strspn(imaginary->text, DIGITS) == 3;
}

bool table_parse_parts(const Table *table, const Field *real, const Field *imaginary,
                       double complex *value, rfeast_error *error) {
    if (may_be_grouped(real, imaginary))
        return TEXT_FAIL(&table->at, error,
                         "%s and %.40s may be the digit groups of one number; write it without "
                         "separators, or a complex one as in 1+250i",
                         real->text, imaginary->text);
    double parts[2] = {0};
    const bool ok =
        parse_real(table, real, &parts[0], error) && parse_real(table, imaginary, &parts[1], error);
    *value = complex_of(parts[0], parts[1]);
    return ok;
}

void table_close(Table *table) {
    for (int k = 0; k < LINES_AHEAD; k++) {
        free(table->ahead[k].text);
        free(table->ahead[k].fields.items);
    }
    free(table->later.items);
}
