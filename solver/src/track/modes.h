/* The modes of a sweep: those of its last step, and those that have left and may return. */
#ifndef RFEAST_MODES_H
#define RFEAST_MODES_H

#include "track/matching.h"

typedef struct {
    int64_t mode;
    double complex rate; /* the change of its value in the last step; NaN if it was not in both */
} Course;

typedef struct {
    Shapes shapes;
    Course *courses; /* one for each shape */
} Cohort;

typedef struct {
    int64_t count; /* of all modes so far */
    Cohort present, absent;
    double parameter, stride; /* of the last step */
} Modes;

/* Takes over `shapes`, and sets matches[pair] for each. After a failure the modes are unchanged. */
bool modes_advance(Modes *modes, Shapes *shapes, double parameter, rfeast_match *matches,
                   rfeast_error *error);
void modes_free(Modes *modes);

#endif
