/* A small square on the diagonal of a Hessenberg matrix, copied out so that similarities on it run
 * in the first-level cache. Their product reaches the rest of the matrix in matrix products. */
#ifndef RFEAST_WINDOW_H
#define RFEAST_WINDOW_H

#include "dense/block.h"

typedef struct {
    Block matrix, vectors; /* the whole H, and the Z that takes each similarity from the right */
    int corner;            /* the window's first row and column in H */
    Block h, u;            /* its copy and the similarity so far, padded as a Chase needs */
    Block room, spare;
} Window;

/* For windows of up to `largest` rows. It is safe to free after a failure. */
bool window_create(Window *window, Block matrix, Block vectors, int largest, rfeast_error *error);
void window_free(Window *window);

void window_open(Window *window, int corner, int order);

/* Writes h back, and applies u to the rest of H and to Z. */
void window_commit(const Window *window);

/* Whether entry (k, k - 1) of a Hessenberg matrix may be taken as zero. */
bool subdiagonal_is_negligible(Block h, int k);

/* Runs the QR algorithm on rows `top` to `last` of the window, until the eigenvalue at `last` is
 * split off. Returns 2 if it is half of a real matrix's couple, in the standard form of LAPACK, and
 * otherwise 1; or 0 if it does not converge. */
int window_converge(const Window *window, int top, int last);

#endif
