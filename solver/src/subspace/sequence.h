/* A Krylov decomposition from a single vector, beside locked Schur vectors X:
 *
 *     Op [X V] = [X V] [ T  G ] + v+ [0  c].
 *                      [ 0  H ]
 *
 * It restarts as in Stewart's Krylov-Schur method. For a Hermitian operator that is Wu and Simon's
 * thick-restart Lanczos method, with full reorthogonalization. */
#ifndef SUBSPACE_SEQUENCE_H
#define SUBSPACE_SEQUENCE_H

#include "operator/operator.h"
#include "subspace/restarts.h"

/* v+ = exp(-log_scale) prod (Op - root) p, for the start p and the operator deflated against X. */
typedef struct {
    int degree;
    double complex *roots;
    double log_scale; /* -INFINITY once the Krylov space is invariant */
} Polynomial;

typedef struct {
    Operator *op;
    int locked, size; /* columns of X, and of X and V */
    Block v;          /* X, V, v+ and room to grow */
    Block h;          /* in a square of the same room */
    Block coefficients;
    /* Its roots are the Ritz values that the restarts since the start have discarded. Those of H
     * complete it. */
    Polynomial polynomial;
    Restarts restarts; /* since the start; only the start itself if the operator is Hermitian */
} Sequence;

/* Makes room for so many columns of X and V. A sequence starts as zeros with its operator. */
bool sequence_reserve(Sequence *sequence, int columns, rfeast_error *error);
void sequence_free(Sequence *sequence);

static inline int sequence_capacity(const Sequence *sequence) {
    return sequence->v.columns - 1;
}

static inline bool sequence_is_invariant(const Sequence *sequence) {
    return isinf(sequence->polynomial.log_scale);
}

static inline Block sequence_next(const Sequence *sequence) {
    return block_columns(sequence->v, sequence->size, 1);
}

/* The row [0 c]. */
static inline Block sequence_c(const Sequence *sequence) {
    return block_rows(block_columns(sequence->h, 0, sequence->size), sequence->size, 1);
}

/* V must be empty. It goes on from the p that the caller has put in sequence_next. */
bool sequence_begin(Sequence *sequence, rfeast_error *error);

/* v+ joins V, for which there must be room. */
bool sequence_step(Sequence *sequence, rfeast_error *error);

/* Creates the Schur form of the whole matrix from that of H. */
bool sequence_embed(const Sequence *sequence, const SchurForm *of_h, SchurForm *whole,
                    rfeast_error *error);

/* Keeps the first `kept` Schur vectors of H. */
bool sequence_restart(Sequence *sequence, const SchurForm *of_h, int kept, rfeast_error *error);

/* X becomes the Schur vectors of the whole form with is_kept[k], and V becomes empty. */
bool sequence_lock(Sequence *sequence, SchurForm *whole, const bool *is_kept, rfeast_error *error);

#endif
