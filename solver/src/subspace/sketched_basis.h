/* A basis Q whose random sketch is orthonormal, by Balabanov and Grigori's randomized Gram-Schmidt.
 * Q is then well conditioned, and a new block takes one pass through it, where the classical method
 * takes up to four. Its coordinates need only the sketch, so that pass can wait for the next
 * products with Q, and share its reading of memory. Short vectors are their own sketch. */
#ifndef RFEAST_SKETCHED_BASIS_H
#define RFEAST_SKETCHED_BASIS_H

#include "kernel/narrow.h"

typedef struct {
    int size;
    Block q;      /* with room to grow, which costs no memory until it is used */
    Block sketch; /* empty for short vectors */
    Narrow small;
    Random random;
    /* The last `waiting` columns are yet to be made, as (x - Q C) R^-1. */
    int waiting;
    Narrow x;
    Block c, inverse;
} SketchedBasis;

/* For up to so many columns, of the length and field of `like`. It is safe to free after a failure.
 */
bool sketched_basis_create(SketchedBasis *basis, Narrow like, int columns, uint64_t seed,
                           rfeast_error *error);
void sketched_basis_free(SketchedBasis *basis);

/* Adds what is new in the first lanes of x, one for each column of `coordinates`. Those get the
 * lanes' coordinates, and need rows for the size plus the lanes. x is overwritten, and the basis
 * uses it until the next sketched_basis_lift. */
bool sketched_basis_extend(SketchedBasis *basis, Narrow x, Block coordinates, rfeast_error *error);

enum { MOST_LIFTS = 4 };
_Static_assert(MOST_UPDATES - MOST_LIFTS > 0, "the waiting columns take one update");

/* Completes Q, and makes up to MOST_LIFTS of the updates x = -Q c. There may be none. */
bool sketched_basis_lift(SketchedBasis *basis, int count, const NarrowUpdate *lifts,
                         rfeast_error *error);

#endif
