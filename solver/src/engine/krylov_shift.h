/* Where the Krylov engine puts its shift. It lies near what is wanted, and not so near to an
 * eigenvalue that the others drown in its rounding. For a walk no eigenvalue lies between the start
 * and the shift, which the inertia of the shift's own factors proves. */
#ifndef RFEAST_KRYLOV_SHIFT_H
#define RFEAST_KRYLOV_SHIFT_H

#include "engine/engine.h"
#include "engine/krylov_ritz.h"

typedef struct {
    Run *run;
    Census *census;
    double complex anchor; /* the shift lies near this; for a walk it is the last proved point */
    double size;           /* of what is wanted round it; 0 for a goal by number */
    int moves, escapes;
} KrylovShift;

/* Each sets the shift of the run's filter, which must be reserved. */
bool krylov_shift_start(KrylovShift *shift, const Task *task, rfeast_error *error);

/* After the shift has hit an eigenvalue. It stays if several have. */
bool krylov_shift_escape(KrylovShift *shift, bool *has_moved, rfeast_error *error);

/* Moves the shift if the Ritz values show a much better place. */
bool krylov_shift_review(KrylovShift *shift, const KrylovRitz *ritz, bool *has_moved,
                         rfeast_error *error);

#endif
