/* The iteration of the Krylov engine. It extends and restarts the decomposition until the wanted
 * pairs have converged and the bound on missing ones is met. */
#ifndef RFEAST_KRYLOV_SEARCH_H
#define RFEAST_KRYLOV_SEARCH_H

#include "engine/krylov_shift.h"

/* Meshes take no more restarts. Each further one shows eigenvalues just outside the region. */
enum { USUAL_RESTARTS = 6 };

typedef struct {
    Task *task;
    Run *run; /* the task's */
    Aim aim;
    KrylovShift shift;
    Arnoldi arnoldi;
    Restarts restarts; /* since the last random start */
    KrylovRitz ritz;
    double complex *locked; /* the eigenvalues that were locked before that start */
    int locked_count;
    double solve_residual; /* of that start, as in Probes */
    int limit;             /* on the columns of V */
    int steps, due; /* since the Ritz values were found, and likely to be needed; 0 is unknown */
    int starts, restart_count;
    int vectors;          /* made since the first start at this shift */
    int least_vectors;    /* before which the pairs are not expected to converge */
    double last_forecast; /* of the count */
    int most_wanted;      /* at any check */
    double spent;         /* by the cost model */
    bool is_exhausted;    /* further steps would gain nothing, or cannot be afforded */
    bool has_all_finite;  /* fewer than the goal's count */
    bool is_out_of_memory;
    rfeast_error shortage;
    Random random;
} KrylovSearch;

/* The block size. */
int krylov_lanes(FactorSize size, bool is_definite);

/* It is safe to free after a failure. */
bool krylov_search_start(KrylovSearch *search, Task *task, rfeast_error *error);
void krylov_search_free(KrylovSearch *search);

/* Leaves `ritz` with its evidence, but for the error of the decomposition. It is also false if the
 * task is declined. */
bool krylov_search_run(KrylovSearch *search, rfeast_error *error);

/* Restarts with the wanted Schur vectors and about `spare` more. `ritz` stays as it is. */
bool krylov_search_restart(KrylovSearch *search, int spare, bool releases, rfeast_error *error);

/* Locks the wanted pairs and draws new random vectors, which can find further copies. */
bool krylov_search_draw_again(KrylovSearch *search, rfeast_error *error);

#endif
