/* The design of the contour engine: its filter, and the shape of its batches.
 *
 * k passes of a q-node rule damp like one rule of kq nodes, for the factorizations of q. The last
 * pass gives each random source several moments, which divides the solves by as much. A sharper
 * filter costs solves and saves dense work, so q and k come from a model of the whole time. It
 * rests on operation counts, never on timings, so that a run can be repeated. */
#ifndef RFEAST_DESIGN_H
#define RFEAST_DESIGN_H

#include "problem/run.h"

typedef struct {
    double accuracy; /* the remainder of the probes to aim for, relative to the least coefficient
                        inside */
    rfeast_quadrature rule;
} Design;

/* Random sources, and the moments taken of each. */
typedef struct {
    int sources, moments;
} Batch;

typedef struct {
    int passes;
    double columns; /* to start with */
    double time;    /* by the model */
} Schedule;

Design design_filter(const Run *run);

/* The best number of nodes for about `count` eigenvalues, within the memory limit. */
int design_nodes(const Run *run, Design design, double count);

/* The best use of so many nodes, with at most `most_passes`. */
Schedule design_schedule(const Run *run, Design design, double count, int nodes, int most_passes);

int design_most_moments(int nodes);

/* Whole panels of sources and probes, and no more moments than then give `columns`. */
Batch design_batch(double columns, int most_moments, int probes);

/* For a search block of `width` columns, of which `batch` is the latest part. */
Demand design_demand(const Run *run, bool is_complex, double width, Batch batch);

#endif
