/* The search block of the contour engine: built from moments of the repeated filter, and grown
 * until its span holds the probes. */
#ifndef RFEAST_SEARCH_H
#define RFEAST_SEARCH_H

#include "engine/design.h"
#include "engine/engine.h"
#include "verify/proposal.h"

typedef struct {
    Task *task;
    Run *run; /* the task's */
    Design design;
    Block block;  /* the probes, then the search columns */
    int capacity; /* columns allocated; those never touched cost no memory */
    Basis basis;
    Probes probes;            /* how they were made; their vectors are those of the block */
    double least_coefficient; /* min |f|^passes over the region: no eigenvector inside has less in a
                                 probe */
    double usual_coefficient; /* what one with the usual |Bx| has */
    double count;             /* expected inside the contour */
    bool is_count_unknown;    /* and that is a mere guess */
    int least_passes;
    bool spans_mostly_outside; /* the block stopped growing, since it holds mostly what lies outside
                                */
    bool has_taken_whole_space;
    bool is_out_of_memory;
    rfeast_error shortage; /* if so, the amount that the block needed to grow */
    Random sources, sketches;
} Search;

bool search_build(Search *search, Task *task, rfeast_error *error);

/* One step of subspace iteration on the basis, and a fresh batch if it `lacks_directions`. */
bool search_refine(Search *search, bool lacks_directions, rfeast_error *error);

void search_free(Search *search);

#endif
