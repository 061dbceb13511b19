/* A real sparse matrix in sliced ELLPACK form (SELL-C-sigma, of Kreutzer and others). SLICE rows of
 * like length lie side by side, so a product with one vector fills the vector lanes, and has one
 * branch for them all. `make fit-costs` compares it with compressed rows. */
#ifndef MATRIX_SLICED_H
#define MATRIX_SLICED_H

#include "matrix/sparse.h"

enum { SLICE = 8 };

typedef struct {
    int slices;     /* 0 if there is no such form */
    int *row;       /* size SLICE * slices; -1 past the last */
    int64_t *start; /* size slices + 1 */
    int *column;    /* entry j of lane k lies at start + SLICE * j + k; short rows end in zeros */
    double *values;
} Sliced;

/* It stays empty if the zeros would cost more than the form gains. It is safe to free after a
 * failure. */
bool sliced_create(Sliced *sliced, const Sparse *matrix, rfeast_error *error);
void sliced_free(Sliced *sliced);

#endif
