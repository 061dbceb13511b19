/* How one pair stands: against the tolerance, against rounding, and against the boundary. */
#ifndef RFEAST_STANDING_H
#define RFEAST_STANDING_H

#include "problem/run.h"
#include "verify/candidates.h"

/* A pair this many errors outside leaks 1/50 or less in the test of completeness. A nearer one
 * could not be proved to be outside, so it is returned. */
#define CLEARANCE 10.0

/* Estimates of conditions scatter, so a limit is out of reach only where it is missed by this
 * factor. */
#define CONDITION_SCATTER 100.0

/* However loose the tolerance, a residual must be below this times the region's size. */
#define LOOSEST_DISTANCE 1e-6

/* An error above this part of the size says little about where an eigenvalue lies. */
#define COARSE_ERROR 1e-2

/* No error excuses a pair that lies farther outside its region than six digits, of the eigenvalue
 * or of a typical one. */
#define LARGEST_EXCUSE 1e-6

/* An eigenvalue is close to an interval within this part of its half-width. The contour is at least
 * as high over all but the last tenth, so the filter passes it. */
#define CLOSE_TO_INTERVAL 0.25

typedef struct {
    double shortfall;   /* the largest of its three residuals: the least tolerance that it meets */
    bool has_converged; /* it meets the tolerance */
    bool is_at_floor;   /* rounding would excuse it if it did not */
    bool is_fully_refined;   /* nothing is left to gain */
    bool is_unresolved;      /* its residual is so large that it may belong to no eigenvalue */
    bool is_wanted;          /* in the region, or too near to be left out */
    bool is_on_boundary;     /* it may lie on either side */
    bool is_imprecise;       /* its error is too large for its place, or it may be no eigenvalue */
    bool is_ill_conditioned; /* condition * eps alone would leave it imprecise */
    bool wants_refining;     /* its value would gain from a smaller residual */
    bool suffers_scaling;    /* only the caller's own pencil shows a large backward error */
} Standing;

/* The length against which a pair near z is judged: the region's size, unless that is larger than
 * the eigenvalues are. So a far bound loosens no test. */
double standing_size(const Run *run, double complex z);

/* LARGEST_EXCUSE as a distance near z. */
double standing_largest_excuse(const Problem *problem, double complex z);

Standing standing_of(const Run *run, const Candidates *set, int k);

#endif
