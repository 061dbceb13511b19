/* Requests that name no finite region: the K lowest, highest or nearest eigenvalues, and intervals
 * with an infinite end. Each becomes a finite region that is proved to hold the answer. */
#ifndef RFEAST_SELECTION_H
#define RFEAST_SELECTION_H

#include "problem/result.h"

/* Solves any request. On failure *result is NULL. */
bool selection_solve(const Request *request, Result **result, rfeast_error *error);

/* The request's region, with each infinite end replaced by a point beyond the spectrum. */
bool selection_bound_region(const Request *request, Region *finite, rfeast_error *error);

#endif
