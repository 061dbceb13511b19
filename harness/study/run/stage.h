/* A problem while its solvers run: the pencil, its truth, and the plain files that they are handed.
 */
#ifndef STUDY_STAGE_H
#define STUDY_STAGE_H

#include "study/digest.h"
#include "study/judge/truth.h"

/* What is known of a problem before any run. */
typedef struct {
    int64_t n, nonzeros;
    /* Of the files, or of a built-in matrix's entries. With more than two, the second is that of
     * all the others' digests. */
    Digest matrices[2];
    Digest truth; /* of its file, if it has one */
    Digest key;   /* of all that a verdict on this problem depends on */
} Identity;

/* Reads the matrices and the truth file. A fault ends the process, with the line of problems.txt.
 */
Identity task_identify(Task *task);

typedef struct {
    Task *task;
    Sizes sizes;
    Truth truth;
    Words paths; /* of A and perhaps B, or of each term */
} Stage;

/* The matrices go to `scratch`. The truth is kept in `folder`, and is used again while the key is.
 */
Stage stage_open(Task *task, const Identity *identity, const char *folder, const char *scratch);
void stage_close(Stage *stage);

#endif
