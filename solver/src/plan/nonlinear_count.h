/* The exact count of a nonlinear problem. det T winds once for each eigenvalue inside, and once
 * back for each order of each pole. A small circle round a pole gives that order, whatever the rank
 * of its term. */
#ifndef RFEAST_NONLINEAR_COUNT_H
#define RFEAST_NONLINEAR_COUNT_H

#include "problem/sum.h"

bool nonlinear_count(const Sum *sum, const Request *request, int64_t *count, rfeast_error *error);

#endif
