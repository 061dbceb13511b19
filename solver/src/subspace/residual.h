/* Residuals r = A x - lambda B x, always on the whole vectors. */
#ifndef RFEAST_RESIDUAL_H
#define RFEAST_RESIDUAL_H

#include "dense/pairs.h"
#include "pencil/pencil.h"

typedef struct {
    double paper;            /* |r| / (|Ax| + |Bx|) on the caller's pencil; it depends on units */
    double backward;         /* |r| / ((|A| + |lambda| |B|) |x|) on the caller's pencil */
    double distance;         /* |r| / |Bx| on the scaled pencil, in the units of lambda */
    double rounding;         /* the distance that rounding x alone would leave */
    double length, b_length; /* |x| and |Bx| on the scaled pencil */
} Residual;

/* QZ and the solves may leave this many times the rounding of x. */
#define FLOOR_ROUNDINGS 1000.0

/* On the scaled pencil alone. */
static inline bool residual_is_at_floor(const Residual *residual) {
    return residual->distance <= FLOOR_ROUNDINGS * residual->rounding &&
           isfinite(residual->distance);
}

/* One lane of PanelNorms. */
typedef struct {
    double residual, bx, x;
    double weighted_residual, weighted_ax, weighted_bx, weighted_x;
} PairNorms;

Residual residual_from_squares(const Pencil *pencil, double complex value,
                               const PairNorms *squares);

/* *residuals is freed and replaced by an array with an item for each pair. */
bool residuals_measure(Workspace *workspace, const Pairs *pairs, Residual **residuals,
                       rfeast_error *error);

#endif
