/* A whole solve: the pencil is reduced and prepared once, and the plan runs on what is left. */
#ifndef RFEAST_PLAN_SOLVE_H
#define RFEAST_PLAN_SOLVE_H

#include "problem/result.h"

/* On failure *result is NULL. */
bool solve_goal(const Request *request, Result **result, rfeast_error *error);

#endif
