/* Refines pairs on the true T(z), by Neumaier's residual inverse iteration. Each takes a
 * factorization at a shift s just beside it, and steps
 *
 *     u = T(s)^-1 T(z) x,   v = T(s)^-1 T'(z) x,   d = -x^H u / x^H v,   z += d,   x -= u + d v.
 *
 * Unlike inverse iteration, that keeps the vectors of copies apart. */
#ifndef RFEAST_NEWTON_H
#define RFEAST_NEWTON_H

#include "engine/linearization.h"
#include "verify/roots.h"

/* Takes the lifted pairs that are not done. It replaces the factors of the linearization. */
bool newton_refine(Linearization *linearization, Roots *roots, rfeast_error *error);

#endif
