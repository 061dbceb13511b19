/* The back end for many light factorizations, with which the panel kernels solve.
 *
 * An equilibrated pencil has an assembly tree. Several shifts are first eliminated at once along
 * it, with diagonal pivots, in vector lanes. A shift for which that proves unstable gets the
 * multifrontal factorization, which puts off a small pivot, where KLU would leave its order and
 * fill. A pencil that is not scaled goes to KLU, which scales the rows itself. */
#include "factor/lu.h"
#include "factor/shifted.h"
#include "factor/strip_factors.h"
#include "support/parallel.h"

/* The rows of an equilibrated matrix sum to about 1, so this is the factor by which the backward
 * error may exceed rounding. */
static const double GROWTH_LIMIT = 1e4;

/* A value and its index. */
static const double PIVOTED_ENTRY_BYTES = sizeof(double complex) + sizeof(int);

/* While a shift is pivoted: KLU's own factors with room to grow, and the triangles that it copies
 * them to. The fronts take less, with their copies of A and B. */
static const double PIVOTING_ENTRY_BYTES = 56;

/* It has strips, or the pattern and values of pivoted factors, or nothing. */
typedef struct {
    const double complex *strips;
    double growth;
    LuPattern pattern;
    LuValues values;
} Slot;

/* One of the two is made: the tree if the pencil is equilibrated. */
typedef struct {
    Tree tree;
    KluAnalysis analysis;
} Order;

typedef struct {
    const Order *order;
    StripPlan plan;         /* made when it is first needed */
    double complex *pool;   /* the strips of all slots */
    bool is_sharing_futile; /* once no shift of a call is stable, all are pivoted */
    Slot slots[MOST_SLOTS];
} State;

typedef struct {
    const Shifted *shifted;
    int count;
    const double complex *shifts;
} Batch;

static void predict_cost(Shifted *shifted, const Order *order) {
    const klu_l_symbolic *symbolic = order->analysis.symbolic;
    const double n = shifted->matrix->n;
    const int threads = shifted->threads;
    const double entries = symbolic ? symbolic->lnz + symbolic->unz : 2 * order->tree.entries;
    const double multiplications =
        symbolic ? symbolic->est_flops / 2 : 2 * order->tree.multiplications;
    const double stored = (double)shifted->matrix->start[shifted->matrix->n];
    const double pivoted_bytes = PIVOTING_ENTRY_BYTES * entries + 200 * n;
    const PanelTimes times = cost_klu(n, entries, multiplications);
    shifted->cost = (ShiftedCost){
        .entries = entries,
        .multiplications = multiplications,
        .factors_at_once = FACTOR_LANES * threads,
        .times = {times.factor, times.store / threads, times.solve / threads},
        .bytes =
            symbolic ? PIVOTED_ENTRY_BYTES * entries + 24 * n : sizeof(double complex) * entries,
        .shared_bytes = symbolic ? 0 : strip_plan_bytes(&order->tree, stored),
        .transient_bytes = fmax(strip_factors_transient(&order->tree), pivoted_bytes),
    };
}

static bool order(Ordering *ordering, rfeast_error *error) {
    Order *own = ordering->state = allocate(1, sizeof *own, error);
    return own && (ordering->settings.is_equilibrated
                       ? ordering_take_tree(ordering, &own->tree, error)
                       : klu_analysis_create(&own->analysis, &ordering->joint, error));
}

static void free_order(void *state) {
    Order *own = state;
    tree_free(&own->tree);
    klu_analysis_free(&own->analysis);
    free(own);
}

static bool start(Shifted *shifted, rfeast_error *error) {
    State *state = shifted->state = allocate(1, sizeof *state, error);
    if (!state)
        return false;
    state->order = shifted->ordering->state;
    predict_cost(shifted, state->order);
    return true;
}

static bool is_filled(const Slot *slot) {
    return slot->strips || slot->values.entries;
}

static int64_t pivoted_entries(const Slot *slot) {
    return slot->values.entries ? lu_entries(&slot->pattern) : 0;
}

static void empty_slots(State *state) {
    for (Slot *slot = state->slots; slot < state->slots + MOST_SLOTS; slot++) {
        lu_pattern_free(&slot->pattern);
        lu_values_free(&slot->values);
        *slot = (Slot){0};
    }
    free(state->pool);
    state->pool = NULL;
}

static bool lanes_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Batch *batch = context;
    State *state = batch->shifted->state;
    const int first = index * FACTOR_LANES;
    const int count = min_int(FACTOR_LANES, batch->count - first);
    StripFactors factors[FACTOR_LANES];
    for (int k = 0; k < count; k++)
        factors[k] = (StripFactors){batch->shifts[first + k],
                                    state->pool + (first + k) * state->plan.strips.entries, 0};
    if (!strip_factors_make(batch->shifted->pencil->kernel->strips, &state->plan,
                            batch->shifted->matrix, count, factors, error))
        return false;
    for (int k = 0; k < count; k++)
        if (factors[k].growth <= GROWTH_LIMIT)
            state->slots[first + k] =
                (Slot){.strips = factors[k].entries, .growth = factors[k].growth};
    return true;
}

static bool factor_with_shared_pivots(Batch *batch, rfeast_error *error) {
    const Shifted *shifted = batch->shifted;
    State *state = shifted->state;
    if (!state->plan.tree &&
        !strip_plan_create(&state->plan, &state->order->tree, shifted->matrix, error)) {
        strip_plan_free(&state->plan);
        return false;
    }
    const int threads = shifted->threads;
    /* A task takes as long with one lane as with all, so there are as few tasks as can be. */
    state->pool =
        allocate_aligned(batch->count * state->plan.strips.entries, sizeof *state->pool, error);
    const bool ok = state->pool && parallel_for((batch->count + FACTOR_LANES - 1) / FACTOR_LANES,
                                                threads, lanes_task, batch, error);
    state->is_sharing_futile = true;
    for (int k = 0; k < batch->count; k++)
        state->is_sharing_futile &= !state->slots[k].strips;
    if (state->is_sharing_futile)
        empty_slots(state);
    return ok;
}

static bool klu_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Batch *batch = context;
    State *state = batch->shifted->state;
    Slot *slot = &state->slots[index];
    bool is_singular = false;
    return lu_factor_pivoted(&state->order->analysis, batch->shifted->matrix, batch->shifts[index],
                             &slot->pattern, &slot->values, &is_singular, error);
}

/* Shifts that are factored by fronts at one time. */
typedef struct {
    const Batch *batch;
    int count;
    int slots[MOST_SLOTS];
    double room; /* in bytes, for all of them and their fronts */
} Round;

/* A singular shift leaves its slot empty. One that runs alone takes all threads. */
static bool fronts_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Round *round = context;
    const Shifted *shifted = round->batch->shifted;
    State *state = shifted->state;
    Slot *slot = &state->slots[round->slots[index]];
    const FrontalMatrix matrix = {.terms = shifted->pencil->matrices,
                                  .weights = {-1, round->batch->shifts[round->slots[index]]},
                                  .is_complex = true,
                                  .progress = shifted->ordering->settings.progress};
    Factors factors;
    const ParallelSettings former = parallel_enter(round->count > 1 ? 1 : parallel_threads(), 1);
    const bool ok =
        factors_create(&factors, &state->order->tree, &matrix, round->room / round->count, error) &&
        (factors.is_singular || lu_from_fronts(&factors, &slot->pattern, &slot->values, error));
    parallel_leave(former);
    factors_free(&factors);
    return ok;
}

/* How far pivoting fills shows only afterwards. So the first shift goes alone, and each later round
 * takes as many as would fit if they were as large as the largest so far. */
static bool factor_by_fronts(const Batch *batch, int *filled, rfeast_error *error) {
    const Shifted *shifted = batch->shifted;
    const State *state = shifted->state;
    const double pooled =
        state->pool ? (double)batch->count * (double)state->plan.strips.entries : 0;
    Round round = {batch,
                   .room = shifted->factor_budget - pooled * sizeof *state->pool +
                           min_int(shifted->threads, batch->count) * shifted->cost.transient_bytes};
    double largest = 0; /* in entries */
    for (int next = 0; next < batch->count;) {
        const double most =
            largest == 0 ? 1
                         : fmin(shifted->threads, round.room / largest /
                                                      (PIVOTED_ENTRY_BYTES + PIVOTING_ENTRY_BYTES));
        for (round.count = 0;
             next < batch->count && (state->slots[next].strips || round.count + 1 <= most); next++)
            if (!state->slots[next].strips)
                round.slots[round.count++] = next;
        if (round.count == 0) {
            *filled = next;
            return true;
        }
        if (!parallel_for(round.count, round.count, fronts_task, &round, error))
            return false;
        for (int k = 0; k < round.count; k++) {
            const double entries = (double)pivoted_entries(&state->slots[round.slots[k]]);
            round.room -= PIVOTED_ENTRY_BYTES * entries;
            largest = fmax(largest, entries);
        }
    }
    return true;
}

/* Pivoting off the diagonal can fill far beyond the prediction, which later plans must know. */
static void record_outcome(Shifted *shifted, int count) {
    const State *state = shifted->state;
    /* An unstable shift leaves its room in the pool unused. */
    const double idle = state->pool ? sizeof *state->pool : 0;
    shifted->entries = 0;
    shifted->is_singular = false;
    for (int k = 0; k < count; k++) {
        const Slot *slot = &state->slots[k];
        const int64_t pivoted = pivoted_entries(slot);
        shifted->is_singular |= !is_filled(slot);
        shifted->entries += slot->strips ? state->plan.strips.entries : pivoted;
        shifted->growth = fmax(shifted->growth, slot->growth);
        shifted->cost.bytes =
            fmax(shifted->cost.bytes, (PIVOTED_ENTRY_BYTES + idle) * (double)pivoted);
        shifted->cost.transient_bytes =
            fmax(shifted->cost.transient_bytes, PIVOTING_ENTRY_BYTES * (double)pivoted);
    }
}

static bool factor(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error) {
    State *state = shifted->state;
    empty_slots(state);
    Batch batch = {shifted, count, shifts};
    const bool may_share = shifted->shares_pivots && !state->is_sharing_futile && count > 0;
    const bool ok = (!may_share || factor_with_shared_pivots(&batch, error)) &&
                    (state->order->analysis.symbolic
                         ? parallel_for(count, shifted->threads, klu_task, &batch, error)
                         : factor_by_fronts(&batch, &shifted->filled, error));
    record_outcome(shifted, min_int(count, shifted->filled));
    return ok;
}

static bool solve(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error) {
    (void)error;
    const State *state = shifted->state;
    const Slot *factors = &state->slots[slot];
    const Kernel *kernel = shifted->pencil->kernel;
    if (factors->strips)
        kernel->strips->solve(&state->plan.strips, factors->strips, b, x);
    else
        kernel->solve(&factors->pattern, &factors->values, b, x);
    return true;
}

static double complex log_determinant(const Shifted *shifted, int slot) {
    const State *state = shifted->state;
    const Slot *factors = &state->slots[slot];
    if (factors->strips)
        return strip_factors_log_determinant(&state->plan, factors->strips);
    return is_filled(factors) ? lu_log_determinant(&factors->pattern, &factors->values) : -INFINITY;
}

static void free_state(Shifted *shifted) {
    State *state = shifted->state;
    if (!state)
        return;
    empty_slots(state);
    strip_plan_free(&state->plan);
    free(state);
}

const Backend klu_backend = {"klu",  true,  order,           free_order, start,
                             factor, solve, log_determinant, free_state};
