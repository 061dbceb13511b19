/* One array in NumPy's format, as numpy.lib.format describes it. Nothing is ever unpickled. */
#ifndef RFEAST_NPY_H
#define RFEAST_NPY_H

#include "files/source.h"

enum { NPY_MOST_AXES = 3 };

typedef struct {
    char kind; /* NumPy's letter: b, i, u, f or c for numbers, S or U for text, O for objects */
    int item_bytes;
    bool is_big_endian, is_by_columns;
    int axes;
    int64_t shape[NPY_MOST_AXES];
    int64_t count;
} NpyHeader;

/* Leaves the source at the first item. Fails for items that are neither numbers nor text. */
bool npy_read_header(Source *source, NpyHeader *header, rfeast_error *error);

bool npy_holds_numbers(const NpyHeader *header);

double complex npy_number(const NpyHeader *header, const unsigned char *item);

bool npy_fail_truncated(const Source *source, rfeast_error *error);

#endif
