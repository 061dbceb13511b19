/* Solving without a factor of A, and the choice of when to. It comes before the pencil is reduced,
 * scaled or ordered, since each of those costs as much as many products. */
#ifndef PLAN_UNFACTORED_H
#define PLAN_UNFACTORED_H

#include "problem/request.h"
#include "problem/result.h"

/* Whether the request goes to the caller's `solve` callback. */
bool unfactored_leaves_to_solver(const Request *request);

/* Solves with products alone, if they are forced or promise to be cheaper than factors, and for as
 * long as they do. *result stays NULL if factors are to take over; for callbacks that means the
 * assembled matrices. The request then has what the products have learnt. With `is_last_way`,
 * products are tried whatever they cost, if they can serve the goal. */
bool unfactored_solve(Request *request, bool is_last_way, Result **result, rfeast_error *error);

#endif
