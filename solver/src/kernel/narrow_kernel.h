/* The vectorised loops on narrow panels, whose rows are one cache line: 8 real numbers, or 4
 * complex ones. A solve with so few vectors takes no longer than it takes to read the factors.
 * narrow_loops.c is compiled once for each instruction set. */
#ifndef RFEAST_NARROW_KERNEL_H
#define RFEAST_NARROW_KERNEL_H

#include "dense/block.h"
#include "matrix/sparse.h"
#include "support/random.h"

enum { NARROW = 8, NARROW_SPREAD = 4, WIDEST_BAND = 1 << 15 };

/* The pivots of one front in M = L D U, where L and U have unit diagonals.
 *
 * L is stored in strips of NARROW doubles' width, and each strip by rows, from just below its
 * diagonal to the end of the front. U^H is stored alike. */
typedef struct {
    int first, pivots; /* they have the positions from `first` on */
    int order;
    int *rows, *columns; /* size order: the positions in the vector */
    double *lower, *upper;
    /* For each pivot, its entry of D^-1 and the one below that, which is 0 unless it starts a block
     * of order 2. */
    double *inverse;
} FrontFactors;

/* The entries of `lower`, and of `upper`. */
static inline int64_t front_entries(int pivots, int order) {
    return (int64_t)pivots * (2 * (int64_t)order - pivots - 1) / 2;
}

/* NARROW real columns, whose rows lie `step` doubles apart. */
typedef struct {
    const double *start[NARROW];
    int64_t step;
    bool is_half; /* the panel's work with them may leave out the second half of each row */
} NarrowColumns;

/* What a solve's rows hold. With SOLVE_HALF_REAL the factors are real, and the second half of each
 * row is zero and stays so. */
typedef enum { SOLVE_REAL, SOLVE_HALF_REAL, SOLVE_COMPLEX } SolveKind;

typedef struct {
    int vector_doubles;
    /* Rows `begin` to `end` - 1 of y = matrix x, plus itself if `adds`. */
    void (*multiply)(const Sparse *matrix, int begin, int end, const double *x, bool adds,
                     double *y);
    /* The first rows of x = the block's columns and then zeros, plus themselves if `adds`. */
    void (*pack)(Block columns, bool adds, double *x);
    /* The block's columns = the first lanes of x. */
    void (*unpack)(const double *x, Block columns);
    /* Row c of sums += the sum over i of columns[c][i] times row i of x. */
    void (*project)(const NarrowColumns *columns, int rows, const double *x, double *sums);
    /* Row i of x = the sum over c of columns[c][i] times row c of factors, plus itself if `adds`.
     */
    void (*combine)(const NarrowColumns *columns, int rows, const double *factors, bool adds,
                    double *x);
    /* Adds rows `begin` to `end` - 1 of x, each with random signs to NARROW_SPREAD random rows of
     * y: one in each of as many bands of `band` rows. */
    void (*sketch)(Random random, int band, int begin, int end, const double *x, double *y);
    /* x = L^-1 x and x = (D U)^-1 x, as far as these fronts go. */
    void (*forward)(const FrontFactors *fronts, int count, SolveKind kind, double *x);
    void (*backward)(const FrontFactors *fronts, int count, SolveKind kind, double *x);
} NarrowKernel;

#endif
