/* The random vectors of a nonlinear solve: the probes P that it starts from, and a few more, Omega,
 * that measure lengths. For a v that does not depend on them, |Omega^H v| estimates |v|. So once
 * Omega^H A_k Q is known, a residual on the true T(z) takes no work of order n. */
#ifndef RFEAST_WITNESS_H
#define RFEAST_WITNESS_H

#include "problem/scaled_sum.h"

typedef struct {
    const ScaledSum *scaled;
    Narrow omega; /* scaled so that it keeps lengths in the mean */
    int lanes;
    Random random;
    Block of_probes; /* Omega^H P */
    Block of_basis;  /* Q^H [Omega, A_1^H Omega, ...] for the first `seen` columns of Q */
    int seen;
} Witness;

/* It is safe to free after a failure. */
bool witness_create(Witness *witness, const ScaledSum *scaled, bool is_complex, int probes,
                    uint64_t seed, rfeast_error *error);
void witness_free(Witness *witness);

/* Draws the probes from `first` on, into so many lanes of p. */
bool witness_draw(Witness *witness, int first, int lanes, Narrow p, rfeast_error *error);

/* Takes in the columns that Q has gained. */
bool witness_update(Witness *witness, Block q, rfeast_error *error);

/* The image of x is Omega^H [x; A_1 x; ...]. This is the Frobenius norm of Omega^H sum weights[k]
 * A_k X for the images of some X, less that of the probes if `is_residual`. */
double witness_norm(const Witness *witness, Block images, const double complex *weights,
                    bool is_residual);

/* The rows of the images for x itself, which is term -1, or for A_term x. */
static inline Block witness_part(const Witness *witness, Block images, int term) {
    return block_rows(images, (term + 1) * witness->lanes, witness->lanes);
}

#endif
