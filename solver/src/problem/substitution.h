/* Eigenvectors of a whole pencil from its triangular form, by back substitution, as in LAPACK's
 * xTGEVC. They are in the caller's units, and indexed by position. */
#ifndef RFEAST_SUBSTITUTION_H
#define RFEAST_SUBSTITUTION_H

#include "frontal/factors.h"
#include "problem/triangular.h"

typedef struct {
    const Triangular *form;
    double complex *x; /* size n */
    int last;          /* x is 0 past this position */
    double largest;    /* of its entries */
    double row_error;  /* the backward error of the core's rows; substitution itself is stable */
    bool has_spread;   /* a vector of the core has got entries outside it */
    bool is_defective; /* some vector so far has met a copy of its eigenvalue that it depends on */
    double budget;     /* bytes for the core's factors, which an eigenvalue of T2 may need */
    Progress *progress;
    Sparse terms[2];
    Tree tree;
    Factors factors;
    double complex factored; /* the eigenvalue that they are for */
} Substitution;

/* It is safe to free after a failure. */
bool substitution_start(Substitution *work, const Triangular *form, double budget,
                        Progress *progress, rfeast_error *error);
void substitution_free(Substitution *work);

/* Completes an eigenvector of the core, which the caller has put at the core's positions. */
void substitution_from_core(Substitution *work, double complex value);

/* Finds the vector of the eigenvalue at a position outside the core. */
bool substitution_from_position(Substitution *work, int position, double complex value,
                                rfeast_error *error);

#endif
