/* Eigenvalues with their vectors. */
#ifndef RFEAST_PAIRS_H
#define RFEAST_PAIRS_H

#include "dense/block.h"

/* The first `singles` vectors have a column each. In a real block the others are conjugate
 * couples: two columns hold the real and imaginary part of the first, as in LAPACK. */
typedef struct {
    int count, singles;
    double complex *values; /* size count */
    Block vectors;
} Pairs;

/* All are singles at first. What `pairs` held before is freed. */
bool pairs_create(Pairs *pairs, int rows, int count, bool is_complex, rfeast_error *error);
void pairs_free(Pairs *pairs);

/* The other half of a couple, or the index itself. */
static inline int pairs_partner(const Pairs *pairs, int index) {
    return index < pairs->singles ? index : pairs->singles + ((index - pairs->singles) ^ 1);
}

static inline double complex pairs_entry(const Pairs *pairs, int row, int index) {
    const int partner = pairs_partner(pairs, index);
    const double complex own = block_get(pairs->vectors, row, index);
    if (partner == index)
        return own;
    const double other = *block_at(pairs->vectors, row, partner);
    return index < partner ? complex_of(creal(own), other) : complex_of(other, -creal(own));
}

/* x_j^H y_k */
double complex pairs_dot(const Pairs *x, int j, const Pairs *y, int k);

/* Gives each vector the 2-norm 1. */
void pairs_normalize(const Pairs *pairs);

/* Copies the pairs with keep[k], which must not split a couple. */
bool pairs_select(Pairs *selected, const Pairs *pairs, const bool *keep, rfeast_error *error);

/* The same values, with the vectors basis * pairs->vectors. */
bool pairs_lift(Pairs *lifted, Block basis, const Pairs *pairs, rfeast_error *error);

/* Of square vectors. A complex block gets their inverse in its first columns, and zeros after. */
bool pairs_invert(const Pairs *pairs, Block rows, rfeast_error *error);

#endif
