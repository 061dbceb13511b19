#include "support/parallel.h"

#include "support/crew.h"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>

static _Thread_local int call_depth;

typedef struct {
    ParallelTask task;
    void *context;
    rfeast_error *error;
    atomic_bool has_failed;
} Loop;

/* The first failure is kept. A lock here could be inherited by a forked child. */
static void run_task(void *context, int index, int thread) {
    Loop *loop = context;
    rfeast_error own;
    if (!loop->task(loop->context, index, thread, &own) &&
        !atomic_exchange(&loop->has_failed, true))
        *loop->error = own;
}

/* OpenMP alone knows where bound threads belong, and what its caller's parallel region allows. */
bool parallel_for(int count, int threads, ParallelTask task, void *context, rfeast_error *error) {
    Loop loop = {task, context, error, false};
    threads = min_int(threads, count);
    if (threads <= 1) {
        for (int index = 0; index < count; index++)
            if (!task(context, index, 0, error))
                return false;
    } else if (omp_in_parallel() || omp_get_proc_bind() != omp_proc_bind_false) {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (int index = 0; index < count; index++)
            run_task(&loop, index, omp_get_thread_num());
    } else {
        crew_run(count, min_int(threads, omp_get_thread_limit()), run_task, &loop);
        if (call_depth == 0)
            crew_dismiss();
    }
    return !loop.has_failed;
}

static bool blas_is_serial(void) {
#ifdef OPENBLAS_SEQUENTIAL
    return openblas_get_parallel() == OPENBLAS_SEQUENTIAL;
#else
    return false;
#endif
}

static int set_blas_threads(int threads) {
#ifdef OPENBLAS_THREAD
    /* OpenBLAS's pthreads build ignores OpenMP, and has one setting for the whole process. */
    if (openblas_get_parallel() == OPENBLAS_THREAD) {
        const int former = openblas_get_num_threads();
        openblas_set_num_threads(threads);
        return former;
    }
#endif
    const int former = omp_get_max_threads();
    omp_set_num_threads(threads);
    return former;
}

/* Like OpenMP's own setting, it belongs to the calling thread and is put back after each call. */
static _Thread_local int dense_threads = 1;

ParallelSettings parallel_enter(int threads, int blas_threads) {
    const ParallelSettings former = {dense_threads, set_blas_threads(blas_threads)};
    dense_threads = threads;
    return former;
}

void parallel_leave(ParallelSettings former) {
    parallel_enter(former.threads, former.blas_threads);
}

static pthread_mutex_t serial_blas_lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local ParallelSettings callers;

/* A fork cannot wait for this lock, whose holder may be in a callback that waits for the host. */
static void reset_lock_in_child(void) {
    if (call_depth == 0)
        pthread_mutex_init(&serial_blas_lock, NULL);
}

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, reset_lock_in_child);
}

ParallelCall parallel_begin_call(int threads) {
    const ParallelCall call = {callers};
    if (blas_is_serial() && call_depth == 0)
        pthread_mutex_lock(&serial_blas_lock);
    call_depth++;

    callers = parallel_enter(blas_is_serial() ? 1 : threads, 1);
    return call;
}

void parallel_end_call(ParallelCall call) {
    parallel_leave(callers);
    callers = call.outer_callers;
    if (--call_depth > 0)
        return;
    crew_dismiss();
    if (blas_is_serial())
        pthread_mutex_unlock(&serial_blas_lock);
}

ParallelSettings parallel_enter_callback(void) {
    return parallel_enter(callers.threads, callers.blas_threads);
}

int parallel_default_threads(void) {
    return omp_get_max_threads();
}

int parallel_threads(void) {
    return dense_threads;
}

int parallel_tasks(double multiplications) {
    const double least_task = 5e5;
    return (int)fmax(1, fmin(dense_threads, multiplications / least_task));
}

bool scratch_reserve(Scratch *scratch, int64_t size, rfeast_error *error) {
    if (size <= scratch->size)
        return true;
    scratch_free(scratch);
    scratch->data = allocate_aligned(size, sizeof *scratch->data, error);
    scratch->size = scratch->data ? size : 0;
    return scratch->data != NULL;
}

void scratch_free(Scratch *scratch) {
    free(scratch->data);
    *scratch = (Scratch){0};
}
