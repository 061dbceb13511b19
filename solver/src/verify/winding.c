/* The logarithm g of the determinant is known only up to 2 pi i, so its change over a step is taken
 * from its slopes at both ends. A step is halved until the slopes nearly agree and the trapezoid
 * rule on them matches the change, in modulus as well as in phase. An eigenvalue near a step bends
 * g by 4 or more, so it cannot pass unseen even where its multiplicity hides it from the phase. */
#include "verify/winding.h"

#include <float.h>

enum { FIRST_STEPS = 16 };

/* An eigenvalue takes a few samples for each halving of its distance from the path, and most lie
 * far from it. Where rounding roughens the determinant, the samples double without end. */
enum { LEAST_SAMPLE_LIMIT = 2000, SAMPLES_PER_UNKNOWN = 40, MOST_SAMPLES = 100000 };

/* MOST_BEND is a quarter of the bend that a near eigenvalue gives, and MOST_MISMATCH is far below a
 * turn. */
static const double MOST_BEND = 1.0;
static const double MOST_MISMATCH = 0.1;

/* Slopes are differences over SLOPE_SHARE of a step, and are taken again once that has become
 * STALE_SHARE of it. */
static const double SLOPE_SHARE = 1.0 / 1024;
static const double STALE_SHARE = 1.0 / 32;

/* A difference needs points that are this many roundings apart. */
static const double LEAST_SPACING_ROUNDINGS = 4;

/* The phases add up to whole turns but for rounding, which must be below this. */
static const double MOST_TURN_ERROR = 0.01;

typedef struct {
    Region contour;
    Sample *samples;
    int count, limit;
} Path;

static Sample new_sample(const Path *path, double turn, double step) {
    return (Sample){.turn = turn,
                    .z = region_boundary(&path->contour, turn),
                    .spacing = SLOPE_SHARE * step,
                    .is_due = true};
}

/* Whether the step can be trusted, and if so the change of phase over it. */
static bool measure_step(const Sample *from, const Sample *to, double *change) {
    const double complex step = to->z - from->z;
    const double complex predicted = step * (from->slope + to->slope) / 2;
    const double complex mismatch = wrap_phase(to->g - from->g - predicted);
    *change = cimag(predicted + mismatch);
    return cabs(step * (to->slope - from->slope)) <= MOST_BEND && cabs(mismatch) <= MOST_MISMATCH;
}

/* Halves each step that fails. If none does, the path stays as it is and *phase is its total. */
static bool refine(Path *path, double *phase, rfeast_error *error) {
    Sample *finer = allocate(2 * (int64_t)path->count, sizeof *finer, error);
    if (!finer)
        return false;
    int count = 1;
    bool ok = true;
    finer[0] = path->samples[0];
    *phase = 0;
    for (int k = 1; k < path->count && ok; k++) {
        const Sample *from = &path->samples[k - 1];
        const Sample *to = &path->samples[k];
        const double half = cabs(to->z - from->z) / 2;
        double change = 0;
        if (!measure_step(from, to, &change)) {
            finer[count++] = new_sample(path, (from->turn + to->turn) / 2, half);
            ok = SLOPE_SHARE * half > LEAST_SPACING_ROUNDINGS * DBL_EPSILON *
                                          (cabs(to->z) + region_size(&path->contour)) ||
                 fail_at_boundary(to->z, error);
        }
        finer[count++] = *to;
        *phase += change;
    }
    for (int k = 0; k < count; k++) {
        const double step = fmin(k > 0 ? cabs(finer[k].z - finer[k - 1].z) : INFINITY,
                                 k + 1 < count ? cabs(finer[k + 1].z - finer[k].z) : INFINITY);
        if (finer[k].spacing > STALE_SHARE * step)
            finer[k] = new_sample(path, finer[k].turn, step);
    }
    free(path->samples);
    path->samples = finer;
    path->count = count;
    return ok && (count <= path->limit ||
                  FAIL(error, RFEAST_ERROR_UNDECIDED,
                       "cannot decide the count: the determinant is too rough along the boundary, "
                       "from rounding or from very many eigenvalues near it"));
}

bool fail_with_turns(double turns, rfeast_error *error) {
    return FAIL(error, RFEAST_ERROR_UNDECIDED,
                "cannot decide the count: rounding leaves the determinant with %.3f turns", turns);
}

bool winding_turns(const Determinant *determinant, const Region *contour, int64_t *count,
                   rfeast_error *error) {
    Path path = {.contour = *contour,
                 .count = FIRST_STEPS + 1,
                 .limit = (int)fmin(MOST_SAMPLES, LEAST_SAMPLE_LIMIT + (double)SAMPLES_PER_UNKNOWN *
                                                                           determinant->n)};
    /* A real determinant winds as much on the lower half as on the upper. */
    const double span = determinant->is_real && cimag(contour->center) == 0 ? 0.5 : 1;
    path.samples = allocate(path.count, sizeof *path.samples, error);
    bool ok = path.samples != NULL;
    for (int k = 0; k < path.count && ok; k++)
        path.samples[k] =
            new_sample(&path, span * k / FIRST_STEPS, region_size(&path.contour) / FIRST_STEPS);
    double phase = 0;
    for (int before = 0; ok && path.count > before;) {
        before = path.count;
        ok = determinant_evaluate(determinant, path.count, path.samples, error) &&
             refine(&path, &phase, error);
    }
    free(path.samples);
    const double turns = phase / span / (2 * PI);
    *count = llround(turns);
    return ok && (fabs(turns - (double)*count) < MOST_TURN_ERROR || fail_with_turns(turns, error));
}

bool winding_count(Run *run, int64_t *count, rfeast_error *error) {
    const Determinant determinant = determinant_of_run(run);
    Region contour = run->region;
    if (contour.shape == SHAPE_INTERVAL)
        contour = region_ellipse(contour.center, contour.half_width, contour.half_width);
    return filter_reserve(&run->filter, (Demand){0}, error) && run_check_regular(run, error) &&
           winding_turns(&determinant, &contour, count, error) &&
           (*count >= 0 || fail_with_turns((double)*count, error));
}
