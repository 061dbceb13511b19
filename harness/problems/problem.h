/* The problems of a manifest: a pencil, a disk and the number of eigenvalues in it. */
#ifndef HARNESS_PROBLEM_H
#define HARNESS_PROBLEM_H

#include "support/support.h"

/* A matrix by compressed rows, for the harness's own arithmetic. */
typedef struct {
    int64_t n;
    int64_t *start, *column;
    rfeast_complex *value;
} Rows;

/* T(z) = sum f_k(z) A_k, in place of a pencil. */
typedef struct {
    int count; /* 0 for a pencil */
    char **sources;
    rfeast_functions *functions; /* NULL for a polynomial */
    /* Set by problem_load. */
    rfeast_matrix **matrices;
    Rows *rows;
} Terms;

typedef struct {
    char *name;
    char *source[2]; /* of A and B, as the manifest spells them */
    Terms terms;     /* in place of those */
    rfeast_complex center;
    double radius;
    int64_t count;
    bool is_triangle; /* a file may hold one triangle of a symmetric matrix */
    /* Set by problem_load. */
    rfeast_matrix *a, *b; /* b is NULL for a standard problem */
    Rows a_rows, b_rows;  /* b_rows is then the identity */
    rfeast_region *region;
    int64_t n;
    bool is_complex;
} Problem;

typedef struct {
    Problem *problems;
    int count;
} Manifest;

/* Reads the file that $MANIFEST names, by default matrices/problems.txt. */
Manifest manifest_read(void);
Problem *manifest_find(const Manifest *manifest, const char *name);
void manifest_free(Manifest *manifest);

/* The file behind a source: a catalogue name lives in $MATRIX_CACHE, by default matrices/cache.
 * case:NAME lives in $HARD_CASES. NULL for the identity and for a built-in matrix. */
char *source_path(const char *source);

bool problem_is_available(const Problem *problem);

/* For tests: true, with a message, if its files are missing and $STRICT is not 1. */
bool problem_may_be_skipped(const Problem *problem);
enum { EXIT_SKIPPED = 77 };

void problem_load(Problem *problem);
void problem_unload(Problem *problem);

/* A pencil is the sum 1 A - z B, whose B may be the identity. */
static inline int problem_terms(const Problem *problem) {
    return problem->terms.count ? problem->terms.count : 2;
}

static inline const char *problem_source(const Problem *problem, int k) {
    return problem->terms.count ? problem->terms.sources[k] : problem->source[k];
}

static inline const Rows *problem_rows(const Problem *problem, int k) {
    return problem->terms.count ? &problem->terms.rows[k] : k ? &problem->b_rows : &problem->a_rows;
}

/* The terms that a solver gets as files. */
static inline int problem_files(const Problem *problem) {
    return problem->terms.count ? problem->terms.count : problem->b ? 2 : 1;
}

/* Creates the f_k(z), followed by the f_k'(z). `scale` is a distance over which they are smooth. */
double complex *problem_weights(const Problem *problem, double complex z, double scale);

/* |Ax - lambda Bx| / (|Ax| + |Bx|), by none of the solver's code. x has size n. */
double problem_residual(const Problem *problem, double complex lambda, const double complex *x);

bool problem_contains(const Problem *problem, double complex z);

static inline double problem_reach(const Problem *problem) {
    return cabs(complex_of(problem->center)) + problem->radius;
}

static inline double complex row_times(const Rows *rows, int64_t i, const double complex *x) {
    double complex sum = 0;
    for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++)
        sum += complex_of(rows->value[p]) * x[rows->column[p]];
    return sum;
}

static inline double squared_modulus(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

Rows rows_of(const rfeast_matrix *matrix);
void rows_free(Rows *rows);

#endif
