#include "plan/review.h"

#include "engine/krylov_search.h"

/* The engines' operation counts, as `make fit-costs` prints them. Each has a row {a, b} for a
 * spectrum along a curve, and a row for one that fills the plane:
 *
 *     Krylov vectors = a * count + b * lanes
 *     the contour's columns, and its solves on a real pencil = a * count + b */
static const double KRYLOV_VECTORS[2][2] = {{2.5, 13}, {2.6, 43}};
static const double CONTOUR_COLUMNS[2][2] = {{1.4, 38}, {2.6, 110}};
static const double CONTOUR_SOLVES[2][2] = {{9.2, 270}, {15, 1200}};

/* All the Krylov engine's checks, over one eigenproblem of all its vectors: general, and Hermitian.
 */
static const double KRYLOV_CHECKS[] = {0.77, 2};

/* A B that is not diagonal takes a Cholesky reduction, or QZ in place of QR. */
static const double DEFINITE_RATIO = 1.5;
static const double QZ_RATIO = 3;

/* At their peaks the engines hold so many copies of their columns or pairs, and each of the
 * contour's threads so many columns of panels. */
static const double CONTOUR_BLOCKS = 2;
static const double KRYLOV_BLOCKS = 3.5;
static const double PANEL_COLUMNS = 208;

/* The plan's own choices. */

/* The contour takes several times the memory, and unstable pivots or eigenvalues beside the region
 * can multiply its time. So it must be faster by CLEAR_GAIN. With its set-up it takes at least
 * LEAST_CONTOUR_TIME nanoseconds, as on the suite's small problems. */
static const double CLEAR_GAIN = 1.6;
static const double LEAST_CONTOUR_TIME = 5.5e6;

/* Tight bands of eigenvalues come to light slowly, so their count is foreseen too low. While it
 * rises, the Krylov engine may spend this part of the contour's time. */
static const double PATIENCE = 0.7;

/* In a filled plane the forecast goes with the square of a radius. On the transport problem it is
 * up to eight times too low until so many Ritz values lie in the region. */
enum { LEAST_PLANE_SAMPLE = 24 };

/* Past this multiple of its prediction, a step on the real line is cut by the inertia. */
static const double SLOW_RATIO = 6;

/* Eigenvalues within this factor of the scaling's magnitude lose at most two digits to it. */
static const double LARGEST_MISMATCH = 100;

/* Parts overlap, and are uneven. Off a real spectrum the empty cells beside them cost time too, and
 * in a filled plane the circle round a square holds pi / 2 times its eigenvalues. */
static const double REAL_OVERHEAD = 1.3;
static const double GENERAL_OVERHEAD = 2;
static const double PLANE_OVERHEAD = PI / 2;

/* From MOST_OF_SPECTRUM on, an engine's projected problem is about as large as the pencil, and
 * takes PROJECTED_RATIO times the dense engine's time with all that goes with it. */
static const double MOST_OF_SPECTRUM = 0.6;
static const double PROJECTED_RATIO = 1.5;

/* Cutting round eigenvalues at the boundary takes 15 to 130 parts on the hard cases. */
static const double RING_PARTS = 60;

/* The sizes of part that are weighed are LEAST_PART * PART_STEP^k. */
static const double LEAST_PART = 24;
static const double PART_STEP = 1.25;

/* Without an exact count, a forecast is believed once this much of a part has Ritz values, or
 * once it has lasted for DENSE_PATIENCE of the dense engine's time. */
static const double CONFIRMING_PART = 0.5;
static const double DENSE_PATIENCE = 0.2;

typedef struct {
    const Step *step;
    const Run *run;
    FactorSize size;
    bool fills_plane;
} Model;

static double lapack_time(const Problem *problem) {
    const Pencil *pencil = &problem->pencil;
    const bool is_hermitian = pencil_is_hermitian(pencil);
    const double ratio = pencil_has_full_diagonal_b(pencil) ? 1
                         : is_hermitian                     ? DEFINITE_RATIO
                                                            : QZ_RATIO;
    return ratio * cost_dense_eigen(pencil->n, pencil->is_complex, is_hermitian);
}

double review_dense_time(const Problem *problem) {
    return problem->most_finite < problem->pencil.n ? INFINITY : lapack_time(problem);
}

static double column_bytes(const Model *model) {
    return (model->size.is_complex ? 16 : 8) * model->size.n;
}

/* Without its factorization, which is made by the time that there is a choice. */
static double krylov_time(const Model *model, double count) {
    const FactorSize size = model->size;
    const int lanes = krylov_lanes(size, size.is_hermitian);
    const double *vectors = KRYLOV_VECTORS[model->fills_plane];
    const double columns = fmin(vectors[0] * count + vectors[1] * lanes, size.n);
    return columns / lanes * cost_shared_krylov_step(size, columns / 2) +
           KRYLOV_CHECKS[size.is_hermitian] *
               cost_dense_eigen(columns, size.is_complex, size.is_hermitian);
}

double review_krylov_time(FactorSize size, double count) {
    return cost_frontal(size) / parallel_threads() + krylov_time(&(Model){.size = size}, count);
}

static double contour_columns(const Model *model, double count) {
    const double *columns = CONTOUR_COLUMNS[model->fills_plane];
    return fmin(model->size.n, columns[0] * count + columns[1]);
}

/* A real pencil has FACTOR_LANES nodes, a complex one twice as many, and the groups share them. */
static double contour_rounds(const Model *model) {
    return (model->size.is_complex ? 2.0 : 1.0) / model->run->filter.team->groups;
}

static bool contour_fits(const Model *model, double count) {
    const double columns = CONTOUR_BLOCKS * contour_columns(model, count) +
                           PANEL_COLUMNS * model->run->workspace.threads;
    return contour_rounds(model) * FACTOR_LANES * sizeof(double complex) * 2 * model->size.entries +
               column_bytes(model) * columns <=
           model->run->filter.spare_bytes;
}

static double contour_time(const Model *model, double count) {
    const FactorSize size = model->size;
    const double columns = contour_columns(model, count);
    const double *solves = CONTOUR_SOLVES[model->fills_plane];
    const double panels = (solves[0] * count + solves[1]) / PANEL_WIDTH;
    const double rank = fmin(size.n, CONTOUR_COLUMNS[model->fills_plane][0] * count);
    const PanelTimes klu = cost_klu(size.n, 2 * size.entries, 2 * size.multiplications);
    const PanelTimes mumps = cost_mumps(size.n, 2 * size.entries, 2 * size.multiplications);
    const double threads = parallel_threads();
    const double sparse = fmin(klu.factor + (FACTOR_LANES * klu.store +
                                             panels * cost_klu_sweep(size.n, 2 * size.entries)) /
                                                threads,
                               FACTOR_LANES * mumps.factor + panels * mumps.solve);
    return contour_rounds(model) * sparse +
           cost_projection(size.n, columns, count, size.is_complex) / threads +
           cost_dense_eigen(rank, size.is_complex, false);
}

/* A choice of the contour is infinitely dear if its factors would not all fit beside its blocks. */
static double contour_choice(const Model *model, double count) {
    return model->step->ways & MAY_USE_CONTOUR && contour_fits(model, count)
               ? CLEAR_GAIN * fmax(LEAST_CONTOUR_TIME, contour_time(model, count))
               : INFINITY;
}

static double least_time(const Model *model, double count) {
    if (model->step->engine == &contour_engine)
        return contour_time(model, count);
    const Filter *filter = &model->run->filter;
    const bool fits = filter->shifted.cost.bytes + KRYLOV_BLOCKS * column_bytes(model) * count <=
                      filter->spare_bytes;
    return fmin(fits ? krylov_time(model, count) : INFINITY, contour_choice(model, count));
}

/* Each group would repeat the whole of a Krylov solve, and takes only its own parts. */
static double parts_time(const Model *model, double count, double each) {
    const bool is_krylov = model->step->engine == &krylov_engine;
    const double overhead =
        (pencil_is_hermitian(model->run->pencil) ? REAL_OVERHEAD : GENERAL_OVERHEAD) *
        (model->fills_plane ? PLANE_OVERHEAD : 1);
    const double factoring = is_krylov ? cost_frontal(model->size) / parallel_threads() : 0;
    const double sharers = is_krylov ? fmin(model->run->filter.team->groups, count / each) : 1;
    return overhead * count / each * (factoring + least_time(model, each)) / sharers;
}

/* Whether parts or the dense engine would be cheaper than either engine on the whole. The contour
 * on the whole space makes a standard problem of a general one, and beats QZ. */
static Advice advise_on_count(const Model *model, double count) {
    const Problem *problem = model->run->problem;
    const unsigned ways = model->step->ways;
    Advice advice = {.kind = ADVICE_GO_ON};
    double time = least_time(model, count);
    if (count > MOST_OF_SPECTRUM * model->size.n)
        time = fmax(time, PROJECTED_RATIO * lapack_time(problem));
    for (int k = 0; ways & MAY_SPLIT && 2 * LEAST_PART * pow(PART_STEP, k) <= count; k++) {
        const double each = LEAST_PART * pow(PART_STEP, k);
        if (parts_time(model, count, each) < time) {
            time = parts_time(model, count, each);
            advice = (Advice){.kind = ADVICE_SPLIT, .split.pieces = count / each};
            /* If the whole region's blocks would fit, so will each thread's. */
            advice.prefers_contour = contour_fits(model, count) &&
                                     (model->step->engine == &contour_engine ||
                                      contour_choice(model, each) < krylov_time(model, each));
        }
    }
    const bool needs_qz =
        !pencil_is_hermitian(&problem->pencil) && !pencil_has_full_diagonal_b(&problem->pencil);
    if (ways & MAY_USE_DENSE && !needs_qz && review_dense_time(problem) < time)
        advice = (Advice){.kind = ADVICE_DENSE};
    return advice;
}

static Advice cut_round(const Forecast *forecast) {
    return (Advice){.kind = ADVICE_SPLIT,
                    .split = {0, forecast->focus, forecast->focus_radius, false}};
}

static Advice review_contour(const Model *model, const Forecast *forecast) {
    const Problem *problem = model->run->problem;
    if (forecast->is_slow && model->step->ways & MAY_SPLIT)
        return cut_round(forecast);
    Advice advice = advise_on_count(model, fmin(forecast->count, model->size.n));
    if (advice.kind != ADVICE_SPLIT)
        return advice;
    if (problem_is_dwarfed(problem, &model->run->region)) {
        advice.split.radius = problem->ratios.largest;
        advice.prefers_contour = false;
        return advice;
    }
    if (forecast->is_one_cluster)
        return (Advice){.kind = ADVICE_GO_ON};
    return forecast->focus_radius > 0 ? cut_round(forecast) : advice;
}

static bool may_use_census(const Model *model) {
    return model->step->ways & MAY_COUNT &&
           (model->run->problem->of_b == DEFINITE || model->step->count >= 0 ||
            model->step->goal.count > 0);
}

/* Parts and the dense engine are costly to take back, so the count behind them must be exact, or
 * else be borne out as the search goes on. */
static Advice review_count(const Model *model, const Forecast *forecast, double count) {
    const Advice advice = advise_on_count(model, count);
    if (advice.kind == ADVICE_GO_ON || (advice.kind == ADVICE_SPLIT && forecast->is_one_cluster))
        return (Advice){.kind = ADVICE_GO_ON};
    if (model->step->count >= 0)
        return advice;
    if (may_use_census(model))
        return (Advice){.kind = ADVICE_COUNT};
    const bool is_confirmed =
        advice.kind == ADVICE_SPLIT
            ? forecast->confirmed >= CONFIRMING_PART * count / advice.split.pieces
            : forecast->spent >= DENSE_PATIENCE * review_dense_time(model->run->problem);
    return is_confirmed ? advice : (Advice){.kind = ADVICE_GO_ON};
}

/* The contour must span all that lies within reach, where parts keep to the region. That matters
 * most for a rectangle, whose contour takes in what lies beside it. */
static Advice review_krylov(const Model *model, const Forecast *forecast, double count) {
    const Step *step = model->step;
    const Region *region = &model->run->region;
    const bool is_boxed =
        step->ways & MAY_SPLIT && (region->is_part || region->shape == SHAPE_RECTANGLE);
    const bool has_news = step->goal.count == 0 && (forecast->count > 0 || forecast->spent == 0);
    const Advice advice = has_news ? review_count(model, forecast, count) : (Advice){0};
    if (advice.kind != ADVICE_GO_ON)
        return advice;
    const double spanned = step->goal.count > 0 ? count : fmax(count, forecast->confirmed);
    if (may_use_census(model) &&
        (forecast->is_slow ||
         (!forecast->is_one_cluster && forecast->spent > SLOW_RATIO * krylov_time(model, spanned))))
        return (Advice){.kind = ADVICE_COUNT, .is_slow = true};
    /* Once the nearest have cost what the whole spectrum does, that at most doubles the time. */
    if (goal_is_nearest(&step->goal) && step->ways & MAY_USE_DENSE &&
        forecast->spent > review_dense_time(model->run->problem))
        return (Advice){.kind = ADVICE_DENSE};
    const double contour = contour_choice(model, count);
    const double lacking = fmax(1, step->count / fmax(1, forecast->confirmed));
    const bool is_early = model->fills_plane && forecast->confirmed < LEAST_PLANE_SAMPLE;
    if (has_news && count > 0 && !(is_boxed && forecast->outside > forecast->confirmed) &&
        ((!is_early && krylov_time(model, count) - forecast->spent > contour) ||
         (forecast->is_rising && CLEAR_GAIN * forecast->spent * lacking > PATIENCE * contour)))
        return (Advice){.kind = ADVICE_CONTOUR};
    if (!is_boxed || !forecast->is_slow)
        return (Advice){.kind = ADVICE_GO_ON};
    const double rings =
        RING_PARTS * (cost_frontal(model->size) / parallel_threads() + krylov_time(model, 0)) +
        krylov_time(model, forecast->confirmed + forecast->outside);
    return step->ways & MAY_USE_DENSE && review_dense_time(model->run->problem) < rings
               ? (Advice){.kind = ADVICE_DENSE}
               : cut_round(forecast);
}

/* By number, the size of the eigenvalues shows only in the Ritz values. Past the largest row ratio,
 * B decides the scaling whatever the magnitude. */
static Advice review_scaling(const Step *step, const Run *run, const Forecast *forecast) {
    const double magnitude = region_reach(&run->region);
    const bool is_off =
        fmin(magnitude, run->problem->ratios.largest) > LARGEST_MISMATCH * step->magnitude;
    return step->goal.count > 0 && step->ways & MAY_RESCALE && is_off && !forecast->is_slow
               ? (Advice){.kind = ADVICE_RESCALE, .magnitude = magnitude}
               : (Advice){.kind = ADVICE_GO_ON};
}

static double count_of(const Step *step, const Run *run, double forecast) {
    const double told = fmax((double)step->goal.count, (double)run->options.count);
    return fmin(run->pencil->n, fmax(step->count >= 0 ? 0 : forecast, fmax(told, 0)));
}

double review_predict(const Step *step, const Run *run, double count) {
    const Model model = {step, run, run_factor_size(run), false};
    if (step->engine == &dense_engine)
        return lapack_time(run->problem);
    return step->engine == &krylov_engine
               ? review_krylov_time(model.size, count_of(step, run, count))
               : contour_time(&model, count_of(step, run, count));
}

bool review_step(void *reviewer, const Run *run, const Forecast *forecast) {
    Step *step = reviewer;
    Report *report = &step->report;
    const Model model = {step, run, run_factor_size(run), forecast->fills_plane};
    const double expected = fmax(forecast->count, forecast->confirmed);
    if (expected > 0)
        report->predicted = review_predict(step, run, expected);
    report->advice = forecast->is_refining ? (Advice){0} : review_scaling(step, run, forecast);
    if (forecast->is_done || report->advice.kind != ADVICE_GO_ON)
        return report->advice.kind == ADVICE_GO_ON;
    const double count = fmax(count_of(step, run, forecast->count),
                              step->count >= 0 ? forecast->confirmed + forecast->outside : 0);
    if (!forecast->is_refining)
        report->advice = step->engine == &contour_engine ? review_contour(&model, forecast)
                                                         : review_krylov(&model, forecast, count);
    if (report->advice.kind == ADVICE_GO_ON &&
        fmax(forecast->spent, review_work(run)) >
            step->allowance + BUDGET_RATIO * report->predicted)
        report->advice.kind = ADVICE_STOP;
    return report->advice.kind == ADVICE_GO_ON;
}

double review_work(const Run *run) {
    const rfeast_statistics *done = &run->statistics;
    const FactorSize size = run_factor_size(run);
    const ShiftedCost *cost = &run->filter.shifted.cost;
    const double factorizations = (double)done->factorizations;
    const double solves = (double)done->solves;
    const double sparse =
        cost->times.solve > 0
            ? factorizations * (cost->times.factor / cost->factors_at_once + cost->times.store) +
                  solves / PANEL_WIDTH * cost->times.solve
            : (factorizations * cost_frontal(size) + solves / NARROW * cost_krylov_step(size, 0)) /
                  parallel_threads();
    return sparse + fmax(1, run->history.count) * cost_dense_eigen((double)done->subspace,
                                                                   size.is_complex,
                                                                   size.is_hermitian);
}
