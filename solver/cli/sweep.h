/* rfeast sweep: what it finds, and the forms in which that is shown. */
#ifndef CLI_SWEEP_H
#define CLI_SWEEP_H

#include "outcome.h"

typedef struct {
    rfeast_complex value;
    rfeast_match match;
} Sighting;

typedef struct {
    double parameter;
    const char *status; /* "converged" if all is well; otherwise it has no sightings */
    int64_t count;
    Sighting *sightings;
} SweptStep;

typedef struct {
    const Arguments *arguments;
    int count;
    SweptStep *steps;
    int64_t modes;
    bool is_complex;
} Swept;

/* Returns the exit status. */
int run_sweep_command(Arguments *arguments);

/* Writers for output_write; `content` is a Swept. */
bool write_sweep_table(FILE *stream, const void *content);
bool write_sweep_plot(FILE *stream, const void *content);

#endif
