/* How far a Krylov decomposition has come at some points theta: the relative residual that block
 * GMRES would leave in (theta - S) u = start. It takes no Schur form, and so can be read after each
 * step.
 *
 * The rows W are an orthonormal basis of the left null space of theta [I; 0] - [H; C]. The residual
 * is their part along the start vectors. */
#ifndef RFEAST_GAUGE_H
#define RFEAST_GAUGE_H

#include "dense/block.h"

enum { MOST_GAUGE_POINTS = 32 };

typedef struct {
    double complex theta;
    int size; /* the columns of H that it has seen */
    Block w;
} GaugePoint;

typedef struct {
    int width; /* of the first block */
    int count;
    GaugePoint points[MOST_GAUGE_POINTS];
} Gauge;

/* A point past the last place is left out. */
void gauge_add(Gauge *gauge, double complex theta);

/* The largest residual, for this H over C. */
bool gauge_read(Gauge *gauge, Block hessenberg, double *residual, rfeast_error *error);

void gauge_free(Gauge *gauge);

#endif
