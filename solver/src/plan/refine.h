/* Has an engine propose pairs and the verifier judge them, until they pass or nothing gains. */
#ifndef RFEAST_REFINE_H
#define RFEAST_REFINE_H

#include "plan/step.h"

/* If the engine has proposed, the piece gets the best pairs, whether they pass or not. */
EngineOutcome refine(Task *task, const Engine *engine, Piece *piece, Trouble *trouble,
                     rfeast_error *error);

#endif
