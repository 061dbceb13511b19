/* The engine for nonlinear problems: block Arnoldi on the compact linearization, from one shift. It
 * never restarts. A region that needs too long a basis is handed back, to be split. */
#ifndef RFEAST_TOAR_H
#define RFEAST_TOAR_H

#include "engine/linearization.h"
#include "verify/piece.h"

typedef enum {
    TOAR_PASSED,
    TOAR_UNFIT,    /* a function needs a smaller region */
    TOAR_SLOW,     /* there are too many eigenvalues in or beside it */
    TOAR_MULTIPLE, /* one has so many copies that it needs a small region of its own */
    TOAR_STALLED,  /* rounding hides what is missing */
    TOAR_SINGULAR
} ToarEnding;

/* It can be sent to another process as it is. */
typedef struct {
    ToarEnding ending;
    /* The trouble lies within this disk. Its radius is 0 if it is not known. */
    double complex focus;
    double radius;
    int states, probes;
    rfeast_statistics statistics;
} ToarReport;

/* The piece has a status whatever the ending, and pairs if the search passed or stalled. */
bool toar_search(const Assignment *assignment, ToarReport *report, Piece *piece, History *history,
                 rfeast_error *error);

/* Creates the Ritz values of a basis of about so many columns. There are none if the region does
 * not serve. */
bool toar_scout(const Assignment *assignment, int columns, ToarReport *report, Pairs *ritz,
                rfeast_error *error);

#endif
