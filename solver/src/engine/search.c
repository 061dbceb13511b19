/* The remainder is the probes' distance from the span of the block, over the usual coefficient. The
 * numbers here were chosen on the property tests and the paper's problems. They steer the cost, and
 * bear on no verdict. */
#include "engine/search.h"

#include "subspace/trace.h"

#include <float.h>

/* A node near an eigenvalue amplifies it in every pass, and the rest drown in its rounding. Beyond
 * MOST_AMPLIFICATION, try k scales the contour by 1 + CONTOUR_STEP k^2. Up to MANY_NODES it also
 * doubles the nodes, which halves their weights. */
static const double MOST_AMPLIFICATION = 1e5;
static const double CONTOUR_STEP = 0.0113;
enum { MOST_CONTOURS = 6, MANY_NODES = 32 };

/* A contour keeps this many roundings from its centre, so that solves on it have some digits. */
static const double LEAST_CONTOUR_ROUNDINGS = 1e4;

/* Passes stop before they leave less than this of an eigenvector inside. */
static const double LEAST_COEFFICIENT = 1e-4;

/* Keeps that limit on the passes finite where min |f| is near 1. */
static const double MOST_LEAST_FILTER = 0.9;

/* Eigenvectors are missing, and not just inaccurate, if remainder > max(MISSING_REMAINDER,
 * MISSING_PART * length), for the length of the probes. Below ROUNDING_PART * length it is
 * rounding. */
static const double MISSING_REMAINDER = 1e-4;
static const double MISSING_PART = 1e-10;
static const double ROUNDING_PART = 3e-14;

/* The remainder overstates each pair's error, so within this factor of the aim extraction is tried.
 * It is also what a batch must gain once nothing is missing. */
static const double NEAR_ENOUGH = 10;

/* A column adds a direction if it lies this part of the remainder from those before it. */
static const double FRESH_PART = 1e-3;

/* New columns = width * clamp(MOST_GROWTH - GROWTH_PER_DIGIT * digits, LEAST_GROWTH, MOST_GROWTH),
 * where digits counts how far the remainder has fallen below SLOWING_REMAINDER. */
static const double MOST_GROWTH = 0.7;
static const double LEAST_GROWTH = 0.3;
static const double GROWTH_PER_DIGIT = 0.08;
static const double SLOWING_REMAINDER = 3e-3;

/* A block of WHOLE_SPACE_PART * n columns gives way to the whole space, which needs no solves. Its
 * probes alone are filtered, so they can afford nodes * passes = WHOLE_SPACE_DEGREE. */
static const double WHOLE_SPACE_PART = 0.85;
enum { WHOLE_SPACE_DEGREE = 64 };

/* Beyond this, a wrong count would cost more than the estimate that it saves. */
static const double MOST_HINTED_COUNT = 400;

/* What the block is planned for while nothing is known. The nodes are planned for twice that, and
 * for no more than MOST_PLANNED_COUNT. */
static const double MODEST_COUNT = 80;
static const double MOST_PLANNED_COUNT = 2000;

/* A caller's subspace is taken to be this multiple of the count, as in the paper. */
static const double USUAL_SUBSPACE_RATIO = 1.5;

/* Refining takes one pass for every PASSES_PER_REFINING_PASS that the block was built with. */
enum { PASSES_PER_REFINING_PASS = 3 };

/* A block wider than OUTSIDE_RATIO * count + OUTSIDE_COLUMNS spans mostly eigenvectors outside the
 * region; a spectrum that fills the plane takes a ratio of about 3. The filter then gets SHARPENING
 * times the nodes, up to MOST_SHARP_NODES. */
static const double OUTSIDE_RATIO = 4;
static const double OUTSIDE_COLUMNS = 100;
enum { SHARPENING = 4, MOST_SHARP_NODES = 128 };

/* Eigenvalues whose spread is below TIGHT_SPREAD times the region's size get a cell of their own,
 * which reaches SPREAD_MARGIN times as far. */
static const double TIGHT_SPREAD = 0.02;
static const double SPREAD_MARGIN = 3;

static bool widen_block(Search *search, int added, rfeast_error *error) {
    const int columns = search->block.columns + added;
    if (!search->block.data || columns > search->capacity) {
        const Filter *filter = &search->run->filter;
        Block wider = {0};
        if (!block_create(&wider, filter->pencil->n, 2 * columns, filter_is_complex(filter), error))
            return false;
        block_copy(search->block, wider);
        block_swap(&search->block, &wider);
        block_free(&wider);
        search->capacity = 2 * columns;
    }
    search->block.columns = columns;
    return true;
}

/* A direct solver's residuals are rounding, which one pass shows. A callback's may be anything. */
static Pass plan_pass(const Search *search, int index, int probes) {
    const bool is_measured = index == 0 || pencil_has_callbacks(search->run->pencil);
    return (Pass){.plain = probes,
                  .moments = 1,
                  .without_b = index == 0 ? probes : 0,
                  .measured = is_measured ? probes : 0};
}

/* Appends a batch to the block, and the probes if `amplification` is given, as it is for the first
 * batch. That is their growth after the first pass, by which the eigenvalues far outside are gone.
 */
static bool add_batch(Search *search, Batch batch, double *amplification, rfeast_error *error) {
    Filter *filter = &search->run->filter;
    Probes *made = &search->probes;
    const int n = filter->pencil->n;
    const int probes = amplification ? PROBES : 0;
    const int added = probes + batch.sources * batch.moments;
    Block in = {0};
    Block spare = {0};
    bool ok = block_create(&in, n, probes + batch.sources, filter_is_complex(filter), error) &&
              (made->passes == 1 || block_create(&spare, n, in.columns, in.is_complex, error));
    if (ok)
        block_random(in, &search->sources);
    double before = sqrt((double)PROBES * n);
    for (int index = 0; index < made->passes && ok; index++) {
        const bool is_last = index + 1 == made->passes;
        Pass pass = plan_pass(search, index, probes);
        if (is_last) {
            block_free(&spare);
            pass.moments = batch.moments;
            ok = widen_block(search, added, error);
        }
        const Block out = is_last && ok
                              ? block_columns(search->block, search->block.columns - added, added)
                              : spare;
        ok = ok && filter_pass(filter, pass, in, out, error);
        if (ok && pass.measured)
            made->solve_residual =
                fmax(made->solve_residual, filter->solve_residual / pow(made->least_filter, index));
        if (ok && probes && (is_last || index == 0))
            *(is_last ? amplification : &before) =
                made->scale * block_norm(block_columns(out, 0, PROBES));
        block_swap(&in, &spare);
    }
    if (ok && probes) {
        block_scale(made->scale, block_columns(search->block, 0, PROBES));
        *amplification /= fmax(before, 1);
    }
    block_free(&in);
    block_free(&spare);
    return ok;
}

/* An eigenvector of length 1 has the coefficient min |f|^k |B| / |Bx| in the probes, or more. The
 * aims of the search are relative to that, for the |Bx| that the probes show. */
static bool calibrate(Search *search, rfeast_error *error) {
    const Block probes = block_columns(search->block, 0, PROBES);
    Block image = {0};
    const bool ok = block_create(&image, probes.rows, PROBES, probes.is_complex, error) &&
                    pencil_multiply(&search->run->workspace, MATRIX_B, probes, image, error);
    search->usual_coefficient = search->least_coefficient;
    if (ok && block_norm(image) > probes_least_gain(&search->probes))
        search->usual_coefficient *= search->probes.scale * block_norm(probes) / block_norm(image);
    block_free(&image);
    return ok;
}

static bool factor_basis(Search *search, rfeast_error *error) {
    Run *run = search->run;
    double mark = clock_seconds();
    const bool ok =
        progress_step(run->filter.progress, RFEAST_PHASE_EXTRACT, error) &&
        basis_factor(&search->basis, &run->workspace, search->block, &search->sketches, error);
    if (search->basis.width > run->statistics.subspace)
        run->statistics.subspace = search->basis.width;
    clock_lap(&mark, &run->statistics.seconds_project);
    return ok;
}

static bool truncate_basis(Search *search, double accuracy, rfeast_error *error) {
    double mark = clock_seconds();
    const bool ok = basis_truncate(&search->basis, accuracy * search->usual_coefficient, error);
    clock_lap(&mark, &search->run->statistics.seconds_project);
    return ok;
}

static bool fills_space(const Search *search, double columns) {
    return columns >= WHOLE_SPACE_PART * search->run->pencil->n;
}

static bool take_whole_space(Search *search, rfeast_error *error) {
    const int n = search->block.rows;
    search->block.columns = PROBES;
    search->has_taken_whole_space = true;
    if (!widen_block(search, n, error))
        return false;
    block_identity(block_columns(search->block, PROBES, n));
    return factor_basis(search, error);
}

/* The caller's count may save the estimate, and is never believed. An estimate that is mostly
 * noise, as on a pencil far from normal, is not believed either. */
static bool expect_count(Search *search, double *count, rfeast_error *error) {
    Run *run = search->run;
    const Demand demand = {filter_is_complex(&run->filter), 2 * PANEL_WIDTH, 0, 1, false};
    *count = run->options.subspace > 0 ? (double)run->options.subspace / USUAL_SUBSPACE_RATIO
                                       : (double)run->options.count;
    if (!filter_reserve(&run->filter, demand, error))
        return false;
    if (run->options.subspace <= 0 &&
        (*count < 0 || *count > MOST_HINTED_COUNT || run->options.subspace < 0)) {
        TraceEstimate estimate;
        if (!trace_estimate(&run->filter, PANEL_WIDTH, false, run->options.seed, &estimate, error))
            return false;
        search->is_count_unknown = !trace_is_usable(&estimate);
        *count = trace_is_usable(&estimate) ? fmax(estimate.count, 0) + estimate.standard_error / 2
                                            : MODEST_COUNT;
    }
    *count = fmin(*count, run->pencil->n);
    return true;
}

/* If the plan would cut the region, it is told where the eigenvalues lie, and asked again. */
static bool review_count(Search *search, rfeast_error *error) {
    Run *run = search->run;
    const Region *region = &run->region;
    Forecast forecast = {.count = search->count, .confirmed = search->count};
    Spread spread = {0};
    if (search->is_count_unknown || task_goes_on(search->task, forecast))
        return true;
    search->task->has_declined = false;
    if (!trace_spread(&run->filter, run->options.seed, &spread, error))
        return false;
    const double gap = region_gap(region, spread.center);
    forecast.is_one_cluster = is_one_cluster(run->pencil, spread.center, spread.radius + gap);
    if (spread.radius < TIGHT_SPREAD * region_size(region)) {
        forecast.focus = gap > 0 ? region_nearest(region, spread.center) : spread.center;
        forecast.focus_radius = fmax(gap, SPREAD_MARGIN * spread.radius);
    }
    return task_goes_on(search->task, forecast);
}

/* With no sources, the batch is to be the whole space. The probes are scaled by |B|, so that an
 * eigenvector of length 1 has at least the least coefficient in them. */
static bool plan_first_batch(Search *search, Batch *batch, rfeast_error *error) {
    Run *run = search->run;
    Filter *filter = &run->filter;
    const int nodes = filter->quadrature.total;
    if (!expect_count(search, &search->count, error) || !review_count(search, error))
        return false;
    const double least = quadrature_least_filter(&filter->quadrature, &run->region);
    const int most_passes =
        (int)fmax(1, log(LEAST_COEFFICIENT) / log(fmin(least, MOST_LEAST_FILTER)));
    Schedule schedule = design_schedule(run, search->design, search->count, nodes, most_passes);
    schedule.passes = max_int(schedule.passes, min_int(search->least_passes, most_passes));
    const double columns =
        run->options.subspace > 0 ? (double)run->options.subspace : schedule.columns;
    const bool is_whole = fills_space(search, columns);
    const double norm = run->pencil->norm[MATRIX_B];
    search->probes =
        (Probes){.scale = norm > 0 ? norm : 1,
                 .passes = is_whole ? min_int(most_passes,
                                              max_int(schedule.passes, WHOLE_SPACE_DEGREE / nodes))
                                    : schedule.passes,
                 .least_filter = least};
    search->least_coefficient = pow(least, search->probes.passes);
    *batch = is_whole ? (Batch){0, 1} : design_batch(columns, design_most_moments(nodes), PROBES);
    const double width = is_whole ? run->pencil->n : batch->sources * batch->moments;
    return filter_reserve(filter, design_demand(run, filter_is_complex(filter), width, *batch),
                          error);
}

static bool has_good_solves(const Search *search) {
    return search->probes.solve_residual <= SOLVE_RESIDUAL_LIMIT;
}

static Region first_contour(const Run *run) {
    const Region fitted = region_contour(&run->region);
    const double least = LEAST_CONTOUR_ROUNDINGS * DBL_EPSILON *
                         pencil_eigenvalue_scale(run->pencil, run->region.center);
    return region_scaled(&fitted, fmax(1, least / region_size(&fitted)));
}

/* Sets the filter and takes the first batch. The contour moves outward while a node lies too near
 * an eigenvalue, or where rounding spoils the solves. */
static bool start_block(Search *search, int nodes, Batch *batch, rfeast_error *error) {
    Run *run = search->run;
    const Region first = first_contour(run);
    const double guess = run->options.count < 0
                             ? 2 * MODEST_COUNT
                             : fmin((double)run->options.count, MOST_PLANNED_COUNT);
    if (!filter_agree_on_memory(&run->filter, error))
        return false;
    if (nodes == 0)
        nodes = design_nodes(run, search->design, fmin(guess, run->pencil->n));
    double amplification = 0;
    for (int k = 0; k < MOST_CONTOURS; k++) {
        const Region contour = region_scaled(&first, 1 + CONTOUR_STEP * k * k);
        bool is_repivoted = false;
        block_free(&search->block);
        if (!filter_set_contour(&run->filter, &contour, search->design.rule, nodes, error) ||
            !plan_first_batch(search, batch, error) ||
            !add_batch(search, *batch, &amplification, error) ||
            (k == 0 && !run_check_regular(run, error)))
            return false;
        const bool is_amplified = !(amplification <= MOST_AMPLIFICATION);
        if (!is_amplified && (has_good_solves(search) || pencil_has_callbacks(run->pencil)))
            return true;
        if (!has_good_solves(search) &&
            !filter_insist_on_pivoting(&run->filter, &is_repivoted, error))
            return false;
        if (!run->options.nodes && nodes < MANY_NODES && is_amplified &&
            (k > 0 || isfinite(amplification)))
            nodes *= 2;
    }
    if (!isfinite(amplification)) {
        block_zero(search->block);
        search->probes.solve_residual = INFINITY;
    }
    return true;
}

/* Moments cannot tell apart the copies of one eigenvalue, so a batch that added few directions for
 * each source is followed by one with as few moments. */
static Batch next_batch(const Search *search, Batch last, double remainder) {
    const Basis *basis = &search->basis;
    const int fresh = basis_count_fresh(basis, last.sources * last.moments,
                                        FRESH_PART * remainder * search->usual_coefficient);
    const int yield = (fresh + last.sources / 2) / last.sources;
    const int moments = 2 * yield <= last.moments
                            ? yield
                            : design_most_moments(search->run->filter.quadrature.total);
    const double growth = MOST_GROWTH + GROWTH_PER_DIGIT * log10(remainder / SLOWING_REMAINDER);
    return design_batch(basis->width * fmax(LEAST_GROWTH, fmin(MOST_GROWTH, growth)),
                        max_int(1, moments), 0);
}

/* Adds the batch, or takes the whole space in its place, unless there is no memory for that. */
static bool extend(Search *search, Batch batch, bool *is_whole, rfeast_error *error) {
    Run *run = search->run;
    const double width = search->block.columns - PROBES + batch.sources * batch.moments;
    *is_whole = fills_space(search, width);
    const Demand demand =
        design_demand(run, search->block.is_complex, *is_whole ? run->pencil->n : width, batch);
    if (!filter_reserve(&run->filter, demand, error)) {
        *is_whole = false;
        search->shortage = *error;
        search->is_out_of_memory =
            error->code == RFEAST_ERROR_MEMORY && !run->filter.team->has_failed;
        return search->is_out_of_memory;
    }
    return *is_whole ? take_whole_space(search, error) : add_batch(search, batch, NULL, error);
}

/* The nodes of a sharper filter, or 0 if there is to be none. */
static int sharper_nodes(const Search *search) {
    const int nodes = search->run->filter.quadrature.total;
    return search->run->options.nodes || nodes >= MOST_SHARP_NODES
               ? 0
               : min_int(SHARPENING * nodes, MOST_SHARP_NODES);
}

/* Whether a sharper filter, or else parts, should cost less than a block that goes on growing. */
static bool spans_mostly_outside(const Search *search) {
    const Run *run = search->run;
    const double width = search->basis.width;
    if (width <= OUTSIDE_RATIO * search->count + OUTSIDE_COLUMNS ||
        fills_space(search, 2 * width) || run->options.subspace > 0)
        return false;
    const int nodes = run->filter.quadrature.total;
    return design_schedule(run, search->design, search->count,
                           max_int(nodes, sharper_nodes(search)), INT32_MAX)
               .time < design_schedule(run, search->design, width, nodes, INT32_MAX).time;
}

static bool grow(Search *search, Batch batch, rfeast_error *error) {
    const Basis *basis = &search->basis;
    for (double remainder_before = INFINITY; !search->is_out_of_memory;) {
        if (!factor_basis(search, error))
            return false;
        const double remainder = basis_remainder(basis, basis->rank) / search->usual_coefficient;
        const double length = basis_remainder(basis, 0) / search->usual_coefficient;
        const bool is_missing = remainder > fmax(MISSING_REMAINDER, MISSING_PART * length);
        if (!(remainder > fmax(NEAR_ENOUGH * search->design.accuracy, ROUNDING_PART * length)) ||
            (!is_missing && remainder > remainder_before / NEAR_ENOUGH) || !has_good_solves(search))
            break;
        const bool is_slow = is_missing && spans_mostly_outside(search);
        search->spans_mostly_outside = is_slow && sharper_nodes(search) > 0;
        if (search->spans_mostly_outside)
            return true;
        if (!task_goes_on(search->task,
                          (Forecast){.is_slow = is_slow,
                                     .spent = cost_dense_eigen(basis->width,
                                                               search->block.is_complex, false)}))
            return false;
        bool is_whole = false;
        batch = next_batch(search, batch, remainder);
        if (!extend(search, batch, &is_whole, error))
            return false;
        if (is_whole)
            return true;
        remainder_before = remainder;
    }
    return truncate_basis(search, search->design.accuracy, error);
}

bool search_build(Search *search, Task *task, rfeast_error *error) {
    Run *run = task->run;
    *search = (Search){.task = task,
                       .run = run,
                       .design = design_filter(run),
                       .sources = random_start(run->options.seed, STREAM_START),
                       .sketches = random_start(run->options.seed, STREAM_SKETCH)};
    for (int nodes = (int)run->options.nodes;;) {
        Batch batch = {0};
        if (!start_block(search, nodes, &batch, error) || !calibrate(search, error) ||
            !(batch.sources ? grow(search, batch, error) : take_whole_space(search, error)))
            return false;
        if (!search->spans_mostly_outside)
            return true;
        nodes = sharper_nodes(search);

        /* A count that was told too low would have the same effect. */
        run->options.count = RFEAST_COUNT_UNKNOWN;
        search->least_passes = search->probes.passes;
        search->spans_mostly_outside = false;
    }
}

static bool filter_basis(Search *search, rfeast_error *error) {
    Filter *filter = &search->run->filter;
    const int rank = search->basis.rank;
    Block v = {0};
    Block probes = {0};
    bool ok = basis_form(&search->basis, search->block, &v, error) &&
              block_create(&probes, v.rows, PROBES, v.is_complex, error);
    if (ok) {
        block_copy(block_columns(search->block, 0, PROBES), probes);
        block_free(&search->block);
        ok = filter_repeat(filter, &v, (search->probes.passes - 1) / PASSES_PER_REFINING_PASS,
                           error) &&
             widen_block(search, PROBES + rank, error) &&
             filter_apply(filter, v, block_columns(search->block, PROBES, rank), error);
    }
    if (ok)
        block_copy(probes, search->block);
    block_free(&v);
    block_free(&probes);
    return ok;
}

bool search_refine(Search *search, bool lacks_directions, rfeast_error *error) {
    const int rank = search->basis.rank;
    const bool grows =
        lacks_directions && !search->is_out_of_memory && !search->has_taken_whole_space;
    bool is_whole = false;
    return filter_basis(search, error) &&
           (!grows ||
            extend(search, design_batch(1 + LEAST_GROWTH * rank, 1, 0), &is_whole, error)) &&
           (is_whole || (factor_basis(search, error) && truncate_basis(search, 0, error)));
}

void search_free(Search *search) {
    block_free(&search->block);
    basis_free(&search->basis);
}
