/* The files that a run depends on: its program, those that its command names, and those that it is
 * seen to read beside them or in the study's folder, such as a script's modules. */
#ifndef STUDY_INPUTS_H
#define STUDY_INPUTS_H

#include "study/study.h"

#include <jansson.h>

typedef struct Observer Observer;

/* Where the command's program is, as the run will find it. NULL if there is none; free it. */
char *find_program(const Study *study, const Launch *launch);

/* Call it just before the run. It does not look into `results`. */
Observer *inputs_observe(const Study *study, const Launch *launch, const char *results);

/* Frees the observer. Returns an object from paths to checksums. A file that changed during the run
 * has null, since it may be a log. A path in the study's folder is relative, so a study can move.
 */
json_t *inputs_collect(Observer *observer);

/* Whether those with a checksum still have it, and the command names no others. */
bool inputs_are_current(const Study *study, const Launch *launch, json_t *inputs);

#endif
