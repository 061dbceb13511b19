#include "factor/cost.h"

#include "kernel/vector.h"
#include "support/parallel.h"

/* `make fit-costs` prints this table. It times the kernels on random grids of its own, none of
 * which is a benchmark. These are medians of three runs on an AMD EPYC, and the grids' times
 * scatter round them by factors of 1.1 to 2.5. Only their ratios count. MUMPS_FACTOR varies most,
 * and is from the run that gave the least: too high a rate trades nodes for passes, which saddle
 * points bear badly. */
static const double FRONTAL[] = {0.07, 11, 88};      /* multiplication, entry, row */
static const double KRYLOV_STEP[] = {0.54, 96, 1.3}; /* entry, row, entry of the basis */
static const double KLU_FACTOR[] = {1.2, 4.2};       /* multiplication, entry */
static const double KLU_SOLVE[] = {1.6, 22};         /* entry, row */
static const double KLU_SWEEP[] = {2.7, 41};         /* the same */
static const double MUMPS_FACTOR[] = {0.017, 110};   /* multiplication, entry */
static const double MUMPS_SOLVE[] = {3.9, 1300};     /* entry, row */
static const double GENERAL_EIGEN[] = {130, 0.2};    /* order^2, order^3 */
static const double HERMITIAN_EIGEN[] = {61, 0.067}; /* the same */
static const double PROJECTION[] = {13, 0.096}; /* entry of the block, and that times the count */

/* These three are set by hand. On the fit's grids they lie within its scatter. */
static const double PRODUCT[] = {0.33, 1.3};       /* entry, row */
static const double ORTHOGONALIZE[] = {0.25, 0.6}; /* entry of the basis, row */
static const double ORDERING[] = {110, 300};       /* entry, row */

/* Complex arithmetic has four times the operations on twice the memory. */
static const double COMPLEX_ARITHMETIC = 3;
static const double COMPLEX_MEMORY = 2;

PanelTimes cost_klu(double n, double entries, double multiplications) {
    return (PanelTimes){KLU_FACTOR[0] * multiplications, KLU_FACTOR[1] * entries,
                        KLU_SOLVE[0] * entries + KLU_SOLVE[1] * n};
}

PanelTimes cost_mumps(double n, double entries, double multiplications) {
    return (PanelTimes){MUMPS_FACTOR[0] * multiplications + MUMPS_FACTOR[1] * entries, 0,
                        MUMPS_SOLVE[0] * entries + MUMPS_SOLVE[1] * n};
}

double cost_klu_sweep(double n, double entries) {
    return KLU_SWEEP[0] * entries + KLU_SWEEP[1] * n;
}

double cost_frontal(FactorSize size) {
    const double triangles = size.is_hermitian ? 1 : 2;
    return (size.is_complex ? COMPLEX_ARITHMETIC : 1) *
           (triangles * (FRONTAL[0] * size.multiplications + FRONTAL[1] * size.entries) +
            FRONTAL[2] * size.n);
}

/* The solves read a Hermitian factor twice, so it costs as much as two triangles. */
double cost_krylov_step(FactorSize size, double columns) {
    return KRYLOV_STEP[1] * size.n +
           (size.is_complex ? COMPLEX_MEMORY : 1) *
               (KRYLOV_STEP[0] * 2 * size.entries + KRYLOV_STEP[2] * size.n * columns);
}

double cost_shared_krylov_step(FactorSize size, double columns) {
    return cost_krylov_step(size, columns) / parallel_tasks(2 * size.entries + size.n * columns);
}

double cost_dense_eigen(double order, bool is_complex, bool is_hermitian) {
    const double *rates = is_hermitian ? HERMITIAN_EIGEN : GENERAL_EIGEN;
    return (is_complex ? COMPLEX_ARITHMETIC : 1) * order * order * (rates[0] + rates[1] * order);
}

double cost_projection(double n, double columns, double count, bool is_complex) {
    return (is_complex ? COMPLEX_ARITHMETIC : 1) * n * columns *
           (PROJECTION[0] + PROJECTION[1] * count);
}

static double streamed(double time, bool is_complex) {
    return (is_complex ? COMPLEX_MEMORY : 1) * time / parallel_tasks(STREAMING_COST * 2 * time);
}

double cost_product(double n, double entries, bool is_complex) {
    return streamed(PRODUCT[0] * entries + PRODUCT[1] * n, is_complex);
}

double cost_orthogonalize(double n, double columns, bool is_complex) {
    return streamed(n * (ORTHOGONALIZE[0] * columns + ORTHOGONALIZE[1]), is_complex);
}

double cost_ordering(double n, double entries) {
    return ORDERING[0] * entries + ORDERING[1] * n;
}
