/* Scaled copies of a problem, made without the solver's own scaling. */
#ifndef HARNESS_SCALING_H
#define HARNESS_SCALING_H

#include "problems/problem.h"

/* Ruiz's scaling of max(|A|, (|centre| + radius) |B|), in powers of two: n factors for the rows,
 * then n for the columns. Free it. */
double *ruiz_scaling(const Problem *problem);

/* `scale` is as above, or NULL. */
rfeast_matrix *scaled_matrix(const Rows *rows, double factor, const double *scale);

#endif
