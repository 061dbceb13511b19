/* The Ritz values of a Krylov sequence, beside the locked ones: which the goal wants, and how far
 * they have come. */
#ifndef ENGINE_PRODUCTS_RITZ_H
#define ENGINE_PRODUCTS_RITZ_H

#include "problem/run.h"
#include "subspace/sequence.h"

typedef struct {
    double complex theta, value;
    double gap;     /* from the zones, in theta; where there are none yet, its place by rank */
    bool is_wanted; /* by the goal, as things stand */
    bool is_due;    /* it is a wanted one of H that this round is to lock */
} RitzValue;

typedef struct {
    double tolerance;  /* 0 asks for all that rounding allows */
    double radius;     /* the largest |theta| of the unfiltered operator, in any round */
    double locked_aim; /* the loosest with which vectors were locked */

    SchurForm form;    /* of H; the due values come first */
    RitzValue *values; /* the locked ones, and then those of the form */
    int wanted, due;   /* of the form's */
    bool has_enough;   /* for the goal's count */
    double levels[2];  /* for each half: what must be cleared, if these are the answer */
    Zone zones[2];
    double edge; /* the real part of a value just past the wanted ones, and past any outliers */
    double tie;  /* in the units of lambda */
    double aim;  /* of the due residuals, in theta */
    double shortfall; /* the logarithm of the largest ratio of a due residual to its aim, or 0 */
} ProductsRitz;

bool products_ritz_find(ProductsRitz *ritz, const Sequence *sequence, const Run *run,
                        rfeast_error *error);
void products_ritz_free(ProductsRitz *ritz);

/* The k-th smallest gap of the form's values, from 0. */
bool products_ritz_gap(const ProductsRitz *ritz, const Sequence *sequence, int k, double *gap,
                       rfeast_error *error);

/* Puts next after the due Schur vectors those nearest to the zones, up to about *kept in all, and
 * sets that to their number. */
bool products_ritz_sort(ProductsRitz *ritz, const Sequence *sequence, int *kept,
                        rfeast_error *error);

/* The entry of c for Schur vector k of the form. */
double products_ritz_residual(const ProductsRitz *ritz, const Sequence *sequence, int k);

#endif
