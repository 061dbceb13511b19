/* A step of the plan: one engine on one goal, with the pencil scaled in one way. */
#ifndef RFEAST_STEP_H
#define RFEAST_STEP_H

#include "engine/engine.h"
#include "plan/cells.h"
#include "verify/piece.h"

/* The ways on that a step still has. A successor has fewer, or a smaller region with ways of its
 * own. */
enum {
    MAY_SPLIT = 1 << 0,
    MAY_COUNT = 1 << 1, /* by inertia, and slice the real line by that */
    MAY_USE_DENSE = 1 << 2,
    MAY_USE_CONTOUR = 1 << 3,
    MAY_USE_KRYLOV = 1 << 4,
    MAY_TAKE_ALL_MEMORY = 1 << 5,
    MAY_WIDEN = 1 << 6,
    MAY_RESCALE = 1 << 7, /* for the magnitude of the eigenvalues that it found */
    MAY_SCALE_THOROUGHLY = 1 << 8,
    MAY_UNSCALE = 1 << 9
};

typedef enum {
    ADVICE_GO_ON,
    ADVICE_CONTOUR,
    ADVICE_DENSE,
    ADVICE_SPLIT,
    ADVICE_COUNT,
    ADVICE_RESCALE,
    ADVICE_STOP
} AdviceKind;

/* Why a step was declined. */
typedef struct {
    AdviceKind kind;
    Split split;
    bool prefers_contour; /* for the parts that are full */
    bool is_slow;
    double magnitude; /* to rescale for */
} Advice;

/* Why a step that proposed pairs did not pass. */
typedef enum {
    TROUBLE_NONE, /* it ran out of iterations */
    TROUBLE_MEMORY,
    TROUBLE_NUMERICAL,
    TROUBLE_SCALING, /* only the caller's own pencil shows a large backward error */
    TROUBLE_COLLAPSE /* undoing the scaling makes the vectors of copies dependent */
} Trouble;

/* It holds no pointer that is used, so it can be sent as it is. */
typedef struct {
    EngineOutcome outcome;
    Advice advice;
    Trouble trouble;
    rfeast_error error;
    rfeast_statistics statistics;
    double predicted, work; /* by the cost model: before the step, and from what it did */
    double seconds;
    int columns; /* of the piece's pairs */
    bool is_complex;
} Report;

typedef struct {
    Goal goal;
    const Engine *engine; /* NULL for the paper's methods */
    Scaling scaling;
    double magnitude;
    unsigned ways;
    int count;     /* of eigenvalues in its region, by inertia; -1 if unknown */
    int slow_cuts; /* how often its region was cut for slow convergence */
    double limit;  /* a walk need go no farther; for the products engine, its shift */
    /* A part is solved by one worker, beside others. Its goal is its cell's region. */
    bool is_part;
    Tiling tiling;
    Cell cell;
    double pieces_before; /* that the cell it came from was thought to hold */
    double allowance;     /* what is left of the budget */

    int group;        /* that takes a part */
    bool is_followed; /* by its successors */
    const char *backend;
    Report report;
    Piece piece;
    History history;
} Step;

static inline bool step_has_passed(const Step *step) {
    return step->report.outcome == ENGINE_PROPOSED && step->piece.status.code == STATUS_PASSED;
}

bool step_lacked_memory(const Step *step);

/* The same step again, without its outcome, and with these ways used up. */
Step step_successor(const Step *step, unsigned used);

/* The request is the step's own but for its goal. A walk needs the census. */
void step_run(Step *step, Problem *problem, Request request, Census *census);

double step_bytes(const Step *step, int n);

/* From the step's group to all, with the head of its piece. It is collective. */
bool step_share_report(Step *step, Team *team, rfeast_error *error);

void step_free(Step *step);

#endif
