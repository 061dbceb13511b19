/* Left eigenvectors, y^H A = lambda y^H B, which are the right ones of the adjoint pencil. */
#ifndef RFEAST_LEFT_H
#define RFEAST_LEFT_H

#include "problem/result.h"

/* Gives the result of this request its left vectors and conditions. If they fall short, its status
 * says so. */
bool left_solve(const Request *request, Result *result, rfeast_error *error);

#endif
