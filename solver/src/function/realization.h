/* All the functions on one region, as a small linear system in theta = radius / (z - shift):
 *
 *     f_k(z) = f_k(shift) + c_k^T (theta - N)^-1 b.
 *
 * That is exact for the polynomials, which share the states theta^-1, ..., theta^-degree. Each
 * other function has the states of its approximant. */
#ifndef RFEAST_REALIZATION_H
#define RFEAST_REALIZATION_H

#include "function/poles.h"

typedef struct {
    Chart chart;
    int unfit; /* the number of a function that needs a smaller region; then no more is set */
    bool has_unresolved_pole;  /* that is why */
    Approximant *approximants; /* one for each function */
    int degree, states;        /* the highest of the polynomials, and the order of N */
    Block n, b, c;             /* c has a column for each function */
    double *largest;           /* of each |f_k| on the boundary */
    double *typical;           /* and its median there */
    Poles poles;
} Realization;

/* In each of its rows, matrix k is at most 1 / ratios[k * count + j] times as large as matrix j. It
 * is safe to free after a failure. */
bool realization_create(Realization *realization, const Functions *functions, const double *ratios,
                        const Chart *chart, rfeast_error *error);

/* Creates N, b and c, if no function is unfit. */
bool realization_assemble(Realization *realization, const Functions *functions,
                          rfeast_error *error);
void realization_free(Realization *realization);

#endif
