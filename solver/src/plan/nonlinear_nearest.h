/* The eigenvalues of a nonlinear problem that are nearest to a point. Short Krylov runs estimate
 * the disk that holds them, which is then searched, and grown if it holds too few. */
#ifndef RFEAST_NONLINEAR_NEAREST_H
#define RFEAST_NONLINEAR_NEAREST_H

#include "plan/nonlinear.h"

/* Leaves the evidence for a disk that meets the plan's goal, or in which a part has failed. It
 * fails with RFEAST_ERROR_ARGUMENT if no disk has enough. */
bool nonlinear_nearest(NonlinearPlan *plan, Region *disk, rfeast_error *error);

#endif
