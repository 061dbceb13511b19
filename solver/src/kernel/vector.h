/* Products with single vectors. The work is shared among threads by rows. */
#ifndef KERNEL_VECTOR_H
#define KERNEL_VECTOR_H

#include "dense/block.h"
#include "kernel/kernel.h"

/* These loops wait for memory, so one of their multiplications takes as long as so many in a
 * matrix product. */
#define STREAMING_COST 8.0

/* y = weights.product matrix x + weights.x x + weights.y y. A complex matrix needs complex vectors.
 */
void vector_multiply(const Kernel *kernel, const Sparse *matrix, Block x, Recurrence weights,
                     Block y);

void vector_multiply_sliced(const Kernel *kernel, const Sliced *matrix, Block x, Recurrence weights,
                            Block y);

/* c = v^H x. Further columns of c are workspace, one for each thread. */
void vector_project(Block v, Block x, Block c);

/* x -= v c. Returns the new length of x. */
double vector_subtract(Block v, Block c, Block x);

#endif
