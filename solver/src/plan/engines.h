/* The order in which auto tries its engines on one problem. */
#ifndef RFEAST_ENGINES_H
#define RFEAST_ENGINES_H

#include "plan/auto.h"

/* Solves with the request's method. On failure *result is NULL. */
bool engines_solve(Problem *problem, const Request *request, Result **result, Trouble *trouble,
                   rfeast_error *error);

#endif
