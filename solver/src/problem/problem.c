#include "problem/problem.h"

#include "operator/sweep.h"
#include "problem/recall.h"
#include "support/memory.h"

/* Bytes for each stored entry and each row that scaling and ordering take, before any factors. */
static const double PREPARATION_ENTRY_BYTES = 100;
static const double PREPARATION_ROW_BYTES = 300;

/* A pencil of this order needs a few megabytes, and reading the system's limits takes a tenth of
 * its solve. */
enum { MOST_UNLIMITED_ORDER = 256 };

/* The threads' panels may take this share of the memory, which leaves most of it to the factors. */
static const double PANEL_MEMORY_SHARE = 0.25;

/* By Bendixson's theorem |Im lambda| is at most the norm of the skew part. This many times the
 * largest skew entry covers the rows of a sparse matrix, whose signs are random. */
static const double SKEW_NORM_FACTOR = 4;

/* Of the typical row ratio. It keeps a shift 10^8 roundings from a rigid-body mode, and is below
 * the lowest modes of all but the finest meshes of beams and shells. It is no round number. */
static const double LEAST_OFFSET = 3.1415e-8;

/* Half of the digits, and as many roundings as a condition of some thousands costs. */
static const double LAST_DIGITS = 1e-8;
static const double LAST_ROUNDINGS = 1e5;

/* Scaling for a magnitude that is this many times too large costs three digits. */
static const double FAR_RATIO = 1e3;

/* The largest row ratio is about the spectral radius. From this many times as far, all eigenvalues
 * look alike to a shift. */
static const double DWARFING_RATIO = 4;

bool problem_has_room(const Problem *problem, double bytes, const char *purpose,
                      rfeast_error *error) {
    return memory_has_room(problem->memory_limit, bytes, purpose, error);
}

/* Refuses before the ordering, which needs memory of its own, if not even that fits. */
static bool set_memory_limit(Problem *problem, const Request *request, rfeast_error *error) {
    const bool is_tiny = !request->callbacks && request->a->n <= MOST_UNLIMITED_ORDER;
    problem->memory_limit = is_tiny && request->options.memory_limit == 0
                                ? memory_physical()
                                : request_memory_limit(request);
    if (request->callbacks || request->is_unfactored)
        return true;
    const int n = request->a->n;
    const double entries =
        (double)request->a->start[n] + (request->b ? (double)request->b->start[n] : n);
    return problem_has_room(problem, PREPARATION_ENTRY_BYTES * entries + PREPARATION_ROW_BYTES * n,
                            "just to order the pencil and predict the rest", error);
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

double problem_last_digits(const Problem *problem, double complex z) {
    return LAST_DIGITS * cabs(z) + LAST_ROUNDINGS * DBL_EPSILON * problem->ratios.typical;
}

bool problem_is_far(const Problem *problem, const Region *region) {
    return region_is_unbounded(region) ||
           region_size(region) >
               FAR_RATIO * problem_scale_at(problem, region_least_modulus(region));
}

bool problem_is_dwarfed(const Problem *problem, const Region *region) {
    return region_size(region) > DWARFING_RATIO * problem->ratios.largest;
}

double problem_magnitude_for(const Problem *problem, const Goal *goal) {
    const Region *region = &goal->region;
    if (goal->count > 0) {
        /* Each a_ii / b_ii is a Rayleigh quotient, so the highest eigenvalue is no smaller. */
        const double highest =
            goal_is_walk(goal) && goal->start == INFINITY ? problem->ratios.diagonal[1] : 0;
        return cabs(goal->sigma) + (isfinite(goal->start) ? fabs(goal->start) : 0) +
               fmax(problem->ratios.low, highest);
    }
    return problem_is_far(problem, region) ? problem_scale_at(problem, region_least_modulus(region))
                                           : region_reach(region);
}

static bool find_structure(Problem *problem, const Request *request, rfeast_error *error) {
    Sparse identity = {0};
    double of_b = 0;
    bool ok =
        (request->b || sparse_identity(&identity, request->a->n, error)) &&
        symmetry_measure(request->a, &problem->asymmetry, error) &&
        (!request->b || isinf(problem->asymmetry) || symmetry_measure(request->b, &of_b, error));
    if (ok)
        problem->ratios =
            row_ratios((const Sparse[]){*request->a, request->b ? *request->b : identity});
    problem->asymmetry = fmax(problem->asymmetry, of_b);
    sparse_free(&identity);
    return ok;
}

static bool scale_pencil(Problem *problem, const Request *request, rfeast_error *error) {
    const bool ok = pencil_from_matrices(&problem->pencil, request->a, request->b,
                                         problem->asymmetry, problem->scaling, error);
    problem->pencil.is_swapped = request->is_swapped;
    return ok;
}

static bool create_pencil(Problem *problem, const Request *request, rfeast_error *error) {
    Pencil *pencil = &problem->pencil;
    problem->most_finite = request_most_finite(request);
    if (request->callbacks) {
        if (!pencil_from_callbacks(pencil, request->callbacks, error))
            return false;
        const double scale = pencil_eigenvalue_scale(pencil, 0);
        problem->ratios.low = problem->ratios.typical = problem->ratios.largest =
            scale > 0 ? scale : 1;
        /* Products have no factors to make up for a few huge entries. */
        if (request->is_unfactored && pencil->typical_ratio > 0 && isfinite(pencil->typical_ratio))
            problem->ratios.low = problem->ratios.typical = pencil->typical_ratio;
        problem->asymmetry = pencil->asymmetry;
    } else if (!find_structure(problem, request, error)) {
        return false;
    }
    problem->scaling.magnitude = problem_magnitude_for(problem, request->goal);
    const Recall *recall = request->recall;
    if (recall && recall->n == request->a->n && problem->scaling.kind == SCALING_QUICK)
        problem->scaling.former = recall->scales;
    const bool ok = request->callbacks || scale_pencil(problem, request, error);
    problem->scaling.former = NULL;
    if (ok && recall) {
        recall_test_of_b(recall, request, problem);
        problem->last_steps = min_int(recall->steps[0], recall->steps[1]);
        problem->last_modes = recall->mode_sums.rows == pencil->n ? recall->mode_sums : (Block){0};
    }
    return ok;
}

bool problem_create(Problem *problem, const Request *request, Scaling scaling,
                    rfeast_error *error) {
    const double started = clock_seconds();
    *problem = (Problem){.scaling.kind = scaling, .threads = parallel_threads()};
    const bool ok = progress_step(request->progress, RFEAST_PHASE_PREPARE, error) &&
                    set_memory_limit(problem, request, error) &&
                    create_pencil(problem, request, error) &&
                    limit_panel_threads(problem, request->team, error);
    problem->seconds = clock_seconds() - started;
    return ok;
}

/* The other back ends keep a copy of the scaled values with their ordering. */
bool problem_rescale(Problem *problem, const Request *request, PencilScaling scaling,
                     rfeast_error *error) {
    double mark = clock_seconds();
    problem->is_ordered &= problem->ordering.settings.is_frontal;
    problem->scaling = scaling;

    pencil_free(&problem->pencil);
    const bool ok = scale_pencil(problem, request, error);
    clock_lap(&mark, &problem->seconds);
    return ok;
}

bool problem_test_b(Problem *problem, BTest test, rfeast_error *error) {
    const Sparse *b = &problem->pencil.matrices[MATRIX_B];
    if (!pencil_is_hermitian(&problem->pencil) || pencil_has_callbacks(&problem->pencil))
        return true;
    double mark = clock_seconds();
    bool ok =
        problem->b_test > B_UNTESTED || definiteness_test_quickly(b, 1, &problem->of_b, error);
    if (ok && problem->b_test < test && test == B_TESTED_FULLY && problem->of_b == NOT_SHOWN)
        ok = definiteness_test_by_factors(b, 1, problem->memory_limit - memory_resident(),
                                          &problem->of_b, error);
    if (ok && test > problem->b_test)
        problem->b_test = test;
    clock_lap(&mark, &problem->seconds);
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
                                     .is_equilibrated = problem->scaling.kind != SCALING_NONE,
                                     .is_frontal = is_frontal,
                                     .progress = request->progress,
                                     .kept = request->recall ? &request->recall->tree : NULL};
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
    if (region_is_unbounded(region)) {
        strip.strip_slope = STORED_PRECISION;
        strip.half_height = INFINITY;
        return strip;
    }
    const double scale = pencil_eigenvalue_scale(pencil, 0);
    const double skew = isfinite(pencil->asymmetry) ? SKEW_NORM_FACTOR * pencil->asymmetry : 0;
    strip.strip_slope = fmax(STORED_PRECISION, skew);
    strip.strip_base = fmax(STORED_PRECISION * fmin(scale, region->half_width), skew * scale);
    strip.half_height = fmin(HIGHEST_STRIP * region->half_width,
                             strip.strip_base + strip.strip_slope * region_reach(region));
    return strip;
}
