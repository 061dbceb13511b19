/* Which of the listed eigenvalues a goal takes, and what is still open: the first place where an
 * eigenvalue that it would take could be missing. */
#ifndef RFEAST_SELECTION_H
#define RFEAST_SELECTION_H

#include "goal/branches.h"
#include "verify/merge.h"

typedef struct {
    bool exists;
    double complex where;
    /* On the real line: the stretch from its better end, and the most that is wanted of it. */
    bool is_on_line;
    Branch stretch;
    int64_t missing;
} Gap;

typedef struct {
    Listing listing;
    bool *is_chosen;
    int chosen;
    bool is_short;   /* of the goal's count */
    int copies_left; /* of chosen eigenvalues, that an exact goal leaves out */
    /* For each half: no other eigenvalue may have a rank up to this. It is infinite if short. */
    double levels[2];
    double next_rank; /* the least of those that the first half leaves out */
    Gap gap;
} Selection;

/* It is safe to free after a failure. */
bool selection_create(Selection *selection, const Evidence *evidence, const Goal *goal,
                      rfeast_error *error);
void selection_free(Selection *selection);

/* Whether a goal by number is judged on the real line. */
bool selection_is_on_line(const Evidence *evidence, const Goal *goal);

/* The gap in the level set of a goal with one end. */
bool selection_find_gap(const Selection *selection, const Evidence *evidence, const Goal *half,
                        double level, Gap *gap, rfeast_error *error);

#endif
