/* One piece of work on a problem: its region, and all that changes as it goes. */
#ifndef RFEAST_RUN_H
#define RFEAST_RUN_H

#include "operator/filter.h"
#include "problem/problem.h"

/* A count needs determinants. The Krylov engine takes the multifrontal back end unless another is
 * asked for, and the inertia always does. Dense work needs no back end. */
typedef enum {
    PURPOSE_SOLVE,
    PURPOSE_COUNT,
    PURPOSE_KRYLOV,
    PURPOSE_INERTIA,
    PURPOSE_DENSE
} Purpose;

typedef enum { ADVICE_GO_ON, ADVICE_DENSE, ADVICE_SPLIT } AdviceKind;

typedef struct {
    AdviceKind kind;
    double pieces; /* the parts that the eigenvalues inside would fill; 0 if the crowd is outside */
    double complex focus; /* where the trouble lies, within this distance; 0 if that is unknown */
    double scale;
    bool prefers_contour; /* for the parts that are full */
} Advice;

typedef struct {
    const Problem *problem;
    const Pencil *pencil; /* the problem's */
    rfeast_options options;
    Region region;
    Freedom freedom;
    Advice advice; /* why its engine gave way, if it did */
    Workspace workspace;
    Filter filter;
    rfeast_statistics statistics;
} Run;

/* The run holds pointers into itself, so it must stay where it is. It is safe to end after a
 * failure, and if it is all zeros. */
bool run_begin(Run *run, const Problem *problem, const Request *request, Purpose purpose,
               rfeast_error *error);
void run_end(Run *run);

/* Orders the problem for a purpose, unless it is. */
bool run_order(Problem *problem, const Request *request, Purpose purpose, rfeast_error *error);

typedef bool (*RunTask)(Run *run, void *context, rfeast_error *error);
typedef bool (*ProblemTask)(Problem *problem, const Request *request, void *context,
                            rfeast_error *error);

/* With these three, all members of the team return the same outcome. The first makes a problem,
 * gives it to `task`, and takes it down. The second orders a problem and does the same with a run
 * on it. The third does both. */
bool problem_task(const Request *request, Scaling scaling, ProblemTask task, void *context,
                  rfeast_error *error);
bool run_on(Problem *problem, const Request *request, Purpose purpose, RunTask task, void *context,
            rfeast_error *error);
bool run_task(const Request *request, Purpose purpose, Scaling scaling, RunTask task, void *context,
              rfeast_error *error);

/* Fails if det(zB - A) vanishes everywhere. It costs one solve, with the factors in slot 0, unless
 * those look singular; then it tries other shifts, and the nodes must be factored again. */
bool run_check_regular(Run *run, rfeast_error *error);

#endif
