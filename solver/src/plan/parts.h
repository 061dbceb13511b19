/* Solves a region in parts, which threads and groups of ranks take side by side. */
#ifndef RFEAST_PARTS_H
#define RFEAST_PARTS_H

#include "plan/turn.h"

/* If a part fails, the result has the others' pairs and says why. With `stops_at_failure` it has
 * only those that were done by then. */
Turn parts_solve(Problem *problem, const Request *request, Advice advice, bool stops_at_failure);

#endif
