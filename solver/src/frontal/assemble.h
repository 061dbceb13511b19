/* Sums a front from the matrix and from its children's Schur complements, and passes its own on. */
#ifndef RFEAST_ASSEMBLE_H
#define RFEAST_ASSEMBLE_H

#include "frontal/factors.h"
#include "frontal/front.h"
#include "support/parallel.h"

/* A Schur complement by columns, from the diagonal down if it is Hermitian. Its first rows and
 * columns are those that were put off, and the border of its front follows. */
typedef struct {
    int delayed;
    int *names; /* the steps of those rows, then of those columns */
    double entries[];
} Complement;

/* What all threads share. */
typedef struct {
    const Tree *tree;
    const FrontalMatrix *matrix;
    Pivoting pivoting;
    const Sparse *adjoints;   /* of the terms, unless the matrix is Hermitian */
    Complement **complements; /* by front, until its parent takes it */
} Assembly;

/* One thread's own. */
typedef struct {
    int *place; /* size n: where each step lies in the front in hand */
    Scratch numbers, names;
} Bench;

/* Sets up `front` on the bench, with steps as its names, and frees the children's complements. */
bool assemble_front(const Assembly *assembly, int index, Bench *bench, Front *front,
                    rfeast_error *error);

/* Keeps the Schur complement of a factored front. */
bool assemble_pass_on(const Assembly *assembly, int index, const Front *front, rfeast_error *error);

#endif
