/* The spectrum by dense LAPACK. A second run, on entries that are moved in their last digits, shows
 * how well each eigenvalue is determined, also where it is defective or infinite. */
#include "baselines/dense.h"
#include "study/judge/truth.h"

#include <math.h>

/* Relative to each entry: 50 units of rounding. */
static const double PERTURBATION = 1e-14;

/* The uncertainty over the observed movement, since one random perturbation may be a mild one. */
static const double SAFETY = 100;

/* Rounding turns an infinite eigenvalue of index 2 or 3 into one of this many typical sizes, or
 * more. */
static const double NEARLY_INFINITE = 1e3;

static Rows perturbed(const Rows *rows, unsigned short *state) {
    Rows copy = *rows;
    copy.value = must_allocate(rows->start[rows->n], sizeof *copy.value);
    for (int64_t p = 0; p < rows->start[rows->n]; p++) {
        const double factor = 1 + PERTURBATION * (2 * erand48(state) - 1);
        copy.value[p] = (rfeast_complex){factor * rows->value[p].re, factor * rows->value[p].im};
    }
    return copy;
}

bool truth_by_lapack(const Task *task, const Sizes *sizes, TrueValues *values) {
    unsigned short state[3] = {1, 2, 3};
    Problem pencil = task->pencil;
    /* The scaling balances A against this multiple of B. */
    const double scale = request_scale(&task->request);
    pencil.radius = scale > 0 ? fmin(scale, sizes->typical) : sizes->typical;
    double complex *first = dense_try_eigenvalues(&pencil);
    pencil.a_rows = perturbed(&pencil.a_rows, state);
    pencil.b_rows = perturbed(&pencil.b_rows, state);
    double complex *second = first ? dense_try_eigenvalues(&pencil) : NULL;
    *values = (TrueValues){must_allocate(pencil.n, sizeof(TrueValue)), 0};
    for (int64_t k = 0; second && k < pencil.n; k++) {
        double movement = INFINITY;
        for (int64_t j = 0; j < pencil.n; j++)
            movement = fmin(movement, cabs(first[k] - second[j]));
        const double modulus = cabs(first[k]);
        const bool is_infinite =
            pencil.b && modulus > NEARLY_INFINITE * sizes->typical && SAFETY * movement > modulus;
        if (isfinite(modulus) && !is_infinite)
            values->at[values->count++] = (TrueValue){first[k], SAFETY * movement, false};
    }
    const bool is_done = second != NULL;
    free(pencil.a_rows.value);
    free(pencil.b_rows.value);
    free(first);
    free(second);
    return is_done;
}
