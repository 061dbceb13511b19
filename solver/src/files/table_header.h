/* Finds the line that names a table's columns, and whether the rows have labels. */
#ifndef RFEAST_TABLE_HEADER_H
#define RFEAST_TABLE_HEADER_H

#include "files/column_names.h"
#include "files/preamble.h"
#include "files/table.h"

typedef struct {
    Fields names; /* none if there is no header */
    char *text;   /* behind the names */
    Place place;
    int labels;     /* 1 if each line starts with the label of its row, else 0 */
    int first_name; /* 1 if the first name is that of the labels, else 0 */
    int at[ROLES];  /* as from names_find_roles */
    bool is_loose;  /* bare words between blanks, which may also be a title */
    bool is_comment;
    bool are_labels_guessed; /* only their counting up shows that they are labels */
} Header;

static inline bool header_names_indices(const Header *header) {
    return header->at[ROW] >= 0 && header->at[COLUMN] >= 0;
}

/* A header of numbers, such as ",0,1,2", is taken off the table. */
bool header_find(Header *header, Table *table, const Preamble *preamble, rfeast_error *error);

/* Whether the first fields of the lines ahead count up from 0 or 1. */
bool first_column_counts_up(const Table *table);

void header_free(Header *header);

#endif
