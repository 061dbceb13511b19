#include "plan/opening.h"

#include "plan/explain.h"
#include "plan/half_plane.h"
#include "plan/line.h"
#include "plan/review.h"
#include "verify/cover.h"
#include "verify/exterior.h"
#include "verify/selection.h"
#include "verify/standing.h"

/* A region on a real spectrum is counted first if it is this many times larger than the eigenvalues
 * at its near side. */
static const double WIDE_REGION = 4;

/* The exterior test is tried at this multiple of the typical row ratio, then of the largest, and
 * then once farther out. It needs a spectrum well within its radius. */
static const double EXTERIOR_RATIO = 8.11;
static const double EXTERIOR_GROWTH = 100;

/* It keeps the circle off the eigenvalues, and covers the rough moduli of a complex B. */
static const double GERSHGORIN_MARGIN = 1.53;

/* From so many eigenvalues on, parts repay the factorizations that enclose a walk. */
enum { LEAST_ENCLOSED = 300 };

/* A disk that holds too few eigenvalues is followed by one DISK_GROWTH times larger. A ranking
 * takes NEAREST_GROWTH times more of the nearest in each round, up to MOST_SURPLUS times its count.
 */
static const double DISK_GROWTH = 1.5;
enum { NEAREST_GROWTH = 4, MOST_SURPLUS = 16, LEAST_NEAREST_LIMIT = 256, MOST_ROUNDS = 24 };

bool opening_need_census(Census *census, const Goal *goal, rfeast_error *error) {
    const Pencil *pencil = &census->problem->pencil;
    const char *name = goal->count == 0                        ? "outermost"
                       : !goal_is_walk(goal) || goal->is_exact ? "first"
                       : goal->sign > 0                        ? "lowest"
                                                               : "highest";
    if (pencil_has_callbacks(pencil))
        return FAIL(
            error, RFEAST_ERROR_ARGUMENT,
            "the %s eigenvalues cannot be verified through callbacks; give the matrices, or "
            "ask for those nearest to a point",
            name);
    if (!census_open(census, error))
        return false;
    if (census->applies && census->definite == MATRIX_A && goal_is_walk(goal) && !goal->is_exact &&
        isinf(goal->start))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the pencil's B is not positive semidefinite, so its spectrum reaches far on "
                    "both sides; for the critical loads of a buckling problem, ask for the lowest "
                    "above 0 (--lowest K --above 0)");
    return census->applies || FAIL(error, RFEAST_ERROR_ARGUMENT,
                                   "%s, so its eigenvalues need not be real, and none can be "
                                   "proved the %s; " ASK_BY_REAL_PART,
                                   isfinite(pencil->asymmetry)
                                       ? "the pencil's B is not positive semidefinite, nor is its A"
                                       : "the pencil is not Hermitian",
                                   name);
}

typedef struct {
    double radius, horizon;
    bool is_at_rounding;
} Exterior;

static bool exterior_task(Run *run, void *context, rfeast_error *error) {
    Exterior *own = context;
    return exterior_clear(run, own->radius, &own->horizon, &own->is_at_rounding, error);
}

/* Constraints magnify the probes, and their rounding, by the shift over the scaling's magnitude. So
 * a singular B is scaled anew for each radius. */
static bool test_exterior(const Plan *plan, Exterior *exterior, rfeast_error *error) {
    const double radius = exterior->radius;
    const Goal goal = goal_of_region(region_ellipse(2 * radius, radius, radius));
    Request request = *plan->request;
    request.goal = &goal;
    return plan->problem->most_finite < plan->problem->pencil.n
               ? run_task(&request, PURPOSE_ONE_SHIFT, SCALING_QUICK, exterior_task, exterior,
                          error)
               : run_on(plan->problem, &request, PURPOSE_ONE_SHIFT, exterior_task, exterior, error);
}

static bool find_horizon(Plan *plan, const Region *region, rfeast_error *error) {
    Evidence *evidence = &plan->evidence;
    const RowRatios ratios = plan->problem->ratios;
    const double reach = cabs(region->center) + region_outer_radius(region);
    const double scales[] = {ratios.typical, ratios.largest, EXTERIOR_GROWTH * ratios.largest};
    for (int k = ratios.largest < EXTERIOR_RATIO * ratios.typical; k < 3 && evidence->horizon == 0;
         k++) {
        Exterior exterior = {.radius = EXTERIOR_RATIO * scales[k]};
        if (WIDE_REGION * exterior.radius > reach)
            break;
        if (!test_exterior(plan, &exterior, error))
            return false;
        if (exterior.is_at_rounding && k > 0 && !pencil_has_full_diagonal_b(&plan->problem->pencil))
            exterior.horizon = INFINITY;
        evidence->radius = exterior.radius;
        evidence->horizon = exterior.horizon >= reach ? exterior.horizon : 0;
    }
    return true;
}

/* Shrinks the step to what it has of the spectrum's disk. An ellipse that lies across that disk
 * keeps its shape, and only its tiling shrinks. */
static bool clip(Plan *plan, Step *step, bool *is_empty, rfeast_error *error) {
    Evidence *evidence = &plan->evidence;
    /* Gershgorin's disks need no test, and are small unless a few rows stand out. */
    const RowRatios ratios = plan->problem->ratios;
    if (pencil_has_full_diagonal_b(&plan->problem->pencil) &&
        ratios.largest < EXTERIOR_RATIO * ratios.typical) {
        evidence->radius = GERSHGORIN_MARGIN * ratios.largest;
        evidence->horizon = INFINITY;
    }
    if (evidence->radius == 0 && !find_horizon(plan, &step->goal.region, error))
        return error->code == RFEAST_ERROR_MEMORY;
    if (evidence->horizon == 0)
        return true;
    const double radius = evidence->radius;
    const Region *region = &step->goal.region;
    explain_line(plan->request, "no finite eigenvalue has a modulus from %.3g to the region's end",
                 radius);
    *is_empty = !tiling_clip(&step->tiling, radius);
    Region clipped = region_box(region->shape, step->tiling.box.low, step->tiling.box.high);
    if (region->shape != SHAPE_INTERVAL && region_distance(region, 0) < -radius)
        clipped = region_ellipse(0, radius, radius);
    else if (region->shape == SHAPE_ELLIPSE)
        clipped = *region;
    if (clipped.shape != SHAPE_ELLIPSE || clipped.center == 0)
        step->tiling = tiling_of(&clipped, !plan->problem->pencil.is_complex);
    step->goal = goal_of_region(clipped);
    step->cell = step->tiling.box;
    return true;
}

/* One shift cannot reach a whole side that runs through the spectrum, so rings grow from there. */
static bool add_far_region(Plan *plan, Step step, rfeast_error *error) {
    const Problem *problem = plan->problem;
    const Region *region = &step.goal.region;
    bool is_empty = false;
    if (!plan->request->callbacks && !clip(plan, &step, &is_empty, error))
        return false;
    if (is_empty)
        return true;
    const bool is_clipped = plan->evidence.horizon > 0;
    if (!is_clipped && goal_is_half_plane(&plan->goal) && problem->most_finite < problem->pencil.n)
        return FAIL(
            error, RFEAST_ERROR_UNDECIDED,
            "rounding cannot tell the farthest finite eigenvalues from the infinite ones of "
            "the singular B; ask for a rectangle that is as high as you need");
    const double scale =
        is_clipped ? plan->evidence.radius / EXTERIOR_RATIO : problem->ratios.largest;
    const bool has_side_near =
        region->shape != SHAPE_INTERVAL && region_distance(region, 0) > -scale;
    if (!(step.ways & MAY_SPLIT) || !has_side_near ||
        !(is_clipped || problem_is_dwarfed(problem, region)))
        return plan_add(plan, step, error);
    return plan_add_parts(plan, &step, (Advice){.kind = ADVICE_SPLIT, .split.radius = scale},
                          error);
}

bool opening_add_region(Plan *plan, Step step, rfeast_error *error) {
    const Problem *problem = plan->problem;
    const Region *region = &step.goal.region;
    Census *census = &plan->evidence.census;
    double ends[] = {creal(region->low), creal(region->high)};
    if (region_is_unbounded(region))
        return opening_need_census(census, &step.goal, error) &&
               line_slice(plan, &step, ends, false, error);
    const bool is_wide =
        region_size(region) > WIDE_REGION * problem_scale_at(problem, region_least_modulus(region));
    if (is_wide && step.ways & MAY_COUNT) {
        if (!census_open(census, error))
            return false;
        if (census->applies && cover_is_on_line(&plan->evidence, region, ends))
            return ends[0] > ends[1] || line_slice(plan, &step, ends, false, error) ||
                   (error->code == RFEAST_ERROR_UNDECIDED &&
                    plan_add(plan, step_successor(&step, MAY_COUNT), error));
    }
    const double parts = (double)plan->request->options.parts;
    if (step.ways & MAY_SPLIT && parts > 1)
        return plan_add_parts(plan, &step, (Advice){.kind = ADVICE_SPLIT, .split.pieces = parts},
                              error);
    if (step.ways != 0 && (problem_is_far(problem, region) || problem_is_dwarfed(problem, region)))
        return add_far_region(plan, step, error);
    return plan_add(plan, step, error);
}

/* An eigenvalue within rounding of the bound does not exceed it. */
static bool settle_start(Plan *plan, rfeast_error *error) {
    Goal *goal = &plan->goal;
    const double given = goal->start;
    int below = 0;
    if (isinf(given))
        return true;
    if (!census_count_near(&plan->evidence.census, &goal->start, goal->sign, &below, error))
        return false;
    if (fabs(goal->start - given) > standing_largest_excuse(plan->problem, given))
        return FAIL(error, RFEAST_ERROR_UNDECIDED,
                    "rounding hides which eigenvalues exceed %g; the nearest bound that can be "
                    "decided is %g",
                    given, goal->start);
    return goal->start == given || line_leave_start(&plan->evidence.census, goal, error);
}

/* A walk starts just behind any eigenvalue at the start of its gap. At a pole that is ranked by
 * sign, though, such an eigenvalue is either the best or the worst. */
static bool add_walk(Plan *plan, const Gap *gap, rfeast_error *error) {
    Census *census = &plan->evidence.census;
    const Goal *goal = &plan->goal;
    const double direction = branch_direction(gap->stretch);
    Branch stretch = gap->stretch;
    int below[2] = {0};
    const bool is_counted =
        isfinite(stretch.to) || census->has_regular_b || plan->evidence.count > 0;
    if (((is_counted || isfinite(stretch.from)) &&
         !census_count_near(census, &stretch.from, -direction, &below[0], error)) ||
        (is_counted && !census_count_near(census, &stretch.to, direction, &below[1], error)))
        return false;
    if (stretch.from != gap->stretch.from && gap->stretch.from == creal(goal->sigma) &&
        goal->measure == MEASURE_REAL && goal->transform != RFEAST_TRANSFORM_NONE)
        return FAIL(
            error, RFEAST_ERROR_UNDECIDED,
            "an eigenvalue lies at sigma to within rounding, so its side is not known; move "
            "sigma off it");
    const int available = is_counted ? abs(below[1] - below[0]) : plan->problem->most_finite;
    Step step = plan_new_step(
        plan, goal_walk(min_int((int)gap->missing, available), stretch.from, direction));
    const int64_t parts = plan->request->options.parts;
    step.goal.is_exact = goal->is_exact && step.goal.count == gap->missing;
    step.limit = stretch.to;
    if (available == 0)
        return true;
    if (plan->request->options.engine == RFEAST_ENGINE_CONTOUR || parts > 1 ||
        (parts == 0 && step.goal.count >= LEAST_ENCLOSED))
        return line_enclose(plan, &step, error);
    return plan_add(plan, step, error);
}

static bool add_nearest(Plan *plan, int64_t count, rfeast_error *error) {
    plan->nearest = (int64_t)fmin((double)count, plan->problem->most_finite);
    Step step = plan_new_step(plan, goal_nearest(plan->nearest, plan->goal.sigma));
    step.goal.is_exact = plan->goal.is_exact && goal_is_nearest(&plan->goal);
    if (!goal_is_nearest(&plan->goal) || !branches_exist(&plan->goal))
        step.ways &= ~(unsigned)MAY_COUNT;
    plan_drop_pieces(plan, 0);
    return plan_add(plan, step, error);
}

bool opening_add_whole_spectrum(Plan *plan, rfeast_error *error) {
    Step step = plan_new_step(plan, goal_of_region(region_ellipse(0, WHOLE_PLANE, WHOLE_PLANE)));
    if (!(step.ways & MAY_USE_DENSE) || isinf(review_dense_time(plan->problem)))
        return plan->nearest < plan->problem->most_finite
                   ? add_nearest(plan, plan->problem->most_finite, error)
                   : FAIL(error, RFEAST_ERROR_ARGUMENT,
                          "this ranking needs the whole spectrum, and rounding cannot tell its far "
                          "end from the infinite eigenvalues; " ASK_OTHERWISE);
    plan->has_tried_whole_spectrum = true;
    step.engine = &dense_engine;
    step.ways = 0;
    plan_drop_pieces(plan, 0);
    return plan_add(plan, step, error);
}

static bool add_larger_disk(Plan *plan, const Selection *selection, rfeast_error *error) {
    double radius = isfinite(selection->levels[0]) ? selection->levels[0] : 0;
    for (int k = 0; k < plan->evidence.count; k++) {
        const Region *own = &plan->evidence.pieces[k].region;
        radius = fmax(radius, own->trim_width > 0 ? own->trim_width : region_size(own));
    }
    radius *= DISK_GROWTH;
    plan_drop_pieces(plan, 0);
    return plan_add(
        plan, plan_new_step(plan, goal_of_region(region_ellipse(plan->goal.sigma, radius, radius))),
        error);
}

/* Off the real line, only a disk round sigma or the whole spectrum is evidence for a ranking. */
static bool add_in_plane(Plan *plan, const Selection *selection, rfeast_error *error) {
    const Goal *goal = &plan->goal;
    const int n = plan->problem->pencil.n;
    const int64_t count = plan->nearest > 0 ? NEAREST_GROWTH * plan->nearest : goal->count;
    const double most = fmax(MOST_SURPLUS * (double)goal->count, LEAST_NEAREST_LIMIT);
    if (goal_is_nearest(goal))
        return plan->nearest == 0 ? add_nearest(plan, count, error)
                                  : add_larger_disk(plan, selection, error);
    if (goal_is_half_plane(goal) &&
        (n > MOST_WHOLE_ORDER || plan->has_tried_whole_spectrum || plan->problem->most_finite < n))
        return half_plane_add(plan, selection, error);
    if (goal_is_local(goal) &&
        (n > MOST_WHOLE_ORDER ? (double)count <= most : NEAREST_GROWTH * count < n))
        return add_nearest(plan, count, error);
    if (n <= MOST_WHOLE_ORDER)
        return opening_add_whole_spectrum(plan, error);
    if (plan->nearest > 0)
        return FAIL(
            error, RFEAST_ERROR_ARGUMENT,
            "the %lld eigenvalues nearest to sigma do not settle which come first; " ASK_OTHERWISE,
            (long long)plan->nearest);
    return FAIL(
        error, RFEAST_ERROR_ARGUMENT,
        "this ranking cannot be verified on this pencil, since no bounded region is known to "
        "hold the answer; " ASK_OTHERWISE);
}

static bool has_real_triangular_part(const Triangular *form) {
    for (int k = 0; k < triangular_count(form); k++) {
        const double complex value = triangular_value(form, k);
        if (fabs(cimag(value)) > PRINTED_ASYMMETRY * cabs(value))
            return false;
    }
    return true;
}

/* The nearest need no census unless they converge slowly. A pencil that is only nearly Hermitian
 * goes the way of a general one where it can. */
static bool open_by_number(Plan *plan, rfeast_error *error) {
    const Goal *goal = &plan->goal;
    const Pencil *pencil = &plan->problem->pencil;
    Census *census = &plan->evidence.census;
    if (goal_is_mirrored(goal) && pencil->is_complex)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "this transform needs a real pencil");
    if (goal->is_hermitian && !has_real_triangular_part(plan->evidence.triangular))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the pencil is not Hermitian, and has complex eigenvalues; " ASK_BY_REAL_PART);
    if (goal_is_nearest(goal) && (!goal->is_hermitian || isfinite(pencil->asymmetry)))
        return true;
    if (goal->is_hermitian)
        return opening_need_census(census, goal, error) && settle_start(plan, error);
    return !branches_exist(goal) ||
           !(pencil_is_hermitian(pencil) ||
             (pencil->n > MOST_WHOLE_ORDER && !goal_is_local(goal) && !goal_is_half_plane(goal))) ||
           census_open(census, error);
}

bool opening_fill_queue(Plan *plan, bool *is_over, rfeast_error *error) {
    const Goal *goal = &plan->goal;
    const int round = plan->rounds++;
    *is_over = round > (goal->count > 0 ? MOST_ROUNDS : 0);
    if (*is_over)
        return true;
    if (goal->count == 0)
        return opening_add_region(plan, plan_new_step(plan, *goal), error);
    Selection selection = {0};
    const Gap *gap = &selection.gap;
    bool ok = (round > 0 || open_by_number(plan, error)) &&
              selection_create(&selection, &plan->evidence, goal, error);
    *is_over = !gap->exists || (!gap->is_on_line && selection_is_on_line(&plan->evidence, goal));
    ok = ok && (*is_over || (gap->is_on_line ? add_walk(plan, gap, error)
                                             : add_in_plane(plan, &selection, error)));
    selection_free(&selection);
    return ok;
}
