/* What a command found, and the forms in which it is shown. */
#ifndef CLI_OUTCOME_H
#define CLI_OUTCOME_H

#include "hertz.h"

#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_DOUBTFUL = 3 };

enum { MOST_WARNINGS = 16 }; /* more than the inputs and outputs can give */

typedef struct {
    const Arguments *arguments;
    int64_t n;
    const char *status; /* "converged" or "counted" if all is well */
    const char *message;
    rfeast_result *result;                /* NULL for a count */
    int64_t exact_count;                  /* -1 unless one was taken and decided */
    double estimate, uncertainty;         /* NaN unless one was taken */
    const char *count_note;               /* NULL if there is none */
    rfeast_error warnings[MOST_WARNINGS]; /* about the files */
    int warning_count;
    double seconds_read, seconds_count;
} Outcome;

/* NULL past the last. */
const char *outcome_note(const Outcome *outcome, int64_t index);

/* As the JSON and a sweep's CSV have it. */
static inline const char *status_name(rfeast_status status) {
    static const char *const names[] = {"converged", "not_converged", "incomplete", "cancelled"};
    return names[status];
}

void print_table(FILE *stream, const Outcome *outcome);
void print_json(FILE *stream, const Outcome *outcome);
void print_json_error(FILE *stream, const char *message);

/* Whether the extension promises a format in which vectors are not written. */
bool vectors_name_misleads(const char *path);

/* Writers for output_write; `content` is an Outcome. The vectors' format follows their extension.
 */
bool write_vectors(FILE *stream, const void *content);
bool write_left_vectors(FILE *stream, const void *content);
bool write_plot(FILE *stream, const void *content);

/* The length of the valid UTF-8 character at `text`, or 0. File names are bytes, not always text.
 */
int utf8_length(const char *text);

#endif
