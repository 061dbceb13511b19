/* An engine finds approximate eigenpairs for a run's goal, and proposes them with their evidence.
 * It decides nothing: verify/ judges the pairs, and the plan says whether it is to go on. */
#ifndef RFEAST_ENGINE_H
#define RFEAST_ENGINE_H

#include "verify/census.h"
#include "verify/proposal.h"

/* What an engine has learnt of the spectrum so far. */
typedef struct {
    double count;        /* eigenvalues that it expects to span; 0 if it has no news of that */
    double confirmed;    /* Ritz values in the region; by number, those that have converged */
    double outside;      /* Ritz values that it must span, and that are not wanted */
    bool fills_plane;    /* they do not lie along a curve */
    bool is_rising;      /* more Ritz values keep coming */
    bool is_one_cluster; /* no cut could part the eigenvalues */
    bool is_slow;        /* eigenvalues just outside hold up convergence */
    bool is_done;        /* it is about to propose */
    bool is_refining;    /* it has proposed, so only the budget can stop it */
    /* Where the eigenvalues lie densest, within this radius; 0 if that is unknown. */
    double complex focus;
    double focus_radius;
    double spent; /* by the cost model */
} Forecast;

typedef struct {
    Run *run;
    Census *census; /* for a walk */
    /* Whether the engine is to go on. A later answer replaces an earlier one. */
    bool (*review)(void *reviewer, const Run *run, const Forecast *forecast);
    void *reviewer;
    bool has_declined;
} Task;

/* If it is false, the engine unwinds as after a failure, but sets no error. */
static inline bool task_goes_on(Task *task, Forecast forecast) {
    task->has_declined = !task->review(task->reviewer, task->run, &forecast);
    return !task->has_declined;
}

typedef enum { ENGINE_PROPOSED, ENGINE_DECLINED, ENGINE_FAILED } EngineOutcome;

static inline EngineOutcome task_outcome(const Task *task, bool ok) {
    return ok ? ENGINE_PROPOSED : task->has_declined ? ENGINE_DECLINED : ENGINE_FAILED;
}

/* What the verifier missed in the last proposal. */
typedef struct {
    bool lacks_directions; /* the probes hold more than the pairs explain */
    bool needs_care;       /* a plain step has not reached the tolerance */
} Shortcoming;

typedef struct {
    const char *name;
    Purpose purpose;
    size_t state_size; /* the state starts as zeros, and is always safe to free */
    EngineOutcome (*propose)(void *state, Task *task, Proposal *proposal, rfeast_error *error);
    /* NULL if its first proposal is its last. */
    bool (*improve)(void *state, Shortcoming shortcoming, rfeast_error *error);
    void (*free)(void *state);
} Engine;

/* The contour and dense engines take a region. The Krylov engine also takes a walk, and the
 * nearest.
 */
extern const Engine contour_engine;
extern const Engine krylov_engine;
extern const Engine dense_engine;

/* It has only a name and a purpose, since products_search proposes and judges by itself. */
extern const Engine products_engine;

/* Whether eigenvalues within `radius` of `center` are too close for any cut to part them. */
static inline bool is_one_cluster(const Pencil *pencil, double complex center, double radius) {
    /* The margins of smaller parts would be no wider than the eigenvalues' errors. */
    const double least_part = 1e-5;
    const double least_roundings = 1e6;
    return radius <= least_part * cabs(center) +
                         least_roundings * DBL_EPSILON * pencil_eigenvalue_scale(pencil, 0);
}

#endif
