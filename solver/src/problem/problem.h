/* The problem: the scaled pencil and its ordering. Runs only read it, so any number of them
 * may share it. */
#ifndef RFEAST_PROBLEM_H
#define RFEAST_PROBLEM_H

#include "factor/shifted.h"
#include "pencil/row_ratios.h"
#include "problem/request.h"

typedef struct {
    Pencil pencil;
    Ordering ordering;
    Scaling scaling;
    RowRatios ratios;  /* of the caller's pencil */
    int threads;       /* for dense work */
    int panel_threads; /* for work on panels, of which each thread needs its own */
    double memory_limit;
    double seconds; /* that it took to make */
    bool is_ordered;
    bool is_view;
    double memory_share; /* what a view's runs may take */
} Problem;

/* The pencil is scaled for eigenvalues of the size of the request's region. The problem holds
 * pointers into itself, so it must stay where it is. It is safe to free after a failure. */
bool problem_create(Problem *problem, const Request *request, Scaling scaling, rfeast_error *error);
void problem_free(Problem *problem);

/* Sets the ordering for the multifrontal back end or for the others, unless it is set. No run may
 * be using a former one. */
bool problem_order(Problem *problem, const Request *request, bool is_frontal, rfeast_error *error);

/* The ordered problem as one of several workers sees it. It owns nothing, and is not freed. */
Problem problem_view(const Problem *problem, Team *team, int threads, double memory_share);

/* For a request without a finite region: a distance that rounding and the last digits of the
 * entries do not bridge. */
double problem_least_offset(const Problem *problem);

/* region_reach, which is made positive for such a request. */
double problem_reach(const Problem *problem, const Region *region);

/* An interval, widened to the strip in which an eigenvalue of this pencil counts as real. Any other
 * region comes back as it is, and so does a part, which has the strip of the whole. */
Region problem_real_enough(const Problem *problem, const Region *region);

#endif
