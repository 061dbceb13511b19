/* Making steps, and putting them in the plan's queue. */
#include "plan/plan.h"

#include "plan/review.h"
#include "verify/cover.h"

/* Below this time in nanoseconds, a first look at the spectrum would add half to the dense
 * engine's.
 */
static const double LEAST_SPARSE_TIME = 4e6;

/* Up to this order, the whole space is cheaper than a search for the right parts. */
enum { LEAST_SPLIT_ORDER = 400 };

/* Round a cluster, or ill-conditioned eigenvalues, no cell is small enough. A split is futile if it
 * is for eigenvalues outside, or leaves more than UNDIVIDED_PART of the count. */
enum { MOST_FUTILE_SPLITS = 60 };
static const double UNDIVIDED_PART = 0.8;

/* With more parts than this, a region that fails in parts would take too long as a whole. */
static const double MOST_WHOLE_PIECES = 12;

/* Magnitudes are the first one times powers of MAGNITUDE_STEP. A step takes the next only once it
 * is off by MAGNITUDE_STEP^(3/4), which costs it about two digits. */
static const double MAGNITUDE_STEP = 1e3;

static unsigned ways_for(const Plan *plan, const Goal *goal) {
    const Request *request = plan->request;
    const rfeast_options *options = &request->options;
    const Pencil *pencil = &plan->problem->pencil;
    const bool has_choice = request_leaves_engine(request) && !request->callbacks;
    const bool may_change = options->tolerance > 0 && !options->subspace;
    const bool has_line =
        !request->callbacks && (goal_is_walk(goal) || pencil_is_hermitian(pencil));
    unsigned ways = 0;
    if (options->method != RFEAST_METHOD_AUTO || options->engine == RFEAST_ENGINE_DENSE)
        return 0;
    if (may_change && (options->parts ? options->parts > 1 : pencil->n > LEAST_SPLIT_ORDER))
        ways |= MAY_SPLIT;
    ways |= may_change && has_line ? MAY_COUNT : 0;
    ways |=
        has_choice && options->parts <= 1 && !plan->has_tried_whole_spectrum ? MAY_USE_DENSE : 0;
    ways |= has_choice || options->engine == RFEAST_ENGINE_KRYLOV ? MAY_USE_KRYLOV : 0;
    ways |= options->engine != RFEAST_ENGINE_KRYLOV ? MAY_USE_CONTOUR : 0;
    if (!request->callbacks)
        ways |=
            MAY_RESCALE | MAY_UNSCALE | (pencil_is_hermitian(pencil) ? 0 : MAY_SCALE_THOROUGHLY);
    return ways;
}

Step plan_new_step(const Plan *plan, Goal goal) {
    const bool is_auto = plan->request->options.method == RFEAST_METHOD_AUTO;
    Step step = {.goal = goal,
                 .scaling = is_auto ? SCALING_QUICK : SCALING_NONE,
                 .ways = ways_for(plan, &goal),
                 .count = -1,
                 .tiling = tiling_of(&goal.region, !plan->problem->pencil.is_complex)};
    step.cell = step.tiling.box;
    return step;
}

/* Below the rows' own ratios a smaller magnitude gains nothing. Steps share a scaling where they
 * can, so that they can run together. */
static double magnitude_of(const Plan *plan, const Step *step) {
    const double first = plan->magnitude;
    const double own = fmax(problem_magnitude_for(plan->problem, &step->goal),
                            fmin(first, plan->problem->ratios.low));
    const double steps =
        trunc(log(own / first) / log(MAGNITUDE_STEP) + (own > first ? 0.25 : -0.25));
    return steps == 0 || !(step->ways & MAY_RESCALE) ? plan->magnitude
                                                     : first * pow(MAGNITUDE_STEP, steps);
}

static const Engine *first_engine(const Plan *plan, const Step *step) {
    const rfeast_options *options = &plan->request->options;
    if (options->method != RFEAST_METHOD_AUTO)
        return NULL;
    if (step->goal.count > 0)
        return &krylov_engine;
    if (options->engine == RFEAST_ENGINE_DENSE ||
        (step->ways & MAY_USE_DENSE && review_dense_time(plan->problem) < LEAST_SPARSE_TIME))
        return &dense_engine;
    const bool has_one_shift =
        step->is_part || step->count >= 0 || !problem_is_dwarfed(plan->problem, &step->goal.region);
    return !(step->ways & MAY_USE_CONTOUR) || (step->ways & MAY_USE_KRYLOV && has_one_shift)
               ? &krylov_engine
               : &contour_engine;
}

bool plan_add(Plan *plan, Step step, rfeast_error *error) {
    Step *steps = reallocate(plan->steps, (int64_t)plan->count + 1, sizeof *steps, error);
    if (!steps)
        return false;
    if (step.is_part)
        step.goal = goal_of_region(cell_region(&step.tiling, &step.cell));
    step.engine = step.engine ? step.engine : first_engine(plan, &step);
    step.magnitude = step.magnitude > 0 ? step.magnitude : magnitude_of(plan, &step);
    plan->steps = steps;
    steps[plan->count++] = step;
    return true;
}

/* A real spectrum needs only the region's part of the axis covered. False if that is empty. */
static bool find_tiling(Plan *plan, Step *step) {
    double ends[2];
    if (cover_is_on_line(&plan->evidence, &step->goal.region, ends)) {
        const Region line = region_box(SHAPE_INTERVAL, ends[0], ends[1]);
        const Region strip = problem_real_enough(plan->problem, &line);
        step->tiling = tiling_of(&strip, !plan->problem->pencil.is_complex);
        step->cell = step->tiling.box;
        return ends[0] < ends[1];
    }
    return true;
}

static Step part_of(const Plan *plan, const Step *step, const Cell *cell, Advice advice) {
    const double complex center = (cell->low + cell->high) / 2;
    Step part = step_successor(step, 0);
    part.ways = ways_for(plan, &(Goal){0}) & ~(unsigned)MAY_USE_DENSE;
    part.ways |= MAY_WIDEN | (plan->problem->threads > 1 ? MAY_TAKE_ALL_MEMORY : 0);
    if (plan->futile_splits >= MOST_FUTILE_SPLITS || plan->problem->pencil.n <= LEAST_SPLIT_ORDER ||
        is_one_cluster(&plan->problem->pencil, center, cell_size(cell)))
        part.ways &= ~(unsigned)(MAY_SPLIT | MAY_COUNT);
    /* The cells on the axis are the likely ones to be full. */
    const bool is_full =
        advice.split.radius == 0 && cimag(cell->low) <= 0 && cimag(cell->high) >= 0;
    part.engine = advice.prefers_contour && is_full ? &contour_engine : NULL;
    part.magnitude = 0;
    part.count = -1;
    part.is_part = true;
    part.cell = *cell;
    part.pieces_before = advice.split.pieces;
    return part;
}

void plan_keep_whole(Plan *plan, const Step *step, double pieces) {
    plan->has_whole = pieces <= MOST_WHOLE_PIECES || plan->request->options.parts > 1;
    plan->whole = step_successor(step, MAY_SPLIT | MAY_COUNT);
    plan->pieces_before_whole = plan->evidence.count;
}

bool plan_add_parts(Plan *plan, const Step *step, Advice advice, rfeast_error *error) {
    Step parent = *step;
    Cells cells = {0};
    if (step->is_part) {
        plan->futile_splits +=
            advice.split.pieces == 0 || advice.split.pieces > UNDIVIDED_PART * step->pieces_before;
    } else {
        plan_keep_whole(plan, step, advice.split.pieces);
        if (pencil_is_hermitian(&plan->problem->pencil) &&
            !census_open(&plan->evidence.census, error))
            return false;
        if (!find_tiling(plan, &parent))
            return true;
    }
    bool ok = cells_split(&parent.tiling, &parent.cell, advice.split, &cells, error);
    /* Those of each engine go together. */
    for (int k = 0; k < 2 * cells.count && ok; k++) {
        const Step part = part_of(plan, &parent, &cells.items[k % cells.count], advice);
        if ((part.engine != NULL) == (k >= cells.count))
            ok = plan_add(plan, part, error);
    }
    plan->request->progress->parts += cells.count - 1;
    free(cells.items);
    return ok;
}

void plan_drop_pieces(Plan *plan, int first) {
    while (plan->evidence.count > first)
        piece_free(&plan->evidence.pieces[--plan->evidence.count]);
}
