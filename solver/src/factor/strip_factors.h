/* Factors of zB - A with diagonal pivots, for several shifts at once. */
#ifndef RFEAST_STRIP_FACTORS_H
#define RFEAST_STRIP_FACTORS_H

#include "factor/strip_plan.h"

typedef struct {
    double complex shift;
    double complex *entries; /* the caller's, with room for those of the plan's strips */
    /* The root mean square of the row sums of |L| |D U|, which bound the backward error. It is not
     * finite after a zero pivot. */
    double growth;
} StripFactors;

/* Sets the entries and the growth of each, on the calling thread. */
bool strip_factors_make(const StripKernel *kernel, const StripPlan *plan, const Combination *matrix,
                        int count, StripFactors *factors, rfeast_error *error);

/* What that needs meanwhile, in bytes, on a mesh. */
double strip_factors_transient(const Tree *tree);

double complex strip_factors_log_determinant(const StripPlan *plan, const double complex *entries);

#endif
