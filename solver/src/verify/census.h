/* Counts on the real line, by Sylvester's law of inertia, each taken once.
 *
 * A Hermitian pencil with a semidefinite B has a real spectrum, and the number of positive
 * eigenvalues of xB - A rises by one as x passes each eigenvalue. With a semidefinite A, as in
 * buckling, the same holds as x moves away from 0. Either way there is a function below(x), which
 * counts the eigenvalues below x up to a constant.
 *
 * Of a nearly Hermitian pencil the census counts the Hermitian part. By Bendixson's theorem that
 * bounds the real parts of the spectrum, but it shows nothing between its ends. */
#ifndef RFEAST_CENSUS_H
#define RFEAST_CENSUS_H

#include "problem/run.h"

typedef struct {
    double at; /* may be infinite */
    int below;
} CensusEntry;

typedef struct {
    Problem *problem;
    const Request *request;
    bool is_open;
    bool applies;         /* one of the matrices is semidefinite; the fields below need that */
    WhichMatrix definite; /* that one */
    double sign;          /* 1 if it is positive, or -1 */
    bool has_regular_b;
    int count;
    CensusEntry *entries; /* ascending */
    Sparse parts[2];      /* the Hermitian parts, where they differ from the pencil */
    Tree tree;            /* its own, where the problem has none */
    int64_t factorizations;
    double seconds;
} Census;

/* Sets `applies`, at the cost of a test of each matrix. Later calls do nothing. */
bool census_open(Census *census, rfeast_error *error);
void census_free(Census *census);

/* Whether it applies to the pencil itself, and not only to its Hermitian part. */
bool census_is_of_pencil(const Census *census);

/* *is_certain is false if an eigenvalue lies at x to within rounding.
 *
 * With a singular B, rounding brings infinite eigenvalues in from far away. The horizon is the
 * farthest point at which the signs are certain, and all beyond it counts as infinite. */
bool census_count(Census *census, double x, int *below, bool *is_certain, rfeast_error *error);

/* The same at the first certain point from *x on, in the direction 1 or -1. It fails with
 * RFEAST_ERROR_UNDECIDED if there is none near by. */
bool census_count_near(Census *census, double *x, double direction, int *below,
                       rfeast_error *error);

/* Whether no eigenvalue lies between `start`, where the count must be certain, and x. If the run
 * can factor at x, its filter is set there and keeps the factors. */
bool census_is_clear(Census *census, Run *run, double start, double x, bool *is_clear,
                     rfeast_error *error);

/* How far from x, in the direction 1 or -1, the entries show that there is no eigenvalue. */
double census_empty_until(const Census *census, double x, double direction);

#endif
