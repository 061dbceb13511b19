/* What one solve of a sweep leaves to the next. All of it only saves time. Each part is checked
 * before it is used, or else cannot change a verdict. */
#ifndef RFEAST_RECALL_H
#define RFEAST_RECALL_H

#include "frontal/kept_tree.h"
#include "problem/result.h"

typedef struct Recall {
    KeptTree tree;
    double memory_limit; /* that the system gave; 0 until it is asked */
    uint64_t solves;     /* so far; each draws random numbers of its own */
    bool is_warm;        /* one of the two groups below is set */

    /* Of the last pencil that was solved by factors. */
    int n;          /* its order, or 0; if it is set, later steps skip the trial of products */
    double *scales; /* of the rows, and then of the columns; NULL unless the usual scaling served */
    Sparse b;       /* empty unless it was tested */
    BTest b_test;
    Definiteness of_b;
    Block mode_sums; /* sums of B-orthonormal vectors, in the caller's units; may be empty */
    /* The Krylov engine's block steps in the last solve and in the one before; 0 unless it had one
     * shift. */
    int steps[2];

    /* Of the last nonlinear problem by number. */
    double reach; /* from the centre to its last eigenvalue, or 0 */
    double scale; /* the radius within which T changes little */
    double complex center;
    int64_t count;
} Recall;

/* After a solve by factors that has converged. */
bool recall_keep(Recall *recall, const Problem *problem, const Request *request,
                 const Result *result, rfeast_error *error);

/* Sets the problem's test of B, if that was of the same entries. */
void recall_test_of_b(const Recall *recall, const Request *request, Problem *problem);

/* Leaves only the ordering. */
void recall_forget(Recall *recall);
void recall_free(Recall *recall);

#endif
