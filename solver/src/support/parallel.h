/* Threads. BLAS runs on one thread, and the library splits its work into few, large tasks. A
 * threaded BLAS spins at a barrier in each of LAPACK's many small calls, and on a busy machine that
 * is slower by orders of magnitude. */
#ifndef RFEAST_PARALLEL_H
#define RFEAST_PARALLEL_H

#include "support/support.h"

/* `thread` counts from 0 and picks the task's workspace. */
typedef bool (*ParallelTask)(void *context, int index, int thread, rfeast_error *error);

/* Runs tasks 0 to count - 1. Some run on the caller's thread, and with one thread all do. The
 * other threads last until the public call ends.
 */
bool parallel_for(int count, int threads, ParallelTask task, void *context, rfeast_error *error);

/* The calling thread's settings, which last from parallel_enter to parallel_leave. */
typedef struct {
    int threads, blas_threads;
} ParallelSettings;

/* Returns the former settings. */
ParallelSettings parallel_enter(int threads, int blas_threads);
void parallel_leave(ParallelSettings former);

/* A public call runs between these two. OpenBLAS's serial build has
 * no locks on its buffers, so with it a call gets one thread, and calls take turns. */
typedef struct {
    ParallelSettings outer_callers; /* a callback may make a call of its own */
} ParallelCall;

ParallelCall parallel_begin_call(int threads);
void parallel_end_call(ParallelCall call);

/* Puts back the settings that the caller had, for a callback. Undo it with parallel_leave. */
ParallelSettings parallel_enter_callback(void);

/* OpenMP's setting for the calling thread. */
int parallel_default_threads(void);

/* For dense work. */
int parallel_threads(void);

/* Into how many tasks to split this many multiplications. */
int parallel_tasks(double multiplications);

/* Workspace that is kept between operations, because fresh pages are slow. */
typedef struct {
    double *data;
    int64_t size;
} Scratch;

bool scratch_reserve(Scratch *scratch, int64_t size, rfeast_error *error);
void scratch_free(Scratch *scratch);

#endif
