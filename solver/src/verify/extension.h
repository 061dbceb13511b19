/* Takes a result from the core of a pencil to the whole, and measures it there. */
#ifndef RFEAST_EXTENSION_H
#define RFEAST_EXTENSION_H

#include "problem/result.h"
#include "problem/triangular.h"

/* The vectors become those of the whole pencil, in the caller's units. The items of the triangular
 * part get theirs in one more part, for which the result must have room. A pair whose backward
 * error misses the tolerance is marked. */
bool extension_apply(const Run *run, const Triangular *form, Result *result, rfeast_error *error);

#endif
