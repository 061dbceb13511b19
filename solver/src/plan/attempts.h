/* Numerical trouble may come from the scaling, so a request that meets some is tried with another.
 */
#ifndef RFEAST_ATTEMPTS_H
#define RFEAST_ATTEMPTS_H

#include "problem/result.h"

/* Solves with the request's method. *result is the best of the attempts; on failure it is NULL. */
bool attempt_solve(const Request *request, Result **result, rfeast_error *error);

/* Runs a count. */
bool attempt_count(const Request *request, ProblemTask task, void *context, rfeast_error *error);

#endif
