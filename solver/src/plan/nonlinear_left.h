/* The left vectors of a nonlinear problem, by a step of inverse iteration at each eigenvalue. */
#ifndef RFEAST_NONLINEAR_LEFT_H
#define RFEAST_NONLINEAR_LEFT_H

#include "problem/result.h"
#include "problem/sum.h"

/* Sets the left vectors, with Y^H T'(lambda) X = I among the copies of each eigenvalue, and the
 * conditions. After a failure the result has none. */
bool nonlinear_left(const Sum *sum, const Request *request, Result *result, rfeast_error *error);

#endif
