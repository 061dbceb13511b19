/* The entries of a built-in matrix, as they are made. */
#ifndef HARNESS_TRIPLETS_H
#define HARNESS_TRIPLETS_H

#include "support/support.h"

typedef struct {
    int64_t n, count, capacity;
    int64_t *rows, *columns;
    double complex *values;
    bool is_complex;
} Triplets;

static inline void add(Triplets *triplets, int64_t row, int64_t column, double complex value) {
    if (triplets->count == triplets->capacity) {
        const int64_t capacity = triplets->capacity = 2 * triplets->capacity + 64;
        triplets->rows = must_reallocate(triplets->rows, capacity, sizeof(int64_t));
        triplets->columns = must_reallocate(triplets->columns, capacity, sizeof(int64_t));
        triplets->values = must_reallocate(triplets->values, capacity, sizeof(double complex));
    }
    triplets->is_complex |= cimag(value) != 0;
    triplets->rows[triplets->count] = row;
    triplets->columns[triplets->count] = column;
    triplets->values[triplets->count++] = value;
}

/* An entry off the diagonal of a Hermitian matrix, and its mirror image. */
static inline void add_pair(Triplets *triplets, int64_t row, int64_t column, double complex value) {
    add(triplets, row, column, value);
    add(triplets, column, row, conj(value));
}

/* A size is per side, so a slip in it can ask for more than any memory holds. */
static inline void set_order(Triplets *triplets, double n) {
    const double largest_order = 2e7;
    if (!(n >= 1 && n <= largest_order))
        die("a built-in matrix must have an order from 1 to %.0f, and this size gives %g",
            largest_order, n);
    triplets->n = (int64_t)n;
}

#endif
