/* The fields on a line of a table, whichever of the usual separators it has. */
#ifndef RFEAST_FIELDS_H
#define RFEAST_FIELDS_H

#include "files/place.h"

/* A wider table would have more than RFEAST_MAX_ENTRIES entries. */
enum { MOST_FIELDS = 100000 };

typedef struct {
    char *text;
    bool is_quoted;
    int enclosed; /* on the last field within parentheses, how many they hold; else 0 */
    int cell;     /* the separators before it, of the line's own kind */
} Field;

typedef struct {
    Field *items;
    int count;
    int64_t capacity;
    int last_cell;     /* which may be empty */
    char separator;    /* the first comma, semicolon or tab between fields; else a blank */
    bool starts_empty; /* the first cell is empty, as it is above the labels of rows */
} Fields;

/* Splits in place, up to a comment, and leaves out empty cells. Blanks, semicolons and parentheses
 * separate, except in a first cell that is a word. Commas do so only where they cannot be decimal
 * commas: if one follows the first field, or in parentheses. */
bool fields_split(Fields *fields, char *line, const Place *place, rfeast_error *error);

bool fields_add(Fields *fields, Field field, const Place *place, rfeast_error *error);

/* Whether the fields from `first` on count up from 0 or 1, as in 0 1 2 or V1 V2 V3. */
bool fields_are_serial(const Fields *fields, int first);

/* Whether a field is a number, real or complex. */
bool field_is_numeric(const char *field);

/* Whether a field is a real number of this value. */
bool field_equals(const char *field, double value);

/* Cuts a field such as 1.5-2e-3i in place into its parts, and returns the imaginary one, with its
 * sign in *sign. NULL for a real field. A purely imaginary one gives the field itself. */
char *field_cut_imaginary(char *field, double *sign);

#endif
