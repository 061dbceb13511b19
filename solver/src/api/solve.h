/* What the public solves share. */
#ifndef RFEAST_SOLVE_H
#define RFEAST_SOLVE_H

#include "function/function.h"
#include "problem/result.h"

/* The request's own options are not yet set: they come from `options`. */
rfeast_code solve_request(Request request, const rfeast_options *options, rfeast_result **result,
                          rfeast_error *error);

/* A nonlinear problem, as the caller gives it. */
typedef struct {
    int64_t count;
    const Sparse *const *matrices;
    const Functions *functions; /* NULL for a polynomial */
} Terms;

/* The same for that. The request has only its goal and its team. */
rfeast_code solve_terms(Request request, const Terms *terms, const rfeast_options *options,
                        rfeast_result **result, rfeast_error *error);

/* The right pairs are not lost to a failure of the left ones, unless the caller's own code failed.
 */
bool solve_without_left(Result *result, const rfeast_error *error);

/* A cancelled step fails, on the member whose observer cancelled it. That is no error of the solve,
 * and what an earlier step has left is kept. */
bool solve_settle_cancelled(const Request *request, bool ok, Result **result, rfeast_error *error);

#endif
