/* The runs behind the paper's figures and tables. Each prints CSV with a header. */
#ifndef HARNESS_EXPERIMENTS_H
#define HARNESS_EXPERIMENTS_H

#include "problems/problem.h"

/* The paper's settings. */
enum { PAPER_ITERATIONS = 10, PAPER_NODES = 16 };
#define PAPER_TOLERANCE 1e-8

#define TIMING_HEADER                                                                              \
    "problem,method,threads,seconds,found,res,status,t_rule,t,iterations,iteration_seconds"

extern const char *const PAPER_METHODS[3]; /* feast, bfeast, rfeast */
extern const char *const T_RULES[2];       /* 1.2, 1.5: t is that multiple of s, rounded up */
extern const char *const GAUSS_RULES[2];   /* gauss-halves, gauss */

typedef struct {
    const char *method, *quadrature;
    const char *t_rule; /* a multiple of s, or "estimated" */
    uint64_t seed;
    double tolerance;
} Setting;

rfeast_quadrature quadrature_named(const char *name);
int64_t subspace_size(const Problem *problem, const char *t_rule);
rfeast_options options_for(const Problem *problem, Setting setting);
rfeast_result *solve_with(const Problem *problem, const rfeast_options *options);

/* As the result files spell it. */
const char *status_name(const rfeast_result *result);

/* The largest residual of the result's pairs, computed afresh. `column_scale` may be NULL. */
double largest_residual(const Problem *problem, const rfeast_result *result,
                        const double *column_scale);

void print_filter(void);
void print_convergence(const Problem *problem, const char *method, const char *quadrature,
                       uint64_t seed);
void print_estimated(const Problem *problem, const char *method, uint64_t seed);
void print_timing(const Problem *problem);
void print_eigenvalues(const Problem *problem);
void print_checks(const Problem *problem);
void print_environment(void);

/* Holds fresh convergence rates against the prediction and the run in `reference`. */
bool regression_passes(const Problem *problem, const char *reference, uint64_t seed);

#endif
