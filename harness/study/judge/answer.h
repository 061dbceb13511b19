/* What a solver hands back: one JSON object, and a file of vectors. Neither is trusted. */
#ifndef STUDY_ANSWER_H
#define STUDY_ANSWER_H

#include "support/support.h"

#include <jansson.h>

typedef struct {
    int64_t count; /* -1 without a list of eigenvalues */
    double complex *values;
    double complex *vectors; /* n by count, with columns of norm 1 */
    double seconds;          /* the solver's own figure, or NaN */
    json_t *history;         /* an array of [iteration, residual] */
    char *version, *message; /* may be empty */
    char *fault;             /* why it cannot be judged, or NULL */
} Answer;

Answer answer_read(const char *output_path);

/* Sets `vectors`, or else `fault`. */
void answer_read_vectors(Answer *answer, const char *path, int64_t n);

void answer_free(Answer *answer);

#endif
