#include "operator/filter.h"

/* The libraries' own buffers, for each thread. */
static const double THREAD_BYTES = 8e6;

/* A projected problem of order m, with its sketches and LAPACK's copies, in units of m^2 entries.
 */
static const double REDUCED_COPIES = 16;

/* Threshold pivoting leaves about this much growth itself, so it would do no better. */
static const double HARMLESS_GROWTH = 30;

static void share_nodes(Filter *filter) {
    const Team *team = filter->team;
    filter->first = filter->quadrature.count * team->group / team->groups;
    filter->last = filter->quadrature.count * (team->group + 1) / team->groups;
    filter->held_count = 0;
}

void filter_swap_rule(Filter *filter, Quadrature *rule) {
    const Quadrature former = filter->quadrature;
    filter->quadrature = *rule;
    *rule = former;
    share_nodes(filter);
}

bool filter_set_contour(Filter *filter, const Region *contour, rfeast_quadrature rule, int total,
                        rfeast_error *error) {
    if (!quadrature_create(&filter->quadrature, contour, rule, total,
                           filter_can_fold(filter, contour, rule, total), error))
        return false;
    share_nodes(filter);
    filter->statistics->nodes = total;
    return true;
}

static double bytes_needed(const Filter *filter, Demand demand, int slots) {
    const ShiftedCost *cost = &filter->planned_cost;
    const double n = filter->pencil->n;
    const int parts = demand.is_complex ? 2 : 1;
    const int threads = filter->workspace->threads;
    const double dense =
        8.0 * parts * (n * demand.columns + REDUCED_COPIES * pow(demand.reduced, 2));
    const double sweeping =
        sweep_threads(&filter->shifted) *
        fmax(
            (double)sweep_workspace(filter->pencil->n, parts, (Pass){.moments = demand.moments}),
            (double)sweep_workspace(filter->pencil->n, parts, (Pass){.moments = 1, .measured = 1}));
    const double measuring = threads * (double)panel_size(filter->pencil->n, 6);
    const double factors = cost->shared_bytes + slots * cost->bytes;
    if (demand.is_narrow && filter->shifted.backend == &frontal_backend)
        return threads * THREAD_BYTES + fmax(dense, cost->transient_bytes) + factors;
    return threads * THREAD_BYTES + dense + 8 * fmax(sweeping, measuring) + factors +
           min_int(threads, slots) * cost->transient_bytes;
}

bool filter_agree_on_memory(Filter *filter, rfeast_error *error) {
    ShiftedCost *cost = &filter->planned_cost;
    *cost = filter->shifted.cost;
    double least[] = {filter->memory_limit - filter->memory_held, -cost->bytes,
                      -cost->transient_bytes, -cost->times.factor, -cost->times.solve};
    if (!team_minimum(filter->team, least, sizeof least / sizeof *least, error))
        return false;
    filter->spare_bytes = least[0];
    cost->bytes = -least[1];
    cost->transient_bytes = -least[2];
    cost->times.factor = -least[3];
    cost->times.solve = -least[4];
    return true;
}

int filter_count_slots(const Filter *filter, Demand demand) {
    int slots = demand.is_narrow ? 1 : MOST_SLOTS;
    while (slots > 0 && bytes_needed(filter, demand, slots) > filter->spare_bytes)
        slots--;
    return slots;
}

bool filter_reserve(Filter *filter, Demand demand, rfeast_error *error) {
    if (!filter_agree_on_memory(filter, error))
        return false;
    const int slots = filter_count_slots(filter, demand);
    const double lacking = bytes_needed(filter, demand, 1) - filter->spare_bytes;
    if (slots == 0)
        return FAIL(error, RFEAST_ERROR_MEMORY,
                    "this needs at least %.0f MiB of memory, and the limit is %.0f MiB; raise the "
                    "limit, use fewer threads, or choose a region with fewer eigenvalues",
                    ceil((filter->memory_limit + lacking) / 0x1p20), filter->memory_limit / 0x1p20);
    allocate_frugally((demand.is_narrow && is_worth_releasing(bytes_needed(filter, demand, 1))) ||
                      3 * bytes_needed(filter, demand, filter->last - filter->first + 1) >
                          filter->spare_bytes);
    filter->slots = slots;
    filter->shifted.factor_budget = filter->planned_cost.bytes * slots + filter->spare_bytes -
                                    bytes_needed(filter, demand, slots);
    filter->demand = demand;
    return filter->held_count <= slots || filter_factor(filter, 0, NULL, error);
}

bool filter_factor(Filter *filter, int count, const double complex *shifts, rfeast_error *error) {
    rfeast_statistics *statistics = filter->statistics;
    if (count > 0 && !progress_step(filter->progress, RFEAST_PHASE_FACTOR, error))
        return false;
    double mark = clock_seconds();
    filter->held_count = 0;
    filter->shifted.filled = count;
    const bool ok = filter->shifted.backend->factor(&filter->shifted, count, shifts, error);
    if (ok && filter->shifted.filled < count)
        filter->slots = filter->shifted.filled;
    statistics->factorizations += filter->shifted.filled;
    if (filter->shifted.entries > statistics->factor_entries)
        statistics->factor_entries = filter->shifted.entries;
    clock_lap(&mark, &statistics->seconds_factor);
    return ok;
}

bool filter_insist_on_pivoting(Filter *filter, bool *has_changed, rfeast_error *error) {
    double is_harmless =
        !filter->shifted.shares_pivots || filter->shifted.growth <= HARMLESS_GROWTH;
    if (!team_minimum(filter->team, &is_harmless, 1, error))
        return false;
    *has_changed = is_harmless == 0;
    if (!*has_changed)
        return true;
    filter->shifted.shares_pivots = false;
    filter->shifted.cost.bytes *=
        1 + 4.0 / 16; /* each entry of 16 bytes gets an index of its own */
    return filter_factor(filter, 0, NULL, error) && filter_reserve(filter, filter->demand, error);
}

bool filter_hold_nodes(Filter *filter, int first, int count, rfeast_error *error) {
    if (filter->held_count == count && filter->held_first == first)
        return true;
    double complex shifts[MOST_SLOTS];
    for (int k = 0; k < count; k++)
        shifts[k] = filter->quadrature.nodes[first + k].point;
    if (!filter_factor(filter, count, shifts, error))
        return false;
    filter->held_first = first;
    filter->held_count = filter->shifted.filled;
    return true;
}

/* Takes this group's nodes in batches that fit, starting with the batch that is still held. It
 * breaks off if the factors prove so large that there are fewer slots. */
static bool sweep_batches(Filter *filter, Sweep *sweep, rfeast_error *error) {
    const int batches = (filter->last - filter->first + filter->slots - 1) / filter->slots;
    const int held = filter->held_count ? (filter->held_first - filter->first) / filter->slots : 0;
    for (int k = 0; k < batches; k++) {
        sweep->first_node = filter->first + (held + k) % batches * filter->slots;
        sweep->node_count = min_int(filter->slots, filter->last - sweep->first_node);
        sweep->adds = k > 0;
        if (!filter_hold_nodes(filter, sweep->first_node, sweep->node_count, error))
            return false;
        if (filter->held_count < sweep->node_count)
            return true;
        if (filter->shifted.is_singular) {
            block_zero(sweep->out);
            *sweep->out.data = NAN;
            filter->solve_residual = INFINITY;
            return true;
        }
        double mark = clock_seconds();
        if (!progress_step(filter->progress, RFEAST_PHASE_SOLVE, error) || !sweep_run(sweep, error))
            return false;
        for (int slot = 0; slot < sweep->node_count && sweep->pass.measured; slot++)
            filter->solve_residual =
                fmax(filter->solve_residual,
                     isnan(sweep->residuals[slot]) ? INFINITY : sweep->residuals[slot]);
        filter->statistics->solves += (int64_t)sweep->in.columns * sweep->node_count;
        clock_lap(&mark, &filter->statistics->seconds_filter);
    }
    if (batches == 0 || !filter->team->is_leader)
        block_zero(sweep->out);
    return true;
}

/* Only a group's leader has the solutions. */
static bool agree_on_residual(Filter *filter, rfeast_error *error) {
    double negated = filter->team->is_leader ? -filter->solve_residual : 0;
    const bool ok = team_minimum(filter->team, &negated, 1, error);
    filter->solve_residual = -negated;
    return ok;
}

bool filter_pass(Filter *filter, Pass pass, Block in, Block out, rfeast_error *error) {
    double residuals[MOST_SLOTS];
    const Pencil *pencil = filter->pencil;
    Sweep sweep = {.shifted = &filter->shifted,
                   .quadrature = &filter->quadrature,
                   .in = in,
                   .out = out,
                   .pass = pass,
                   .residuals = residuals};
    const int64_t workspace =
        sweep_threads(&filter->shifted) * sweep_workspace(pencil->n, block_parts(in), pass);
    if (in.columns == 0)
        return true;
    if (!scratch_reserve(&filter->workspace->scratch, workspace, error) ||
        !team_agree(filter->team, true, in.columns, error))
        return false;
    filter->solve_residual = 0;
    sweep.scratch = filter->workspace->scratch.data;
    for (int slots_before = 0; filter->slots != slots_before;) {
        slots_before = filter->slots;
        if (!sweep_batches(filter, &sweep, error))
            return false;
    }
    double mark = clock_seconds();
    /* The block is summed as one array, padding and all. */
    block_zero(block_rows(out, out.rows, out.stride - out.rows));
    const bool ok = team_sum(filter->team, out.data,
                             (int64_t)out.stride * out.columns * block_parts(out), error);
    clock_lap(&mark, &filter->statistics->seconds_filter);
    return ok && (!pass.measured || agree_on_residual(filter, error));
}

bool filter_repeat(Filter *filter, Block *block, int passes, rfeast_error *error) {
    Block other = {0};
    bool ok =
        passes == 0 || block_create(&other, block->rows, block->columns, block->is_complex, error);
    for (int pass = 0; pass < passes && ok; pass++) {
        ok = filter_apply(filter, *block, other, error);
        block_swap(block, &other);
    }
    block_free(&other);
    return ok;
}

void filter_free(Filter *filter) {
    shifted_free(&filter->shifted);
    quadrature_free(&filter->quadrature);
}
