/* The next block of a Krylov basis. */
#ifndef RFEAST_GRAM_SCHMIDT_H
#define RFEAST_GRAM_SCHMIDT_H

#include "operator/shift_invert.h"

typedef struct {
    Block v;        /* V, and room for V+ */
    int size;       /* columns of V */
    Narrow x;       /* the new vectors, and afterwards V+ */
    Filter *metric; /* whose B gives the inner product; NULL for the plain one */
    Narrow dual;    /* with a metric, it gets B V+ */
    bool has_recurrence;
    int width; /* out: columns of V+, which leaves out the dependent lanes */
} NextBlock;

/* Makes V+ from the first lanes of x, one for each column of `coordinates`. Those get the lanes'
 * coordinates in V, and then in V+. Most of what V holds of the lanes should lie in its columns
 * from `near` on. If `has_recurrence`, those rows of `coordinates` have it already. */
bool gram_schmidt(NextBlock *block, int near, Block coordinates, rfeast_error *error);

#endif
