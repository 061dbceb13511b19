/* What a result tells beside its pairs and its status: its region, its counts and its notes. */
#ifndef RFEAST_REPORT_H
#define RFEAST_REPORT_H

#include "verify/selection.h"

/* `is_complete` says that the claim has passed every check. */
bool report_result(const Run *run, const Evidence *evidence, const Selection *selection,
                   bool is_complete, Result *result, rfeast_error *error);

/* A goal for the largest modulus, settled on the outside of this disk. */
Goal report_settle_outside(const Goal *goal, double radius);

/* report_result for a nonlinear problem, whose pieces are those of the region `searched`. */
void report_nonlinear(const Goal *goal, const Region *searched, const Evidence *evidence,
                      const Selection *selection, bool is_complete, Result *result);

#endif
