/* The filter's sum over the nodes whose factors are held, shared among threads. */
#ifndef RFEAST_SWEEP_H
#define RFEAST_SWEEP_H

#include "contour/quadrature.h"
#include "factor/shifted.h"

/* What one pass of the filter does with the columns of its block. */
typedef struct {
    /* The first `plain` columns y each give F y. The others each give `moments` columns,
     * p_m(lambda) f(lambda) y for the contour's polynomials p_m, at no further solves. */
    int plain, moments;
    int without_b; /* the first columns go into the solves as they are, and not as B y */
    int measured;  /* the residuals of the first columns' solves are taken; at most a panel */
} Pass;

typedef struct {
    const Shifted *shifted;
    const Quadrature *quadrature;
    int first_node, node_count; /* slot k holds node first_node + k */
    Block in, out;
    Pass pass;
    double *residuals; /* out, for each slot: the root mean square over the measured columns, and
                          over the nodes of its task */
    double *scratch;
    bool adds; /* to `out`, instead of replacing it */
} Sweep;

static inline int sweep_threads(const Shifted *shifted) {
    return shifted->backend->is_concurrent ? shifted->threads : 1;
}

/* Doubles for each thread, which `scratch` must hold. */
static inline int64_t sweep_workspace(int n, int parts, Pass pass) {
    return panel_size(n, 2 + parts * (1 + pass.moments) + (pass.measured ? 4 : 0));
}

bool sweep_run(const Sweep *sweep, rfeast_error *error);

#endif
