/* The permuted triangular part of a pencil, as LAPACK's balancing finds it:
 *
 *     [ T1  X   Y  ]
 *     [ 0   C   Z  ]      with T1 and T2 upper triangular, in A and B alike.
 *     [ 0   0   T2 ]
 *
 * The diagonals of T1 and T2 give eigenvalues exactly, and only the core C is left to solve. A
 * boundary row that was replaced without its column lies in T2. */
#ifndef RFEAST_TRIANGULAR_H
#define RFEAST_TRIANGULAR_H

#include "problem/request.h"

typedef struct {
    const Sparse *a, *b; /* the whole pencil; b may be NULL */
    int first, end;      /* the core has the positions from first to end - 1, and is never empty */
    int *unknown;        /* at each position; NULL if the core is the whole pencil */
    int *position;       /* of each unknown */
    Sparse core[2];
    bool is_coupled; /* T1, T2, X, Y or Z has an entry off the diagonal */
} Triangular;

/* Points the request at the core, if that is less than the pencil. It fails if a diagonal entry of
 * T1 or T2 vanishes in both matrices, which makes the pencil singular. */
bool triangular_eliminate(Triangular *form, Request *request, rfeast_error *error);
void triangular_free(Triangular *form);

/* The number of positions outside the core, and the k-th of them. */
static inline int triangular_count(const Triangular *form) {
    return form->unknown ? form->a->n - (form->end - form->first) : 0;
}
static inline int triangular_position(const Triangular *form, int k) {
    return k < form->first ? k : k + form->end - form->first;
}

/* a_ii and b_ii at a position. */
void triangular_diagonal(const Triangular *form, int position, double complex entries[2]);

/* The eigenvalue of the k-th position outside the core; it may be INFINITY. */
double complex triangular_value(const Triangular *form, int k);

#endif
