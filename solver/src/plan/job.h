/* One engine's turn on one part, by one worker, and how its outcome reaches the other members. */
#ifndef RFEAST_JOB_H
#define RFEAST_JOB_H

#include "plan/cells.h"
#include "plan/turn.h"
#include "verify/merge.h"

typedef enum { JOB_STOPPED, JOB_SOLVED, JOB_CROWDED, JOB_LACKED_MEMORY, JOB_FAILED } JobOutcome;

/* It holds no pointer that is used, so it can be sent as it is. */
typedef struct {
    JobOutcome outcome;
    Advice advice;
    rfeast_error error; /* or the message of a result that has not converged */
    rfeast_statistics statistics;
    Remarks remarks;
    int count, singles;
    bool is_complex, is_b_orthonormal;
} Report;

typedef struct {
    Cell cell;
    const Engine *engine;
    bool may_split;
    double pieces_before; /* that the cell it came from was thought to hold */
    bool is_alone;        /* it needs all the memory */
    bool is_retry;
    int group; /* that takes it */
    const char *backend;
    Report report;
    Piece piece; /* on that group, until it is shared */
} Job;

/* The request is the part's own but for its region, and the problem must be ordered for the engine.
 */
void job_run(Job *job, const Cover *cover, Problem *problem, Request request);

double job_bytes(const Job *job, int n);

/* Both are collective. */
bool job_share_report(Job *job, Team *team, rfeast_error *error);
bool job_share_piece(Job *job, const Cover *cover, int n, Team *team, rfeast_error *error);

void job_free(Job *job);

#endif
