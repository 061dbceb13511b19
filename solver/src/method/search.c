#include "method/search.h"

#include "subspace/trace.h"

#include <float.h>

enum { MOST_ATTEMPTS = 6 };

/* A node near an eigenvalue amplifies it in every pass, and the rest drown in its rounding. */
static const double MOST_AMPLIFICATION = 1e5;

/* A remainder above this means that eigenvectors are missing, and not just inaccurate. */
static const double MISSING_LEVEL = 1e-4;

/* What is asked of the filter. */
typedef struct {
    double accuracy; /* the remainder to reach, in units of the least weight inside */
    int degree;      /* nodes times passes */
    int moments;     /* the most from one source */
} Design;

/* Random sources, and the moments taken of each. */
typedef struct {
    int sources, moments;
} Batch;

static Design design_filter(const Run *run) {
    const double size = region_size(&run->region);
    const double reach = cabs(run->region.center) + size;
    const Pencil *pencil = &run->pencil;
    const double noise =
        DBL_EPSILON * (pencil->norm[MATRIX_A] / pencil->norm[MATRIX_B] + reach) / size;
    const double wanted = fmin(0.1 * run->options.tolerance * reach / size, 1e-7);
    const double accuracy = fmax(fmax(wanted, 1e-12), fmin(10 * noise, 1e-3));
    return (Design){accuracy, 80, 8};
}

static Demand demand_of(const Run *run, bool is_complex, double width, Batch batch) {
    /* The block and its successor or its Ritz vectors; the Hermitian rotation holds a third. */
    const double blocks = run->pencil.is_hermitian ? 3 : 2;
    return (Demand){is_complex, blocks * (width + PROBES) + 2.0 * batch.sources + 3 * PROBES, width,
                    batch.moments};
}

/* Whole panels of sources, and no more moments than then give `columns`. */
static Batch plan_batch(double columns, int most_moments, int probes) {
    const int sources =
        panel_count((int)ceil(columns / most_moments) + probes) * PANEL_WIDTH - probes;
    return (Batch){sources, (int)ceil(columns / sources)};
}

/* The filter's numerical rank exceeds the count by the eigenvalues just outside. */
static double columns_for(double count) {
    return 1.6 * count + 24;
}

/* More nodes mean fewer passes, and so a smaller spread of weights; but each must be factored, and
 * held. The choice rests on operation counts, never on timings, so that a run can be repeated. */
static bool choose_nodes(Search *search, const Region *contour, double columns, Design design,
                         int *nodes, rfeast_error *error) {
    Run *run = search->run;
    Filter *filter = &run->filter;
    const ShiftedCost *cost = &filter->shifted.cost;
    const bool is_complex = !filter_can_fold(filter, contour, RFEAST_QUADRATURE_TRAPEZOID, 8);
    const Batch batch = plan_batch(columns, design.moments, PROBES);
    const int per_slot = (is_complex ? 1 : 2) * filter->team->groups;
    int slots = 0;
    if (!filter_count_slots(filter,
                            demand_of(run, is_complex, batch.sources * batch.moments, batch),
                            &slots, error))
        return false;
    const double solving = cost->entries * (batch.sources + PROBES) * design.degree;
    *nodes = 16 * 8 * cost->multiplications > solving || cost->bytes > 1e8 ? 8 : 16;
    if (*nodes > slots * per_slot)
        *nodes = 8;
    /* Factors that cannot be kept are made again in every pass, so then few passes are best. */
    if (*nodes > slots * per_slot)
        *nodes = 32;
    *nodes = max_int(*nodes, min_int(per_slot, design.degree));
    return true;
}

static bool set_filter(Search *search, Design design, int nodes, int attempt, rfeast_error *error) {
    Run *run = search->run;
    const Region fitted = region_contour(&run->region);
    const Region contour = region_scaled(&fitted, 1 + 0.0113 * attempt * attempt);
    const rfeast_quadrature rule =
        run->options.quadrature ? run->options.quadrature : RFEAST_QUADRATURE_GAUSS_HALVES;
    if (!filter_set_contour(&run->filter, &contour, rule, nodes, error))
        return false;
    const double least = quadrature_least_filter(&run->filter.quadrature, &run->region);
    search->passes = (design.degree + nodes / 2) / nodes;
    while (search->passes > 1 && pow(least, search->passes) < 1e-4)
        search->passes--;
    search->passes = max_int(search->passes, 1);
    search->unit = pow(least, search->passes);
    return true;
}

/* Appends a batch to the block, and with the first one the probes. *amplification is the growth of
 * the sources after their first pass, by which the eigenvalues outside are gone. */
static bool add_batch(Search *search, Batch batch, double *amplification, rfeast_error *error) {
    Filter *filter = &search->run->filter;
    const int n = filter->pencil->n;
    const bool is_complex = filter_is_complex(filter);
    const int probes = search->block.data ? 0 : PROBES;
    const int added = probes + batch.sources * batch.moments;
    Block sources = {0};
    bool ok = block_create(&sources, n, probes + batch.sources, is_complex, error);
    if (ok)
        block_random(sources, &search->sources);
    ok = ok && filter_repeat(filter, &sources, min_int(1, search->passes - 1), error);
    const double before = ok ? block_norm(sources) / sqrt(sources.columns) : 0;
    ok = ok && filter_repeat(filter, &sources, max_int(0, search->passes - 2), error) &&
         (probes ? block_create(&search->block, n, added, is_complex, error)
                 : block_extend(&search->block, added, error));
    if (ok) {
        const Block out = block_columns(search->block, search->block.columns - added, added);
        ok = filter_apply_moments(filter, sources, probes, batch.moments, out, error);
        *amplification =
            ok ? block_norm(block_columns(out, 0, min_int(added, PROBES))) / fmax(before, 1) : 0;
    }
    block_free(&sources);
    return ok;
}

static bool factor_basis(Search *search, rfeast_error *error) {
    Run *run = search->run;
    double mark = clock_seconds();
    const bool ok =
        basis_factor(&search->basis, &run->pencil, search->block, &search->sketches, error);
    if (search->basis.width > run->statistics.subspace)
        run->statistics.subspace = search->basis.width;
    clock_lap(&mark, &run->statistics.seconds_project);
    return ok;
}

/* A block that would fill most of the space gives way to the space itself. */
static bool fills_space(const Search *search, double columns) {
    return columns >= 0.85 * search->run->pencil.n;
}

static bool take_whole_space(Search *search, rfeast_error *error) {
    const int n = search->block.rows;
    Block whole = {0};
    if (!block_create(&whole, n, PROBES + n, search->block.is_complex, error))
        return false;
    block_zero(whole);
    block_copy(block_columns(search->block, 0, PROBES), whole);
    for (int i = 0; i < n; i++)
        block_set(whole, i, PROBES + i, 1);
    block_swap(&search->block, &whole);
    block_free(&whole);
    const bool ok = factor_basis(search, error);
    search->basis.rank = n;
    return ok;
}

/* The count to plan for. A noisy estimate is taken low, because growing wastes nothing. */
static bool estimate_columns(Search *search, double *columns, rfeast_error *error) {
    Run *run = search->run;
    TraceEstimate estimate;
    const Demand demand = {filter_is_complex(&run->filter), 2 * PANEL_WIDTH, 0, 1};
    if (!filter_reserve(&run->filter, demand, error) ||
        !trace_estimate(&run->filter, PANEL_WIDTH, false, run->options.seed, &estimate, error))
        return false;
    const bool is_usable = estimate.standard_error < fmax(estimate.count / 4, 4);
    *columns = columns_for(is_usable ? fmin(fmax(estimate.count, 0), run->pencil.n) : 48);
    return true;
}

/* The caller's size or count is a hint: it may save the estimate, and is never believed. */
static double hinted_columns(const Run *run) {
    if (run->options.subspace > 0)
        return (double)run->options.subspace;
    const bool has_count = run->options.count >= 0 && run->options.subspace == 0;
    return has_count ? columns_for((double)run->options.count) : 0;
}

/* Sets the filter and takes the first batch, moving the contour outward while a node lies too near
 * an eigenvalue. */
static bool start_block(Search *search, Design design, Batch *batch, bool *is_whole,
                        rfeast_error *error) {
    Run *run = search->run;
    Filter *filter = &run->filter;
    const Region contour = region_contour(&run->region);
    const double n = run->pencil.n;
    /* A hint this large costs more, if wrong, than the estimate does. */
    const double hint =
        hinted_columns(run) <= 1000 || run->options.subspace > 0 ? fmin(hinted_columns(run), n) : 0;
    int nodes = (int)run->options.nodes;
    if (!nodes && !choose_nodes(search, &contour, hint > 0 ? hint : fmin(n, columns_for(64)),
                                design, &nodes, error))
        return false;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        double columns = hint;
        double amplification = 0;
        block_free(&search->block);
        if (!set_filter(search, design, nodes, attempt, error) ||
            (columns == 0 && !estimate_columns(search, &columns, error)))
            return false;
        *is_whole = fills_space(search, columns);
        *batch =
            *is_whole ? (Batch){0, 1} : plan_batch(columns, min_int(design.moments, nodes), PROBES);
        const double width = *is_whole ? n : batch->sources * batch->moments;
        if (!filter_reserve(filter, demand_of(run, filter_is_complex(filter), width, *batch),
                            error) ||
            !add_batch(search, *batch, &amplification, error) ||
            (attempt == 0 && !run_check_regular(run, error)))
            return false;
        if (amplification <= MOST_AMPLIFICATION ||
            (attempt == MOST_ATTEMPTS - 1 && isfinite(amplification)))
            return true;
        if (!run->options.nodes && attempt > 0)
            nodes = min_int(2 * nodes, max_int(nodes, 32));
    }
    return FAIL(error, RFEAST_ERROR_NUMERICAL,
                "zB - A is singular to rounding all round the region; choose a larger region");
}

/* The fewest pivots that reach the accuracy, or come as near to it as the block can. */
static int choose_rank(const Basis *basis, double target) {
    int rank = basis_numerical_rank(basis);
    target = fmax(target, 1.5 * basis_remainder(basis, rank));
    while (rank > 0 && basis_remainder(basis, rank - 1) <= target)
        rank--;
    return rank;
}

static bool grow(Search *search, Design design, Batch batch, rfeast_error *error) {
    Run *run = search->run;
    Basis *basis = &search->basis;
    double remainder_before = INFINITY;
    for (int rank_before = 0;;) {
        if (!factor_basis(search, error))
            return false;
        basis->rank = choose_rank(basis, design.accuracy * search->unit);
        const double remainder = basis_remainder(basis, basis->rank) / search->unit;
        const double length = basis_remainder(basis, 0) / search->unit;
        const bool is_missing = remainder > fmax(MISSING_LEVEL, 1e-10 * length);
        if (remainder <= 3 * design.accuracy || (!is_missing && remainder > remainder_before / 10))
            return true;
        /* Moments cannot tell apart the copies of one eigenvalue, so a low yield asks for fewer. */
        const int yield = (basis->rank - rank_before + batch.sources / 2) / batch.sources;
        const int moments = max_int(1, min_int(yield < batch.moments ? yield : design.moments,
                                               run->filter.quadrature.total));
        batch = plan_batch(basis->width * (remainder > 1e-3 ? 0.7 : 0.25), moments, 0);
        const double width = basis->width + batch.sources * batch.moments;
        const bool is_whole = fills_space(search, width);
        const Demand demand =
            demand_of(run, search->block.is_complex, is_whole ? run->pencil.n : width, batch);
        if (!filter_reserve(&run->filter, demand, &search->why)) {
            *error = search->why;
            search->is_cramped =
                error->code == RFEAST_ERROR_MEMORY && !run->filter.team->has_failed;
            return search->is_cramped;
        }
        if (is_whole)
            return take_whole_space(search, error);
        double amplification = 0;
        if (!add_batch(search, batch, &amplification, error))
            return false;
        remainder_before = remainder;
        rank_before = basis->rank;
    }
}

bool search_build(Search *search, Run *run, rfeast_error *error) {
    *search = (Search){.run = run,
                       .sources = random_start(run->options.seed, STREAM_START),
                       .sketches = random_start(run->options.seed, STREAM_SKETCH)};
    const Design design = design_filter(run);
    Batch batch = {0};
    bool is_whole = false;
    return start_block(search, design, &batch, &is_whole, error) &&
           (is_whole ? take_whole_space(search, error) : grow(search, design, batch, error));
}

bool search_refine(Search *search, rfeast_error *error) {
    Filter *filter = &search->run->filter;
    const int n = search->block.rows;
    const int rank = search->basis.rank;
    const bool is_complex = search->block.is_complex;
    Block v = {0};
    Block probes = {0};
    bool ok = basis_form(&search->basis, search->block, &v, error) &&
              block_create(&probes, n, PROBES, is_complex, error);
    if (ok) {
        block_copy(block_columns(search->block, 0, PROBES), probes);
        block_free(&search->block);
        ok = filter_repeat(filter, &v, (search->passes - 1) / 3, error) &&
             block_create(&search->block, n, PROBES + rank, is_complex, error) &&
             filter_apply(filter, v, block_columns(search->block, PROBES, rank), error);
    }
    block_free(&v);
    if (ok) {
        block_copy(probes, search->block);
        ok = factor_basis(search, error);
    }
    if (ok)
        search->basis.rank = choose_rank(&search->basis, 0);
    block_free(&probes);
    return ok;
}

void search_free(Search *search) {
    block_free(&search->block);
    basis_free(&search->basis);
}
