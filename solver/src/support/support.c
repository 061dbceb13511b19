#include "support/support.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Beside AMPLE_BYTES, the unused part of a huge page hardly counts. */
enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, AMPLE_BYTES = 16 * HUGE_PAGE };

void error_format(rfeast_error *error, rfeast_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

rfeast_code error_return(bool ok, const rfeast_error *outcome, rfeast_error *error) {
    if (error)
        *error = ok ? (rfeast_error){0} : *outcome;
    return ok ? RFEAST_OK : outcome->code;
}

/* count * size rounded up to a whole, non-zero number of cache lines; 0 if that overflows. */
static size_t checked_bytes(int64_t count, size_t size) {
    if (count < 0 || (uint64_t)count > (PTRDIFF_MAX - CACHE_LINE) / size)
        return 0;
    return ((size_t)count * size / CACHE_LINE + 1) * CACHE_LINE;
}

static void *report_if_null(void *memory, int64_t count, size_t size, rfeast_error *error) {
    if (!memory)
        error_format(error, RFEAST_ERROR_MEMORY, "out of memory: cannot allocate %.3g MB",
                     (double)count * (double)size / 1e6);
    return memory;
}

void *allocate(int64_t count, size_t size, rfeast_error *error) {
    const size_t bytes = checked_bytes(count, size);
    if (bytes < HUGE_PAGE / 2)
        return report_if_null(bytes ? calloc(1, bytes) : NULL, count, size, error);
    void *memory = allocate_aligned(count, size, error);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void release_freed(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

/* Released pages must be faulted in again, which took a sixth of a solve on fewer bytes. */
static const double LEAST_RELEASED_BYTES = 16e6;

static _Thread_local double thread_keeps;
static _Thread_local bool thread_is_frugal;

bool is_worth_releasing(double bytes) {
    return bytes > fmax(LEAST_RELEASED_BYTES, thread_keeps);
}

double allocate_keeping(double bytes) {
    const double former = thread_keeps;
    thread_keeps = bytes;
    return former;
}

void allocate_frugally(bool is_frugal) {
    thread_is_frugal = is_frugal;
}

/* Faults on small pages can cost more than the arithmetic on a fresh block. */
static void prefer_huge_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t before = (uintptr_t)memory % (uintptr_t)sysconf(_SC_PAGESIZE);
    madvise((char *)memory - before, before + bytes, MADV_HUGEPAGE);
#else
    (void)memory, (void)bytes;
#endif
}

void *allocate_aligned(int64_t count, size_t size, rfeast_error *error) {
    const size_t bytes = checked_bytes(count, size);
    const bool is_large = bytes >= HUGE_PAGE / 2;
    if (is_large && thread_is_frugal)
        release_freed();
    const size_t unit =
        is_large && (!thread_is_frugal || bytes > AMPLE_BYTES) ? HUGE_PAGE : CACHE_LINE;
    void *memory = bytes ? aligned_alloc(unit, (bytes + unit - 1) / unit * unit) : NULL;
    if (memory && unit == HUGE_PAGE)
        prefer_huge_pages(memory, bytes);
    return report_if_null(memory, count, size, error);
}

void *allocate_unset(int64_t count, size_t size, rfeast_error *error) {
    const bool is_small = checked_bytes(count, size) < HUGE_PAGE / 2;
    return is_small ? reallocate(NULL, count, size, error) : allocate_aligned(count, size, error);
}

void *reallocate(void *memory, int64_t count, size_t size, rfeast_error *error) {
    const size_t bytes = checked_bytes(count, size);
    void *moved = bytes ? realloc(memory, bytes) : NULL;
    if (moved && bytes > AMPLE_BYTES)
        prefer_huge_pages(moved, bytes);
    return report_if_null(moved, count, size, error);
}

void *reserve_next(void *items, int64_t count, int64_t *capacity, size_t size,
                   rfeast_error *error) {
    enum { FIRST_CAPACITY = 16 };
    if (count < *capacity)
        return items;
    void *larger = reallocate(items, 2 * count + FIRST_CAPACITY, size, error);
    if (larger)
        *capacity = 2 * count + FIRST_CAPACITY;
    return larger;
}

void release_pages(void *begin, const void *end) {
#ifdef MADV_DONTNEED
    const uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    const uintptr_t skipped = -(uintptr_t)begin % page;
    const uintptr_t bytes = (uintptr_t)end - (uintptr_t)begin;
    if (bytes >= skipped + page)
        madvise((char *)begin + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
#else
    (void)begin;
    (void)end;
#endif
}

static int compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void sort_numbers(int count, double *numbers) {
    qsort(numbers, (size_t)count, sizeof *numbers, compare_numbers);
}

static int compare_ranks(const void *left, const void *right) {
    const Ranked *a = left;
    const Ranked *b = right;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank) : a->index - b->index;
}

void sort_ranked(int count, Ranked *items) {
    qsort(items, (size_t)count, sizeof *items, compare_ranks);
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void clock_lap(double *mark, double *total) {
    const double now = clock_seconds();
    *total += now - *mark;
    *mark = now;
}
