/* A multifrontal factorization, real or complex, for solves with narrow panels.
 *
 * It is our own because no library lets the factors out, and theirs solve a few vectors several
 * times more slowly than they read them: docs/performance.md has the comparison. */
#ifndef RFEAST_FACTORS_H
#define RFEAST_FACTORS_H

#include "frontal/tree.h"
#include "kernel/narrow.h"
#include "support/progress.h"

/* M = weights[0] terms[0] + weights[1] terms[1]. Of a Hermitian M, one triangle is read. */
typedef struct {
    const Sparse *terms;
    double complex weights[2];
    bool is_complex, is_hermitian;
    Progress *progress; /* may cancel between fronts; may be NULL */
    bool is_strict;     /* an L U puts off more pivots, so that its entries grow less */
} FrontalMatrix;

typedef struct Chunk Chunk;

typedef struct {
    const Tree *tree;
    bool is_complex, is_hermitian;
    bool is_singular; /* then nothing below `largest` is set */
    double largest;   /* entry that an L U has met, as in Front */
    int negatives;    /* eigenvalues of a Hermitian M */
    int64_t entries;
    double bytes;
    FrontFactors *fronts;
    int *equation, *unknown; /* of each pivot */
    /* The position of each domain's first pivot. Past n, each domain has rows of its own in place
     * of the top's, so that no two threads write to one. */
    int domain_first[MOST_DOMAINS + 2];
    Chunk *chunks[MOST_DOMAINS + 1];
} Factors;

/* Fails with RFEAST_ERROR_MEMORY once pivoting makes the factors larger than `budget` bytes. They
 * are safe to free after a failure. */
bool factors_create(Factors *factors, const Tree *tree, const FrontalMatrix *matrix, double budget,
                    rfeast_error *error);
void factors_free(Factors *factors);

/* If no pivot is put off: the bytes that stay, and those that the fronts need meanwhile. */
double factors_predict_bytes(const Tree *tree, bool is_complex, bool is_hermitian);
double factors_predict_transient(const Tree *tree, bool is_complex);

/* The rows that a solve's workspace must have. */
int64_t factors_work_rows(const Factors *factors);

/* The pivot that a position in a front's `rows` or `columns` stands for. */
static inline int factors_step_at(const Factors *factors, int position) {
    const int n = factors->tree->n;
    const int top = factors->domain_first[factors->tree->domains];
    return position < n ? position : top + (position - n) % (n - top);
}

/* x = M^-1 b, where x may be b. Real factors take either field. */
void factors_solve(const Factors *factors, Narrow b, Narrow x, double *work);

/* log det M, up to a multiple of 2 pi i, of factors that are neither Hermitian nor singular. */
bool factors_log_determinant(const Factors *factors, double complex *value, rfeast_error *error);

#endif
