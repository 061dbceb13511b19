/* What every harness program needs. These are batch programs: any failure ends the process with a
 * message, and make then keeps no result of it. */
#ifndef HARNESS_SUPPORT_H
#define HARNESS_SUPPORT_H

#include "rfeast.h"

#include <complex.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* From now on `die` names this place first; NULL names none. The text is not copied. */
void die_at(const char *place);

/* From now on `die` exits with this status, in place of 1. */
void die_with(int status);

/* Ends the process unless a library call succeeded. */
void require(rfeast_code code, const rfeast_error *error);

/* Zeroed memory. */
void *must_allocate(int64_t count, size_t size);
void *must_reallocate(void *memory, int64_t count, size_t size);

/* A new string; free it. */
char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A text file up to its first NUL; free it. */
char *read_text(const char *path);

bool starts_with(const char *text, const char *prefix);

double parse_number(const char *text, const char *what);

/* A file that takes its name only once it is complete. */
typedef struct {
    FILE *stream;
    char *path, *temporary;
} Output;

Output output_open(const char *folder, const char *name);
void output_commit(Output *output);

/* Makes a folder and those above it. */
void make_folder(const char *path);

double wall_seconds(void);

void sort_ascending(double *values, int count);

/* Sorts `values`; NaN if there are none. */
double median(double *values, int count);

static inline double complex complex_of(rfeast_complex z) {
    return z.re + z.im * (double complex)I;
}

#endif
