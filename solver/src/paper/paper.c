/* FEAST, BFEAST and RFEAST as Yin gives them: one loop, whose left subspace is U, BU or random.
 * Step numbers are those of the paper's RFEAST. */
#include "paper/paper.h"

#include "dense/eigen.h"
#include "dense/qr.h"
#include "paper/paper_check.h"
#include "subspace/trace.h"

enum { DEFAULT_NODES = 16 };

typedef struct {
    Run *run;
    Block y, u1, u2; /* n by t, named as in the paper */
    Pairs ritz;      /* of the projected problem */
    Pairs inside;    /* those in the region, with their whole vectors */
    Residual *residuals;
    Random left_random;
} Iteration;

/* Step 2, and the first QR of step 3. */
static bool filter_block(Iteration *it, rfeast_error *error) {
    if (!filter_apply(&it->run->filter, it->y, it->u1, error))
        return false;
    if (!isfinite(block_norm(it->u1)))
        return FAIL(error, RFEAST_ERROR_NUMERICAL,
                    "zB - A is singular at a quadrature node: the node lies on an eigenvalue, or "
                    "the pencil is singular; the method auto handles the one and names the other");
    double mark = clock_seconds();
    const bool ok = qr_orthonormalize(&it->u1, error);
    clock_lap(&mark, &it->run->statistics.seconds_project);
    return ok;
}

/* Our addition. With t + p columns in the random Omega, U2 = Omega orth(Omega^H B U1) makes the
 * projection a sketched least-squares fit by B U1. That has about sqrt(1 + t / (p - 1)) times the
 * residual of the exact fit, which is BFEAST's; for p < 2 the factor has no finite mean square. */
static bool draw_oversampled(Iteration *it, rfeast_error *error) {
    const int t = it->u1.columns;
    const int columns = t + (int)it->run->options.oversample;
    Block omega = {0};
    Block sketch = {0};
    bool ok = block_create(&omega, it->u1.rows, columns, it->u1.is_complex, error) &&
              block_create(&sketch, columns, t, it->u1.is_complex, error) &&
              pencil_multiply(&it->run->workspace, MATRIX_B, it->u1, it->u2, error);
    if (ok) {
        block_random(omega, &it->left_random);
        block_project(omega, it->u2, sketch);
        ok = qr_orthonormalize(&sketch, error);
    }
    if (ok)
        block_multiply(1, omega, sketch, 0, it->u2);
    block_free(&omega);
    block_free(&sketch);
    return ok;
}

/* The rest of step 3: the one place where the three methods differ. */
static bool choose_left_basis(Iteration *it, rfeast_error *error) {
    switch (it->run->options.method) {
    case RFEAST_METHOD_FEAST:
        block_copy(it->u1, it->u2);
        return true;
    case RFEAST_METHOD_BFEAST:
        return pencil_multiply(&it->run->workspace, MATRIX_B, it->u1, it->u2, error) &&
               qr_orthonormalize(&it->u2, error);
    default:
        if (it->run->options.oversample == 0)
            block_random(it->u2, &it->left_random);
        else if (!draw_oversampled(it, error))
            return false;
        return qr_orthonormalize(&it->u2, error);
    }
}

/* Step 4. Y has done its work, and holds the product. */
static bool project(Iteration *it, WhichMatrix which, Block *small, rfeast_error *error) {
    if (!block_create(small, it->y.columns, it->y.columns, it->y.is_complex, error) ||
        !pencil_multiply(&it->run->workspace, which, it->u1, it->y, error))
        return false;
    block_project(it->u2, it->y, *small);
    return true;
}

/* Steps 3 to 5. */
static bool extract(Iteration *it, rfeast_error *error) {
    rfeast_statistics *statistics = &it->run->statistics;
    double mark = clock_seconds();
    Block a = {0};
    Block b = {0};
    bool ok = choose_left_basis(it, error) && project(it, MATRIX_A, &a, error) &&
              project(it, MATRIX_B, &b, error);
    clock_lap(&mark, &statistics->seconds_project);
    ok = ok && eigen_general(a, &b, &it->ritz, NULL, error);
    clock_lap(&mark, &statistics->seconds_reduced);
    block_free(&a);
    block_free(&b);
    return ok;
}

/* Steps 6 to 9. */
static bool measure_inside(Iteration *it, rfeast_error *error) {
    double mark = clock_seconds();
    Pairs small = {0};
    bool *keep = allocate(it->ritz.count, sizeof *keep, error);
    for (int k = 0; keep && k < it->ritz.count; k++)
        keep[k] = paper_is_inside(&it->run->region, it->ritz.values[k]);
    const bool ok = keep && pairs_select(&small, &it->ritz, keep, error) &&
                    pairs_lift(&it->inside, it->u1, &small, error) &&
                    residuals_measure(&it->run->workspace, &it->inside, &it->residuals, error);
    free(keep);
    pairs_free(&small);
    clock_lap(&mark, &it->run->statistics.seconds_residuals);
    return ok;
}

/* Step 10: stop when s pairs pass. Where s is unknown, stop when the number that pass has settled
 * and nothing else shows inside. */
static bool iterate(Iteration *it, Tally *tally, rfeast_error *error) {
    const rfeast_options *options = &it->run->options;
    for (int64_t k = 1, passed_before = -1;; k++) {
        if (!filter_block(it, error) || !extract(it, error) || !measure_inside(it, error) ||
            !paper_tally(tally, options, it->inside.count, it->residuals, error))
            return false;
        const bool is_known = options->count != RFEAST_COUNT_UNKNOWN;
        tally->has_enough = options->tolerance > 0 && (is_known ? tally->passed >= options->count
                                                                : tally->passed == passed_before);
        if (tally->has_enough &&
            !paper_check_complete(it->run, &it->ritz, it->u1, (int)k, &tally->is_complete, error))
            return false;
        if (!is_known && tally->has_enough && tally->is_complete)
            tally->state.res = tally->largest_passed;
        tally->state.subspace = it->y.columns;
        if (!run_record(it->run, tally->state, error))
            return false;
        if ((tally->has_enough && (is_known || tally->is_complete)) ||
            k == options->max_iterations || it->run->is_cancelled)
            return true;
        passed_before = tally->passed;
        block_swap(&it->y, &it->u1);
    }
}

static bool choose_size(Run *run, int *size, rfeast_error *error) {
    const rfeast_options *options = &run->options;
    const double count = (double)options->count;
    if (options->subspace > 0 || (options->subspace == 0 && count > 0)) {
        *size = (int)fmin(run->pencil->n,
                          options->subspace ? (double)options->subspace : ceil(1.5 * count));
        return true;
    }
    return trace_subspace_size(&run->filter, options->seed, size, error);
}

/* Columns of n rows at the peak. Oversampling adds Omega, and the sketch with its Q. */
static double peak_columns(const Run *run, int t) {
    const double sampled = run->options.oversample ? t + (double)run->options.oversample : 0;
    return 6.0 * t + 2 * PANEL_WIDTH + sampled * (1 + 2.0 * t / run->pencil->n);
}

bool paper_solve(Run *run, Piece *piece, rfeast_error *error) {
    const rfeast_options *options = &run->options;
    const Region contour = region_contour(&run->region);
    const int n = run->pencil->n;
    Iteration it = {.run = run, .left_random = random_start(options->seed, STREAM_LEFT)};
    Random start_random = random_start(options->seed, STREAM_START);
    Tally tally = {0};
    int t = 0;
    bool ok = filter_set_contour(&run->filter, &contour,
                                 options->quadrature ? options->quadrature
                                                     : RFEAST_QUADRATURE_GAUSS_HALVES,
                                 options->nodes ? (int)options->nodes : DEFAULT_NODES, error) &&
              choose_size(run, &t, error);
    const bool is_complex = filter_is_complex(&run->filter);
    ok = ok &&
         filter_reserve(&run->filter, (Demand){is_complex, peak_columns(run, t), t, 1, false},
                        error) &&
         block_create(&it.y, n, t, is_complex, error) &&
         block_create(&it.u1, n, t, is_complex, error) &&
         block_create(&it.u2, n, t, is_complex, error);
    if (ok)
        block_random(it.y, &start_random);
    run->statistics.subspace = t;
    ok = ok && iterate(&it, &tally, error) &&
         paper_conclude(piece, run, &tally, &it.inside, it.residuals, error);
    block_free(&it.y);
    block_free(&it.u1);
    block_free(&it.u2);
    pairs_free(&it.ritz);
    pairs_free(&it.inside);
    free(it.residuals);
    return ok;
}
