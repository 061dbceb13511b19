#include "problem/problem.h"

#include "operator/sweep.h"
#include "support/memory.h"

/* Bytes for each stored entry and each row that scaling and ordering take, before any factors. */
static const double PREPARATION_ENTRY_BYTES = 100;
static const double PREPARATION_ROW_BYTES = 300;

/* The threads' panels may take this share of the memory, which leaves most of it to the factors. */
static const double PANEL_MEMORY_SHARE = 0.25;

/* By Bendixson's theorem |Im lambda| is at most the norm of the skew part. This many times the
 * largest skew entry covers the rows of a sparse matrix, whose signs are random. */
static const double SKEW_NORM_FACTOR = 4;

/* Of the typical row ratio. It keeps a shift 10^8 roundings from a rigid-body mode, and is below
 * the lowest modes of all but the finest meshes of beams and shells. It is no round number. */
static const double LEAST_OFFSET = 3.1415e-8;

/* Refuses before the ordering, which needs memory of its own, if not even that fits. */
static bool set_memory_limit(Problem *problem, const Request *request, rfeast_error *error) {
    const double held = memory_resident();
    problem->memory_limit = request->options.memory_limit > 0
                                ? (double)request->options.memory_limit
                                : held + memory_free() / request->team->members_on_machine;
    if (request->callbacks)
        return true;
    const int n = request->a->n;
    const double entries =
        (double)request->a->start[n] + (request->b ? (double)request->b->start[n] : n);
    const double needed = held + PREPARATION_ENTRY_BYTES * entries + PREPARATION_ROW_BYTES * n;
    return needed <= problem->memory_limit ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "this needs at least %.0f MiB of memory just to order the pencil and predict the "
                "rest, and the limit is %.0f MiB",
                ceil(needed / 0x1p20), problem->memory_limit / 0x1p20);
}

/* On many cores and a large n, the threads' panels could take all the memory. Callbacks run on the
 * caller's thread alone. */
static bool limit_panel_threads(Problem *problem, Team *team, rfeast_error *error) {
    const double panel_bytes =
        8.0 * (double)sweep_workspace(problem->pencil.n, 1, (Pass){.moments = USUAL_MOMENTS});
    double affordable =
        fmax(2, PANEL_MEMORY_SHARE * (problem->memory_limit - memory_resident()) / panel_bytes);
    if (!team_minimum(team, &affordable, 1, error))
        return false;
    problem->panel_threads =
        pencil_has_callbacks(&problem->pencil) ? 1 : (int)fmin(problem->threads, affordable);
    return true;
}

double problem_least_offset(const Problem *problem) {
    const double asymmetry = problem->pencil.asymmetry;
    return problem->ratios.typical *
           fmax(LEAST_OFFSET, isfinite(asymmetry) ? 2 * SKEW_NORM_FACTOR * asymmetry : 0);
}

double problem_reach(const Problem *problem, const Region *region) {
    const bool has_size = !region->wanted && !region_is_unbounded(region);
    return region_reach(region) + (has_size ? 0 : LEAST_OFFSET * problem->ratios.typical);
}

static bool measure_ratios(Problem *problem, const Request *request, rfeast_error *error) {
    Sparse identity = {0};
    if (!request->b && !sparse_identity(&identity, request->a->n, error)) {
        sparse_free(&identity);
        return false;
    }
    problem->ratios =
        row_ratios((const Sparse[]){*request->a, request->b ? *request->b : identity});
    sparse_free(&identity);
    return true;
}

static bool create_pencil(Problem *problem, const Request *request, rfeast_error *error) {
    Pencil *pencil = &problem->pencil;
    const Region *region = request->region;
    if (!request->callbacks)
        return measure_ratios(problem, request, error) &&
               pencil_from_matrices(pencil, request->a, request->b, problem->scaling,
                                    problem_reach(problem, region), error);
    const bool ok = pencil_from_callbacks(pencil, request->callbacks, error);
    const double scale = ok ? pencil_eigenvalue_scale(pencil, 0) : 0;
    problem->ratios.typical = problem->ratios.largest = scale > 0 ? scale : 1;
    return ok;
}

bool problem_create(Problem *problem, const Request *request, Scaling scaling,
                    rfeast_error *error) {
    const double started = clock_seconds();
    *problem = (Problem){.scaling = scaling, .threads = parallel_threads()};
    const bool ok = progress_step(request->progress, RFEAST_PHASE_PREPARE, error) &&
                    set_memory_limit(problem, request, error) &&
                    create_pencil(problem, request, error) &&
                    limit_panel_threads(problem, request->team, error);
    problem->seconds = clock_seconds() - started;
    return ok;
}

bool problem_order(Problem *problem, const Request *request, bool is_frontal, rfeast_error *error) {
    double mark = clock_seconds();
    double is_set = problem->is_ordered && problem->ordering.settings.is_frontal == is_frontal;
    if (problem->is_view)
        return true;
    /* An ordering that failed on one member is made again by all. */
    if (!team_minimum(request->team, &is_set, 1, error))
        return false;
    if (is_set == 1)
        return true;
    const FactorSettings settings = {.pencil = &problem->pencil,
                                     .team = request->team,
                                     .threads = problem->panel_threads,
                                     .memory_limit = problem->memory_limit,
                                     .is_equilibrated = problem->scaling != SCALING_NONE,
                                     .is_frontal = is_frontal,
                                     .progress = request->progress};
    ordering_free(&problem->ordering);
    problem->is_ordered =
        ordering_create(&problem->ordering, &settings, request->options.backend, error);
    clock_lap(&mark, &problem->seconds);
    return problem->is_ordered;
}

Problem problem_view(const Problem *problem, Team *team, int threads, double memory_share) {
    Problem view = *problem;
    view.is_view = true;
    view.threads = threads;
    view.panel_threads = view.ordering.settings.threads = min_int(threads, problem->panel_threads);
    view.ordering.settings.team = team;
    view.memory_share = memory_share;
    return view;
}

void problem_free(Problem *problem) {
    ordering_free(&problem->ordering);
    pencil_free(&problem->pencil);
}

/* Entries in single precision, or printed to seven digits, move an eigenvalue by about this part of
 * itself and of its neighbours' spread. */
static const double STORED_PRECISION = 1e-6;

/* A higher strip, relative to the half-width, would need a much larger contour. */
static const double HIGHEST_STRIP = 0.1;

Region problem_real_enough(const Problem *problem, const Region *region) {
    const Pencil *pencil = &problem->pencil;
    Region strip = *region;
    if (region->shape != SHAPE_INTERVAL || region->is_part)
        return strip;
    const double scale = pencil_eigenvalue_scale(pencil, 0);
    const double skew = isfinite(pencil->asymmetry) ? SKEW_NORM_FACTOR * pencil->asymmetry : 0;
    strip.strip_slope = fmax(STORED_PRECISION, skew);
    strip.strip_base = fmax(STORED_PRECISION * fmin(scale, region->half_width), skew * scale);
    strip.half_height = fmin(HIGHEST_STRIP * region->half_width,
                             strip.strip_base + strip.strip_slope * region_reach(region));
    return strip;
}
