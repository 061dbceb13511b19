/* A basis Q whose random sketch is orthonormal, by Balabanov and Grigori's randomized Gram-Schmidt.
 * Q is then well conditioned, and a new block takes one pass through it, where the classical method
 * takes up to four. Short vectors are their own sketch. */
#ifndef RFEAST_SKETCHED_BASIS_H
#define RFEAST_SKETCHED_BASIS_H

#include "kernel/narrow.h"

typedef struct {
    int size;
    Block q;      /* with room to grow, which costs no memory until it is used */
    Block sketch; /* empty for short vectors */
    Narrow small;
    Random random;
} SketchedBasis;

/* For up to so many columns, of the length and field of `like`. It is safe to free after a failure.
 */
bool sketched_basis_create(SketchedBasis *basis, Narrow like, int columns, uint64_t seed,
                           rfeast_error *error);
void sketched_basis_free(SketchedBasis *basis);

/* Adds what is new in the first lanes of x, one for each column of `coordinates`. Those get the
 * lanes' coordinates, and need rows for the size plus the lanes. x is overwritten. */
bool sketched_basis_extend(SketchedBasis *basis, Narrow x, Block coordinates, rfeast_error *error);

#endif
