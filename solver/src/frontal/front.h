/* The partial factorization of one dense front, by L D L^H or by L U, with threshold pivoting. A
 * candidate that gives no stable pivot is put off to the parent front. */
#ifndef RFEAST_FRONT_H
#define RFEAST_FRONT_H

#include "dense/block.h"

/* Pivots that update the rest of a front at once. */
enum { FRONT_WINDOW = 128 };

/* How an L U pivots. Each bounds the entries of L more tightly than the one before, and puts off
 * more candidates. */
typedef enum { PIVOTING_LOOSE, PIVOTING_STRICT, PIVOTING_PARTIAL } Pivoting;

typedef struct {
    Block matrix; /* of a Hermitian one, only the lower triangle counts */
    bool is_hermitian;
    Pivoting pivoting;
    int candidates;      /* the first rows and columns, which are fully summed */
    int *rows, *columns; /* their names, which move with them; one list if it is Hermitian */
    Block work;          /* of the same rows, and min(candidates, FRONT_WINDOW) + 1 columns */
    int threads;
    /* Out. The first columns are those of L, and the first rows those of D U. The Schur complement
     * follows. */
    int pivots;
    double *inverse; /* with room for the candidates; as in FrontFactors */
    int negatives;   /* eigenvalues of a Hermitian D */
    double largest;  /* entry of the columns that an L U has tried; infinite after an overflow */
} Front;

void front_factor(Front *front);

#endif
