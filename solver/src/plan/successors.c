#include "plan/successors.h"

#include "plan/line.h"
#include "plan/opening.h"
#include "verify/cover.h"

/* A part may fail for an ill-conditioned eigenvalue at its margin, and gets one so much wider. */
static const double WIDER_MARGIN = 2.7;

/* A scaling whose factors lie within this ratio costs too few digits to be what went wrong. */
static const double HARMLESS_SPREAD = 4;

/* Scaling by vectors shrinks no column by more than this, since they may be localized. */
static const double LEAST_VECTOR_SIZE = 1e-8;

static bool keep_piece(Plan *plan, Step *step, rfeast_error *error) {
    Evidence *evidence = &plan->evidence;
    Piece *pieces =
        reallocate(evidence->pieces, (int64_t)evidence->count + 1, sizeof *pieces, error);
    if (!pieces)
        return false;
    if (step->piece.count > plan->most_found || evidence->count == 0) {
        plan->most_found = step->piece.count;
        plan->statistics.engine = (step->engine ? step->engine : &contour_engine)->name;
        plan->statistics.backend = step->backend;
    }
    step->piece.is_mirrored |= step->goal.count > 0 && goal_is_mirrored(&plan->goal);
    plan->error.code = plan->is_stuck ? plan->error.code : RFEAST_OK;
    evidence->pieces = pieces;
    pieces[evidence->count++] = step->piece;
    step->piece = (Piece){0};
    free(plan->history.states);
    plan->history = step->is_part ? (History){0} : step->history;
    step->history.states = step->is_part ? step->history.states : NULL;
    return true;
}

/* The first pairs with the usual scaling are the best to show, and the contour's come before those
 * of the other engines. Of two refusals for memory, the first names the smaller need. */
static void keep_failure(Plan *plan, Step *step) {
    if (step->report.outcome == ENGINE_FAILED && plan->error.code == RFEAST_OK &&
        step->engine != &dense_engine)
        plan->error = step->report.error;
    const bool is_first = plan->best.piece.status.code == STATUS_UNVERIFIED;
    const bool replaces = plan->best.engine == &dense_engine ||
                          (step->engine == &contour_engine && plan->best.engine != &contour_engine);
    if (step->report.outcome != ENGINE_PROPOSED || step->is_part || !(is_first || replaces))
        return;
    step_free(&plan->best);
    plan->best = *step;
    step->piece.pairs = (Pairs){0};
    step->piece.items = NULL;
    step->history = (History){0};
}

bool successors_add_whole(Plan *plan, rfeast_error *error) {
    Step whole = plan->whole;
    plan->has_whole = false;
    plan->count = plan->next;
    plan->request->progress->parts = 1;
    plan->request->progress->parts_done = 0;
    plan->is_stuck = false;
    plan->status = (Status){0};
    plan_drop_pieces(plan, plan->pieces_before_whole);
    whole.engine = NULL;
    return plan_add(plan, whole, error);
}

static void give_up(Plan *plan, const Step *step) {
    const char *reason = step->report.outcome == ENGINE_FAILED     ? step->report.error.message
                         : step->report.outcome == ENGINE_DECLINED ? BUDGET_IS_SPENT
                                                                   : step->piece.status.message;
    plan->is_stuck = true;
    if (step->is_part && plan->status.code == STATUS_UNVERIFIED)
        status_set(&plan->status, STATUS_INCOMPLETE,
                   "the part from %.6g%+.6gi to %.6g%+.6gi is missing: %.380s",
                   creal(step->cell.low), cimag(step->cell.low), creal(step->cell.high),
                   cimag(step->cell.high), reason);
    if (step->report.outcome == ENGINE_FAILED && plan->error.code == RFEAST_OK)
        plan->error = step->report.error;
}

static bool add_with_engine(Plan *plan, const Step *step, const Engine *engine, unsigned used,
                            rfeast_error *error) {
    Step next = step_successor(step, used);
    next.engine = engine;
    return plan_add(plan, next, error);
}

/* Where the inertia does not apply, or rounding hides it, the step goes on without. */
static bool add_counted(Plan *plan, const Step *step, bool is_slow, rfeast_error *error) {
    Census *census = &plan->evidence.census;
    double ends[2];
    if (!census_open(census, error))
        return false;
    if (goal_is_nearest(&step->goal) && census_is_of_pencil(census))
        return true;
    const bool is_walk = goal_is_walk(&step->goal);
    if (is_walk || (census_is_of_pencil(census) &&
                    cover_is_on_line(&plan->evidence, &step->goal.region, ends))) {
        if (is_walk ? line_enclose(plan, step, error)
                    : ends[0] > ends[1] || line_slice(plan, step, ends, is_slow, error))
            return true;
        if (error->code != RFEAST_ERROR_UNDECIDED)
            return false;
    }
    return plan_add(plan, step_successor(step, MAY_COUNT), error);
}

static bool add_split(Plan *plan, const Step *step, Advice advice, rfeast_error *error) {
    bool is_even = true;
    if (step->count >= 0 && advice.split.pieces > 0 && !line_quarter(plan, step, &is_even, error))
        return error->code == RFEAST_ERROR_UNDECIDED &&
               plan_add(plan, step_successor(step, MAY_SPLIT | MAY_COUNT), error);
    return !is_even || plan_add_parts(plan, step, advice, error);
}

static bool follow_advice(Plan *plan, const Step *step, rfeast_error *error) {
    const Advice advice = step->report.advice;
    switch (advice.kind) {
    case ADVICE_CONTOUR:
        return add_with_engine(plan, step, &contour_engine, 0, error);
    case ADVICE_DENSE:
        return step->goal.count > 0 ? opening_add_whole_spectrum(plan, error)
                                    : add_with_engine(plan, step, &dense_engine, 0, error);
    case ADVICE_SPLIT:
        return add_split(plan, step, advice, error);
    case ADVICE_COUNT:
        return add_counted(plan, step, advice.is_slow, error);
    case ADVICE_RESCALE: {
        Step next = step_successor(step, MAY_RESCALE);
        next.magnitude = advice.magnitude;
        return plan_add(plan, next, error);
    }
    default:
        give_up(plan, step);
        return true;
    }
}

/* A part is run again alone, with all the memory. After that the other engine may need less. The
 * whole region would need more, so it is ruled out. */
static bool find_memory(Plan *plan, const Step *step, rfeast_error *error) {
    const bool is_krylov = step->engine == &krylov_engine;
    if (step->ways & MAY_TAKE_ALL_MEMORY)
        return plan_add(plan, step_successor(step, MAY_TAKE_ALL_MEMORY), error);
    if (step->goal.count == 0 && step->ways & (is_krylov ? MAY_USE_CONTOUR : MAY_USE_KRYLOV))
        return add_with_engine(plan, step, is_krylov ? &contour_engine : &krylov_engine,
                               is_krylov ? MAY_USE_KRYLOV : MAY_USE_CONTOUR, error);
    plan->has_whole = false;
    give_up(plan, step);
    return true;
}

/* Numerical trouble may come from the scaling. The next one, or the step's own if none is left. */
static Scaling next_scaling(const Plan *plan, const Step *step) {
    const Pencil *pencil = &plan->problem->pencil;
    const bool has_failed = step->report.outcome == ENGINE_FAILED;
    if (step->ways & MAY_SCALE_THOROUGHLY && !goal_is_walk(&step->goal) &&
        (has_failed || step->report.trouble == TROUBLE_NUMERICAL))
        return SCALING_THOROUGH;
    const bool has_pairs =
        step->is_part ? !has_failed : plan->best.piece.status.code != STATUS_UNVERIFIED;
    if (step->ways & MAY_UNSCALE && has_pairs &&
        (has_failed || step->report.trouble != TROUBLE_NONE) &&
        pencil_spread(pencil, pencil->column_scale) * pencil_spread(pencil, pencil->row_weight) >
            HARMLESS_SPREAD)
        return SCALING_NONE;
    return step->scaling;
}

static bool add_rescaled(Plan *plan, const Step *step, Scaling scaling, rfeast_error *error) {
    Step next = step_successor(step, MAY_SCALE_THOROUGHLY | MAY_USE_DENSE | MAY_COUNT |
                                         (scaling == SCALING_NONE ? MAY_UNSCALE : 0));
    next.scaling = scaling;
    return plan_add(plan, next, error);
}

/* A Krylov basis has errors of eps |S|, which on a pencil far from normal may hide the wanted
 * pairs. A scaling in which their vectors have entries of one size brings |S| down to their own. */
static bool should_scale_by_vectors(const Plan *plan, const Step *step) {
    return step->engine == &krylov_engine && step->ways & MAY_SCALE_THOROUGHLY && !step->is_part &&
           !plan->vector_sizes && !goal_is_walk(&step->goal) &&
           step->piece.status.code == STATUS_NOT_CONVERGED &&
           step->report.trouble != TROUBLE_NONE && step->report.trouble != TROUBLE_COLLAPSE;
}

static bool add_scaled_by_vectors(Plan *plan, Step *step, rfeast_error *error) {
    const Pencil *pencil = &plan->problem->pencil;
    const Block x = step->piece.pairs.vectors;
    double *sizes = plan->vector_sizes = allocate(pencil->n, sizeof *sizes, error);
    double largest = 0;
    if (!sizes)
        return false;
    for (int k = 0; k < step->piece.pairs.count; k++)
        for (int i = 0; i < x.rows; i++)
            sizes[i] += squared_modulus(block_get(x, i, k));
    for (int i = 0; i < x.rows; i++)
        largest = fmax(largest, sizes[i]);
    for (int i = 0; i < x.rows; i++)
        sizes[i] = pencil->column_scale[i] * fmax(sqrt(sizes[i] / largest), LEAST_VECTOR_SIZE);
    Step next = step_successor(step, step->goal.count > 0 ? MAY_SCALE_THOROUGHLY | MAY_UNSCALE : 0);
    next.scaling = SCALING_BY_VECTORS;
    keep_failure(plan, step);
    step_free(step);
    return plan_add(plan, next, error);
}

/* The other engines need a region, and start from the first that the Krylov engine chose. */
static bool add_found_region(Plan *plan, const Step *step, rfeast_error *error) {
    const bool has_best = goal_is_nearest(&plan->best.goal) && goal_is_nearest(&step->goal) &&
                          goal_is_nearest(&plan->goal);
    Step next = plan_new_step(plan, goal_of_region((has_best ? &plan->best : step)->piece.region));
    next.ways &= ~(unsigned)(MAY_USE_KRYLOV | MAY_USE_DENSE | MAY_COUNT);
    return plan_add(plan, next, error);
}

static bool retry_by_number(Plan *plan, const Step *step, rfeast_error *error) {
    const bool has_region = step->report.outcome == ENGINE_PROPOSED;
    const Scaling scaling = next_scaling(plan, step);
    if (step->ways & MAY_COUNT)
        return add_counted(plan, step, true, error);
    if (scaling != step->scaling)
        return add_rescaled(plan, step, scaling, error);
    if (has_region && step->ways & MAY_USE_CONTOUR)
        return add_found_region(plan, step, error);
    give_up(plan, step);
    return true;
}

static bool retry_region(Plan *plan, const Step *step, rfeast_error *error) {
    const Scaling scaling = next_scaling(plan, step);
    const bool is_krylov = step->engine == &krylov_engine;
    if (is_krylov && step->ways & MAY_COUNT && step->slow_cuts == 0 &&
        step->piece.status.code == STATUS_INCOMPLETE && plan->problem->of_b == DEFINITE)
        return add_counted(plan, step, true, error);
    if (is_krylov && step->ways & MAY_USE_CONTOUR)
        return add_with_engine(plan, step, &contour_engine, MAY_USE_KRYLOV, error);
    if (step->ways & MAY_WIDEN) {
        Step next = step_successor(step, MAY_WIDEN);
        next.cell.margin *= WIDER_MARGIN;
        return plan_add(plan, next, error);
    }
    if (scaling != step->scaling && !(step->is_part && plan->has_whole))
        return add_rescaled(plan, step, scaling, error);
    give_up(plan, step);
    return true;
}

static bool is_numerical(rfeast_code code) {
    return code == RFEAST_ERROR_SINGULAR_PENCIL || code == RFEAST_ERROR_NUMERICAL;
}

/* The dense engine alone is tried once. A step for the whole spectrum is followed by the next
 * round.
 */
static bool follow_dense(Plan *plan, const Step *step, rfeast_error *error) {
    Step next = step_successor(step, MAY_USE_DENSE);
    next.engine = NULL;
    if (step->ways != 0)
        return step->count >= 0 ? plan_add(plan, next, error)
                                : opening_add_region(plan, next, error);
    if (plan->goal.count > 0)
        plan->nearest = 0;
    else
        give_up(plan, step);
    return true;
}

/* Its piece replaces the scout's. Without one, the next round goes on from the scout's. */
static bool follow_products(Plan *plan, Step *step, rfeast_error *error) {
    if (step_has_passed(step)) {
        plan_drop_pieces(plan, 0);
        return keep_piece(plan, step, error);
    }
    step_free(step);
    *error = step->report.error;
    return step->report.outcome != ENGINE_FAILED || is_numerical(error->code) ||
           step_lacked_memory(step);
}

bool successors_add(Plan *plan, int index, rfeast_error *error) {
    Step *own = &plan->steps[index];
    /* The contour needs a region. Where it is forced, a step by number only finds one for it. */
    const bool is_scout =
        own->goal.count > 0 && plan->request->options.engine == RFEAST_ENGINE_CONTOUR;
    if (own->engine == &products_engine)
        return follow_products(plan, own, error);
    /* The scout of a half-plane only places its side, for which rough values serve. */
    const bool has_placed = plan->half_plane == HALF_PLANE_SCOUTED &&
                            own->piece.count >= plan->goal.count &&
                            !plan->request->progress->is_cancelled;
    if ((step_has_passed(own) && !is_scout) || has_placed)
        return keep_piece(plan, own, error);
    if (!is_scout && should_scale_by_vectors(plan, own))
        return add_scaled_by_vectors(plan, own, error);
    if (own->scaling == SCALING_BY_VECTORS && own->report.outcome != ENGINE_DECLINED)
        own->scaling = SCALING_QUICK;
    if (!step_has_passed(own))
        keep_failure(plan, own);
    /* The queue may move as it grows. The copy's pairs are not used. */
    const Step step = *own;
    step_free(own);
    const Report *report = &step.report;
    if (report->outcome == ENGINE_FAILED && !is_numerical(report->error.code) &&
        !step_lacked_memory(&step)) {
        *error = report->error;
        return false;
    }
    if (plan->request->progress->is_cancelled)
        return true;
    if (report->outcome == ENGINE_DECLINED)
        return follow_advice(plan, &step, error);
    if (step.engine == &dense_engine)
        return follow_dense(plan, &step, error);
    if (step_lacked_memory(&step))
        return find_memory(plan, &step, error);
    if (report->trouble == TROUBLE_COLLAPSE && step.ways & MAY_UNSCALE)
        return add_rescaled(plan, &step, SCALING_NONE, error);
    if (is_scout && report->outcome == ENGINE_PROPOSED)
        return add_found_region(plan, &step, error);
    return (step.goal.count > 0 ? retry_by_number : retry_region)(plan, &step, error);
}
