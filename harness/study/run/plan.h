/* All the runs of a study, and which of them an earlier call has already made. */
#ifndef STUDY_PLAN_H
#define STUDY_PLAN_H

#include "study/run/stage.h"

#include <jansson.h>

typedef struct {
    int task, solver, repeat;
    Launch launch;
    Digest key;     /* of the problem, the command, the threads and the processor */
    char *stem;     /* of its files, within the result folder */
    json_t *record; /* NULL until it has one that stands */
} Run;

typedef struct {
    Study study;
    Limits limits;
    char *results;        /* an absolute path */
    Identity *identities; /* of the tasks */
    char **absences;      /* for each solver, why it is skipped, or NULL */
    Run *runs;            /* by problem; the solvers take turns, since a machine's speed drifts */
    int count;
} Plan;

/* It takes the study over, reads every matrix once, and only then makes the result folder. */
Plan plan_make(Study study, Limits limits, const char *results);

/* Removes the stored records of its runs, so that a later resume does not take them up either. */
void plan_forget(const Plan *plan);

/* Takes over the stored records that still stand. */
void plan_resume(Plan *plan);

void plan_free(Plan *plan);

/* Writes runs.csv, the other lists, the checksums and the machine, from the records so far. */
void plan_write_results(const Plan *plan);

/* Copies the manifests to the result folder. */
void plan_write_manifests(const Plan *plan);

/* Makes the runs that lack a record. Returns 0, or the signal that stopped it. */
int plan_carry_out(Plan *plan);

#endif
