/* The commands of rfeast-study. Each returns its exit code. */
#ifndef STUDY_COMMANDS_H
#define STUDY_COMMANDS_H

#include "study/study.h"

enum { EXIT_WORSE = 1, EXIT_ERROR = 2 };

typedef struct {
    Words operands;
    const char *out;
    Limits limits;
    Words patterns; /* of --problems */
    bool again;
    double slack; /* NaN for the default */
} Options;

int command_run(const Options *options);
int command_report(const Options *options);
int command_compare(const Options *options);
int command_new(const Options *options);
int command_import(const Options *options);

/* Ends the process if a study would overwrite files there that no study wrote. */
void refuse_foreign_folder(const char *folder);

/* Writes a result folder's page, and prints its verdicts. */
void report_on(const char *folder);

#endif
