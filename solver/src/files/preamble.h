/* The comments and words above a table, and what they declare. */
#ifndef RFEAST_PREAMBLE_H
#define RFEAST_PREAMBLE_H

#include "files/place.h"

enum { KEPT_PREAMBLE_LINES = 32, OCTAVE_TYPE_BYTES = 48 };

typedef struct {
    char *text; /* without a comment's mark */
    int64_t number;
    bool is_comment;
} PreambleLine;

typedef struct {
    PreambleLine lines[KEPT_PREAMBLE_LINES]; /* the last ones that have a letter or a digit */
    int count;
    /* Octave's header. A type of "" or a size of -1 was not stated. */
    char type[OCTAVE_TYPE_BYTES];
    int64_t rows, columns, entries;
    int64_t order;           /* from a line such as "shape: (5, 5)"; else 0 */
    bool has_base[2];        /* a line says "0-based", or "1-based" */
    bool mentions_base_zero; /* in any sentence */
} Preamble;

static inline Preamble preamble_empty(void) {
    return (Preamble){.rows = -1, .columns = -1, .entries = -1};
}

bool preamble_add(Preamble *preamble, const char *line, int64_t number, rfeast_error *error);

static inline bool preamble_is_octaves(const Preamble *preamble) {
    return *preamble->type && preamble->rows >= 0 && preamble->columns >= 0;
}

void preamble_free(Preamble *preamble);

#endif
