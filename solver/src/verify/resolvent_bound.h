/* The test that a proposed resolvent misses no eigenvalue. docs/nonlinear.md has the argument.
 *
 * The residual r(z) = T(z) x(z) - P is analytic, since T annihilates the
 * residue at each pair. At a missing eigenvalue with the left vector y of length 1, y^H r = -y^H P.
 * So by the maximum principle, |y^H P| is at most the peak of |r| on the boundary. A pole of
 * a function must cancel in r, which is tested apart. If that is small, either nothing is missing
 * or all the numbers y^H p were small. */
#ifndef RFEAST_RESOLVENT_BOUND_H
#define RFEAST_RESOLVENT_BOUND_H

#include "verify/roots.h"

typedef struct {
    bool is_clear;        /* no eigenvalue is missing, but perhaps for copies */
    double complex worst; /* where the residual peaks */
    double peak;
    const Pole *pole; /* NULL, or one that is not clear */
    /* The most copies of any pair, at `multiple`. */
    int copies;
    double complex multiple;
    bool has_all_copies;
    bool needs_probes; /* no smaller residual could show that */
} ResolventBound;

bool resolvent_bound(const Roots *roots, ResolventBound *bound, rfeast_error *error);

#endif
