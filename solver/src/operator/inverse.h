/* Solves with M = B or M = A - sigma B for single vectors, by our factors or by the caller's
 * solver. Inexact solves are refined, so any solver with a digit or two serves. */
#ifndef OPERATOR_INVERSE_H
#define OPERATOR_INVERSE_H

#include "frontal/factors.h"
#include "pencil/pencil.h"

typedef struct {
    const Pencil *pencil;
    rfeast_statistics *statistics;
    bool is_shifted;
    double complex shift;
    bool is_exact; /* a solve has needed no refining since this was last cleared */
    Block work;
    /* Of matrices. */
    Sparse terms[2];
    Tree tree;
    Factors factors;
    Narrow lanes;
    Scratch scratch;
} Inverse;

/* The first four fields must be set. It fails with RFEAST_ERROR_NUMERICAL if M is singular, and is
 * safe to free after a failure. */
bool inverse_start(Inverse *inverse, double budget, Progress *progress, rfeast_error *error);
void inverse_free(Inverse *inverse);

static inline bool inverse_is_complex(const Inverse *inverse) {
    return inverse->pencil->is_complex || cimag(inverse->shift) != 0;
}

/* x = M^-1 b, in that field. */
bool inverse_solve(Inverse *inverse, Block b, Block x, rfeast_error *error);

#endif
