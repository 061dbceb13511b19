#include "support/address_space.h"

#include "support/turns.h"

#include <sys/mman.h>
#include <sys/resource.h>

/* OpenBLAS's own pool. Both are NULL with any other BLAS. */
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

/* Beside its buffer, a thread maps a stack and an arena of the allocator. */
static const double THREAD_BYTES = BLAS_BUFFER_BYTES + 72 * 0x1p20;

/* Threads beyond the first may take this share of what is free. */
static const double THREADS_SHARE = 0.5;

enum { MOST_BUFFERS = 64 };

static double least_limit(void) {
    static const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    double least = INFINITY;
    for (int k = 0; k < 2; k++) {
        struct rlimit limit;
        if (getrlimit(resources[k], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            least = fmin(least, (double)limit.rlim_cur);
    }
    return least;
}

/* Each kind of limit counts in its own way, so the system is asked, by bisection. */
double address_space_free(void) {
    double fits = 0;
    double fails = least_limit();
    if (isinf(fails))
        return INFINITY;
    while (fails - fits > 0x1p20) {
        const double bytes = floor((fits + fails) / 2);
        void *trial = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        *(trial == MAP_FAILED ? &fails : &fits) = bytes;
        if (trial != MAP_FAILED)
            munmap(trial, (size_t)bytes);
    }
    return fits;
}

/* The pool keeps each buffer that it has mapped, until the process ends. */
static int claimed;

bool address_space_claim(int *threads, rfeast_error *error) {
    if (!blas_memory_alloc || !blas_memory_free || isinf(least_limit()))
        return true;
    turn_take(TURN_BLAS_BUFFERS);
    const double room = address_space_free();
    const int first = claimed == 0 && room >= BLAS_BUFFER_BYTES;
    const double more =
        floor(THREADS_SHARE * fmax(0, room - first * BLAS_BUFFER_BYTES) / THREAD_BYTES);
    const int count = (int)fmin(min_int(*threads, MOST_BUFFERS), claimed + first + more);
    void *buffers[MOST_BUFFERS];
    for (int k = 0; k < count && count > claimed; k++)
        buffers[k] = blas_memory_alloc(0);
    for (int k = 0; k < count && count > claimed; k++)
        blas_memory_free(buffers[k]);
    claimed = max_int(claimed, count);
    turn_release(TURN_BLAS_BUFFERS);
    *threads = max_int(1, count);
    return count > 0 || FAIL(error, RFEAST_ERROR_MEMORY,
                             "out of memory: BLAS needs %.0f MiB of address space, and its limit "
                             "(ulimit -v) leaves %.0f MiB",
                             BLAS_BUFFER_BYTES / 0x1p20, room / 0x1p20);
}
