/* The machine, as a result folder describes it. */
#ifndef STUDY_MACHINE_H
#define STUDY_MACHINE_H

#include "study/study.h"

/* The cores that this process may use. */
int count_cores(void);

/* Its model and those cores; free it. */
char *describe_processor(void);

/* Writes environment.txt. */
void write_environment(const char *folder, Limits limits);

#endif
