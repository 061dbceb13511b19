#include "engine/cayley.h"

#include "operator/shift_invert.h"
#include "verify/completeness.h"

/* Below this g, the steps would cost more than the Krylov engine's. */
static const double LEAST_GROWTH = 1.15;

/* The probes aim at this part of the verifier's limit. */
static const double LIMIT_MARGIN = 0.5;

/* They are given up once their length is MOST_LAG times what the rate sqrt(g) would leave. */
static const double MOST_LAG = 3;

/* The set where |C| >= g is a disk, so its least over a box lies in a corner. */
static double least_growth(const Region *region, double complex sigma) {
    double least = INFINITY;
    for (int k = 0; k < 4; k++) {
        const double complex corner = complex_of(creal(k % 2 ? region->low : region->high),
                                                 cimag(k / 2 ? region->low : region->high));
        least = fmin(least, cabs(conj(sigma) - corner) / cabs(sigma - corner));
    }
    return least;
}

/* z is the probes, and `image` B z. */
static bool damp(Run *run, double growth, Narrow z, Narrow image, Probes *probes, bool *has_died,
                 rfeast_error *error) {
    Filter *filter = &run->filter;
    const double complex factor = complex_of(0, -2 * cimag(shift_invert_shift(filter)) / growth);
    const double aim = LIMIT_MARGIN * COMPLETENESS_LIMIT * sqrt(PROBES) * probes_least_gain(probes);
    double allowed = INFINITY;
    for (;;) {
        if (!shift_invert_multiply(filter, MATRIX_B, z, image, error))
            return false;
        const double length = narrow_norm(image);
        *has_died = length <= aim;
        if (*has_died || !(length < allowed))
            return true;
        allowed = fmin(allowed, MOST_LAG * length) / sqrt(growth);
        if (!shift_invert_solve(filter, image, image, error))
            return false;
        narrow_add(factor, image, 1 / growth, z);
    }
}

bool cayley_probe(Run *run, Probes *probes, rfeast_error *error) {
    Filter *filter = &run->filter;
    const Region *region = &run->region;
    const double complex sigma = shift_invert_shift(filter);
    if (region->shape != SHAPE_RECTANGLE || !(least_growth(region, sigma) >= LEAST_GROWTH) ||
        pencil_has_callbacks(run->pencil))
        return true;
    Random random = random_start(run->options.seed, STREAM_PROBES);
    Narrow panels[3] = {{0}};
    bool has_died = false;
    bool ok = true;
    for (int k = 0; k < 3; k++)
        ok = ok &&
             narrow_create(&panels[k], run->pencil->kernel->narrow, run->pencil->n, true, error);
    const Narrow p = panels[0];
    const Narrow z = panels[1];
    if (ok)
        narrow_random(p, PROBES, &random);
    ok = ok && shift_invert_solve(filter, p, z, error) &&
         shift_invert_residual(filter, z, p, panels[2], error);
    *probes =
        (Probes){.scale = 1,
                 .passes = 1,
                 .least_filter = 1 / (cabs(sigma - region->center) + region_outer_radius(region)),
                 .solve_residual = ok ? narrow_norm(p) / sqrt(PROBES) : INFINITY};
    ok = ok &&
         (!(probes->solve_residual <= SOLVE_RESIDUAL_LIMIT) ||
          damp(run, least_growth(region, sigma), z, p, probes, &has_died, error)) &&
         (!has_died || block_create(&probes->vectors, z.rows, PROBES, true, error));
    if (ok && has_died)
        narrow_unpack(z, probes->vectors);
    for (int k = 0; k < 3; k++)
        narrow_free(&panels[k]);
    return ok;
}
