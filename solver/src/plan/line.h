/* Planning on a real spectrum. The inertia shows where the eigenvalues are, so that no step has a
 * region that is mostly empty, or that spans many orders of magnitude. */
#ifndef RFEAST_LINE_H
#define RFEAST_LINE_H

#include "plan/plan.h"

/* The least stretch that the census leaves of [ends[0], ends[1]]. Its ends are finite, and are out
 * of order if it is empty. */
bool line_tighten(Census *census, double ends[2], rfeast_error *error);

/* Queues steps for the eigenvalues in that interval, as successors of `parent`. If `is_slow`, it is
 * also cut in the middle, and moved off any eigenvalues just outside. */
bool line_slice(Plan *plan, const Step *parent, const double ends[2], bool is_slow,
                rfeast_error *error);

/* For a counted step that is to be split: if its eigenvalues lie unevenly, this queues a step for
 * each quarter that has any. Otherwise even parts will serve. */
bool line_quarter(Plan *plan, const Step *step, bool *is_even, rfeast_error *error);

/* Queues such steps for the first eigenvalues of a walk: all that it wants and few more, or fewer
 * if the last ones lie in a large cluster. */
bool line_enclose(Plan *plan, const Step *walk, rfeast_error *error);

/* Shows that some stretch past a walk's start is empty, so that its shift can keep away from the
 * eigenvalues just behind. */
bool line_leave_start(Census *census, const Goal *walk, rfeast_error *error);

#endif
