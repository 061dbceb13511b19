/* The vectorised loops. kernel_loops.c is compiled once for each instruction set, and one of the
 * copies is picked at run time. */
#ifndef RFEAST_KERNEL_H
#define RFEAST_KERNEL_H

#include "kernel/narrow_kernel.h"
#include "matrix/sliced.h"

enum { PANEL_WIDTH = 16, SKETCH_SPREAD = 8, FACTOR_LANES = 4 };

/* PANEL_WIDTH vectors side by side. A row holds their real parts, then any imaginary parts, so one
 * matrix entry acts on all of them in a few vector instructions. */
typedef struct {
    int rows;
    int parts; /* 1 for real, 2 for complex */
    double *data;
} Panel;

static inline double *panel_row(Panel panel, int row) {
    return panel.data + (int64_t)row * panel.parts * PANEL_WIDTH;
}

static inline int64_t panel_size(int rows, int parts) {
    return (int64_t)rows * parts * PANEL_WIDTH;
}

/* The pattern of M = L U with permuted rows and columns, and U of unit diagonal. Step k uses
 * equation[k] to find unknown[k]. Lists 0 to n - 1 are the rows of L without the diagonal, and
 * lists n to 2n - 1 those of U from the last up: the order in which a solve reads them. */
typedef struct {
    int n;
    int *equation, *unknown; /* size n */
    int64_t *start;          /* size 2n + 1 */
    int *index;              /* size start[2n]: the unknown of each entry */
} LuPattern;

typedef struct {
    double complex *entries;        /* size start[2n] */
    double complex *inverse_pivots; /* size n */
} LuValues;

/* A and B on their joint pattern, by rows, from which zB - A is formed. */
typedef struct {
    int n;
    int64_t *start;
    int *column;
    double complex *a, *b;
} Combination;

typedef struct StripKernel StripKernel;

/* The weights of y = product M x + x x + y y. Where `y` is 0, y need not be set. */
typedef struct {
    double product, x, y;
} Recurrence;

/* Squared norms of each vector of a panel, plain and with weights on its entries. */
typedef struct {
    double residual[PANEL_WIDTH], bx[PANEL_WIDTH], x[PANEL_WIDTH];
    double weighted_residual[PANEL_WIDTH], weighted_ax[PANEL_WIDTH], weighted_bx[PANEL_WIDTH];
    double weighted_x[PANEL_WIDTH];
} PanelNorms;

typedef struct {
    const char *name;
    /* Move rows between four vectors and four neighbouring lanes, whose rows lie `width` apart. The
     * number of rows is a multiple of four. */
    void (*gather)(double *const vectors[4], int64_t begin, int64_t end, double *lanes, int width);
    void (*scatter)(const double *lanes, int width, int64_t begin, int64_t end, bool add,
                    double *const vectors[4]);
    /* y = matrix x */
    void (*multiply)(const Sparse *matrix, Panel x, Panel y);
    /* x = (L U)^-1 b, with x complex and apart from b. */
    void (*solve)(const LuPattern *pattern, const LuValues *values, Panel b, Panel x);
    /* sums[m] += weights[m] x, or = if is_first. A real sum takes the real part. The `count` sums
     * follow each other in memory. */
    void (*accumulate)(Panel x, int count, const double complex *weights, bool is_first,
                       Panel sums);
    /* Adds row i of x to SKETCH_SPREAD rows of a zeroed y: targets[i][k] / 2, negated if odd. */
    void (*sketch)(const uint32_t *targets, Panel x, Panel y);
    /* Adds to `norms`. The residual is ax - value bx; `values` is one row of a complex panel. */
    void (*measure)(Panel x, Panel ax, Panel bx, const double *values, const double *row_weights,
                    const double *x_weights, PanelNorms *norms);
    /* Rows `begin` to `end` - 1 of a recurrence on single vectors. */
    void (*recur)(const Sparse *matrix, int begin, int end, bool is_complex, const double *x,
                  Recurrence weights, double *y);
    /* The same for slices `begin` to `end` - 1, and real vectors. */
    void (*recur_sliced)(const Sliced *matrix, int begin, int end, const double *x,
                         Recurrence weights, double *y);
    const NarrowKernel *narrow;
    const StripKernel *strips;
} Kernel;

/* The copies that this processor can run, fastest first; NULL past the last. */
const Kernel *kernel_available(int rank);

/* The fastest, or the one that $RFEAST_KERNEL names if it can run. */
const Kernel *kernel_choose(void);

#endif
