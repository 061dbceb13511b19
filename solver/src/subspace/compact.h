/* A block Arnoldi decomposition S V = V H + V+ C in compact form, as in TOAR (Lu, Su and Bai) and
 * CORK (Van Beeumen, Meerbergen and Michiels). For a realization (N, b, c), S acts on one vector
 * u_j for each state:
 *
 *     (S u)_i = sum_j N_ij u_j + b_i x,        x = -T(shift)^-1 sum_k A_k sum_j c_jk u_j.
 *
 * Its eigenvalues are the theta of T's, and the poles. Only x is new, so all the u_j are
 * combinations of one basis Q, which gains a column for each solve. The caller does the solves. It
 * never restarts. */
#ifndef RFEAST_COMPACT_H
#define RFEAST_COMPACT_H

#include "function/realization.h"
#include "subspace/sketched_basis.h"
#include "support/parallel.h"

typedef struct {
    const Realization *realization;
    SketchedBasis basis;
    int probes;      /* start vectors */
    int size, width; /* columns of V, and of V+ */
    /* These have room to grow. Row q * states + j of v multiplies column q of Q in u_j. */
    Block v;
    Block h;   /* the coordinates of the start vectors, and then H over C */
    Block x;   /* in Q: the solutions for the start vectors, and then for each column of V */
    int taken; /* columns of h and x */
    Scratch lanes;
} Compact;

/* For so many columns of V and V+. It is safe to free after a failure. */
bool compact_create(Compact *compact, const Realization *realization, Narrow like, int probes,
                    int columns, uint64_t seed, rfeast_error *error);
void compact_free(Compact *compact);

/* In Q: sum_j c_jk u_j for function k, of the first columns of V+. */
void compact_output(const Compact *compact, int k, Block coordinates);

/* Takes the first lanes of x, which is overwritten. Until all probes have come, they are the
 * solutions w for the start vectors u_i = b_i w. Then they are those for the first columns of V+,
 * which join V. */
bool compact_extend(Compact *compact, Narrow x, int lanes, rfeast_error *error);

static inline Block compact_start(const Compact *compact) {
    return block_corner(compact->h, compact->size, compact->probes);
}

/* H over C. */
static inline Block compact_hessenberg(const Compact *compact) {
    return block_rows(block_columns(compact->h, compact->probes, compact->size), 0,
                      compact->size + compact->width);
}

#endif
