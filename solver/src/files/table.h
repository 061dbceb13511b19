/* The lines of numbers in a text file without a banner. The first few are held ahead, since they
 * decide what kind of table it is. */
#ifndef RFEAST_TABLE_H
#define RFEAST_TABLE_H

#include "files/fields.h"
#include "files/text_file.h"

/* The four rows of a square as wide as a complex triplet, a header, and one more to see the end. */
enum { LINES_AHEAD = 6 };

typedef struct {
    char *text;
    Fields fields;
    int64_t number;
} TableLine;

typedef struct {
    TextFile *file;
    TableLine ahead[LINES_AHEAD];
    int first, held; /* ahead[first] to ahead[held - 1] are yet to be delivered */
    Fields later;    /* of a line beyond those */
    TextFile at;     /* only its place is set: that of the line last delivered */
} Table;

/* Starts on the file's current line, which has a field. */
bool table_open(Table *table, TextFile *file, rfeast_error *error);

/* The fields of the k-th line that is yet to be delivered, or NULL if it is not held. */
const Fields *table_peek(const Table *table, int k);

/* How many lines are left, or INT_MAX if some are not held. */
int table_lines_left(const Table *table);

/* Delivers the next line that has a field, and NULL after the last. */
bool table_next(Table *table, const Fields **fields, rfeast_error *error);

/* Reads a number, real or as in 1.5-2i, and uses the field up. */
bool table_parse_value(const Table *table, const Field *field, double complex *value,
                       rfeast_error *error);

/* Reads a complex number from two fields. */
bool table_parse_parts(const Table *table, const Field *real, const Field *imaginary,
                       double complex *value, rfeast_error *error);

void table_close(Table *table);

#endif
