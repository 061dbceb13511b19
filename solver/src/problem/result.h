/* What a solve leaves for the caller. */
#ifndef RFEAST_RESULT_H
#define RFEAST_RESULT_H

#include "dense/pairs.h"
#include "problem/run.h"
#include "problem/status.h"

enum { MOST_NOTES = 8 };

typedef struct {
    rfeast_pair pair;
    int part, index;   /* where its vector is */
    bool is_conjugate; /* of that vector */
} ResultItem;

typedef struct rfeast_result {
    Status status;
    Goal goal; /* where there is one, a finite region that holds just the items */
    int count;
    ResultItem *items; /* sorted */
    int count_certain;
    int copies_left;
    int rows;
    int part_count;
    Pairs *parts;         /* they may hold more than `items` lists */
    double *column_scale; /* takes their vectors to the caller's units */
    Block left; /* the left vectors, complex and unscaled, in the order of `items`; may be empty */
    int order;  /* of the caller's pencil, and its index for each row, if some were dropped */
    int *kept;
    bool is_b_orthonormal;
    bool is_defective;    /* within the triangular part */
    bool is_self_adjoint; /* the left vectors are the right ones */
    bool is_unfactored;   /* it was found by products, so factors may be out of reach */
    int note_count;
    char notes[MOST_NOTES][256];
    History history;
    rfeast_statistics statistics;
} Result;

/* By real part, then imaginary part. */
void result_sort(Result *result);

/* One iteration that sums up the pairs. */
rfeast_iteration result_summary(const Result *result, int64_t subspace);

/* The vector of item `index` as the caller gets it, but without any dropped rows. */
void result_vector(const Result *result, int index, double complex *vector);

/* The same for an item whose vector is stored as one real column. */
void result_real_vector(const Result *result, int index, double *vector);

/* Something that the caller should know, whatever the status. */
void result_add_note(Result *result, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
