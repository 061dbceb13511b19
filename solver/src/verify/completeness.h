/* The test that no eigenvalue of the region is missing. docs/method.md has the argument.
 *
 * Let mu be a missing eigenvalue, and y its left vector, of length 1. A probe z has
 * y^H B z = g y^H p with |g| >= gain, where y^H p is a random number of variance 1. The returned
 * vectors x have y^H B x = 0. For any pair (theta, v) outside, y^H B v = y^H r / (mu - theta) with
 * its residual r. So for coefficients c that are linear in p,
 *
 *     y^H B (z - sum c x - sum c v) = gain w^H p,   |w| >= 1 - leak,
 *     leak = sum rms(c) |r| / (gain * distance from theta to the region).
 *
 * If the vector on the left is short for all probes, either nothing is missing or all w^H p were
 * small. */
#ifndef RFEAST_COMPLETENESS_H
#define RFEAST_COMPLETENESS_H

#include "problem/run.h"
#include "verify/candidates.h"
#include "verify/piece.h"
#include "verify/proposal.h"

/* For the bound on the root mean square of w^H p / |w|. Four Gaussian numbers are below it once in
 * 5e7. */
#define COMPLETENESS_LIMIT 1e-2

/* The leak must stay well below 1, since four probes measure each rms(c) only roughly. */
#define LEAK_LIMIT 0.25

typedef struct {
    Block rest;          /* the probes, less the pairs that were set aside */
    double leak;         /* of those pairs */
    Candidates undamped; /* those of them that the filter hardly damps */
    double
        rounding_leak; /* what rounding alone would leave of that of the pairs that must be taken */
} Remainder;

bool remainder_start(Remainder *remainder, const Probes *probes, rfeast_error *error);
void remainder_free(Remainder *remainder);

/* Takes those pairs without is_wanted[k] out of the probes, where that lowers the bound. */
bool remainder_set_aside(Remainder *remainder, const Run *run, const Probes *probes,
                         const Candidates *set, const bool *is_wanted, rfeast_error *error);

typedef struct {
    double bound;      /* on the root mean square of w^H p / |w| */
    bool is_defective; /* the vectors are dependent, and their invariant subspace stood in */
    OpenTie tie;       /* the bound leaves out its copies */
} Completeness;

/* Within this distance of a computed eigenvalue, another one ties with it. */
double tie_radius(const Problem *problem, double complex value, double error);

/* The least error with a tie of at least this radius. */
double tie_error(const Problem *problem, double complex value, double radius);

bool completeness_measure(Completeness *completeness, Run *run, const Proposal *proposal,
                          const Remainder *remainder, const Candidates *returned,
                          rfeast_error *error);

#endif
