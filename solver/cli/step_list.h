/* The steps of a sweep: from a list file, or one for each file of the command line. */
#ifndef CLI_STEP_LIST_H
#define CLI_STEP_LIST_H

#include "arguments.h"

typedef struct {
    double parameter;
    int count;
    char **paths;
} ListedStep;

typedef struct {
    int count;
    ListedStep *steps;
} StepList;

/* It is safe to free after a failure. */
bool step_list_read(StepList *list, const Arguments *arguments, rfeast_error *error);
void step_list_free(StepList *list);

#endif
