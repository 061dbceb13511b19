/* The vectorised loops on complex factors M = L D U with diagonal pivots, stored in strips. A solve
 * keeps a strip's rows of the panel in registers. An elimination takes several shifts at once, one
 * in each complex lane of a vector. strip_loops.c is compiled once for each instruction set. */
#ifndef RFEAST_STRIP_KERNEL_H
#define RFEAST_STRIP_KERNEL_H

#include "kernel/kernel.h"

enum { STRIP_WIDTH = 4, ROWS_AHEAD = 8 };

/* Up to STRIP_WIDTH neighbouring pivots of a front. */
typedef struct {
    int width, count;
    const int
        *rows; /* size count: the unknowns of its pivots, and then of the front's later rows */
    int fresh; /* how many of those no earlier strip has */
} Strip;

/* In L or in U, without the pivots. */
static inline int64_t strip_entries(Strip strip) {
    return front_entries(strip.width, strip.count);
}

/* The factors' entries lie in the order in which a solve reads them. For each strip, L has its
 * triangle by rows, each ending in the inverse pivot, and then its later rows. From the last strip
 * to the first, U then has its later columns, and its triangle by columns from the last. */
typedef struct {
    int count;
    Strip *strips;
    int64_t entries;
    /* The unknowns as the strips first meet them, and then ROWS_AHEAD zeros. A solve brings in each
     * row of b only then, which saves a pass through the panel. */
    int *arrivals;
} Strips;

/* Entry `source` of a Combination, and its place in a front. */
typedef struct {
    int64_t source;
    int row, column;
} FrontEntry;

/* Each entry of the front, and each row sum, is one vector of `lanes` complex numbers. */
typedef struct {
    int order, pivots;
    const int *rows; /* their unknowns */
    double *matrix;  /* by columns */
    /* Each lane's next entry of L, and the end of its next entries of U. They move on. */
    double complex *lower[FACTOR_LANES], *upper[FACTOR_LANES];
    /* By unknown. The real and the imaginary part of a lane add up to that row's sum in |L| |D U|,
     * which is not finite after a zero pivot. */
    double *row_sums;
} LaneFront;

struct StripKernel {
    int lanes; /* a divisor of FACTOR_LANES */
    /* Sets the front to these entries of zB - A, for one shift z in each lane. */
    void (*assemble)(const LaneFront *front, const Combination *matrix,
                     const double complex *shifts, const FrontEntry *entries, int64_t count);
    /* Adds a square by columns, whose rows and columns go to these places. */
    void (*add_complement)(const LaneFront *front, const double *entries, int order,
                           const int *places);
    /* Stores the pivots' strips, and leaves the Schur complement in the rest of the front. */
    void (*eliminate)(LaneFront *front);
    /* x = (L D U)^-1 b, with x complex and apart from b. */
    void (*solve)(const Strips *strips, const double complex *entries, Panel b, Panel x);
};

#endif
