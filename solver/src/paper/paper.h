/* FEAST, BFEAST and RFEAST, to be read beside the paper. */
#ifndef RFEAST_PAPER_H
#define RFEAST_PAPER_H

#include "verify/piece.h"

bool paper_solve(Run *run, Piece *piece, rfeast_error *error);

#endif
