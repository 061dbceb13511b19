/* The method auto on one run. docs/method.md tells the whole of it. */
#ifndef RFEAST_AUTO_H
#define RFEAST_AUTO_H

#include "engine/engine.h"
#include "problem/result.h"

/* Why a solve gave up with iterations to spare. */
typedef enum {
    TROUBLE_NONE,
    TROUBLE_MEMORY,
    TROUBLE_NUMERICAL,
    TROUBLE_SCALING /* only the caller's own pencil shows a large backward error */
} Trouble;

bool auto_solve(Run *run, const Engine *engine, Result *result, Trouble *trouble,
                rfeast_error *error);

#endif
