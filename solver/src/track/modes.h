/* The modes of a sweep: those of its last step, and those that have left and may return. */
#ifndef RFEAST_MODES_H
#define RFEAST_MODES_H

#include "track/matching.h"

typedef struct {
    int64_t mode;
    double complex last_change; /* of its value; NaN if it was not in both */
} Track;

typedef struct {
    Shapes shapes;
    Track *tracks; /* one for each shape */
} ModeSet;

typedef struct {
    int64_t count; /* of all modes so far */
    ModeSet present, absent;
    double parameter, stride; /* of the last step */
    bool shares_vectors;      /* as in Matching */
} Modes;

/* Takes over `shapes`, and sets matches[pair] for each. After a failure the modes are unchanged. */
bool modes_advance(Modes *modes, Shapes *shapes, double parameter, rfeast_match *matches,
                   rfeast_error *error);
void modes_free(Modes *modes);

#endif
