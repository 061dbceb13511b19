/* One run of one solver on one problem, from its command to its record. */
#ifndef STUDY_ATTEMPT_H
#define STUDY_ATTEMPT_H

#include "study/run/stage.h"

#include <jansson.h>

typedef struct {
    const Study *study;
    const Stage *stage;
    const Launch *launch;
    const char *results, *scratch; /* absolute paths */
    const char *stem;              /* of the run's files, within `results` */
} Attempt;

typedef struct {
    json_t *record; /* NULL if one of the others is set */
    char *absence;  /* why the solver is not installed; free it */
    int interrupt;  /* the signal that stopped the study */
} Result;

Result attempt_run(const Attempt *attempt);

#endif
