/* One engine's try at one region. */
#ifndef RFEAST_TURN_H
#define RFEAST_TURN_H

#include "plan/auto.h"

typedef struct {
    const Engine *engine; /* NULL for the paper's methods */
    Result *result;       /* NULL after a failure, or if the engine gave way */
    Trouble trouble;
    Advice advice;
    rfeast_error error;
} Turn;

Turn turn_take(Problem *problem, const Request *request, const Engine *engine);

/* Whether nothing else is to be tried. */
bool turn_has_settled(const Turn *turn);

bool turn_lacked_memory(const Turn *turn);

/* Frees the result of the other. */
Turn turn_prefer(bool takes_first, Turn first, Turn second);

#endif
