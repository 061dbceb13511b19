/* The implicit linearization of a sum on one region: the realization of its functions, the factors
 * at the shift, and the compact Krylov decomposition that they drive. Only T(shift) is factored. */
#ifndef RFEAST_LINEARIZATION_H
#define RFEAST_LINEARIZATION_H

#include "subspace/compact.h"
#include "verify/resolvent.h"

/* A decomposition of fewer block steps finds next to nothing. */
enum { LEAST_BLOCK_STEPS = 12 };

typedef struct {
    const Sum *sum;
    const Request *request; /* for its options and its progress */
    Region region;
    bool is_real; /* the matrices and the functions are */
    uint64_t seed;
    double memory; /* the bytes that it may take */
    bool shifts_near_center;
} Assignment;

/* It holds pointers into itself, so it must stay where it is. */
typedef struct {
    const Assignment *assignment;
    rfeast_statistics *statistics;
    Realization realization;
    bool is_singular; /* at each shift that was tried */
    ScaledSum scaled;
    SumFactors factors;
    Narrow x;
    Narrow lifted[MOST_LIFTS]; /* those that are never used cost no memory */
    Witness witness;
    Compact compact;
} Linearization;

/* There are no factors if a function is unfit, or the sum singular. It is safe to free after a
 * failure. */
bool linearization_create(Linearization *own, const Assignment *assignment,
                          rfeast_statistics *statistics, rfeast_error *error);
void linearization_free(Linearization *own);

static inline bool linearization_is_ready(const Linearization *own) {
    return !own->realization.unfit && !own->is_singular;
}

/* Starts a decomposition from so many probes. It lowers *columns, the most that it is to have, to
 * what the memory allows. */
bool linearization_begin(Linearization *own, int probes, int *columns, rfeast_error *error);

/* All of V+ joins V. */
bool linearization_step(Linearization *own, rfeast_error *error);

static inline Block linearization_h(const Linearization *own) {
    return block_rows(compact_hessenberg(&own->compact), 0, own->compact.size);
}

/* Afterwards the panels are free until the next step. */
bool linearization_propose(Linearization *own, ResolventProposal *proposal, rfeast_error *error);

#endif
