/* The one model of time, in nanoseconds on one thread. It rests on operation counts and never on
 * timings, so a run can be repeated. It steers the plan and bears on no verdict. */
#ifndef RFEAST_COST_H
#define RFEAST_COST_H

#include "support/support.h"

/* The factors of one shift, if no pivot is put off. */
typedef struct {
    double n;
    double entries, multiplications; /* for one triangle */
    bool is_complex;                 /* the pencil or the shift is */
    bool is_hermitian;               /* the shifted matrix is */
} FactorSize;

/* The times of a back end of the contour engine. */
typedef struct {
    double factor; /* for as many shifts as it takes at once */
    double store;  /* for the fresh memory of one */
    double solve;  /* for one panel at one shift */
} PanelTimes;

/* The entries and multiplications are those of L and U together. */
PanelTimes cost_klu(double n, double entries, double multiplications);
PanelTimes cost_mumps(double n, double entries, double multiplications);

/* One panel solve of the back end klu in a whole run of the contour, which also writes out its
 * moments. */
double cost_klu_sweep(double n, double entries);

/* A multifrontal factorization. */
double cost_frontal(FactorSize size);

/* One block step of a Krylov method, on a basis of so many columns, with its share of the restarts
 * and of the final residuals. */
double cost_krylov_step(FactorSize size, double columns);

/* The same on the caller's threads. A step of a small pencil is too short to be shared. */
double cost_shared_krylov_step(FactorSize size, double columns);

/* All eigenpairs, or the Schur form, of a dense matrix. */
double cost_dense_eigen(double order, bool is_complex, bool is_hermitian);

/* Sketching a block, and lifting `count` Ritz vectors from it. */
double cost_projection(double n, double columns, double count, bool is_complex);

/* These three are on the caller's threads: a product with one vector, that vector's Gram-Schmidt
 * step against so many columns, and the scaling and ordering of a pencil with so many entries. */
double cost_product(double n, double entries, bool is_complex);
double cost_orthogonalize(double n, double columns, bool is_complex);
double cost_ordering(double n, double entries);

#endif
