/* A whole solve: the pencil is reduced and prepared once, and the plan runs on what is left. */
#ifndef RFEAST_PLAN_SOLVE_H
#define RFEAST_PLAN_SOLVE_H

#include "problem/result.h"

/* On failure *result is NULL. It also is if callbacks are to give way to their matrices. */
bool solve_goal(Request *request, Result **result, rfeast_error *error);

#endif
