#include "baselines/dense.h"

#include "problems/scaling.h"

#include <lapacke.h>
#include <math.h>
#include <unistd.h>

/* Arrays of doubles that LAPACK reads as real or complex. */
typedef struct {
    int n;
    bool is_complex;
    double *a, *b, *vectors;          /* n by n; b and vectors may be NULL */
    double *alpha, *imaginary, *beta; /* size 2n; `imaginary` belongs to a real alpha */
} DenseProblem;

static double *densify(const Rows *rows, bool is_complex, const double *left, const double *right) {
    const int64_t parts = is_complex ? 2 : 1;
    double *dense = must_allocate(parts * rows->n * rows->n, sizeof *dense);
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            const int64_t j = rows->column[p];
            const double scale = left ? left[i] * right[j] : 1;
            dense[parts * (i + j * rows->n)] = scale * rows->value[p].re;
            if (is_complex)
                dense[parts * (i + j * rows->n) + 1] = scale * rows->value[p].im;
        }
    return dense;
}

static lapack_int call_lapack(const DenseProblem *d) {
    const int n = d->n;
    const char job = d->vectors ? 'V' : 'N';
    double complex *a = (double complex *)d->a;
    double complex *alpha = (double complex *)d->alpha;
    double complex *vectors = (double complex *)d->vectors;
    if (d->b && d->is_complex)
        return LAPACKE_zggev3(LAPACK_COL_MAJOR, 'N', job, n, a, n, (double complex *)d->b, n, alpha,
                              (double complex *)d->beta, NULL, 1, vectors, n);
    if (d->b)
        return LAPACKE_dggev3(LAPACK_COL_MAJOR, 'N', job, n, d->a, n, d->b, n, d->alpha,
                              d->imaginary, d->beta, NULL, 1, d->vectors, n);
    if (d->is_complex)
        return LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', job, n, a, n, alpha, NULL, 1, vectors, n);
    return LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', job, n, d->a, n, d->alpha, d->imaginary, NULL, 1,
                         d->vectors, n);
}

static double complex eigenvalue(const DenseProblem *d, int k) {
    const double complex alpha = d->is_complex
                                     ? ((const double complex *)d->alpha)[k]
                                     : complex_of((rfeast_complex){d->alpha[k], d->imaginary[k]});
    if (!d->b)
        return alpha;
    const double complex beta = d->is_complex ? ((const double complex *)d->beta)[k] : d->beta[k];
    return beta == 0 ? INFINITY : alpha / beta;
}

/* Real LAPACK keeps a conjugate pair of vectors as its real and imaginary part, side by side. */
static void eigenvector(const DenseProblem *d, int k, double complex *x) {
    const int64_t n = d->n;
    const double side = d->is_complex ? 0 : d->imaginary[k];
    const double *column = d->vectors + (side < 0 ? k - 1 : k) * n;
    for (int64_t i = 0; i < n; i++)
        if (d->is_complex)
            x[i] = ((const double complex *)d->vectors)[i + k * n];
        else
            x[i] = complex_of(
                (rfeast_complex){column[i], side == 0 ? 0 : copysign(1, side) * column[n + i]});
}

static DenseSpectrum solve(const Problem *problem, DenseProblem d, unsigned budget) {
    /* xGGEV3 in OpenBLAS 0.3.21 can write before these arrays, so each has as much room before it.
     */
    const int64_t size = 2 * problem->n + 8;
    double *numbers = must_allocate(6 * size, sizeof *numbers);
    d.alpha = numbers + size;
    d.imaginary = numbers + 3 * size;
    d.beta = numbers + 5 * size;
    alarm(budget);
    const double start = wall_seconds();
    const lapack_int info = call_lapack(&d);
    DenseSpectrum spectrum = {.info = info, .seconds = wall_seconds() - start, .res = NAN};
    alarm(0);
    spectrum.values = must_allocate(d.n, sizeof *spectrum.values);
    double complex *x = must_allocate(d.n, sizeof *x);
    for (int k = 0; k < d.n && info == 0; k++) {
        spectrum.values[k] = eigenvalue(&d, k);
        if (!problem_contains(problem, spectrum.values[k]))
            continue;
        spectrum.found++;
        if (d.vectors) {
            eigenvector(&d, k, x);
            spectrum.res = fmax(spectrum.res, problem_residual(problem, spectrum.values[k], x));
        }
    }
    free(x);
    free(d.a);
    free(d.b);
    free(d.vectors);
    free(numbers);
    return spectrum;
}

static DenseSpectrum required(const Problem *problem, DenseSpectrum spectrum) {
    if (spectrum.info != 0)
        die("%s: dense LAPACK failed with info = %d", problem->name, spectrum.info);
    return spectrum;
}

DenseSpectrum dense_eigenpairs(const Problem *problem, DenseRoutine routine, unsigned budget) {
    const bool is_complex = problem->is_complex;
    if (routine == DENSE_GEEV && problem->b)
        die("%s: xGEEV needs a standard problem", problem->name);
    const DenseProblem d = {
        .n = (int)problem->n,
        .is_complex = is_complex,
        .a = densify(&problem->a_rows, is_complex, NULL, NULL),
        .b = routine == DENSE_GGEV3 ? densify(&problem->b_rows, is_complex, NULL, NULL) : NULL,
        .vectors = must_allocate((is_complex ? 2 : 1) * problem->n * problem->n, sizeof(double)),
    };
    return required(problem, solve(problem, d, budget));
}

static DenseSpectrum solve_for_values(const Problem *problem, bool is_scaled, unsigned budget) {
    /* xGEEV balances a standard problem itself. */
    double *left = problem->b && is_scaled ? ruiz_scaling(problem) : NULL;
    const double *right = left ? left + problem->n : NULL;
    const DenseProblem d = {
        .n = (int)problem->n,
        .is_complex = problem->is_complex,
        .a = densify(&problem->a_rows, problem->is_complex, left, right),
        .b = problem->b ? densify(&problem->b_rows, problem->is_complex, left, right) : NULL,
    };
    free(left);
    return solve(problem, d, budget);
}

DenseSpectrum dense_eigenvalues(const Problem *problem, bool is_scaled, unsigned budget) {
    return required(problem, solve_for_values(problem, is_scaled, budget));
}

double complex *dense_try_eigenvalues(const Problem *problem) {
    const DenseSpectrum spectrum = solve_for_values(problem, true, 0);
    if (spectrum.info == 0)
        return spectrum.values;
    free(spectrum.values);
    return NULL;
}

double complex *dense_shifted(const Problem *problem, double complex shift) {
    double complex *weights = problem_weights(problem, shift, 1);
    double complex *dense = must_allocate(problem->n * (problem->n + 1), sizeof *dense);
    for (int k = 0; k < problem_terms(problem); k++) {
        const Rows *rows = problem_rows(problem, k);
        for (int64_t i = 0; i < rows->n; i++)
            for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++)
                dense[i + rows->column[p] * rows->n] += weights[k] * complex_of(rows->value[p]);
    }
    free(weights);
    return dense;
}
