/* The test that a Krylov sequence from a random vector p misses no eigenvalue of a zone.
 *
 * Its next vector is v+ = chi(Op) p, for a known polynomial chi. Let mu be an eigenvalue with the
 * left vector y, of length 1. Then 1 >= |y^H v+| = |chi(mu)| |y^H p|, where y^H p is a random
 * number of variance 1. If |chi| >= 1 / t on the zone, either it holds no eigenvalue or
 * |y^H p| <= t, which has a chance of about t. With no root in the zone, |chi| is least on its
 * boundary. */
#ifndef VERIFY_POLYNOMIAL_BOUND_H
#define VERIFY_POLYNOMIAL_BOUND_H

#include "subspace/sequence.h"

/* That t. */
#define MISS_CHANCE 1e-8

/* Whether |chi| >= 1 / MISS_CHANCE on the zone, or on its real points if the spectrum `is_real`.
 * This is proved, and not sampled. */
bool polynomial_clears(const Polynomial *polynomial, Zone zone, bool is_real);

#endif
