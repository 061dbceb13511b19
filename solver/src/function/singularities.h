/* Whether a region is small enough for the poles of one function: its approximant has them all, and
 * each stands alone within its circle. */
#ifndef RFEAST_SINGULARITIES_H
#define RFEAST_SINGULARITIES_H

#include "function/poles.h"

typedef struct {
    const Functions *functions;
    const double *largest; /* of each |f_k| on the boundary */
    const Chart *chart;
} Setting;

/* Adds the poles of function k, whose approximant fits. That no longer fits if the region must be
 * smaller. */
bool singularities_resolve(const Setting *setting, int k, Approximant *approximant, Poles *poles,
                           rfeast_error *error);

#endif
