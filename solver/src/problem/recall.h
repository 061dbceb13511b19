/* What one solve of a sweep leaves to the next. All of it only saves time. Each part is checked
 * before it is used, or else cannot change a verdict. */
#ifndef RFEAST_RECALL_H
#define RFEAST_RECALL_H

#include "frontal/kept_tree.h"
#include "problem/result.h"

typedef struct Recall {
    KeptTree tree;
    double memory_limit; /* that the system gave; 0 until it is asked */
    bool is_warm;        /* what follows is set */

    /* Of a pencil that was solved by factors, which products are then not tried on. */
    int n;
    double *scales; /* of the rows, and then of the columns; NULL unless the usual scaling served */
    Sparse b;       /* empty unless it was tested */
    BTest b_test;
    Definiteness of_b;
    Block modes; /* sums of B-orthonormal vectors, in the caller's units; may be empty */

    /* Of a nonlinear problem by number: the distance of its last eigenvalue, or 0; the distance at
     * which T changes; and the goal. */
    double reach, scale;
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
