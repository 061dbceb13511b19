/* The test that a pencil has no eigenvalue far out, so that a far bound need not be searched.
 *
 * C = A (sigma B - A)^-1 multiplies a left eigenvector by lambda / (sigma - lambda). For sigma = 2R
 * that has a modulus of at least 1/3 wherever |lambda| >= R, and is small well inside. So if
 * (3C)^m p dies away for random p, no eigenvalue lies outside the disk of radius R.
 *
 * Infinite eigenvalues do not die away. sigma B (sigma B - A)^-1 removes them, but it also damps a
 * finite one by sigma / lambda, so the test then reaches only to a horizon. */
#ifndef RFEAST_EXTERIOR_H
#define RFEAST_EXTERIOR_H

#include "problem/run.h"

/* Shows that no eigenvalue has radius <= |lambda| <= *horizon, which is 0 if it shows nothing.
 * *is_at_rounding says that beyond the horizon rounding could not tell one from an infinite one.
 * The run is for a single real shift. */
bool exterior_clear(Run *run, double radius, double *horizon, bool *is_at_rounding,
                    rfeast_error *error);

#endif
