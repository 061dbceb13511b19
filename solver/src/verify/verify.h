/* Judges what an engine proposes for one region. */
#ifndef RFEAST_VERIFY_H
#define RFEAST_VERIFY_H

#include "verify/completeness.h"
#include "verify/piece.h"

/* Counts are of the pairs that would be returned. */
typedef struct {
    rfeast_iteration state;
    int unconverged;       /* they miss the tolerance */
    int above_floor;       /* those of them that rounding does not excuse */
    int rescaled;          /* those of these that fail only on the caller's own pencil */
    int unrefined;         /* their values would gain from refining */
    int imprecise;         /* their errors are too large for their places */
    bool is_fully_refined; /* all that is unfinished sits at its rounding level */
    double shortfall;      /* the least tolerance that all that is unfinished would meet */
    double worst;          /* the same for those above the floor */
    bool is_complete;
    bool meets_rounding;     /* it is incomplete or imprecise, and rounding is the cause */
    bool is_ill_conditioned; /* and by so much that no refining can change that */
} Verdict;

typedef struct {
    Candidates wanted;
    Candidates unresolved; /* inside, but far from converged; spurious if the set is complete
                              without them */
    Remainder remainder;
    Completeness completeness;
    Neighbours neighbours;
    Region region;     /* the run's, when the pairs were proposed */
    bool is_definite;  /* the wanted pairs are B-orthogonal, with x^H B x = 1 or -1 */
    bool has_negative; /* some have -1 */
    bool has_all_finite;
    double solve_residual;
    const char *shortage;
    Verdict verdict;
} Verification;

/* What `verification` held before is freed. */
bool verify_proposal(Verification *verification, Run *run, Proposal *proposal, rfeast_error *error);

/* Judges afresh after the wanted pairs have been improved. The proposal must be the same. */
bool verify_again(Verification *verification, Run *run, const Proposal *proposal,
                  rfeast_error *error);

void verification_free(Verification *verification);

/* Whether `a` is the better answer, or as good. */
bool verdict_is_no_worse(const Verdict *a, const Verdict *b);

/* Hands the pairs to a piece, and sets its status. `is_stalled` says that refining has stopped
 * gaining, so that rounding may excuse a residual. The run must have the verification's region. */
bool verify_conclude(Verification *verification, const Run *run, bool is_stalled, Piece *piece,
                     rfeast_error *error);

#endif
