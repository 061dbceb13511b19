/* Test pencils and the checks on a result. They use none of the solver's arithmetic. */
#ifndef TEST_SUPPORT_H
#define TEST_SUPPORT_H

#include "goal/goal.h"
#include "matrix/sparse.h"
#include "support/random.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* A pencil given by its entries. */
typedef struct {
    int n;
    EntryList a, b; /* an empty b is the identity */
} Model;

void put(EntryList *entries, int row, int column, double complex value);
void put_tridiagonal(EntryList *entries, int n, double below, double diagonal, double above);
void model_free(Model *model);
rfeast_matrix *matrix_of(int n, const EntryList *entries);

/* An upper bidiagonal A with these eigenvalues, and `coupling` above them. Negligible links
 * join its unknowns in a ring, so that an engine must solve it. */
Model bidiagonal_model(int n, const double complex *values, double coupling);

/* The five-point Laplacian with a drift along one axis, and its n = side^2 eigenvalues. */
Model grid_model(int side, double drift, double complex *values);

/* All eigenvalues by dense QZ; size n, to be freed. */
double complex *dense_eigenvalues(const Model *model);

rfeast_region *disk(double complex center, double radius);
rfeast_region *interval(double low, double high);

/* $TEST_ENGINE stands in where the options leave the engine open. */
rfeast_code model_try(const Model *model, const rfeast_region *region,
                      const rfeast_options *options, rfeast_result **result, rfeast_error *error);
rfeast_result *model_solve(const Model *model, const rfeast_region *region,
                           const rfeast_options *options);
rfeast_code model_count(const Model *model, const rfeast_region *region,
                        const rfeast_options *options, int64_t *count);

/* y = M x, with an empty list as the identity. */
void entries_multiply(const EntryList *entries, bool is_b, int n, const double complex *x,
                      double complex *y);

/* NULL if the result is right, else what is wrong with it. Every true eigenvalue farther than
 * `accuracy` inside the region must be there, with its multiplicity and to that accuracy, and no
 * other; each pair must have its stated residual, within the tolerance unless marked. */
const char *find_fault(const Model *model, const rfeast_region *region, const rfeast_result *result,
                       const double complex *truth, double accuracy, double tolerance);

/* Solves, and asserts convergence, no fault and `count` pairs. Frees the region. */
rfeast_result *expect_result(const Model *model, rfeast_region *region,
                             const rfeast_options *options, const double complex *truth,
                             double accuracy, int count);
void expect(const Model *model, rfeast_region *region, const rfeast_options *options,
            const double complex *truth, double accuracy, int count);

int count_flagged(const rfeast_result *result, uint32_t flag);
int count_inside(const rfeast_region *region, int n, const double complex *values);

/* From auto, contour or krylov. */
rfeast_engine engine_named(const char *name);

/* Uniform in (0, 1). */
double draw(Random *random);

#endif
