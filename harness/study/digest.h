/* SHA-256 checksums, by which a study knows what has changed. */
#ifndef STUDY_DIGEST_H
#define STUDY_DIGEST_H

#include "problems/problem.h"

/* As sha256sum prints it. */
typedef struct {
    char hex[65];
} Digest;

Digest digest_of_text(const char *text);

/* Empty unless it is a regular file that can be read. */
Digest digest_of_file(const char *path);

Digest digest_of_rows(const Rows *rows);

#endif
