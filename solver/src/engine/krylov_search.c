/* These numbers were chosen on meshes of two and three dimensions. They steer the cost, and bear on
 * no verdict. */
#include "engine/krylov_search.h"

#include "engine/krylov_forecast.h"
#include "verify/completeness.h"

#include <float.h>

/* V grows to COLUMNS_PER_VALUE for each Ritz value within reach, plus SPARE_BLOCKS. A restart keeps
 * those values, and KEPT_PART of the others. */
static const double COLUMNS_PER_VALUE = 1.7;
enum { SPARE_BLOCKS = 6 };
static const double KEPT_PART = 0.4;

/* With fewer than ROWS_PER_VALUE, a restart's Schur form costs more than the columns that it saves.
 * V then grows to COLUMNS_WITHOUT_RESTART for each value, where most searches end. */
enum { ROWS_PER_VALUE = 64 };
static const double COLUMNS_WITHOUT_RESTART = 2.6;

/* A forecast of the count is steady if it has moved by less than STEADY_PART since the last check,
 * and is at most MOST_EXTRAPOLATION times the Ritz values within reach. The next check then waits
 * for COLUMNS_WITHOUT_RESTART vectors for each value. */
static const double STEADY_PART = 0.1;
static const double MOST_EXTRAPOLATION = 2;

/* The Ritz values say little before there are so many blocks more than wanted values. */
enum { LEAST_BLOCKS = 3 };

/* Early rates are too slow to be believed beyond so many steps. */
enum { MOST_DUE = 16 };

/* The steps between two checks cost at least this multiple of a check. */
static const double STEPS_PER_CHECK = 1.5;

/* Past the usual restarts, each one lets the spare blocks grow by SPARE_GROWTH. */
enum { MOST_RESTARTS = 30 };
static const double SPARE_GROWTH = 1.1;

/* Real vectors come in blocks of 8, which cost no more to solve than 4. Below this order the small
 * eigenproblem and the memory of V weigh more, and the smaller block needs fewer vectors. A
 * Hermitian one is cheaper, and weighs more only for a few values, beside factors with fewer
 * entries than this. */
enum { LEAST_WIDE_ORDER = 12000, LEAST_WIDE_ENTRIES = 25000 };

/* Each start finds a block of copies, and beyond so many the contour finds them sooner. */
enum { MOST_STARTS = 24 };

/* The engine's own bound leaves out the error of the decomposition, so it aims at BOUND_MARGIN
 * times the verifier's limit. It takes copies from within COPY_RESIDUALS, which is farther than the
 * verifier does. */
static const double BOUND_MARGIN = 0.5;
static const double COPY_RESIDUALS = 1e4;

/* A solve's condition is |sigma B - A| |x| / |b|. Above SUSPECT_CONDITION, x may be all rounding,
 * and the pencil singular. Above OVERFLOWING_CONDITION, the squares of x would soon overflow. */
static const double SUSPECT_CONDITION = 1e13;
static const double OVERFLOWING_CONDITION = 1e30;

/* The factors are made again with strict pivots if a solve's backward error exceeds
 * max(MOST_BACKWARD_PART * tolerance, UNSTABLE_ROUNDINGS * eps). Stable factors leave a few
 * roundings, and those of a first-order system with a small diagonal up to 10^5. */
static const double MOST_BACKWARD_PART = 0.01;
static const double UNSTABLE_ROUNDINGS = 1e3;

/* In a sweep, the last step's modes join the random start with this weight against it, which saves
 * up to as many digits. With a larger one, the bound on missing eigenvalues is met later than the
 * tolerance. They are left out if the solve's residual then exceeds MOST_WARM_RESIDUAL, which is a
 * hundredth of what the verifier allows. */
static const double MODES_WEIGHT = 1e6;
static const double MOST_WARM_RESIDUAL = 1e-4;

int krylov_lanes(FactorSize size, bool is_definite) {
    return size.is_complex || (!is_definite && size.n < LEAST_WIDE_ORDER) ? NARROW / 2 : NARROW;
}

static int choose_lanes(const Run *run, FactorSize size, bool is_definite) {
    const bool is_few = run->goal.count > 0 && run->goal.count <= NARROW;
    return is_few && size.entries < LEAST_WIDE_ENTRIES ? NARROW / 2
                                                       : krylov_lanes(size, is_definite);
}

static double step_time(const KrylovSearch *search) {
    return cost_shared_krylov_step(run_factor_size(search->run), search->arnoldi.size);
}

static double check_time(const KrylovSearch *search) {
    return cost_dense_eigen(search->arnoldi.size, run_is_complex(search->run),
                            search->arnoldi.uses_b);
}

static Demand demand_of(const KrylovSearch *search, int columns, int wanted) {
    const bool is_complex = run_is_complex(search->run);
    /* The steps hold four narrow panels. The verifier holds the pairs twice more, and its panels.
     */
    const double held =
        fmax(columns + 4 * narrow_lanes(is_complex), 3.0 * wanted + 3 * PANEL_WIDTH);
    return (Demand){is_complex, held, columns, 1, true};
}

/* Without the memory for more columns it sets *is_short, and the search goes on with those that it
 * has. `error` then says what is lacking. */
static bool try_raise_limit(KrylovSearch *search, int count, bool *is_short, rfeast_error *error) {
    Run *run = search->run;
    const int lanes = search->arnoldi.lanes;
    const double ratio = run->pencil->n < ROWS_PER_VALUE * (double)count ? COLUMNS_WITHOUT_RESTART
                                                                         : COLUMNS_PER_VALUE;
    const double growth = pow(SPARE_GROWTH, max_int(0, search->restart_count - USUAL_RESTARTS));
    const int limit =
        (int)fmin(ratio * count + SPARE_BLOCKS * lanes * growth, run->pencil->n + lanes);
    if (limit <= search->limit)
        return true;
    if (!filter_reserve(&run->filter, demand_of(search, limit + lanes, count), error)) {
        *is_short = search->limit > 0 && error->code == RFEAST_ERROR_MEMORY &&
                    !run->filter.team->has_failed;
        return *is_short;
    }
    search->limit = limit;
    return arnoldi_reserve(&search->arnoldi, limit + 2 * lanes, error);
}

/* For values that are known to lie within reach, so a shortage is reported. */
static bool raise_limit(KrylovSearch *search, int count, rfeast_error *error) {
    if (search->is_out_of_memory)
        return true;
    const bool ok = try_raise_limit(search, count, &search->is_out_of_memory, error);
    if (search->is_out_of_memory)
        search->shortage = *error;
    return ok;
}

/* p += w B X, for the sums X of the last modes. That shifts each y^H p by a constant. Since p is
 * symmetric and log-concave, the chance that |y^H p| <= t cannot grow (Anderson's inequality), so
 * the bound on missing eigenvalues holds. X must not depend on p. Only a Hermitian-definite pencil
 * gets this, because the errors of any other read |y| from y^H p. */
static bool add_last_modes(KrylovSearch *search, rfeast_error *error) {
    const Arnoldi *arnoldi = &search->arnoldi;
    const Block modes = search->run->problem->last_modes;
    const double *scale = search->run->pencil->column_scale;
    const Block lanes = narrow_transpose(arnoldi->work);
    Narrow image = {0};
    narrow_zero(arnoldi->work);
    for (int k = 0; k < modes.columns; k++)
        for (int i = 0, lane = k % arnoldi->lanes; i < modes.rows; i++)
            block_set(lanes, lane, i,
                      block_get(lanes, lane, i) + block_get(modes, i, k) / scale[i]);
    const bool ok =
        narrow_create(&image, arnoldi->work.kernel, modes.rows, lanes.is_complex, error) &&
        shift_invert_multiply(arnoldi->filter, MATRIX_B, arnoldi->work, image, error);
    /* For x^H B x = 1, the random part x^H p has the standard deviation |x|. */
    if (ok)
        narrow_add(MODES_WEIGHT * narrow_norm(arnoldi->work) / sqrt(modes.columns), image, 1,
                   arnoldi->next);
    narrow_free(&image);
    return ok;
}

/* Leaves (sigma B - A)^-1 p in `work`, and says whether sigma may be an eigenvalue. */
static bool solve_start(KrylovSearch *search, bool is_warm, double *condition,
                        rfeast_error *error) {
    Arnoldi *arnoldi = &search->arnoldi;
    Filter *filter = arnoldi->filter;
    const Pencil *pencil = filter->pencil;
    const Narrow p = arnoldi->next;
    Narrow spare = {0};
    narrow_random(p, arnoldi->lanes, &search->random);
    const bool ok = (!is_warm || add_last_modes(search, error)) &&
                    shift_invert_solve(filter, p, arnoldi->work, error) &&
                    narrow_create(&spare, p.kernel, p.rows, p.is_complex, error) &&
                    shift_invert_residual(filter, arnoldi->work, p, spare, error);
    search->solve_residual = narrow_norm(p) / sqrt(arnoldi->lanes);
    *condition =
        (pencil->norm[MATRIX_A] + cabs(shift_invert_shift(filter)) * pencil->norm[MATRIX_B]) *
        (ok ? narrow_norm(arnoldi->work) : 0) / sqrt(arnoldi->lanes);
    narrow_free(&spare);
    return ok;
}

/* If the solve was unstable, it is taken again with stricter factors. */
static bool solve_start_stably(KrylovSearch *search, double *condition, rfeast_error *error) {
    const double most =
        fmax(MOST_BACKWARD_PART * search->run->options.tolerance, UNSTABLE_ROUNDINGS * DBL_EPSILON);
    if (!solve_start(search, false, condition, error))
        return false;
    const bool is_unstable = search->solve_residual > most * *condition;
    return !is_unstable || !shift_invert_tighten(search->arnoldi.filter) ||
           solve_start(search, false, condition, error);
}

/* The Schur vectors that V holds are locked. */
static bool draw_start(KrylovSearch *search, rfeast_error *error) {
    double condition = INFINITY;
    bool needs_check = search->starts++ == 0;
    const bool is_warm = search->run->problem->last_modes.data && search->arnoldi.uses_b &&
                         search->arnoldi.size == 0 && !search->run->region.is_part;
    restarts_free(&search->restarts);
    if (is_warm && !solve_start(search, true, &condition, error))
        return false;
    const bool is_drawn =
        condition < SUSPECT_CONDITION && search->solve_residual <= MOST_WARM_RESIDUAL;
    for (bool has_moved = !is_drawn; has_moved; needs_check = false) {
        has_moved = false;
        if (!solve_start_stably(search, &condition, error) ||
            (needs_check && !(condition < SUSPECT_CONDITION) &&
             !run_check_regular(search->run, error)) ||
            (!(condition < OVERFLOWING_CONDITION) && search->arnoldi.size == 0 &&
             !krylov_shift_escape(&search->shift, &has_moved, error)))
            return false;
    }
    if (!(condition < OVERFLOWING_CONDITION)) {
        narrow_zero(search->arnoldi.work);
        search->solve_residual = INFINITY;
    }
    return arnoldi_begin(&search->arnoldi, &search->restarts.start, error);
}

bool krylov_search_start(KrylovSearch *search, Task *task, rfeast_error *error) {
    Run *run = task->run;
    const FactorSize size = run_factor_size(run);
    const bool uses_b = size.is_hermitian && run->problem->of_b == DEFINITE;
    *search = (KrylovSearch){.task = task,
                             .run = run,
                             .aim = {uses_b || goal_is_walk(&run->goal), run->options.tolerance},
                             .random = random_start(run->options.seed, STREAM_START)};
    const int wanted = (int)fmin((double)run->goal.count, run->pencil->n);
    const int lanes = choose_lanes(run, size, uses_b);
    /* A sweep skips the checks until one step before its last solves converged, so that the number
     * of steps can still fall. */
    if (wanted > 0)
        search->least_vectors = (run->problem->last_steps - 1) * lanes;
    /* Of the two kinds of spectrum, a filled plane is the harder on the contour. */
    const Forecast nothing = {.fills_plane = !pencil_is_hermitian(run->pencil)};
    return filter_reserve(&run->filter, demand_of(search, SPARE_BLOCKS * NARROW + wanted, wanted),
                          error) &&
           task_goes_on(task, nothing) && krylov_shift_start(&search->shift, task, error) &&
           arnoldi_create(&search->arnoldi, &run->filter, uses_b, lanes, error) &&
           raise_limit(search, wanted, error) && draw_start(search, error);
}

void krylov_search_free(KrylovSearch *search) {
    arnoldi_free(&search->arnoldi);
    restarts_free(&search->restarts);
    krylov_ritz_free(&search->ritz);
    free(search->locked);
}

static bool truncate(KrylovSearch *search, int kept, bool releases, rfeast_error *error) {
    double mark = clock_seconds();
    const bool ok =
        arnoldi_truncate(&search->arnoldi, &search->ritz.evidence.form, kept, releases, error);
    clock_lap(&mark, &search->run->statistics.seconds_project);
    return ok;
}

bool krylov_search_restart(KrylovSearch *search, int spare, bool releases, rfeast_error *error) {
    const KrylovEvidence *evidence = &search->ritz.evidence;
    int kept = max_int(search->ritz.wanted, search->ritz.within_reach) + spare;
    double mark = clock_seconds();
    const bool ok = krylov_ritz_sort(&search->ritz, &kept, error) &&
                    restarts_append(&search->restarts, &evidence->form, evidence->c, kept, error);
    clock_lap(&mark, &search->run->statistics.seconds_reduced);
    return ok && truncate(search, kept, releases, error);
}

/* The wanted Schur vectors must be the first columns of V. */
bool krylov_search_draw_again(KrylovSearch *search, rfeast_error *error) {
    Arnoldi *arnoldi = &search->arnoldi;
    const int count = search->ritz.wanted;
    free(search->locked);
    search->locked = allocate(count, sizeof *search->locked, error);
    search->locked_count = search->locked ? count : 0;
    for (int k = 0; k < search->locked_count; k++)
        search->locked[k] = search->ritz.pairs.values[k];
    block_zero(block_columns(arnoldi->h, count, arnoldi->h.columns - count));
    block_zero(block_rows(arnoldi->h, count, arnoldi->h.rows - count));
    arnoldi->size = count;
    arnoldi->width = 0;
    return search->locked && draw_start(search, error);
}

/* Convergence speeds up, so the Ritz values are due halfway to where their rate would bring them,
 * or once the steps have cost more than finding them does, but no later than there. */
static bool is_due(const KrylovSearch *search, double spent) {
    const Arnoldi *arnoldi = &search->arnoldi;
    const int count = (int)fmax((double)search->run->goal.count, search->ritz.within_reach);
    if (search->vectors < search->least_vectors)
        return false;
    if (search->due > 0 && search->due < MOST_DUE && search->steps >= search->due)
        return true;
    return arnoldi->size >= max_int(count, search->locked_count) + LEAST_BLOCKS * arnoldi->lanes &&
           2 * search->steps >= search->due && spent >= STEPS_PER_CHECK * check_time(search);
}

static bool extend(KrylovSearch *search, rfeast_error *error) {
    Arnoldi *arnoldi = &search->arnoldi;
    search->steps = 0;
    for (double spent = 0;
         arnoldi->width > 0 && arnoldi->size < search->limit && !is_due(search, spent);
         search->steps++) {
        spent += step_time(search);
        search->spent += step_time(search);
        search->vectors += arnoldi->width;
        if (!arnoldi_step(arnoldi, error))
            return false;
    }
    if (arnoldi->size > search->run->statistics.subspace)
        search->run->statistics.subspace = arnoldi->size;
    return true;
}

static bool find_ritz(KrylovSearch *search, rfeast_error *error) {
    KrylovEvidence *evidence = &search->ritz.evidence;
    const KrylovRitz *ritz = &search->ritz;
    const int wanted_before = ritz->wanted;
    const double shortfall_before = ritz->shortfall;
    double mark = clock_seconds();
    const bool ok =
        progress_step(search->run->filter.progress, RFEAST_PHASE_EXTRACT, error) &&
        krylov_ritz_find(&search->ritz, &search->arnoldi, &search->aim, search->run, error);
    const double gain = ritz->wanted == wanted_before ? shortfall_before - ritz->shortfall : 0;
    search->due = gain > 0 ? (int)fmin(ceil(search->steps * ritz->shortfall / gain), MOST_DUE) : 0;
    evidence->restarts = &search->restarts;
    evidence->stages = search->restarts.count;
    evidence->locked = search->locked;
    evidence->locked_count = search->locked_count;
    evidence->image_norm = narrow_norm(search->arnoldi.next);
    clock_lap(&mark, &search->run->statistics.seconds_reduced);
    return ok;
}

static bool find_bound(const KrylovSearch *search, KrylovBound *bound, rfeast_error *error) {
    const KrylovRitz *ritz = &search->ritz;
    Run *run = search->run;
    double mark = clock_seconds();
    Copies *copies = allocate(ritz->wanted, sizeof *copies, error);
    for (int k = 0; copies && k < ritz->wanted; k++) {
        const double complex value = ritz->pairs.values[k];
        const double least =
            fmax(ritz->residuals[k], DBL_EPSILON * pencil_eigenvalue_scale(run->pencil, value));
        copies[k] = (Copies){COPY_RESIDUALS * least,
                             goal_spares_copies(&run->goal, ritz->wanted, ritz->pairs.values, k,
                                                tie_radius(run->problem, value, least))};
    }
    const bool ok = copies && krylov_bound(&ritz->evidence, &run->region, ritz->wanted,
                                           ritz->pairs.values, copies, bound, error);
    free(copies);
    clock_lap(&mark, &run->statistics.seconds_residuals);
    return ok;
}

typedef enum { NEXT_EXTEND, NEXT_DRAW, NEXT_PROPOSE } Next;

/* Too few finite eigenvalues are believed once a new start has added none. */
static bool judge_converged(KrylovSearch *search, Next *next, rfeast_error *error) {
    const KrylovRitz *ritz = &search->ritz;
    const double limit = BOUND_MARGIN * COMPLETENESS_LIMIT;
    KrylovBound bound;
    search->has_all_finite = false;
    if (!(search->solve_residual <= SOLVE_RESIDUAL_LIMIT)) {
        *next = NEXT_PROPOSE;
        return true;
    }
    if (ritz->wanted < search->run->goal.count) {
        const bool is_invariant = search->arnoldi.width == 0 || ritz->infinite > 0;
        search->has_all_finite = is_invariant && search->starts > 1 &&
                                 ritz->wanted <= search->locked_count &&
                                 isinf(search->run->goal.start);
        *next = is_invariant ? NEXT_DRAW : NEXT_EXTEND;
        if (!search->has_all_finite)
            return true;
        *next = NEXT_EXTEND;
    }
    if (!find_bound(search, &bound, error))
        return false;
    if (bound.elsewhere <= limit)
        *next = bound.copies <= limit ? NEXT_PROPOSE : NEXT_DRAW;
    else if (search->arnoldi.width == 0)
        *next = NEXT_PROPOSE;
    /* A pole that an earlier restart left in the region stays until the next start. */
    else if (isinf(bound.elsewhere) && search->arnoldi.size >= search->limit &&
             search->restarts.count > 0)
        *next = NEXT_DRAW;
    return true;
}

/* Memory that is lacking only for the forecast is no shortage. */
static bool put_off_checks(KrylovSearch *search, double count, rfeast_error *error) {
    const bool is_steady = fabs(count - search->last_forecast) < STEADY_PART * count &&
                           count <= MOST_EXTRAPOLATION * search->ritz.within_reach;
    search->last_forecast = count;
    if (!is_steady || search->is_out_of_memory ||
        check_time(search) <= STEPS_PER_CHECK * step_time(search))
        return true;
    search->least_vectors = (int)(COLUMNS_WITHOUT_RESTART * count);
    return try_raise_limit(search, (int)count, &(bool){false}, error);
}

static bool review(KrylovSearch *search, Next next, rfeast_error *error) {
    Forecast forecast = {.confirmed = search->ritz.wanted, .is_done = true};
    search->spent += check_time(search);
    if (next != NEXT_PROPOSE && !krylov_forecast(search, next == NEXT_DRAW, &forecast, error))
        return false;
    search->most_wanted = max_int(search->most_wanted, search->ritz.wanted);
    return task_goes_on(search->task, forecast) &&
           (next != NEXT_EXTEND || put_off_checks(search, forecast.count, error));
}

static bool start_over(KrylovSearch *search, rfeast_error *error) {
    krylov_ritz_free(&search->ritz);
    search->vectors = search->least_vectors = 0;
    return krylov_search_draw_again(search, error);
}

bool krylov_search_run(KrylovSearch *search, rfeast_error *error) {
    const KrylovRitz *ritz = &search->ritz;
    const Arnoldi *arnoldi = &search->arnoldi;
    for (bool ok = true; ok;) {
        Next next = NEXT_EXTEND;
        bool has_moved = false;
        if (!extend(search, error) || !find_ritz(search, error) ||
            !krylov_shift_review(&search->shift, ritz, &has_moved, error))
            return false;
        if (has_moved) {
            ok = start_over(search, error);
            continue;
        }
        if (!raise_limit(search, ritz->within_reach, error) ||
            (ritz->has_converged && !judge_converged(search, &next, error)) ||
            !review(search, next, error))
            return false;
        const int room = arnoldi->size - ritz->within_reach;
        const bool is_full = arnoldi->size >= search->limit;
        search->is_exhausted =
            next == NEXT_DRAW
                ? search->starts >= MOST_STARTS
                : next == NEXT_EXTEND &&
                      (arnoldi->width == 0 || search->restart_count >= MOST_RESTARTS ||
                       (is_full && room < LEAST_BLOCKS * arnoldi->lanes));
        if (next == NEXT_PROPOSE || search->is_exhausted)
            return true;
        if (next == NEXT_DRAW)
            ok = truncate(search, ritz->wanted, false, error) &&
                 krylov_search_draw_again(search, error);
        else if (is_full)
            ok = ++search->restart_count &&
                 krylov_search_restart(search, (int)(KEPT_PART * room), false, error);
    }
    return false;
}
