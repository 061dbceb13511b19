/* The KLU back end: KLU orders and factors, and the panel kernel solves.
 *
 * Where pivots may be shared, several shifts are first eliminated at once with diagonal pivots, in
 * vector lanes. A shift for which that proves unstable goes to KLU. */
#include "factor/lu.h"
#include "factor/shifted.h"

/* The rows of an equilibrated matrix sum to about 1, so this is the factor by which the backward
 * error may exceed rounding. */
static const double GROWTH_LIMIT = 1e4;

typedef struct {
    const LuPattern *pattern; /* the shared one or `own`; NULL while the slot is empty */
    LuPattern own;
    LuValues values;
    double growth;
} Slot;

typedef struct {
    const KluAnalysis *analysis;
    LuPattern shared;
    int *step_of;
    int rows_at_once;
    double complex *pool;   /* the values of all slots with the shared pattern */
    bool is_sharing_futile; /* no shift of the last call was stable */
    Slot slots[MOST_SLOTS];
} State;

typedef struct {
    const Shifted *shifted;
    int count;
    const double complex *shifts;
} Batch;

static void predict_cost(Shifted *shifted, const State *state) {
    const klu_l_symbolic *symbolic = state->analysis->symbolic;
    const double n = shifted->matrix->n;
    const int threads = shifted->threads;
    const double entries = symbolic->lnz + symbolic->unz;
    const double pattern_bytes = 4 * entries + 24 * n;
    const double lane_bytes = 16 * FACTOR_LANES * (entries / 2 + (state->rows_at_once + 1) * n);
    /* KLU's own factors with room to grow, and the triangles that it copies them to. */
    const double pivoted_bytes = 56 * entries + 200 * n;
    const PanelTimes times = cost_klu(n, entries, symbolic->est_flops / 2);
    shifted->cost = (ShiftedCost){
        .entries = entries,
        .multiplications = symbolic->est_flops / 2,
        .factors_at_once = FACTOR_LANES * threads,
        .times = {times.factor, times.store / threads, times.solve / threads},
        .bytes = 16 * entries + (shifted->shares_pivots ? 0 : pattern_bytes),
        .shared_bytes = shifted->shares_pivots ? pattern_bytes : 0,
        .transient_bytes = fmax(lane_bytes, pivoted_bytes),
    };
}

static bool order(Ordering *ordering, rfeast_error *error) {
    KluAnalysis *analysis = ordering->state = allocate(1, sizeof *analysis, error);
    return analysis && klu_analysis_create(analysis, &ordering->joint, error);
}

static void free_order(void *analysis) {
    klu_analysis_free(analysis);
    free(analysis);
}

static bool start(Shifted *shifted, rfeast_error *error) {
    State *state = shifted->state = allocate(1, sizeof *state, error);
    if (!state)
        return false;
    state->analysis = shifted->ordering->state;
    /* Rows go together once U, in lanes, has outgrown the caches. */
    state->rows_at_once = state->analysis->symbolic->unz > 3e5 ? MOST_ROWS_AT_ONCE : 1;
    predict_cost(shifted, state);
    return true;
}

static void empty_slots(State *state) {
    for (Slot *slot = state->slots; slot < state->slots + MOST_SLOTS; slot++) {
        lu_pattern_free(&slot->own);
        if (slot->pattern != &state->shared)
            lu_values_free(&slot->values);
        *slot = (Slot){0};
    }
    free(state->pool);
    state->pool = NULL;
}

static bool refactor_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Batch *batch = context;
    State *state = batch->shifted->state;
    const int first = index * FACTOR_LANES;
    const int64_t n = state->shared.n;
    LuValues values[FACTOR_LANES] = {0};
    Refactoring job = {
        .matrix = batch->shifted->matrix,
        .pattern = &state->shared,
        .step_of = state->step_of,
        .count = min_int(FACTOR_LANES, batch->count - first),
        .shifts = batch->shifts + first,
        .values = values,
        .rows_at_once = state->rows_at_once,
        .work = allocate_aligned((state->rows_at_once + 1) * n + state->shared.start[n],
                                 sizeof(double[2 * FACTOR_LANES]), error),
    };
    if (!job.work)
        return false;
    for (int lane = 0; lane < job.count; lane++)
        values[lane] =
            lu_values_at(state->pool + (first + lane) * lu_entries(&state->shared), &state->shared);
    batch->shifted->pencil->kernel->refactor(&job);
    for (int lane = 0; lane < job.count; lane++)
        if (job.growth[lane] <= GROWTH_LIMIT)
            state->slots[first + lane] = (Slot){
                .pattern = &state->shared, .values = values[lane], .growth = job.growth[lane]};
    free(job.work);
    return true;
}

static bool factor_with_shared_pivots(Batch *batch, rfeast_error *error) {
    const Shifted *shifted = batch->shifted;
    State *state = shifted->state;
    if (!state->step_of) {
        state->step_of = allocate(shifted->matrix->n, sizeof *state->step_of, error);
        if (!state->step_of || !lu_diagonal_pattern(state->analysis, shifted->matrix,
                                                    &state->shared, state->step_of, error))
            return false;
    }
    const int threads = shifted->threads;
    /* A task takes as long with one lane as with all, so there are as few tasks as can be. */
    state->pool =
        allocate_aligned(batch->count * lu_entries(&state->shared), sizeof *state->pool, error);
    const bool ok = state->pool && parallel_for((batch->count + FACTOR_LANES - 1) / FACTOR_LANES,
                                                threads, refactor_task, batch, error);
    state->is_sharing_futile = true;
    for (int k = 0; k < batch->count; k++)
        state->is_sharing_futile &= !state->slots[k].pattern;
    if (state->is_sharing_futile)
        empty_slots(state);
    return ok;
}

static bool pivoted_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Batch *batch = context;
    State *state = batch->shifted->state;
    Slot *slot = &state->slots[index];
    bool is_singular = false;
    if (slot->pattern)
        return true;
    if (!lu_factor_pivoted(state->analysis, batch->shifted->matrix, batch->shifts[index],
                           &slot->own, &slot->values, &is_singular, error))
        return false;
    slot->pattern = is_singular ? NULL : &slot->own;
    return true;
}

/* Pivoting off the diagonal can fill far beyond the prediction, which later plans must know. */
static void record_outcome(Shifted *shifted, int count) {
    const State *state = shifted->state;
    shifted->entries = 0;
    shifted->is_singular = false;
    for (int k = 0; k < count; k++) {
        const Slot *slot = &state->slots[k];
        const int64_t entries = slot->pattern ? lu_entries(slot->pattern) : 0;
        shifted->is_singular |= !slot->pattern;
        shifted->entries += entries;
        shifted->growth = fmax(shifted->growth, slot->growth);
        if (slot->pattern == &slot->own) {
            shifted->cost.bytes =
                fmax(shifted->cost.bytes, (state->pool ? 36 : 20) * (double)entries);
            shifted->cost.transient_bytes =
                fmax(shifted->cost.transient_bytes, 56 * (double)entries);
        }
    }
}

static bool factor(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error) {
    State *state = shifted->state;
    empty_slots(state);
    Batch batch = {shifted, count, shifts};
    const bool may_share = shifted->shares_pivots && !state->is_sharing_futile && count > 0;
    const bool ok = (!may_share || factor_with_shared_pivots(&batch, error)) &&
                    parallel_for(count, shifted->threads, pivoted_task, &batch, error);
    record_outcome(shifted, count);
    return ok;
}

static bool solve(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error) {
    (void)error;
    const Slot *factors = &((const State *)shifted->state)->slots[slot];
    shifted->pencil->kernel->solve(factors->pattern, &factors->values, b, x);
    return true;
}

static double complex log_determinant(const Shifted *shifted, int slot) {
    const Slot *factors = &((const State *)shifted->state)->slots[slot];
    return factors->pattern ? lu_log_determinant(factors->pattern, &factors->values) : -INFINITY;
}

static void free_state(Shifted *shifted) {
    State *state = shifted->state;
    if (!state)
        return;
    empty_slots(state);
    lu_pattern_free(&state->shared);
    free(state->step_of);
    free(state);
}

const Backend klu_backend = {"klu",  true,  order,           free_order, start,
                             factor, solve, log_determinant, free_state};
