#include "support/parallel.h"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>

bool parallel_for(int count, int threads, ParallelTask task, void *context, rfeast_error *error) {
    bool ok = true;
    if (threads == 1 || count <= 1) {
        for (int index = 0; index < count && ok; index++)
            ok = task(context, index, 0, error);
        return ok;
    }
#pragma omp parallel for schedule(dynamic) num_threads(min_int(threads, count))
    for (int index = 0; index < count; index++) {
        rfeast_error own;
        /* The first failure is kept. A lock here could be inherited by a forked child. */
        if (!task(context, index, omp_get_thread_num(), &own) &&
            __atomic_exchange_n(&ok, false, __ATOMIC_RELAXED))
            *error = own;
    }
    return ok;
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
static _Thread_local int call_depth;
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
    if (--call_depth == 0 && blas_is_serial())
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
