/* The two kinds of table. Each reads the lines that are left. */
#ifndef RFEAST_TABLE_FORMATS_H
#define RFEAST_TABLE_FORMATS_H

#include "files/stored_matrix.h"
#include "files/table_header.h"

typedef struct {
    int fields;    /* on every line */
    int at[ROLES]; /* the field of each role; -1 for no imaginary part */
} TripletLayout;

/* Uses what the header says, and refuses where the lines above the table are ambiguous. */
bool triplet_layout_choose(TripletLayout *layout, const Table *table, const Header *header,
                           const Preamble *preamble, const StoredMatrix *stored,
                           rfeast_error *error);

bool triplets_read(Table *table, const Header *header, const Preamble *preamble,
                   StoredMatrix *stored, rfeast_error *error);

/* `order` is what the file declares, or 0. */
bool dense_table_read(Table *table, const Header *header, int64_t order, StoredMatrix *stored,
                      rfeast_error *error);

/* Octave's "diagonal matrix", with one number on each line. */
bool diagonal_table_read(Table *table, StoredMatrix *stored, rfeast_error *error);

#endif
