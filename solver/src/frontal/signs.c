#include "frontal/signs.h"

#include "kernel/kernel.h"

/* The factors are those of M + E, and have the inertia of M while |M^-1 E| < 1. One step of
 * iterative refinement changes a random solution by about that norm. This leaves a factor of 50 for
 * the scatter of that estimate. */
static const double LARGEST_CORRECTION = 0.02;

bool signs_are_certain(const Factors *factors, const FrontalMatrix *matrix, bool *are_certain,
                       rfeast_error *error) {
    *are_certain = false;
    if (factors->is_singular)
        return true;
    Narrow panels[3] = {{0}};
    Random random = random_start(0, STREAM_PROBES);
    double *work = allocate_aligned(NARROW * factors_work_rows(factors), sizeof *work, error);
    bool ok = work != NULL;
    for (int k = 0; k < 3; k++)
        ok = ok && narrow_create(&panels[k], kernel_choose()->narrow, factors->tree->n,
                                 matrix->is_complex, error);
    if (ok) {
        const Narrow b = panels[0];
        const Narrow x = panels[1];
        narrow_random(b, narrow_lanes(b.is_complex), &random);
        factors_solve(factors, b, x, work);
        for (int k = 0; k < 2; k++) {
            narrow_multiply(&matrix->terms[k], x, panels[2]);
            narrow_add(-matrix->weights[k], panels[2], 1, b);
        }
        factors_solve(factors, b, b, work);
        *are_certain = narrow_norm(b) / narrow_norm(x) <= LARGEST_CORRECTION;
    }
    for (int k = 0; k < 3; k++)
        narrow_free(&panels[k]);
    free(work);
    return ok;
}
