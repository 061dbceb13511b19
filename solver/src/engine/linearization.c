#include "engine/linearization.h"

/* A solve whose residual is this part of its right side cannot show that a set is complete. */
static const double USELESS_RESIDUAL = 1e-3;

/* The part of its usual offset that a shift near the centre has. */
static const double NEAR_OFFSET = 0.02;

/* The panels in use, the witness and its image. */
enum { PANELS = MOST_LIFTS + 3 };

/* The eigenvectors are lifted from the basis, and number up to this part of its columns. */
static const double LIFTED_PART = 0.4;

static bool is_complex(const Linearization *own) {
    return !own->realization.chart.is_real;
}

static double fixed_bytes(const Linearization *own) {
    const Sum *sum = own->assignment->sum;
    const double states = own->realization.states;
    return sum_factor_bytes(sum, is_complex(own)) +
           (is_complex(own) ? 16 : 8) * states * (states + sum->functions.count) +
           PANELS * (double)sizeof(double[NARROW]) * sum->n;
}

static bool fail_for_memory(const Linearization *own, double bytes, rfeast_error *error) {
    const double limit = own->assignment->sum->memory_limit;
    return FAIL(error, RFEAST_ERROR_MEMORY,
                "this needs at least %.0f MiB of memory for the factors and a basis, and the limit "
                "is %.0f MiB",
                ceil((limit - own->assignment->memory + bytes) / 0x1p20), limit / 0x1p20);
}

static bool prepare(Linearization *own, rfeast_error *error) {
    const Sum *sum = own->assignment->sum;
    const NarrowKernel *kernel = kernel_choose()->narrow;
    bool ok = scaled_sum_create(&own->scaled, sum, own->realization.typical, error) &&
              narrow_create(&own->x, kernel, sum->n, is_complex(own), error);
    for (int k = 0; k < MOST_LIFTS && ok; k++)
        ok = narrow_create(&own->lifted[k], kernel, sum->n, is_complex(own), error);
    return ok;
}

static bool solves_well(const Linearization *own, const double complex *weights) {
    Random random = random_start(own->assignment->seed, STREAM_START);
    Random again = random;
    narrow_random(own->x, 1, &random);
    sum_factors_solve(&own->factors, own->x);
    scaled_sum_multiply(&own->scaled, weights, own->x, own->lifted[0], own->lifted[1]);
    narrow_random(own->x, 1, &again);
    narrow_add(-1, own->x, 1, own->lifted[0]);
    return narrow_norm(own->lifted[0]) <= USELESS_RESIDUAL * narrow_norm(own->x);
}

static bool factor(Linearization *own, rfeast_error *error) {
    const Assignment *assignment = own->assignment;
    const double budget = assignment->memory - fixed_bytes(own) +
                          factors_predict_bytes(&assignment->sum->tree, is_complex(own), false);
    double complex *weights = allocate(own->scaled.count, sizeof *weights, error);
    const bool ok =
        weights &&
        sum_evaluate(assignment->sum, own->realization.chart.shift, 0, weights, NULL, error) &&
        scaled_sum_factor(&own->scaled, weights, is_complex(own) ? FACTOR_COMPLEX : FACTOR_REAL,
                          budget, assignment->request->progress, &own->factors, error);
    if (is_worth_releasing(own->factors.factors.bytes))
        release_freed();
    own->is_singular = !ok || own->factors.factors.is_singular || !solves_well(own, weights);
    own->statistics->factorizations++;
    own->statistics->factor_entries = own->factors.factors.entries;
    free(weights);
    return ok;
}

bool linearization_create(Linearization *own, const Assignment *assignment,
                          rfeast_statistics *statistics, rfeast_error *error) {
    const Sum *sum = assignment->sum;
    double mark = clock_seconds();
    bool ok = true;
    *own = (Linearization){.assignment = assignment, .statistics = statistics, .is_singular = true};
    for (int attempt = 0; attempt < MOST_SHIFTS && ok && own->is_singular; attempt++) {
        Chart chart = chart_of(&assignment->region, assignment->is_real, attempt);
        if (assignment->shifts_near_center && attempt == 0)
            chart.shift = chart.region.center + NEAR_OFFSET * (chart.shift - chart.region.center);
        realization_free(&own->realization);
        ok = realization_create(&own->realization, &sum->functions, sum->ratios, &chart, error);
        if (!ok || own->realization.unfit)
            break;
        ok = (fixed_bytes(own) < assignment->memory ||
              fail_for_memory(own, fixed_bytes(own), error)) &&
             realization_assemble(&own->realization, &sum->functions, error) &&
             (attempt > 0 || prepare(own, error));
        clock_lap(&mark, &statistics->seconds_prepare);
        ok = ok && factor(own, error);
        clock_lap(&mark, &statistics->seconds_factor);
    }
    return ok;
}

void linearization_free(Linearization *own) {
    compact_free(&own->compact);
    witness_free(&own->witness);
    narrow_free(&own->x);
    for (int k = 0; k < MOST_LIFTS; k++)
        narrow_free(&own->lifted[k]);
    sum_factors_free(&own->factors);
    scaled_sum_free(&own->scaled);
    realization_free(&own->realization);
}

/* The states of V grow by copying, so for a while they take about three times their room. */
static double basis_bytes(const Linearization *own, double columns) {
    const double n = own->x.rows;
    const double states = own->realization.n.rows;
    const double used = fmin(columns, states * n);
    return (is_complex(own) ? 16 : 8) *
           (n * (fmin(n, used) + LIFTED_PART * used) + 3 * states * fmin(n, used) * used);
}

static bool solve_and_extend(Linearization *own, int lanes, double *mark, rfeast_error *error) {
    sum_factors_solve(&own->factors, own->x);
    own->statistics->solves += lanes;
    clock_lap(mark, &own->statistics->seconds_filter);
    const bool ok = compact_extend(&own->compact, own->x, lanes, error);
    clock_lap(mark, &own->statistics->seconds_project);
    return ok;
}

bool linearization_begin(Linearization *own, int probes, int *columns, rfeast_error *error) {
    const Assignment *assignment = own->assignment;
    const double spare = assignment->memory - fixed_bytes(own);
    double mark = clock_seconds();
    while (basis_bytes(own, *columns) > spare && *columns > LEAST_BLOCK_STEPS * probes)
        *columns -= probes;
    compact_free(&own->compact);
    witness_free(&own->witness);
    bool ok = (basis_bytes(own, *columns) <= spare ||
               fail_for_memory(own, fixed_bytes(own) + basis_bytes(own, *columns), error)) &&
              witness_create(&own->witness, &own->scaled, is_complex(own), probes,
                             assignment->seed + (uint64_t)probes, error) &&
              compact_create(&own->compact, &own->realization, own->x, probes, *columns,
                             assignment->seed, error);
    for (int first = 0; first < probes && ok; first += own->witness.lanes) {
        const int lanes = min_int(own->witness.lanes, probes - first);
        ok = sketched_basis_lift(&own->compact.basis, 0, NULL, error) &&
             witness_draw(&own->witness, first, lanes, own->x, error) &&
             solve_and_extend(own, lanes, &mark, error);
    }
    return ok;
}

/* x = -sum_k A_k Q (the output for function k). `outputs` has MOST_LIFTS blocks of lanes. */
static bool form_right_side(Linearization *own, Block outputs, rfeast_error *error) {
    const Functions *functions = &own->assignment->sum->functions;
    const int lanes = outputs.columns / MOST_LIFTS;
    bool is_begun = false;
    for (int k = 0; k < functions->count;) {
        NarrowUpdate lifts[MOST_LIFTS];
        int terms[MOST_LIFTS];
        int count = 0;
        for (; k < functions->count && count < MOST_LIFTS; k++)
            if (functions->items[k].degree != 0) {
                lifts[count] = (NarrowUpdate){block_columns(outputs, count * lanes, lanes),
                                              own->lifted[count], false};
                compact_output(&own->compact, k, lifts[count].c);
                terms[count++] = k;
            }
        if (!sketched_basis_lift(&own->compact.basis, count, lifts, error))
            return false;
        for (int j = 0; j < count; j++, is_begun = true)
            narrow_multiply_onto(&own->scaled.matrices[terms[j]], own->lifted[j], is_begun, own->x);
    }
    if (!is_begun)
        narrow_zero(own->x);
    return true;
}

bool linearization_step(Linearization *own, rfeast_error *error) {
    const Compact *compact = &own->compact;
    Block outputs = {0};
    bool ok = progress_step(own->assignment->request->progress, RFEAST_PHASE_SOLVE, error);
    double mark = clock_seconds();
    for (const int end = compact->size + compact->width; ok && compact->size < end;) {
        const int lanes = min_int(own->witness.lanes, end - compact->size);
        ok = block_create(&outputs, compact->basis.size, MOST_LIFTS * lanes, is_complex(own),
                          error) &&
             form_right_side(own, outputs, error);
        clock_lap(&mark, &own->statistics->seconds_project);
        ok = ok && solve_and_extend(own, lanes, &mark, error);
    }
    block_free(&outputs);
    return ok;
}

bool linearization_propose(Linearization *own, ResolventProposal *proposal, rfeast_error *error) {
    const Compact *compact = &own->compact;
    const Block solutions = block_rows(compact->x, 0, compact->basis.size);
    *proposal = (ResolventProposal){.chart = &own->realization.chart,
                                    .poles = &own->realization.poles,
                                    .q = block_columns(compact->basis.q, 0, compact->basis.size),
                                    .w = block_columns(solutions, 0, compact->probes),
                                    .x = block_columns(solutions, compact->probes, compact->size),
                                    .h = linearization_h(own),
                                    .r = compact_start(compact)};
    return sketched_basis_lift(&own->compact.basis, 0, NULL, error);
}
