/* Convergence rates: what the filter predicts, and what a run shows. */
#ifndef HARNESS_RATES_H
#define HARNESS_RATES_H

#include "experiments/experiments.h"
#include "problems/spectrum.h"

/* Res by iteration. It is NaN while fewer than s Ritz values lie inside. */
typedef struct {
    double res[PAPER_ITERATIONS];
} Curve;

typedef struct {
    double rate;    /* NaN with fewer than two iterations above the floor */
    int points;     /* those iterations */
    double middle;  /* their mean */
    double level;   /* the fitted Res there */
    double floor;   /* the median Res of the others */
    int floor_from; /* the first iteration near it */
} Fit;

/* From the matching rows of a convergence file, and its column `column`. */
Curve curve_read(const Csv *csv, Where where, const char *column);
Curve curve_of_result(const rfeast_result *result);

/* The best fit to log Res of a line, and then a floor. */
Fit curve_fit(const Curve *curve);

/* The (t + 1)-th largest |f(lambda)| over the smallest inside. NaN if the spectrum is too short. */
double predict_rate(const Problem *problem, Spectrum spectrum, const char *quadrature, int nodes,
                    int64_t t);

/* The eigenvalues in and around the disk, from a spectrum file: LAPACK's, or else a formula's. */
Spectrum true_spectrum(const Csv *spectra, const Problem *problem);

#endif
