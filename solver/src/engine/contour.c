/* The contour engine: subspace iteration with a quadrature of the spectral projector, as in
 * Polizzi's FEAST, started from moments as in the method of Sakurai and Sugiura. */
#include "engine/engine.h"
#include "engine/search.h"
#include "subspace/ritz.h"

/* A Ritz pair is spurious if its coefficient in the probes is below this times min |f|^k over the
 * region. A true one falls below that once in 10^12 times, and the verifier would then miss it. */
static const double SPURIOUS_COEFFICIENT = 1e-3;

typedef struct {
    Search search;
    Ritz ritz;
    bool wants_qz;
} State;

/* Creates V times `coordinates`. */
static bool lift(const Search *search, Block coordinates, Block *lifted, rfeast_error *error) {
    Block expanded = {0};
    const bool ok = basis_expand(&search->basis, coordinates, &expanded, error) &&
                    block_create(lifted, search->block.rows, coordinates.columns,
                                 coordinates.is_complex, error);
    if (ok)
        block_multiply(1, search->block, expanded, 0, *lifted);
    block_free(&expanded);
    return ok;
}

static bool find_subspace(void *state, int count, const double complex *values, Block *basis,
                          rfeast_error *error) {
    const State *own = state;
    Block coordinates = {0};
    const bool ok = ritz_find_subspace(&own->ritz, count, values, &coordinates, error) &&
                    (!coordinates.data || lift(&own->search, coordinates, basis, error));
    block_free(&coordinates);
    return ok;
}

/* The sketch of V is orthonormal, so the lifted vectors are shorter than 1 by its gain. */
static bool lift_genuine_pairs(const State *own, Proposal *proposal, rfeast_error *error) {
    const Ritz *ritz = &own->ritz;
    Block whole = {0};
    bool *is_genuine = allocate(ritz->pairs.count, sizeof *is_genuine, error);
    proposal->coefficients =
        allocate((int64_t)ritz->pairs.count * PROBES, sizeof *proposal->coefficients, error);
    bool ok = is_genuine && proposal->coefficients;
    for (int64_t k = 0, next = 0; k < ritz->pairs.count && ok; k++) {
        is_genuine[k] = isfinite(cabs(ritz->pairs.values[k])) &&
                        ritz_coefficient_size(ritz, (int)k) >
                            SPURIOUS_COEFFICIENT * own->search.least_coefficient;
        for (int p = 0; p < PROBES && is_genuine[k]; p++)
            proposal->coefficients[next++] =
                own->search.basis.sketch.gain * ritz->coefficients[k * PROBES + p];
    }
    ok = ok && pairs_select(&proposal->pairs, &ritz->pairs, is_genuine, error) &&
         lift(&own->search, proposal->pairs.vectors, &whole, error);
    block_swap(&proposal->pairs.vectors, &whole);
    block_free(&whole);
    free(is_genuine);
    return ok;
}

static bool extract(State *own, Proposal *proposal, rfeast_error *error) {
    Search *search = &own->search;
    Run *run = search->run;
    if (!progress_step(run->filter.progress, RFEAST_PHASE_EXTRACT, error) ||
        !ritz_extract(&own->ritz, &search->basis, &run->workspace, search->block, &run->region,
                      own->wants_qz, &run->statistics, error))
        return false;
    double mark = clock_seconds();
    *proposal = (Proposal){.probes = search->probes,
                           .subspace = search->basis.rank,
                           .is_most_accurate = own->ritz.used_qz,
                           .shortage = search->is_out_of_memory ? search->shortage.message : NULL,
                           .find_subspace = find_subspace,
                           .engine = own};
    proposal->probes.vectors = block_columns(search->block, 0, PROBES);
    const bool ok = lift_genuine_pairs(own, proposal, error);
    if (!ok) {
        pairs_free(&proposal->pairs);
        free(proposal->coefficients);
    }
    clock_lap(&mark, &run->statistics.seconds_residuals);
    return ok;
}

static EngineOutcome propose(void *state, Task *task, Proposal *proposal, rfeast_error *error) {
    State *own = state;
    return task_outcome(task, (own->search.run || search_build(&own->search, task, error)) &&
                                  extract(own, proposal, error));
}

static bool improve(void *state, Shortcoming shortcoming, rfeast_error *error) {
    State *own = state;
    /* The whole space lacks nothing, and can gain only from a better extraction. */
    const bool needs_only_qz =
        own->search.basis.rank == own->search.block.rows && !own->ritz.used_qz;
    own->wants_qz = shortcoming.needs_care || needs_only_qz;
    ritz_free(&own->ritz);
    return needs_only_qz || search_refine(&own->search, shortcoming.lacks_directions, error);
}

static void free_state(void *state) {
    State *own = state;

    search_free(&own->search);
    ritz_free(&own->ritz);
}

const Engine contour_engine = {"contour", PURPOSE_SOLVE, sizeof(State),
                               propose,   improve,       free_state};
