/* The matrices of a pencil that is given by callbacks. */
#ifndef PENCIL_ASSEMBLY_H
#define PENCIL_ASSEMBLY_H

#include "matrix/sparse.h"
#include "support/progress.h"

/* Creates A, and B unless that is the identity. They come from the caller's `assemble`, or else
 * from the products with the n unit vectors. Both are safe to free after a failure. */
bool assembly_create(const rfeast_operator *callbacks, Progress *progress, Sparse *matrices[2],
                     rfeast_error *error);

#endif
