/* Compression and archives. gzip is always read; all the rest needs libarchive. */
#ifndef RFEAST_PACKING_H
#define RFEAST_PACKING_H

#include "files/source.h"

/* Puts on layers until the top is not compressed, and buffers its head. */
bool packing_decompress(Source **top, rfeast_error *error);

bool archive_starts(const Source *source);

/* Puts on a layer that reads the archive's members in turn. It starts before the first. */
bool archive_push(Source **top, rfeast_error *error);

/* The strings last until the next member. */
typedef struct {
    const char *name; /* NULL past the last */
    const char *link; /* NULL for a regular file */
    bool is_hard_link;
} Member;

/* Moves to the next regular file or link. */
bool archive_next(Source *source, Member *member, rfeast_error *error);

#endif
