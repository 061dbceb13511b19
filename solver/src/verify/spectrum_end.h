/* Points beyond one end of a real spectrum, each proved by the inertia there. */
#ifndef RFEAST_SPECTRUM_END_H
#define RFEAST_SPECTRUM_END_H

#include "problem/definiteness.h"
#include "problem/run.h"

typedef struct {
    Run *run;
    double side; /* -1 for the lower end, 1 for the upper */
    Definiteness of_b;
    int positives; /* the inertia beyond the end */
    double point;  /* the last that was proved */
} SpectrumEnd;

/* Finds a first point, close to 0 if the spectrum lies on one side of that. It fails, and names the
 * alternative, unless the pencil is Hermitian with a positive semidefinite B. The run's filter must
 * be reserved. */
bool spectrum_end_find(SpectrumEnd *end, Run *run, double side, rfeast_error *error);

/* Moves to `point` if no eigenvalue lies there or beyond. */
bool spectrum_end_try(SpectrumEnd *end, double point, bool *has_moved, rfeast_error *error);

#endif
