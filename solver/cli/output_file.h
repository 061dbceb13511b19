/* Files that appear whole or not at all, even when a signal ends the process. */
#ifndef CLI_OUTPUT_FILE_H
#define CLI_OUTPUT_FILE_H

#include "rfeast.h"

#include <stdbool.h>
#include <stdio.h>

/* Returns false, with errno set, if it fails for a reason that ferror does not show. */
typedef bool (*Writer)(FILE *stream, const void *content);

/* Whether `path` could be written. Asked before the solve, so that no work is lost to a typo. */
bool output_check(const char *path, rfeast_error *error);

bool output_write(const char *path, Writer writer, const void *content, rfeast_error *error);

/* Fails if an output would overwrite another file of the command. Either may be NULL. */
bool output_spares(const char *path, const char *other, rfeast_error *error);

#endif
