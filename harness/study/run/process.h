/* Runs one command under limits, measures it, and leaves none of its processes behind.
 *
 * A supervisor does that: this program, started afresh. Linux hands a parent's peak memory on to
 * its child, so the study itself, which holds the matrices, cannot be the solver's parent. */
#ifndef STUDY_PROCESS_H
#define STUDY_PROCESS_H

#include "study/study.h"

typedef enum { EXITED, SIGNALLED, OUT_OF_TIME, OUT_OF_MEMORY, NOT_STARTED, INTERRUPTED } Ending;

typedef struct {
    Ending ending;
    int code; /* the exit code, the signal, or why it did not start */
    double seconds;
    int64_t peak_bytes; /* resident, of all its processes together */
} Usage;

/* The command starts in `folder`, with no input. What it prints goes to the two files. */
Usage process_run(const Launch *launch, const char *folder, const char *output_path,
                  const char *errors_path);

/* The supervisor's main function. Its arguments are SECONDS BYTES FOLDER OUTPUT ERRORS, the
 * environment's NAME=value, `--`, and the command. It prints the Usage in binary. */
int supervise(int argc, char **argv);
#define SUPERVISE_COMMAND "--supervise"

/* The resident bytes of this process's descendants. It sends each `signal_number`, unless that is
 * 0. */
int64_t visit_descendants(int signal_number);

#endif
