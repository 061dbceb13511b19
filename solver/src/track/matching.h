/* Which shape of one step continues which of an earlier one. docs/sweeps.md has the rules. */
#ifndef RFEAST_MATCHING_H
#define RFEAST_MATCHING_H

#include "track/shapes.h"

typedef struct {
    int former;        /* -1 for none */
    double similarity; /* the squared cosine of the angle between the two eigenspaces */
    bool is_uncertain;
} Link;

typedef struct {
    const Shapes *former, *now;
    const double complex *expected; /* where each former value should now lie */
    const double *changes; /* that far from where it lay; INFINITY if it has no trend yet */
    bool shares_vectors;   /* as a nonlinear problem's eigenvalues can */
    bool has_left;         /* the former modes were not in the last step */
} Matching;

/* Sets links[k] for each present shape that has none yet and continues a former one. */
bool matching_link(const Matching *matching, Link *links, rfeast_error *error);

#endif
