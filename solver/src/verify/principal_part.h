/* The principal part of T at a pole p of order m: sum D_j (radius / (z - p))^(j + 1) over j < m. In
 * all that follows, each row is divided by its size in that sum, so that a weak one counts too. */
#ifndef RFEAST_PRINCIPAL_PART_H
#define RFEAST_PRINCIPAL_PART_H

#include "verify/resolvent.h"

/* Whether T(z) x(z) has no pole there. If x(z) lacks an eigenvalue that lies near p, it has. */
bool principal_part_cancels(const Resolvent *resolvent, const Pole *pole, bool *cancels,
                            rfeast_error *error);

/* The McMillan degree, which is the rank of the block Hankel matrix of the D_j. It is the order of
 * the pole of det T, unless an eigenvalue lies there too. If that matrix is too large, this gives
 * m, which is a lower bound. */
bool principal_part_degree(const ScaledSum *scaled, const Pole *pole, int *degree,
                           rfeast_error *error);

#endif
