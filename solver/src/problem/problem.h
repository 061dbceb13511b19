/* The problem: the pencil with its structure, scaling and ordering. The structure is found once.
 * Runs only read it, so any number of them may share it, and it changes only between them. */
#ifndef RFEAST_PROBLEM_H
#define RFEAST_PROBLEM_H

#include "factor/shifted.h"
#include "pencil/row_ratios.h"
#include "problem/definiteness.h"
#include "problem/request.h"

typedef enum { B_UNTESTED, B_TESTED_QUICKLY, B_TESTED_FULLY } BTest;

typedef struct {
    RowRatios ratios; /* of the caller's pencil */
    double asymmetry;
    int most_finite; /* eigenvalues: the order, less the empty rows of B */
    BTest b_test;
    Definiteness of_b;   /* as far as that test has shown */
    bool has_definite_a; /* known to be positive semidefinite, where B is not */

    Pencil pencil;
    PencilScaling scaling;
    Ordering ordering;
    bool is_ordered;
    Block last_modes; /* of a sweep, as in Recall; may be empty */
    int last_steps;   /* the fewer block steps of its last two solves */

    int threads;       /* for dense work */
    int panel_threads; /* for work on panels, of which each thread needs its own */
    double memory_limit;
    double seconds; /* that it took to make */
    bool is_view;
    double memory_share; /* what a view's runs may take */
} Problem;

/* The pencil is scaled for the request's goal. The problem holds pointers into itself, so it must
 * stay where it is. It is safe to free after a failure. */
bool problem_create(Problem *problem, const Request *request, Scaling scaling, rfeast_error *error);
void problem_free(Problem *problem);

/* Scales the values anew. The structure and a multifrontal ordering stay. */
bool problem_rescale(Problem *problem, const Request *request, PencilScaling scaling,
                     rfeast_error *error);

/* Sets the ordering for the multifrontal back end or for the others, unless it is set. */
bool problem_order(Problem *problem, const Request *request, bool is_frontal, rfeast_error *error);

/* Sets `of_b` of a Hermitian pencil, unless a test at least as thorough has. */
bool problem_test_b(Problem *problem, BTest test, rfeast_error *error);

/* Fails unless the process may take so many more bytes. The message says what they are for. */
bool problem_has_room(const Problem *problem, double bytes, const char *purpose,
                      rfeast_error *error);

/* The ordered problem as one of several workers sees it. It owns nothing, and is not freed. */
Problem problem_view(const Problem *problem, Team *team, int threads, double memory_share);

/* |z| plus the typical size of an eigenvalue. No bound of a region enters it. */
static inline double problem_scale_at(const Problem *problem, double complex z) {
    return cabs(z) + problem->ratios.typical;
}

/* A distance that rounding and the last digits of the entries do not bridge. */
double problem_least_offset(const Problem *problem);

/* The distance from z within which two eigenvalues differ only in their last digits. */
double problem_last_digits(const Problem *problem, double complex z);

/* Whether the region reaches so far that its bounds say nothing of its eigenvalues' size. */
bool problem_is_far(const Problem *problem, const Region *region);

/* Whether the region is so much larger than the spectrum that no one shift serves it. */
bool problem_is_dwarfed(const Problem *problem, const Region *region);

/* The size of the eigenvalues that a goal is likely to find. It is positive. */
double problem_magnitude_for(const Problem *problem, const Goal *goal);

/* An interval, widened to the strip in which an eigenvalue of this pencil counts as real. Any other
 * region comes back as it is, and so does a part, which has the strip of the whole. */
Region problem_real_enough(const Problem *problem, const Region *region);

#endif
