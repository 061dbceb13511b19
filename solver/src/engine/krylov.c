/* The Krylov engine: block shift-invert Krylov-Schur on one factorization. */
#include "dense/qr.h"
#include "dense/schur.h"
#include "engine/cayley.h"
#include "engine/engine.h"
#include "engine/krylov_search.h"

typedef struct {
    KrylovSearch search;
    int rejections; /* proposals that the verifier found incomplete */
    Block cayley_probes;

} State;

/* The wanted Schur vectors are the first columns of V, and H begins with their T. */
static bool find_subspace(void *state, int count, const double complex *values, Block *basis,
                          rfeast_error *error) {
    const KrylovSearch *search = &((const State *)state)->search;
    const int order = search->ritz.wanted;
    const Block v = block_columns(search->arnoldi.v, 0, order);
    Block pencil = {0};
    Block coordinates = {0};
    double complex *thetas = allocate(count, sizeof *thetas, error);
    bool ok = thetas && block_create(&pencil, order, 2 * order, v.is_complex, error);
    if (ok) {
        block_copy(block_rows(block_columns(search->arnoldi.h, 0, order), 0, order), pencil);
        block_identity(block_columns(pencil, order, order));
        for (int k = 0; k < count; k++)
            thetas[k] = 1 / (search->ritz.evidence.shift - values[k]);
        ok = schur_subspace(block_columns(pencil, 0, order), block_columns(pencil, order, order),
                            count, thetas, &coordinates, error) &&
             (!coordinates.data || block_create(basis, v.rows, count, v.is_complex, error));
    }
    if (ok && coordinates.data)
        block_multiply(1, v, coordinates, 0, *basis);
    free(thetas);
    block_free(&pencil);
    block_free(&coordinates);
    return ok;
}

/* Sets the first columns of `rows` to the inverse of the pairs' vectors. */
static bool invert_vectors(const Pairs *pairs, bool is_identity, Block rows, rfeast_error *error) {
    block_zero(rows);
    block_identity(block_columns(rows, 0, pairs->count));
    return is_identity || pairs_invert(pairs, rows, error);
}

/* A pair's coefficient in a start vector z is y^H B z, for its left vector with y^H B x = 1. */
static bool find_coefficients(const KrylovRitz *ritz, Proposal *proposal, rfeast_error *error) {
    const KrylovEvidence *evidence = &ritz->evidence;
    const int count = ritz->wanted;
    Restart last = {0};
    double complex *thetas = allocate(count, sizeof *thetas, error);
    LeftVectors left = {.mu = thetas};
    proposal->coefficients =
        allocate((int64_t)count * PROBES, sizeof *proposal->coefficients, error);
    for (int k = 0; thetas && k < count; k++)
        thetas[k] = 1 / (evidence->shift - ritz->pairs.values[k]);
    const bool ok = thetas && proposal->coefficients &&
                    block_create(&left.rows, count, count + evidence->c.rows, true, error) &&
                    invert_vectors(&ritz->pairs, evidence->form.is_diagonal, left.rows, error) &&
                    restart_create(&last, evidence->restarts, evidence->stages, &evidence->form,
                                   evidence->c, count, error) &&
                    restarts_follow(evidence->restarts, evidence->stages, &last, &left, error);
    for (int k = 0; k < count * PROBES && ok; k++)
        proposal->coefficients[k] = block_get(left.rows, k / PROBES, k % PROBES);
    restart_free(&last);
    block_free(&left.rows);
    free(thetas);
    return ok;
}

/* S x / theta = x + V+ C s / theta is one step better than x = V s, for no solve. Unlike x, it has
 * no part in the null space of B. */
static bool lift_pairs(const KrylovSearch *search, Pairs *lifted, rfeast_error *error) {
    const Arnoldi *arnoldi = &search->arnoldi;
    const Pairs *pairs = &search->ritz.pairs;
    Pairs images = {0};
    Block scaled = {0};
    const bool ok =
        pairs_lift(lifted, block_columns(arnoldi->v, 0, pairs->count), pairs, error) &&
        pairs_lift(&images, block_columns(arnoldi_c(arnoldi), 0, pairs->count), pairs, error) &&
        block_create(&scaled, arnoldi->width, pairs->count, images.vectors.is_complex, error);
    for (int k = 0; k < pairs->count && ok; k++)
        for (int i = 0; i < scaled.rows; i++) {
            const double complex entry =
                (search->ritz.evidence.shift - pairs->values[k]) * pairs_entry(&images, i, k);
            block_set(scaled, i, k, pairs_partner(pairs, k) < k ? -cimag(entry) : entry);
        }
    if (ok)
        block_multiply(1, block_columns(arnoldi->v, arnoldi->size, arnoldi->width), scaled, 1,
                       lifted->vectors);
    pairs_free(&images);
    block_free(&scaled);
    return ok;
}

/* Most parts off the axis are empty. */
static bool propose_nothing(State *own, Proposal *proposal, bool *is_empty, rfeast_error *error) {
    Run *run = own->search.run;
    *proposal = (Proposal){.is_last = true, .find_subspace = find_subspace, .engine = own};
    const bool ok = cayley_probe(run, &proposal->probes, error);
    own->cayley_probes = proposal->probes.vectors;
    *is_empty = own->cayley_probes.data != NULL;
    if (!ok || !*is_empty || pairs_create(&proposal->pairs, run->pencil->n, 0, true, error))
        return ok;
    pairs_free(&proposal->pairs);
    return false;
}

static bool propose_ritz_pairs(State *own, Proposal *proposal, rfeast_error *error) {
    KrylovSearch *search = &own->search;
    KrylovEvidence *evidence = &search->ritz.evidence;
    Run *run = search->run;
    if (!krylov_search_run(search, error))
        return false;
    const double reach =
        cabs(evidence->shift - run->region.center) + region_outer_radius(&run->region);
    *proposal = (Proposal){.probes = {.scale = 1,
                                      .passes = 1,
                                      .least_filter = 1 / reach,
                                      .solve_residual = search->solve_residual},
                           .krylov = evidence,
                           .subspace = search->arnoldi.size,
                           .is_most_accurate = search->aim.tolerance == 0,
                           .is_last = search->is_exhausted || own->rejections > 1,
                           .has_all_finite = search->has_all_finite,
                           .shortage = search->is_out_of_memory ? search->shortage.message : NULL,
                           .find_subspace = find_subspace,
                           .engine = own};
    double mark = clock_seconds();
    bool ok = arnoldi_measure_error(&search->arnoldi, &evidence->form, search->ritz.wanted,
                                    &search->random, &evidence->error, error) &&
              find_coefficients(&search->ritz, proposal, error);
    clock_lap(&mark, &run->statistics.seconds_residuals);
    ok = ok && krylov_search_restart(search, search->arnoldi.lanes, true, error);
    mark = clock_seconds();
    ok = ok && lift_pairs(search, &proposal->pairs, error);
    if (!ok) {
        pairs_free(&proposal->pairs);
        free(proposal->coefficients);
    }
    clock_lap(&mark, &run->statistics.seconds_residuals);
    return ok;
}

static EngineOutcome propose(void *state, Task *task, Proposal *proposal, rfeast_error *error) {
    State *own = state;
    bool is_empty = false;
    const bool ok =
        own->search.run ||
        (krylov_search_start(&own->search, task, error) &&
         (!task->run->region.is_part || propose_nothing(own, proposal, &is_empty, error)));
    return task_outcome(task, ok && (is_empty || propose_ritz_pairs(own, proposal, error)));
}

/* The bound fails if pairs near the boundary are inexact, so refine those first. If it still fails,
 * a multiplicity may exceed the block size: add a fresh block. */
static bool improve(void *state, Shortcoming shortcoming, rfeast_error *error) {
    State *own = state;
    const bool was_fully_refined = own->search.aim.tolerance == 0;
    own->search.aim.tolerance = 0;
    if (!shortcoming.lacks_directions)
        return true;
    own->rejections += was_fully_refined ? 2 : 1;
    return !was_fully_refined || krylov_search_draw_again(&own->search, error);
}

static void free_state(void *state) {
    State *own = state;

    krylov_search_free(&own->search);
    block_free(&own->cayley_probes);
}

const Engine krylov_engine = {"krylov", PURPOSE_KRYLOV, sizeof(State),
                              propose,  improve,        free_state};
