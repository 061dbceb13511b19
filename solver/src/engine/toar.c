#include "engine/toar.h"

#include "engine/newton.h"
#include "factor/cost.h"
#include "subspace/gauge.h"
#include "verify/nonlinear.h"
#include "verify/standing.h"

/* Four probes show that a set is complete, with up to two copies of each eigenvalue. More copies
 * double them. Beyond MANY_PROBES, a small region of their own is cheaper. */
enum { FIRST_PROBES = 4, MANY_PROBES = 16 };

/* The Schur form and the Gram-Schmidt steps grow with the cube and the square of the columns. Past
 * this many, which hold some 70 eigenvalues, parts are cheaper. Those hold their bases side by
 * side, and get less. A wide block gets LEAST_BLOCK_STEPS. */
enum { MOST_COLUMNS = 360, MOST_PART_COLUMNS = 256 };

enum { GAUGE_POINTS = 12 };

/* The gauge is the residual of GMRES on the boundary. The pairs are first examined when it is below
 * min(LOOSEST_GAUGE, TOLERANCE_PART * tolerance * (1 + |shift| / radius)), and again each time that
 * it has fallen by GAUGE_STEP. At SETTLED_GAUGE the search has stalled. */
static const double TOLERANCE_PART = 0.3;
static const double LOOSEST_GAUGE = 1e-8;
static const double GAUGE_STEP = 0.03;
static const double SETTLED_GAUGE = 1e-15;

/* A Ritz pair with this relative residual can still gain. A cluster of such pairs that is below
 * SMALL_CLUSTER of the region gets a region of its own. For a larger one the basis grows by
 * CLUSTER_GROWTH. */
static const double UNRESOLVED_RESIDUAL = 1e-12;
static const double SMALL_CLUSTER = 0.1;
static const double CLUSTER_GROWTH = 1.4;

/* An empty region needs only this residual on probes of the length sqrt(n). It is examined for that
 * if the Schur form costs no more than CHEAP_STEPS steps. */
static const double CLEARING_RESIDUAL = 1e-3;
static const double CHEAP_STEPS = 3;

/* Convergence speeds up as eigenvalues are found, so a forecast from the present rate allows for
 * this factor. */
static const double ACCELERATION = 3;

/* A disk round the Ritz values that lie within NEAR_PART of the region is FOCUS_MARGIN times as
 * wide as they are, and at least LEAST_FOCUS of the region. One round a pole or a multiple
 * eigenvalue is ISOLATION times the distance to what it is to leave out. */
static const double NEAR_PART = 0.1;
static const double FOCUS_MARGIN = 2;
static const double LEAST_FOCUS = 1e-7;
static const double ISOLATION = 0.02;

typedef struct {
    Linearization linearization;
    Gauge gauge;
    Examination examination;
    int most_columns;
    double residual, target; /* of the gauge */
    double marked_residual;  /* when the basis had `marked_size` columns */
    int marked_size;
    int least_size; /* at the next examination */
    bool may_be_empty;
    int examinations;
    bool is_over;
    ToarReport *report;
    Piece *piece;
    History *history;
} Search;

static const Chart *chart_in(const Search *search) {
    return &search->linearization.realization.chart;
}

static void end(Search *search, ToarEnding ending) {
    search->report->ending = ending;
    search->is_over = true;
}

static bool begin(Search *search, int probes, rfeast_error *error) {
    const Chart *chart = chart_in(search);
    const Request *request = search->linearization.assignment->request;
    const double tolerance = request->options.tolerance;
    const int points = chart->is_real ? GAUGE_POINTS / 2 + 1 : GAUGE_POINTS;
    examination_free(&search->examination);
    gauge_free(&search->gauge);
    search->most_columns = max_int(chart->region.is_part ? MOST_PART_COLUMNS : MOST_COLUMNS,
                                   LEAST_BLOCK_STEPS * probes);
    search->target =
        fmin(LOOSEST_GAUGE, TOLERANCE_PART * tolerance * (1 + cabs(chart->shift) / chart->radius));
    search->marked_size = search->least_size = search->examinations = 0;
    /* The disk for the K nearest was chosen to hold eigenvalues, so only a part may be empty. */
    search->may_be_empty =
        probes == FIRST_PROBES && (request->goal->count == 0 || chart->region.is_part);
    search->report->probes = probes;
    if (!linearization_begin(&search->linearization, probes, &search->most_columns, error))
        return false;
    search->gauge.width = search->linearization.compact.width;
    for (int k = 0; k < points; k++)
        gauge_add(&search->gauge, chart_theta(chart, chart_boundary(chart, k, points)));
    return true;
}

static bool read_gauge(Search *search, rfeast_error *error) {
    double mark = clock_seconds();
    const bool ok = gauge_read(&search->gauge, compact_hessenberg(&search->linearization.compact),
                               &search->residual, error);
    clock_lap(&mark, &search->report->statistics.seconds_reduced);
    return ok;
}

static bool is_full(const Search *search) {
    const Compact *compact = &search->linearization.compact;
    return compact->size + 2 * compact->width > search->most_columns;
}

/* The rate is measured after each eighth of the room. Past half of it, the search gives up if
 * ACCELERATION times that rate cannot reach the target. */
static bool is_too_slow(Search *search) {
    const int size = search->linearization.compact.size;
    const int room = search->most_columns;
    if (8 * (size - search->marked_size) < room)
        return is_full(search);
    const double rate =
        log(search->marked_residual / search->residual) / (size - search->marked_size);
    search->marked_size = size;
    search->marked_residual = search->residual;
    return is_full(search) ||
           (2 * size >= room && search->residual > SETTLED_GAUGE &&
            ACCELERATION * rate * (room - size) < log(search->residual / search->target));
}

/* Sets the focus to a disk round the nearby Ritz values, or round the resolvent's dropped poles if
 * `form` is NULL. */
static void focus_on_poles(Search *search, const SchurForm *form) {
    const Resolvent *resolvent = &search->examination.resolvent;
    const Chart *chart = chart_in(search);
    const double size = region_size(&chart->region);
    double low[] = {INFINITY, INFINITY};
    double high[] = {-INFINITY, -INFINITY};
    for (int k = 0; k < (form ? form->t.rows : resolvent->count); k++) {
        const double complex z =
            chart_point(chart, form                       ? schur_value(form->t, k)
                               : resolvent->is_dropped[k] ? resolvent->thetas[k]
                                                          : 0);
        const double parts[] = {creal(z), cimag(z)};
        for (int part = 0; part < 2 && region_reaches(&chart->region, z, NEAR_PART * size);
             part++) {
            low[part] = fmin(low[part], parts[part]);
            high[part] = fmax(high[part], parts[part]);
        }
    }
    if (low[0] > high[0])
        return;
    search->report->focus = complex_of(low[0] + high[0], low[1] + high[1]) / 2;
    search->report->radius =
        fmax(FOCUS_MARGIN * fmax(high[0] - low[0], high[1] - low[1]) / 2, LEAST_FOCUS * size);
}

static void end_as_slow(Search *search) {
    const double complex center = chart_in(search)->region.center;
    status_set(&search->piece->status, STATUS_INCOMPLETE,
               "near %.10g%+.3gi the eigenvalues lie too close together to be told apart",
               creal(center), cimag(center));
    end(search, TOAR_SLOW);
}

static bool give_up(Search *search, rfeast_error *error) {
    SchurForm form = {0};
    double mark = clock_seconds();
    const bool ok = schur_form_create(&form, linearization_h(&search->linearization), false, error);
    if (ok)
        focus_on_poles(search, &form);
    schur_form_free(&form);
    clock_lap(&mark, &search->report->statistics.seconds_reduced);
    end_as_slow(search);
    return ok;
}

/* A part of the distance from a multiple eigenvalue to the next Ritz value. */
static double isolation_of(const Search *search, double complex value) {
    const Resolvent *resolvent = &search->examination.resolvent;
    const double size = region_size(&chart_in(search)->region);
    double gap = 2 * size;
    for (int k = 0; k < resolvent->form.t.rows; k++) {
        const double distance = cabs(resolvent_pole(resolvent, k) - value);
        gap = distance > COARSE_ERROR * ISOLATION * size ? fmin(gap, distance) : gap;
    }
    return ISOLATION * gap;
}

static bool widen(Search *search, rfeast_error *error) {
    const double complex value = search->examination.bound.multiple;
    const double radius = isolation_of(search, value);
    const int probes = 2 * search->report->probes;
    if (probes <= MANY_PROBES || radius >= ISOLATION * 2 * region_size(&chart_in(search)->region))
        return begin(search, probes, error);
    search->report->focus = value;
    search->report->radius = radius;
    status_set(&search->piece->status, STATUS_INCOMPLETE,
               "the eigenvalue %.10g%+.3gi may have more copies than can be found", creal(value),
               cimag(value));
    end(search, TOAR_MULTIPLE);
    return true;
}

static bool conclude(Search *search, bool is_stalled, rfeast_error *error) {
    Examination *examination = &search->examination;
    const Pole *pole = examination->bound.pole;
    if (!examination_conclude(examination, &search->linearization.assignment->region, is_stalled,
                              search->piece, error))
        return false;
    end(search, search->piece->status.code == STATUS_PASSED ? TOAR_PASSED : TOAR_STALLED);
    focus_on_poles(search, &examination->resolvent.form);
    if (pole) {
        search->report->focus = pole->center;
        search->report->radius = ISOLATION * region_size(&chart_in(search)->region);
    }
    return true;
}

static bool record(Search *search, rfeast_error *error) {
    const Request *request = search->linearization.assignment->request;
    bool goes_on = true;
    if (!history_record(search->history, &request->options,
                        examination_summary(&search->examination), &goes_on, error))
        return false;
    if (!goes_on)
        request->progress->is_cancelled = true;
    return progress_step(request->progress, RFEAST_PHASE_VERIFY, error);
}

/* From the boundary a tight cluster looks like a few poles, so the gauge settles before its
 * eigenvalues are found. Some dropped Ritz pair then has a Krylov residual. */
static bool has_unresolved_pole(const Search *search) {
    const Resolvent *resolvent = &search->examination.resolvent;
    const Compact *compact = &search->linearization.compact;
    const Block c = block_rows(compact_hessenberg(compact), compact->size, compact->width);
    for (int k = 0; k < resolvent->count; k++)
        for (int i = 0; i < c.rows && resolvent->is_dropped[k]; i++) {
            double complex entry = 0;
            for (int j = 0; j < c.columns; j++)
                entry += block_get(c, i, j) * block_get(resolvent->vectors, j, k);
            if (cabs(entry) > UNRESOLVED_RESIDUAL * cabs(resolvent->thetas[k]))
                return true;
        }
    return false;
}

/* After an examination that has not passed. The gauge may have missed the slowest place, so it
 * takes in the one that the verifier found. */
static bool plan_next(Search *search, bool *is_stalled, rfeast_error *error) {
    const ResolventBound *bound = &search->examination.bound;
    if (!bound->pole)
        gauge_add(&search->gauge, chart_theta(chart_in(search), bound->worst));
    if (!read_gauge(search, error))
        return false;
    search->target = fmin(search->target, GAUGE_STEP * search->residual);
    *is_stalled = search->residual <= SETTLED_GAUGE;
    if (bound->is_clear || search->residual > LOOSEST_GAUGE || !has_unresolved_pole(search))
        return true;
    focus_on_poles(search, NULL);
    search->least_size =
        *is_stalled ? (int)(CLUSTER_GROWTH * search->linearization.compact.size) : 0;
    if (*is_stalled &&
        search->report->radius < SMALL_CLUSTER * region_size(&chart_in(search)->region))
        end_as_slow(search);
    *is_stalled = false;
    return true;
}

static bool examine(Search *search, rfeast_error *error) {
    Linearization *own = &search->linearization;
    Examination *examination = &search->examination;
    const rfeast_options *options = &own->assignment->request->options;
    ResolventProposal proposal;
    double mark = clock_seconds();
    search->may_be_empty = false;
    if (!progress_step(own->assignment->request->progress, RFEAST_PHASE_EXTRACT, error) ||
        !linearization_propose(own, &proposal, error) ||
        !examination_create(examination, &proposal, &own->witness, own->realization.largest,
                            options->tolerance, error) ||
        !record(search, error))
        return false;
    clock_lap(&mark, &own->statistics->seconds_reduced);
    if (examination->bound.needs_probes && examination->bound.is_clear)
        return widen(search, error);
    const bool is_promising = examination_passes(examination, false);
    if (is_promising && !roots_lift(&examination->roots, error))
        return false;
    clock_lap(&mark, &own->statistics->seconds_residuals);
    if (is_promising && examination_passes(examination, false))
        return conclude(search, false, error);
    bool is_stalled = false;
    if (!plan_next(search, &is_stalled, error))
        return false;
    if (search->is_over || (!is_stalled && ++search->examinations < options->max_iterations))
        return true;
    if (examination->bound.is_clear && !examination->bound.has_all_copies && is_stalled)
        return widen(search, error);
    return (is_promising || roots_lift(&examination->roots, error)) &&
           (!examination->bound.is_clear || newton_refine(own, &examination->roots, error)) &&
           conclude(search, is_stalled, error);
}

static bool may_be_cleared(const Search *search) {
    const Tree *tree = &search->linearization.assignment->sum->tree;
    const FactorSize size = {tree->n, tree->entries, tree->multiplications,
                             !chart_in(search)->is_real, false};
    const int columns = search->linearization.compact.size;
    return search->may_be_empty && search->residual * sqrt(tree->n) <= CLEARING_RESIDUAL &&
           cost_dense_eigen(columns, size.is_complex, false) <=
               CHEAP_STEPS * cost_krylov_step(size, columns);
}

static bool advance(Search *search, rfeast_error *error) {
    const Compact *compact = &search->linearization.compact;
    if (!linearization_step(&search->linearization, error) || !read_gauge(search, error))
        return false;
    rfeast_statistics *statistics = &search->report->statistics;
    statistics->subspace =
        compact->size > statistics->subspace ? compact->size : statistics->subspace;
    if ((may_be_cleared(search) ||
         (search->residual <= fmax(search->target, SETTLED_GAUGE) &&
          (compact->size >= search->least_size || compact->width == 0))) &&
        !examine(search, error))
        return false;
    return search->is_over || !is_too_slow(search) || give_up(search, error);
}

static void report_opening(const Linearization *own, ToarReport *report) {
    report->states = own->realization.states;
    report->ending = own->realization.unfit ? TOAR_UNFIT
                     : own->is_singular     ? TOAR_SINGULAR
                                            : TOAR_PASSED;
}

bool toar_search(const Assignment *assignment, ToarReport *report, Piece *piece, History *history,
                 rfeast_error *error) {
    const double complex center = assignment->region.center;
    Search search = {.report = report, .piece = piece, .history = history};
    *report = (ToarReport){0};
    *piece = (Piece){.region = assignment->region};
    status_set(
        &piece->status, STATUS_INCOMPLETE,
        "near %.10g%+.3gi T(z) is singular to rounding, so its eigenvalues there are not defined",
        creal(center), cimag(center));
    allocate_frugally(is_worth_releasing(sum_factor_bytes(assignment->sum, true)));
    bool ok = linearization_create(&search.linearization, assignment, &report->statistics, error);
    report_opening(&search.linearization, report);
    search.is_over = report->ending != TOAR_PASSED;
    ok = ok && (search.is_over || begin(&search, FIRST_PROBES, error));
    while (ok && !search.is_over)
        ok = advance(&search, error);
    examination_free(&search.examination);
    gauge_free(&search.gauge);
    linearization_free(&search.linearization);
    allocate_frugally(false);
    return ok;
}

bool toar_scout(const Assignment *assignment, int columns, ToarReport *report, Pairs *ritz,
                rfeast_error *error) {
    Linearization own;
    SchurForm form = {0};
    *report = (ToarReport){0};
    bool ok = linearization_create(&own, assignment, &report->statistics, error);
    report_opening(&own, report);
    if (ok && linearization_is_ready(&own)) {
        ok = linearization_begin(&own, FIRST_PROBES, &columns, error);
        while (ok && own.compact.width > 0 && own.compact.size + 2 * own.compact.width <= columns)
            ok = linearization_step(&own, error);
        ok = ok && schur_form_create(&form, linearization_h(&own), false, error);
    }
    ok = ok && pairs_create(ritz, 0, form.t.rows, true, error);
    for (int k = 0; k < form.t.rows && ok; k++)
        ritz->values[k] = chart_point(&own.realization.chart, schur_value(form.t, k));
    schur_form_free(&form);
    linearization_free(&own);
    return ok;
}
