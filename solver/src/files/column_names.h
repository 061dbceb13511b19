/* The names of a table's columns, and the parts of a triplet that they stand for. */
#ifndef RFEAST_COLUMN_NAMES_H
#define RFEAST_COLUMN_NAMES_H

#include "files/fields.h"

typedef enum { ROW, COLUMN, REAL_PART, IMAGINARY_PART, ROLES } Role;

/* With a real value. A complex one has a field for each of the ROLES. */
enum { TRIPLET_FIELDS = 3 };

/* The ways to cut a line into names, in the order in which to try them. */
typedef enum {
    CUT_AT_TABS,
    CUT_AT_SEMICOLONS,
    CUT_AT_COMMAS,
    CUT_AT_GAPS, /* of two blanks or more */
    CUT_AT_BLANKS,
    CUT_INTO_PHRASES, /* at blanks, but "row index" or "K [N/m]" is one name */
    CUTS
} Cut;

/* Splits in place, outside quotes and brackets. Empty names are left out. */
bool names_split(Fields *names, char *line, Cut cut, const Place *place, rfeast_error *error);

/* Sets at[role] to the name, from `first` on, that says so; or to -1. Letters such as i and j count
 * only as a pair. REAL_PART is set only by a name such as "value" or "re". */
void names_find_roles(const Fields *names, int first, int at[ROLES]);

/* Whether a name is one that programs give to the labels of rows, such as "index". */
bool name_is_label(const char *name);

/* Whether two names differ only in an r and an i, as "vr" and "vi" do. */
bool names_are_parts(const char *real, const char *imaginary);

/* Whether two names differ only in a number that falls, as "Var2" and "Var1" do. */
bool names_count_down(const char *first, const char *second);

/* Whether the words that start before `end` are only such as "the matrix" or "indices are". */
bool words_only_lead(const char *text, const char *end);

/* Whether a line gives the order of the lines, as "column-major" does, and not that of the fields.
 */
bool words_tell_of_sorting(const char *line);

/* Whether a line reads as a sentence or a title. */
bool words_are_prose(const char *line);

/* Where the word for a role first stands in a line, or NULL. Plurals do not count: "5 rows". */
const char *words_find_role(const char *line, Role role);

/* The words of a line, without those such as "index" that only end a name. */
int words_count(const char *line);

#endif
