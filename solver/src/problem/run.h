/* One piece of work on a problem: its goal, and all that changes as it goes. */
#ifndef RFEAST_RUN_H
#define RFEAST_RUN_H

#include "operator/filter.h"
#include "problem/problem.h"

/* The paper's eta: a Ritz pair inside with a smaller residual counts as filtered. */
#define FILTER_THRESHOLD 1e-2

/* A count needs determinants. The Krylov engine takes the multifrontal back end unless another is
 * asked for, and a single shift always does. Dense work needs no back end. */
typedef enum {
    PURPOSE_SOLVE,
    PURPOSE_COUNT,
    PURPOSE_KRYLOV,
    PURPOSE_ONE_SHIFT,
    PURPOSE_DENSE
} Purpose;

typedef struct {
    int count;
    rfeast_iteration *states;
} History;

typedef struct {
    const Problem *problem;
    const Pencil *pencil; /* the problem's */
    rfeast_options options;
    Goal goal;
    Region region; /* the goal's; for a goal by number the engine chooses it */
    Workspace workspace;
    Filter filter;
    History history;
    bool is_cancelled; /* by a monitor, on any member */
    rfeast_statistics statistics;
} Run;

/* Orders the problem for a purpose, unless it is. */
bool run_order(Problem *problem, const Request *request, Purpose purpose, rfeast_error *error);

typedef bool (*RunTask)(Run *run, void *context, rfeast_error *error);
typedef bool (*ProblemTask)(Problem *problem, const Request *request, void *context,
                            rfeast_error *error);

/* With these three, all members of the team return the same outcome. problem_task makes a problem,
 * gives it to `task`, and takes it down. run_on orders a problem and does the same with a run on
 * it. run_task does both. */
bool problem_task(const Request *request, Scaling scaling, ProblemTask task, void *context,
                  rfeast_error *error);
bool run_on(Problem *problem, const Request *request, Purpose purpose, RunTask task, void *context,
            rfeast_error *error);
bool run_task(const Request *request, Purpose purpose, Scaling scaling, RunTask task, void *context,
              rfeast_error *error);

/* Whether the vectors of a single shift are complex. */
bool run_is_complex(const Run *run);

/* The size of the factors, as the run's back end predicts it. */
FactorSize run_factor_size(const Run *run);

/* Adds an iteration to the history and shows it to the monitor, which may cancel. */
bool history_record(History *history, const rfeast_options *options, rfeast_iteration state,
                    bool *goes_on, rfeast_error *error);

/* The same for a run. It is collective. */
bool run_record(Run *run, rfeast_iteration state, rfeast_error *error);

/* Fails if det(zB - A) vanishes everywhere. It costs one solve, with the factors in slot 0, unless
 * those look singular; then it tries other shifts, and the nodes must be factored again. */
bool run_check_regular(Run *run, rfeast_error *error);

/* The same, with a run of its own. */
bool problem_check_regular(Problem *problem, const Request *request, rfeast_error *error);

#endif
