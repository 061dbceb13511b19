/* The pencil that the solver works on: the caller's matrices, perhaps scaled, or its callbacks. */
#ifndef RFEAST_PENCIL_H
#define RFEAST_PENCIL_H

#include "kernel/panel.h"
#include "matrix/symmetry.h"
#include "pencil/equilibrate.h"
#include "support/parallel.h"

#include <float.h>

typedef enum { MATRIX_A, MATRIX_B } WhichMatrix;

typedef struct {
    int n;
    bool is_complex;
    double asymmetry;   /* the larger of A's and B's, before scaling */
    bool is_swapped;    /* the caller's A is its B, so its eigenvalues are the reciprocals */
    bool is_congruent;  /* rows and columns are scaled alike, which keeps any symmetry */
    Sparse matrices[2]; /* on the caller's patterns, which must outlive the pencil */
    double *values[2];  /* this and the next are what the matrices own */
    Sparse identity;
    rfeast_operator callbacks; /* used if its n is not 0 */
    Block callback_blocks; /* the callbacks' input and output, used by the caller's thread alone */
    /* The caller's x is column_scale * x, and its residual a multiple of row_weight * r. */
    double *column_scale, *row_weight;
    double least_row_scale; /* the scale of row i is this over row_weight[i] */
    double norm[2];         /* bounds on the 2-norms; for callbacks, estimates */
    /* Lower bounds on the caller's own 2-norms, in the multiple that row_weight gives. */
    double weighted_norm[2];
    double typical_ratio; /* of callbacks: the median entry of A x over that of B x */
    const Kernel *kernel;
} Pencil;

/* A pencil is only read. Work on it needs one of these. */
typedef struct {
    const Pencil *pencil;
    int threads; /* for work on panels */
    Scratch scratch;
} Workspace;

typedef struct {
    Scaling kind;
    double magnitude;      /* the scaling is that of |A| + magnitude |B| */
    const double *columns; /* for SCALING_BY_VECTORS */
    const double
        *former; /* may be NULL: scales of rows and then columns, kept if they still serve */
} PencilScaling;

/* b may be NULL. */
bool pencil_from_matrices(Pencil *pencil, const Sparse *a, const Sparse *b, double asymmetry,
                          PencilScaling scaling, rfeast_error *error);
bool pencil_from_callbacks(Pencil *pencil, const rfeast_operator *callbacks, rfeast_error *error);
void pencil_free(Pencil *pencil);

static inline bool pencil_has_callbacks(const Pencil *pencil) {
    return pencil->callbacks.n > 0;
}

/* Then its scaling is congruent, and one triangle may stand for each matrix. */
static inline bool pencil_is_hermitian(const Pencil *pencil) {
    return pencil->asymmetry <= ROUNDING_ASYMMETRY;
}

/* Then every eigenvalue is finite, however ill-conditioned A is. */
bool pencil_has_full_diagonal_b(const Pencil *pencil);

/* Of matrices. */
bool pencil_has_positive_diagonal_b(const Pencil *pencil);

/* The precision of the products. */
static inline double pencil_roundoff(const Pencil *pencil) {
    return fmax(DBL_EPSILON, pencil->callbacks.roundoff);
}

/* The largest of the pencil's row or column scales over the least. */
double pencil_spread(const Pencil *pencil, const double *scales);

/* |A| / |B| + |z|: a relative change in the entries moves an eigenvalue near z by about that part
 * of this. Poor units can inflate the caller's ratio, and a huge region the scaled one, so it takes
 * the smaller. */
static inline double pencil_eigenvalue_scale(const Pencil *pencil, double complex z) {
    const double ratio = fmin(pencil->norm[MATRIX_A] / pencil->norm[MATRIX_B],
                              pencil->weighted_norm[MATRIX_A] / pencil->weighted_norm[MATRIX_B]);
    return (isfinite(ratio) ? ratio : 0) + cabs(z);
}

bool pencil_multiply_panel(const Pencil *pencil, WhichMatrix which, Panel x, Panel y,
                           rfeast_error *error);

/* Column by column, with no workspace. */
bool pencil_multiply_vector(const Pencil *pencil, WhichMatrix which, Block x, Block y,
                            rfeast_error *error);

/* Products that are used at once are made by tiles of rows, which stay in cache and take no memory.
 * Callbacks have one tile. */
static inline int pencil_tile_rows(const Pencil *pencil) {
    enum { TILE_ROWS = 256 };
    return pencil_has_callbacks(pencil) ? pencil->n : min_int(pencil->n, TILE_ROWS);
}

/* y = as many rows of the product as it has, from `first` on. */
bool pencil_multiply_tile(const Pencil *pencil, WhichMatrix which, Panel x, int first, Panel y,
                          rfeast_error *error);

bool pencil_multiply(Workspace *workspace, WhichMatrix which, Block x, Block y,
                     rfeast_error *error);

bool combination_create(Combination *combination, const Pencil *pencil, rfeast_error *error);
void combination_free(Combination *combination);

/* Creates |A| + size |B| on the same pattern. */
bool combination_sizes(Sparse *sizes, const Pencil *pencil, double size, rfeast_error *error);

#endif
