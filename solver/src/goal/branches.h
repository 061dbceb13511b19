/* A goal by number on a real spectrum. Its rank is that of a Moebius map, so the map's pole and
 * zero cut the line into at most three branches, along each of which the rank only grows. */
#ifndef RFEAST_BRANCHES_H
#define RFEAST_BRANCHES_H

#include "goal/goal.h"

enum { MOST_BRANCHES = 3 };

typedef struct {
    double from, to; /* the best end and the worst; either may be infinite */
} Branch;

static inline double branch_direction(Branch branch) {
    return branch.to > branch.from ? 1 : -1;
}

/* Whether the goal has branches: sigma is real, and the measure is not an imaginary part. */
bool branches_exist(const Goal *goal);

/* Of a goal with one end. Returns their number. */
int branches_of(const Goal *goal, Branch branches[MOST_BRANCHES]);

/* The rank just past the branch's best end. */
double branch_best_rank(const Goal *goal, Branch branch);

/* The branch as far as its rank is at most `level`. It has from = to if that is nowhere. */
Branch branch_up_to(const Goal *goal, Branch branch, double level);

#endif
