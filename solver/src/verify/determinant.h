/* g = log det(zB - A), whose slope is the sum of 1 / (z - lambda) over all eigenvalues. */
#ifndef RFEAST_DETERMINANT_H
#define RFEAST_DETERMINANT_H

#include "problem/run.h"

typedef struct {
    double complex z;
    double spacing; /* of the difference behind the slope */
    bool is_due;    /* to be evaluated */
    double complex g, slope;
    double turn; /* for the caller: where on its path z lies */
} Sample;

/* A matrix function, as far as its determinant goes. */
typedef struct {
    int n;
    bool is_real; /* the determinant at conj z is the conjugate */
    /* values[k] = g(points[k]). A singular matrix gives fail_at_boundary. */
    bool (*evaluate)(void *context, int count, const double complex *points, double complex *values,
                     rfeast_error *error);
    void *context;
} Determinant;

/* It needs a reserved filter, whose factors it replaces. */
Determinant determinant_of_run(Run *run);

/* Evaluates the samples that are due. */
bool determinant_evaluate(const Determinant *determinant, int count, Sample *samples,
                          rfeast_error *error);

/* The trace of a filter, as the quadrature of the slope. Unlike a stochastic trace it is as good on
 * a pencil that is far from normal, but it takes two factorizations for each node. */
bool determinant_trace(Run *run, const Quadrature *quadrature, double *trace, rfeast_error *error);

bool fail_at_boundary(double complex z, rfeast_error *error);

/* g is known only up to a multiple of 2 pi i. */
static inline double complex wrap_phase(double complex g) {
    return complex_of(creal(g), remainder(cimag(g), 2 * PI));
}

#endif
