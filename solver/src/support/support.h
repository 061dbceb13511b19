/* Errors, checked allocation and the clock.
 *
 * An internal function that can fail returns false and fills `error`, which is never NULL. What it
 * was building stays safe to free, so a caller chains steps with && and has one clean-up path. */
#ifndef RFEAST_SUPPORT_H
#define RFEAST_SUPPORT_H

#include "rfeast.h"

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

void error_format(rfeast_error *error, rfeast_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Records an error and is false. A macro, so that static analysis sees the value. */
#define FAIL(...) (error_format(__VA_ARGS__), false)

/* The end of a public function: hands the outcome to the caller's optional `error`. */
rfeast_code error_return(bool ok, const rfeast_error *outcome, rfeast_error *error);

/* Zeroed memory for `count` items, or NULL with the error set. Release it with free. */
void *allocate(int64_t count, size_t size, rfeast_error *error);

/* The same without zeroing, and aligned to a cache line. */
void *allocate_aligned(int64_t count, size_t size, rfeast_error *error);

/* The same for many small pieces, which are not worth aligning. */
void *allocate_unset(int64_t count, size_t size, rfeast_error *error);

/* As realloc: on failure `memory` is still the caller's. */
void *reallocate(void *memory, int64_t count, size_t size, rfeast_error *error);

/* Returns the list, moved if need be, with room for an item after `count`; or fails as reallocate.
 */
void *reserve_next(void *items, int64_t count, int64_t *capacity, size_t size, rfeast_error *error);

/* Hands the whole pages between two addresses back to the system. They stay allocated. */
void release_pages(void *begin, const void *end);

/* The same for all freed memory that the allocator still holds. */
void release_freed(void);

/* The allocator keeps freed memory, which saves page faults but counts against a limit. While the
 * calling thread is frugal, each large allocation first hands such memory back. */
void allocate_frugally(bool is_frugal);

/* Whether work on so many bytes should hand back what it frees. */
bool is_worth_releasing(double bytes);

/* On the calling thread, work on up to so many bytes keeps what it frees, for a solve that follows.
 * Returns the former setting. */
double allocate_keeping(double bytes);

/* Ascending. */
void sort_numbers(int count, double *numbers);

typedef struct {
    double rank;
    int index;
} Ranked;

/* Ascending, with equal ranks in the order of their indices. */
void sort_ranked(int count, Ranked *items);

double clock_seconds(void);

/* Adds the time since *mark to *total and moves the mark to now. */
void clock_lap(double *mark, double *total);

static inline int min_int(int a, int b) {
    return a < b ? a : b;
}

static inline int max_int(int a, int b) {
    return a > b ? a : b;
}

static inline double complex complex_of(double re, double im) {
    const union {
        double parts[2];
        double complex value;
    } number = {{re, im}};
    return number.value;
}

static inline double complex complex_from_api(rfeast_complex z) {
    return complex_of(z.re, z.im);
}

static inline rfeast_complex complex_to_api(double complex z) {
    return (rfeast_complex){creal(z), cimag(z)};
}

/* Within a factor of sqrt(2) of the modulus, and much quicker. */
static inline double rough_modulus(double complex z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

static inline double squared_modulus(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

#endif
