/* One run's CSV files, and the look-ups that tables and claims share. */
#ifndef HARNESS_RESULTS_H
#define HARNESS_RESULTS_H

#include "experiments/rates.h"

typedef struct {
    Csv problems, convergence, subspace, timing, eigenvalues, spectra, checks, filter;
    Csv stored_spectra; /* the reference's */
    Csv published;      /* the paper's own values */
    Problem *run;       /* the problems that ran: name, disk and count only */
    int count;
} Results;

Results results_read(const char *folder, const char *reference);
void results_free(Results *results);

const Problem *results_find(const Results *results, const char *name);

/* Whether the figures and claims cover it: the problems from files, or the built-in ones if there
 * are no others. */
bool results_is_featured(const Results *results, const Problem *problem);

/* Steps through those, from NULL to NULL. */
const Problem *results_next_featured(const Results *results, const Problem *problem);

/* The file with its true spectrum: this run's, or else the reference's for the same disk. */
const Csv *results_spectra(const Results *results, const Problem *problem);

Curve results_curve(const Results *results, const Problem *problem, const char *method,
                    const char *quadrature, const char *t_rule, const char *column);
Fit results_fit(const Results *results, const Problem *problem, const char *method,
                const char *quadrature, const char *t_rule);
double results_prediction(const Results *results, const Problem *problem, const char *quadrature,
                          int nodes, const char *t_rule);

/* The median, least and largest Res over the seeds of the runs with an estimated subspace. */
typedef struct {
    Curve median, low, high;
    double least_t, largest_t;
} Spread;

Spread results_spread(const Results *results, const Problem *problem, const char *method);

/* A row of `timing`. `t_rule` is "" for a method that has none. */
int results_timing(const Results *results, const Problem *problem, const char *method,
                   const char *t_rule);

double results_check(const Results *results, const char *problem, const char *check);
double results_published(const Results *results, const char *problem, const char *quantity);

void write_tables(const Results *results, const char *folder);
void write_claims(const Results *results, const char *folder);
void write_findings(const Results *results, const char *folder);

#endif
