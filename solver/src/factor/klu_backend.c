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

/* Shifts run side by side, so each takes one thread. A singular one leaves its slot empty. The
 * budget stops only factors that would not fit even alone; record_outcome tells later plans of the
 * others. */
static bool factor_by_fronts(const Shifted *shifted, const Tree *tree, double complex shift,
                             Slot *slot, rfeast_error *error) {
    const FrontalMatrix matrix = {.terms = shifted->pencil->matrices,
                                  .weights = {-1, shift},
                                  .is_complex = true,
                                  .progress = shifted->ordering->settings.progress};
    Factors factors;
    const ParallelSettings former = parallel_enter(1, 1);
    const bool ok =
        factors_create(&factors, tree, &matrix, shifted->factor_budget, error) &&
        (factors.is_singular || lu_from_fronts(&factors, &slot->pattern, &slot->values, error));
    parallel_leave(former);
    factors_free(&factors);
    return ok;
}

static bool pivoted_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Batch *batch = context;
    State *state = batch->shifted->state;
    Slot *slot = &state->slots[index];
    bool is_singular = false;
    if (slot->strips)
        return true;
    if (!state->order->analysis.symbolic)
        return factor_by_fronts(batch->shifted, &state->order->tree, batch->shifts[index], slot,
                                error);
    return lu_factor_pivoted(&state->order->analysis, batch->shifted->matrix, batch->shifts[index],
                             &slot->pattern, &slot->values, &is_singular, error);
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
        const int64_t pivoted = slot->values.entries ? lu_entries(&slot->pattern) : 0;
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
                    parallel_for(count, shifted->threads, pivoted_task, &batch, error);
    record_outcome(shifted, count);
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
