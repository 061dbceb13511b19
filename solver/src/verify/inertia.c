#include "verify/inertia.h"

#include "operator/shift_invert.h"
#include "problem/definiteness.h"
#include "support/memory.h"
#include "verify/determinant.h"

/* The factors are those of M + E, and have the inertia of M while |M^-1 E| < 1. One step of
 * iterative refinement changes a random solution by about that norm, to within a small factor. */
static const double TRUSTED_CORRECTION = 0.02;

static int positives_of(const Factors *factors) {
    return factors->is_singular ? -1 : factors->tree->n - factors->negatives;
}

static bool factor_apart(const Run *run, double sigma, int *positives, rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    const FrontalMatrix matrix = {
        pencil->matrices, {-1, sigma}, pencil->is_complex, true, run->filter.progress};
    Tree tree = {0};
    Factors factors = {0};
    const bool ok = tree_create(&tree, pencil->matrices, true, parallel_threads(), error) &&
                    factors_create(&factors, &tree, &matrix,
                                   run->problem->memory_limit - memory_resident(), error);
    *positives = ok ? positives_of(&factors) : -1;
    factors_free(&factors);
    tree_free(&tree);
    return ok;
}

bool inertia_at(Run *run, double sigma, int *positives, rfeast_error *error) {
    Filter *filter = &run->filter;
    if (filter->shifted.backend != &frontal_backend || !pencil_acts_hermitian(run->pencil))
        return factor_apart(run, sigma, positives, error);
    if (!shift_invert_set(filter, sigma, error) || !shift_invert_hold(filter, error))
        return false;
    *positives = positives_of(frontal_factors(&filter->shifted));
    return true;
}

bool inertia_applies(const Problem *problem, bool *applies, rfeast_error *error) {
    const Sparse *b = &problem->pencil.matrices[MATRIX_B];
    Definiteness outcome = NOT_SHOWN;
    *applies = false;
    for (int sign = 1; sign >= -1 && !*applies && isfinite(problem->pencil.asymmetry); sign -= 2) {
        if (!definiteness_test(b, sign, problem->memory_limit - memory_resident(), &outcome, error))
            return false;
        *applies = outcome != NOT_SHOWN;
    }
    return true;
}

static bool measure_correction(Filter *filter, double *correction, rfeast_error *error) {
    const Pencil *pencil = filter->pencil;
    Narrow panels[3] = {{0}};
    Random random = random_start(0, STREAM_PROBES);
    bool ok = true;
    for (int k = 0; k < 3; k++)
        ok = ok && narrow_create(&panels[k], pencil->kernel->narrow, pencil->n, pencil->is_complex,
                                 error);
    const Narrow b = panels[0];
    const Narrow x = panels[1];
    if (ok)
        narrow_random(b, narrow_lanes(b.is_complex), &random);
    ok = ok && shift_invert_solve(filter, b, x, error) &&
         shift_invert_residual(filter, x, b, panels[2], error) &&
         shift_invert_solve(filter, b, b, error);
    *correction = ok ? narrow_norm(b) / narrow_norm(x) : INFINITY;
    for (int k = 0; k < 3; k++)
        narrow_free(&panels[k]);
    return ok;
}

bool inertia_count(Run *run, int64_t *count, rfeast_error *error) {
    double ends[2];
    int positives[2] = {0};
    const Demand demand = {run->pencil->is_complex, 3 * NARROW, 0, 0, true};
    *count = 0;
    if (!filter_reserve(&run->filter, demand, error))
        return false;
    if (!region_real_section(&run->region, ends))
        return run_check_regular(run, error);
    for (int k = 0; k < 2; k++) {
        double correction = INFINITY;
        if (!inertia_at(run, ends[k], &positives[k], error) ||
            !measure_correction(&run->filter, &correction, error))
            return false;
        if (!(correction <= TRUSTED_CORRECTION))
            return run_check_regular(run, error) && fail_at_boundary(ends[k], error);
    }
    *count = abs(positives[1] - positives[0]);
    return true;
}
