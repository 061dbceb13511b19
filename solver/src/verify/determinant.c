#include "verify/determinant.h"

enum { SHIFTS_PER_THREAD = 2 * FACTOR_LANES };

/* As a part of the distance between nodes: the slope then has about four digits. */
static const double TRACE_SPACING = 1e-4;

bool fail_at_boundary(double complex z, rfeast_error *error) {
    return FAIL(error, RFEAST_ERROR_UNDECIDED,
                "cannot decide the count: near %.10g%+.10gi an eigenvalue lies on the boundary to "
                "within rounding; move the boundary a little",
                creal(z), cimag(z));
}

/* Evaluates g for as many shifts as the slots take at a time. */
static bool log_determinants(void *context, int count, const double complex *shifts,
                             double complex *values, rfeast_error *error) {
    Run *run = context;
    Filter *filter = &run->filter;
    const Shifted *shifted = &filter->shifted;
    const int most =
        shifted->backend->is_concurrent ? SHIFTS_PER_THREAD * run->workspace.threads : 1;
    for (int first = 0; first < count; first += shifted->filled) {
        if (!filter_factor(filter, min_int(min_int(most, filter->slots), count - first),
                           shifts + first, error))
            return false;
        for (int k = 0; k < shifted->filled; k++) {
            values[first + k] = shifted->backend->log_determinant(shifted, k);
            if (!isfinite(cabs(values[first + k])))
                return fail_at_boundary(shifts[first + k], error);
        }
    }
    return true;
}

Determinant determinant_of_run(Run *run) {
    return (Determinant){run->pencil->n, !run->pencil->is_complex, log_determinants, run};
}

bool determinant_evaluate(const Determinant *determinant, int count, Sample *samples,
                          rfeast_error *error) {
    double complex *shifts = allocate(4 * (int64_t)count, sizeof *shifts, error);
    if (!shifts)
        return false;
    double complex *values = shifts + 2 * (int64_t)count;
    int due = 0;
    for (int k = 0; k < count; k++)
        if (samples[k].is_due) {
            shifts[due++] = samples[k].z;
            shifts[due++] = samples[k].z + samples[k].spacing;
        }
    const bool ok = determinant->evaluate(determinant->context, due, shifts, values, error);
    for (int k = 0, next = 0; k < count && ok; k++) {
        Sample *sample = &samples[k];
        if (!sample->is_due)
            continue;
        sample->g = values[next];
        sample->slope =
            wrap_phase(values[next + 1] - values[next]) / (shifts[next + 1] - shifts[next]);
        sample->is_due = false;
        next += 2;
    }
    free(shifts);
    return ok;
}

bool determinant_trace(Run *run, const Quadrature *quadrature, double *trace, rfeast_error *error) {
    Sample *samples = allocate(quadrature->count, sizeof *samples, error);
    for (int k = 0; samples && k < quadrature->count; k++)
        samples[k] = (Sample){.z = quadrature->nodes[k].point,
                              .spacing = TRACE_SPACING * cabs(quadrature->nodes[k].weight),
                              .is_due = true};
    const Determinant determinant = determinant_of_run(run);
    const bool ok =
        samples && determinant_evaluate(&determinant, quadrature->count, samples, error);
    *trace = 0;
    for (int k = 0; k < quadrature->count && ok; k++)
        *trace += creal(quadrature->nodes[k].weight * samples[k].slope);
    free(samples);
    return ok;
}
