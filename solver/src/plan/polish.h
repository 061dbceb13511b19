/* Residual inverse iteration (Neumaier) on pairs that an engine cannot bring to the tolerance. It
 * takes a factorization for each cluster of eigenvalues, and leaves residuals at rounding level. */
#ifndef RFEAST_POLISH_H
#define RFEAST_POLISH_H

#include "problem/run.h"
#include "verify/candidates.h"

/* A cluster is replaced only if it gets better and stays within its errors. The pairs come back in
 * another order, with their coefficients but unmeasured. The nodes must be factored again
 * afterwards. */
bool polish_pairs(Candidates *set, Run *run, rfeast_error *error);

/* The same for all pairs as one cluster, with the one shift that the run's filter has. */
bool polish_together(Candidates *set, Run *run, rfeast_error *error);

#endif
