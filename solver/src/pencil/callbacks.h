/* The caller's callbacks, on blocks of either field. */
#ifndef PENCIL_CALLBACKS_H
#define PENCIL_CALLBACKS_H

#include "dense/block.h"

/* The first two are the products, in the order of WhichMatrix. */
typedef enum { ACTION_A, ACTION_B, ACTION_SOLVE_B, ACTION_SOLVE_SHIFTED } Action;

static inline bool callbacks_have_b(const rfeast_operator *callbacks) {
    return callbacks->multiply_b || callbacks->apply_b;
}

/* y = the action on x. The blocks share a field, which is complex unless the action is real. It
 * fails if the callback does, or if it gives a number that is not finite for a finite x. */
bool callbacks_apply(const rfeast_operator *callbacks, Action action, Block x, Block y,
                     rfeast_error *error);

/* What a few products show of A or B. */
typedef struct {
    double norm; /* a lower bound on the 2-norm */
    double
        typical; /* the median entry of a product with a random vector, of those that are not 0 */
    double skew; /* about |(M - M^H) x| / (|M| |x|) for a random x */
} Sounding;

/* It takes a block of two products, and then `steps` of the power method. */
bool callbacks_sound(const rfeast_operator *callbacks, Action which, int steps, Sounding *sounding,
                     rfeast_error *error);

/* Sets RFEAST_ERROR_ARGUMENT, and is false. */
bool callbacks_fail_as_skew(Action which, rfeast_error *error);

extern const char *const ACTION_NAMES[];

#endif
