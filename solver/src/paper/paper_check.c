#include "paper/paper_check.h"

#include "dense/qr.h"
#include "verify/proposal.h"

/* A Ritz pair is good enough to project out at this residual, relative to the region's size. */
static const double TRUSTED_DISTANCE = 1e-3;

/* A missing eigenvector leaves 16 probes below this with a probability under 1e-15. */
static const double COMPLETE_LEVEL = 0.05;

/* A returned pair must have a residual below this, relative to the region's size, in any units. */
static const double SOUND_DISTANCE = 0.1;

/* The probes get this many more passes than the iterates had. */
enum { SPARE_PASSES = 10 };

/* A Ritz value counts as real within this part of an interval's half-width. */
static const double REAL_ENOUGH = 1e-6;

bool paper_is_inside(const Region *region, double complex z) {
    const bool is_nearly_real = fabs(cimag(z)) <= REAL_ENOUGH * region->half_width;
    return region_reaches(region, region->shape == SHAPE_INTERVAL && is_nearly_real ? creal(z) : z,
                          0);
}

static int compare_doubles(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

bool paper_tally(Tally *tally, const rfeast_options *options, int count, const Residual *residuals,
                 rfeast_error *error) {
    double *sorted = allocate(count, sizeof *sorted, error);
    if (!sorted)
        return false;
    for (int k = 0; k < count; k++)
        sorted[k] = residuals[k].paper;
    qsort(sorted, (size_t)count, sizeof *sorted, compare_doubles);
    *tally =
        (Tally){.state = {.inside = count, .res = NAN, .res_filtered = NAN}, .largest_passed = NAN};
    for (int k = 0; k < count; k++) {
        if (sorted[k] < FILTER_THRESHOLD) {
            tally->state.filtered++;
            tally->state.res_filtered = sorted[k];
        }
        if (sorted[k] < options->tolerance) {
            tally->passed++;
            tally->largest_passed = sorted[k];
        }
    }
    if (options->count == RFEAST_COUNT_UNKNOWN)
        tally->state.res = tally->state.res_filtered;
    else if (options->count > 0 && options->count <= count)
        tally->state.res = sorted[options->count - 1];
    free(sorted);
    return true;
}

/* An orthonormal basis of the pairs that are returned or safely outside. *is_sound says whether
 * each returned pair is good whatever the units. */
static bool trusted_basis(Run *run, const Pairs *ritz, Block basis, Pairs *trusted, bool *is_sound,
                          rfeast_error *error) {
    const double limit = TRUSTED_DISTANCE * region_size(&run->region);
    Pairs all = {0};
    Residual *residuals = NULL;
    bool *keep = allocate(ritz->count, sizeof *keep, error);
    bool ok = keep && pairs_lift(&all, basis, ritz, error) &&
              residuals_measure(&run->workspace, &all, &residuals, error);
    *is_sound = true;
    for (int k = 0; k < ritz->count && ok; k++) {
        const bool is_good = residuals[k].distance <= limit;
        if (paper_is_inside(&run->region, all.values[k])) {
            keep[k] = residuals[k].paper < run->options.tolerance;
            *is_sound &=
                !keep[k] || residuals[k].distance <= SOUND_DISTANCE * region_size(&run->region);
        } else {
            keep[k] =
                is_good && !region_reaches(&run->region, all.values[k], residuals[k].distance);
        }
    }
    ok = ok && pairs_select(trusted, &all, keep, error) &&
         qr_orthonormalize(&trusted->vectors, error);
    free(keep);
    free(residuals);
    pairs_free(&all);
    return ok;
}

bool paper_check_complete(Run *run, const Pairs *ritz, Block basis, int iterations,
                          bool *is_complete, rfeast_error *error) {
    const double least = quadrature_least_filter(&run->filter.quadrature, &run->region);
    Random random = random_start(run->options.seed, STREAM_PROBES);
    Pairs trusted = {0};
    Block probes = {0};
    Block filtered = {0};
    Block coefficients = {0};
    bool is_sound = false;
    bool ok = trusted_basis(run, ritz, basis, &trusted, &is_sound, error) &&
              block_create(&probes, basis.rows, PANEL_WIDTH, basis.is_complex, error) &&
              block_create(&filtered, basis.rows, PANEL_WIDTH, basis.is_complex, error) &&
              block_create(&coefficients, trusted.count, PANEL_WIDTH, basis.is_complex, error);
    if (ok)
        block_random(probes, &random);
    *is_complete = false;
    for (int pass = 0; ok && is_sound && !*is_complete && pass < iterations + SPARE_PASSES;
         pass++) {
        const Pass measuring = {.moments = 1, .measured = pass == 0 ? PANEL_WIDTH : 0};
        ok = filter_pass(&run->filter,
                         pencil_has_callbacks(run->pencil) ? measuring : (Pass){.moments = 1},
                         probes, filtered, error);
        if (!ok || run->filter.solve_residual > SOLVE_RESIDUAL_LIMIT * run->pencil->norm[MATRIX_B])
            break;
        block_swap(&probes, &filtered);
        block_project(trusted.vectors, probes, coefficients);
        block_multiply(-1, trusted.vectors, coefficients, 1, probes);
        block_scale(1 / least, probes);
        *is_complete = block_norm(probes) <= COMPLETE_LEVEL * sqrt(PANEL_WIDTH);
    }
    pairs_free(&trusted);
    block_free(&probes);
    block_free(&filtered);
    block_free(&coefficients);
    return ok;
}

static void set_status(Status *status, const Run *run, const Tally *tally) {
    const rfeast_options *options = &run->options;
    if (tally->has_enough && tally->is_complete)
        status->code = STATUS_PASSED;
    else if (tally->has_enough)
        status_set(status, STATUS_INCOMPLETE,
                   "%lld pairs meet the tolerance, but the filter shows that they are not all "
                   "there is; check the count, enlarge the subspace, or use the method auto",
                   (long long)tally->passed);
    else if (options->tolerance == 0)
        status_set(status, STATUS_NOT_CONVERGED,
                   "all %d iterations ran, as a tolerance of 0 asks; give a tolerance to "
                   "test for convergence",
                   run->history.count);
    else
        status_set(status, STATUS_NOT_CONVERGED,
                   "only %lld pairs meet the tolerance after %d iterations; check the count, "
                   "enlarge the subspace, allow more iterations, or use the method auto",
                   (long long)tally->passed, run->history.count);
}

bool paper_conclude(Piece *piece, const Run *run, const Tally *tally, Pairs *inside,
                    const Residual *residuals, rfeast_error *error) {
    const rfeast_options *options = &run->options;
    rfeast_pair *described = allocate(inside->count, sizeof *described, error);
    bool *keep = allocate(inside->count, sizeof *keep, error);
    bool ok = described && keep;
    const bool is_done = tally->has_enough && (tally->is_complete || options->count >= 0);
    for (int k = 0; k < inside->count && ok; k++) {
        const double residual = residuals[k].paper;
        const bool passes = residual < options->tolerance;
        described[k] = (rfeast_pair){
            .residual = residual, .error = NAN, .flags = passes ? 0 : RFEAST_PAIR_NOT_CONVERGED};
        keep[k] = passes || (!is_done && !(residual > tally->state.res));
    }
    piece->region = run->region;
    set_status(&piece->status, run, tally);
    ok = ok && piece_take_pairs(piece, inside, described, keep, error);
    free(described);
    free(keep);
    return ok;
}
