/* Whether the vectors of a multiple eigenvalue can still be told apart in the caller's units. */
#ifndef RFEAST_COPIES_H
#define RFEAST_COPIES_H

#include "problem/run.h"
#include "verify/candidates.h"

/* A basis that is independent on the scaled pencil collapses when it is unscaled, if the scaling
 * differs by many digits within the eigenspace. */
bool copies_are_independent(const Run *run, const Candidates *set, bool *are_independent,
                            rfeast_error *error);

#endif
