/* The members of an archive or the variables of a file, of which one is to be read. */
#ifndef RFEAST_CHOICES_H
#define RFEAST_CHOICES_H

#include "files/place.h"

typedef struct {
    char *name;
    bool is_matrix;  /* by its first bytes, or its type and shape */
    bool is_usual;   /* a convention makes it the one that is meant */
    int64_t content; /* its own number, or for a link that of its target; -1 if that is absent */
} Choice;

typedef struct {
    Choice *items;
    int64_t count, capacity;
} Choices;

/* Copies the name. */
bool choices_add(Choices *choices, const char *name, bool is_matrix, bool is_usual,
                 rfeast_error *error);

/* Adds a variable of MATLAB's, with a size of 0 if it holds no numbers. A scalar is a matrix only
 * if it is asked for by name, and the usual one is that of the SuiteSparse collection. */
bool choices_add_variable(Choices *choices, const char *name, int64_t rows, int64_t columns,
                          rfeast_error *error);

/* Picks by the name at *wanted, and moves that past the name and its colon. The name may leave out
 * the folders or structures in front, and the extensions. If it is empty, the pick is the usual
 * matrix or the only one. A failure lists what there is. */
bool choices_pick(const Choices *choices, const Place *place, const char **wanted, int64_t *picked,
                  rfeast_error *error);

void choices_free(Choices *choices);

#endif
