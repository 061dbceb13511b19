/* One run's CSV files, and the look-ups that tables and claims share. */
#ifndef HARNESS_RESULTS_H
#define HARNESS_RESULTS_H

#include "experiments/rates.h"

/* A value that the paper reads off a figure is good to a power of ten. */
#define QUOTED_FACTOR 10.0

typedef struct {
    Csv problems, convergence, subspace, timing, eigenvalues, spectra, checks, filter;
    Csv floors, seeds, failures; /* our added experiments: the run's, or else the reference's */
    bool are_added_stored;
    Csv stored_problems, stored_spectra, stored_timing; /* the reference's */
    Csv published;                                      /* the paper's own values */
    Problem *run; /* the problems that ran: name, disk and count only */
    int count;
} Results;

Results results_read(const char *folder, const char *reference);
void results_free(Results *results);

/* The problem that the reference has under this name. NULL if it did not run, or if the name stands
 * for another pencil or disk here. */
const Problem *results_find(const Results *results, const char *name);

/* Whether the figures and tables cover it: the problems from files, or the built-in ones if there
 * are no others. */
bool results_is_featured(const Results *results, const Problem *problem);

/* Steps through those, from NULL to NULL. */
const Problem *results_next_featured(const Results *results, const Problem *problem);

/* Steps through the paper's own problems. No other counts toward a verdict on the paper. */
const Problem *results_next_published(const Results *results, const Problem *problem);

/* How many of the paper's problems did not run. */
int results_count_left_out(const Results *results);

/* Whether the reference ran the same pencil and disk under this name. It does not look at any
 * eigenvalue, so a stored spectrum that is wrong is used, and shows. */
bool results_matches_stored(const Results *results, const Problem *problem);

/* The reference's spectrum stands in only where this run has none. */
typedef enum { TRUTH_RECOMPUTED, TRUTH_FORMULA, TRUTH_STORED, TRUTH_UNKNOWN } Truth;

Truth results_truth_source(const Results *results, const Problem *problem);

/* The true eigenvalues in the disk; none if they are unknown. */
Spectrum results_truth_inside(const Results *results, const Problem *problem);

/* A NULL problem has a curve and a fit of NaN. */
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
    int seeds;
} Spread;

Spread results_spread(const Results *results, const Problem *problem, const char *method);

/* One method's runs over many seeds. A run fails unless it converged to all s eigenvalues. */
typedef struct {
    int seeds, failed;
    int silent;                          /* failed, and reported success */
    double most_iterations, largest_res; /* of those that did not fail */
} Failures;

Failures results_failures(const Results *results, const char *method);

/* NaN for a NULL problem. */
double results_check(const Results *results, const Problem *problem, const char *check);

/* NaN if the paper has no such value, or if this run has another problem of that name. */
double results_published(const Results *results, const char *problem, const char *quantity);

void write_tables(const Results *results, const char *folder);
void write_timing_tables(const Results *results, const char *folder);
void write_findings(const Results *results, const char *folder);
void write_floor_tables(const Results *results, const char *folder);
void write_floor_points(const Results *results, const char *folder);

#endif
