/* Lists of eigenvalues, and comparing them. */
#ifndef HARNESS_SPECTRUM_H
#define HARNESS_SPECTRUM_H

#include "problems/problem.h"
#include "support/csv.h"

typedef struct {
    int count;
    double complex *values; /* free it */
} Spectrum;

/* From the columns `re` and `im` of the matching rows. */
Spectrum spectrum_read(const Csv *csv, Where where);
Spectrum spectrum_of_result(const rfeast_result *result);

/* Drops the values outside the problem's disk. */
void spectrum_keep_inside(Spectrum *spectrum, const Problem *problem);

/* The farthest that a value of either list lies from the other list, over |centre| + radius. NaN if
 * one is empty. */
double spectrum_distance(Spectrum a, Spectrum b, const Problem *problem);

#endif
