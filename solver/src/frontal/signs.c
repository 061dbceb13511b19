#include "frontal/signs.h"

#include "kernel/kernel.h"

/* The factors F are those of M + E, and have the inertia of M while G = I - F^-1 M has a spectral
 * radius below 1. Two steps of the power method estimate that. This leaves a factor of 50 for their
 * scatter. */
static const double LARGEST_RADIUS = 0.02;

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
        const Narrow x = panels[0];
        const Narrow image = panels[1];
        double lengths[2];
        narrow_random(x, narrow_lanes(x.is_complex), &random);
        for (int step = 0; step < 2; step++) {
            narrow_zero(image);
            for (int k = 0; k < 2; k++) {
                narrow_multiply(&matrix->terms[k], x, panels[2]);
                narrow_add(matrix->weights[k], panels[2], 1, image);
            }
            factors_solve(factors, image, image, work);
            narrow_add(-1, image, 1, x);
            lengths[step] = narrow_norm(x);
        }
        *are_certain = lengths[1] <= LARGEST_RADIUS * lengths[0];
    }
    for (int k = 0; k < 3; k++)
        narrow_free(&panels[k]);
    free(work);
    return ok;
}
