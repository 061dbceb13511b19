#include "verify/verify.h"

#include "subspace/definite.h"
#include "verify/errors.h"
#include "verify/standing.h"

/* A pair that fails may be spurious if its residual is above SUSPECT_SHORTFALL, or if the probes
 * show a condition below SUSPECT_CONDITION; a true condition is at least 1. */
static const double SUSPECT_SHORTFALL = 1e-6;
static const double SUSPECT_CONDITION = 0.1;

/* In the Frobenius norm of X^H B X - I. It is a few thousand roundings. */
static const double ORTHONORMAL = 1e-12;

/* Drops the pairs that are not wanted, and takes them out of the probes. */
static bool drop_outside(Verification *v, const Run *run, const Proposal *proposal,
                         rfeast_error *error) {
    Candidates *set = &v->wanted;
    bool *is_wanted = allocate(set->pairs.count, sizeof *is_wanted, error);
    for (int k = 0; is_wanted && k < set->pairs.count; k++) {
        const int partner = pairs_partner(&set->pairs, k);
        const Standing standing = standing_of(run, set, min_int(k, partner));
        is_wanted[k] = standing.is_wanted || standing_of(run, set, max_int(k, partner)).is_wanted;
        if (!is_wanted[k] && !standing.is_unresolved)
            neighbours_note(&v->neighbours, &run->region, set->pairs.values[k]);
    }
    const bool ok =
        is_wanted && (proposal->krylov || remainder_set_aside(&v->remainder, run, &proposal->probes,
                                                              set, is_wanted, error));
    if (ok)
        candidates_keep(set, is_wanted);
    free(is_wanted);
    return ok;
}

typedef bool (*PairTest)(const Standing *standing, const Assessment *assessment);

static bool is_unresolved(const Standing *standing, const Assessment *assessment) {
    (void)assessment;
    return standing->is_unresolved;
}

static bool is_suspect(const Standing *standing, const Assessment *assessment) {
    return assessment->may_be_pseudo ||
           (!standing->has_converged && !standing->is_at_floor &&
            (standing->shortfall > SUSPECT_SHORTFALL || assessment->condition < SUSPECT_CONDITION));
}

/* Moves the pairs that meet the test from `set` to `taken`. */
static bool separate(Candidates *set, const Run *run, PairTest test, Candidates *taken,
                     rfeast_error *error) {
    bool *flags = allocate(set->pairs.count, sizeof *flags, error);
    for (int k = 0; flags && k < set->pairs.count; k++) {
        const Standing standing = standing_of(run, set, k);
        flags[k] = test(&standing, &set->assessments[k]);
    }
    const bool ok = flags && candidates_select(taken, set, flags, error);
    for (int k = 0; ok && k < set->pairs.count; k++)
        flags[k] = !flags[k];
    if (ok)
        candidates_keep(set, flags);
    free(flags);
    return ok;
}

/* Suspect pairs are proved spurious if the set is complete without them. */
static bool drop_spurious(Verification *v, Run *run, const Proposal *proposal,
                          rfeast_error *error) {
    Candidates suspects = {0};
    Completeness without = {.bound = INFINITY};
    const bool ok =
        separate(&v->wanted, run, is_unresolved, &v->unresolved, error) &&
        separate(&v->wanted, run, is_suspect, &suspects, error) &&
        (suspects.pairs.count == 0 ||
         completeness_measure(&without, run, proposal, &v->remainder, &v->wanted, error)) &&
        (without.bound <= COMPLETENESS_LIMIT || candidates_append(&v->wanted, &suspects, error));
    candidates_free(&suspects);
    return ok;
}

static int count_above_floor(const Run *run, const Candidates *set) {
    int count = 0;
    for (int k = 0; k < set->pairs.count; k++) {
        const Standing standing = standing_of(run, set, k);
        count += !standing.has_converged && !standing.is_at_floor;
    }
    return count;
}

/* With an indefinite B, a complex eigenvalue has x^H B x = 0, which rounding may make positive. */
static bool may_be_definite(const Run *run, const Candidates *set) {
    bool are_real = run->pencil->asymmetry <= fmax(run->options.tolerance, ROUNDING_ASYMMETRY);
    for (int k = 0; k < set->pairs.count; k++)
        are_real &=
            fabs(cimag(set->pairs.values[k])) <=
            set->assessments[k].error +
                run->pencil->asymmetry * pencil_eigenvalue_scale(run->pencil, set->pairs.values[k]);
    return are_real;
}

/* For B-orthonormal vectors, the coefficients in u are X^H B u. In the inner product of A they
 * change sign with lambda. */
static bool find_definite_coefficients(Candidates *rotated, Run *run, const Candidates *set,
                                       WhichMatrix inner, rfeast_error *error) {
    const Block x = rotated->pairs.vectors;
    Block part = {0};
    Block image = {0};
    Block coefficients = {0};
    bool ok = block_create(&part, x.rows, PROBES, x.is_complex, error) &&
              block_create(&image, x.rows, PROBES, x.is_complex, error) &&
              block_create(&coefficients, x.columns, PROBES, x.is_complex, error);
    if (ok)
        block_zero(part);
    ok = ok && candidates_add_terms(set, NULL, 1, part, error) &&
         pencil_multiply(&run->workspace, MATRIX_B, part, image, error);
    if (ok)
        block_project(x, image, coefficients);
    for (int k = 0; k < x.columns && ok; k++)
        for (int p = 0; p < PROBES; p++)
            rotated->assessments[k].coefficients[p] =
                (inner == MATRIX_A ? copysign(1, creal(rotated->pairs.values[k])) : 1) *
                block_get(coefficients, k, p);
    block_free(&part);
    block_free(&image);
    block_free(&coefficients);
    return ok;
}

/* Tests X^H B X g = g for a few random g. Vectors that pass need no rotation, whose cost is
 * quadratic in their number. */
static bool check_orthonormal(Run *run, const Pairs *pairs, bool *answer, rfeast_error *error) {
    const Block x = pairs->vectors;
    Random random = random_start(run->options.seed, STREAM_SKETCH);
    Block small = {0};
    Block sums = {0};
    *answer = pairs->count > 0 && pairs->singles == pairs->count;
    for (int k = 0; k < pairs->count; k++)
        *answer &= cimag(pairs->values[k]) == 0;
    if (!*answer)
        return true;
    bool ok = block_create(&small, x.columns, 2 * PROBES, x.is_complex, error) &&
              block_create(&sums, x.rows, 2 * PROBES, x.is_complex, error);
    if (ok) {
        const Block g = block_columns(small, 0, PROBES);
        const Block images = block_columns(sums, PROBES, PROBES);
        block_random(g, &random);
        block_multiply(1, x, g, 0, block_columns(sums, 0, PROBES));
        ok = pencil_multiply(&run->workspace, MATRIX_B, block_columns(sums, 0, PROBES), images,
                             error);
        block_project(x, images, block_columns(small, PROBES, PROBES));
        block_add(-1, block_columns(small, PROBES, PROBES), g);
        *answer = block_norm(g) <= ORTHONORMAL * sqrt(PROBES);
    }
    block_free(&small);
    block_free(&sums);
    return ok;
}

/* Makes the wanted pairs B-orthonormal if B is definite on them, or else B-orthogonal if A is.
 * Where the pencil is Hermitian only to the tolerance, that must not spoil any residual. */
static bool make_definite(Verification *v, Run *run, rfeast_error *error) {
    Candidates rotated = {0};
    v->is_definite = false;
    if (!may_be_definite(run, &v->wanted))
        return true;
    if (pencil_is_hermitian(run->pencil) &&
        !check_orthonormal(run, &v->wanted.pairs, &v->is_definite, error))
        return false;
    if (v->is_definite) {
        errors_estimate_definite(&v->wanted);
        return true;
    }
    rotated.assessments = allocate(v->wanted.pairs.count, sizeof *rotated.assessments, error);
    WhichMatrix inner = MATRIX_B;
    bool ok = rotated.assessments && definite_rotate(&run->workspace, &v->wanted.pairs, inner,
                                                     &rotated.pairs, &v->is_definite, error);
    if (ok && !v->is_definite && run->problem->has_definite_a) {
        inner = MATRIX_A;
        ok = definite_rotate(&run->workspace, &v->wanted.pairs, inner, &rotated.pairs,
                             &v->is_definite, error);
    }
    v->has_negative = inner == MATRIX_A;
    if (ok && v->is_definite) {
        ok = find_definite_coefficients(&rotated, run, &v->wanted, inner, error) &&
             candidates_measure(&rotated, &run->workspace, error);
        errors_estimate_definite(&rotated);
        v->is_definite = pencil_is_hermitian(run->pencil) ||
                         count_above_floor(run, &rotated) <= count_above_floor(run, &v->wanted);
    }
    if (ok && v->is_definite)
        candidates_swap(&v->wanted, &rotated);
    candidates_free(&rotated);
    return ok;
}

static void tally_pairs(Verdict *verdict, const Run *run, const Candidates *set) {
    for (int k = 0; k < set->pairs.count; k++) {
        const Standing standing = standing_of(run, set, k);
        const double residual = set->assessments[k].residual.paper;
        const bool fails = !standing.has_converged && !standing.is_at_floor;
        verdict->state.inside++;
        verdict->state.res = fmax(verdict->state.res, residual);
        if (residual < FILTER_THRESHOLD) {
            verdict->state.filtered++;
            verdict->state.res_filtered = fmax(verdict->state.res_filtered, residual);
        }
        verdict->unconverged += !standing.has_converged;
        verdict->above_floor += fails;
        verdict->rescaled += fails && standing.suffers_scaling;
        verdict->unrefined += standing.wants_refining;
        verdict->imprecise += standing.is_imprecise;
        verdict->meets_rounding |= standing.is_imprecise;
        verdict->is_ill_conditioned |= standing.is_ill_conditioned;
        verdict->worst = fmax(verdict->worst, fails ? standing.shortfall : 0);
        if (!standing.has_converged || standing.wants_refining) {
            verdict->is_fully_refined &= standing.is_fully_refined;
            verdict->shortfall = fmax(verdict->shortfall, standing.shortfall);
        }
    }
}

/* Completeness comes last, so that it is that of the very vectors that are returned. */
static bool judge(Verification *v, Run *run, const Proposal *proposal, rfeast_error *error) {
    if (!make_definite(v, run, error) ||
        (v->is_definite && !drop_outside(v, run, proposal, error)) ||
        !completeness_measure(&v->completeness, run, proposal, &v->remainder, &v->wanted, error))
        return false;
    v->verdict =
        (Verdict){.state = {.subspace = proposal->subspace, .res = NAN, .res_filtered = NAN},
                  .is_fully_refined = v->completeness.bound <= COMPLETENESS_LIMIT,
                  .is_complete = v->completeness.bound <= COMPLETENESS_LIMIT};
    if (v->verdict.is_complete)
        candidates_free(&v->unresolved);
    const double rounding_leak = v->verdict.is_complete ? 0 : v->remainder.rounding_leak;
    v->verdict.meets_rounding = !(rounding_leak <= LEAK_LIMIT / CONDITION_SCATTER);
    v->verdict.is_ill_conditioned = !(rounding_leak <= LEAK_LIMIT * CONDITION_SCATTER);
    tally_pairs(&v->verdict, run, &v->wanted);
    tally_pairs(&v->verdict, run, &v->unresolved);
    return true;
}

static bool assess(Verification *v, Run *run, const Proposal *proposal, rfeast_error *error) {
    return candidates_measure(&v->wanted, &run->workspace, error) &&
           errors_estimate(&v->wanted, run, &proposal->probes, error) &&
           drop_outside(v, run, proposal, error);
}

static bool take_pairs(Candidates *set, Proposal *proposal, rfeast_error *error) {
    set->pairs = proposal->pairs;
    proposal->pairs = (Pairs){0};
    set->assessments = allocate(set->pairs.count, sizeof *set->assessments, error);
    for (int k = 0; set->assessments && k < set->pairs.count; k++)
        for (int p = 0; p < PROBES; p++)
            set->assessments[k].coefficients[p] = proposal->coefficients[(int64_t)k * PROBES + p];
    free(proposal->coefficients);
    proposal->coefficients = NULL;
    return set->assessments != NULL;
}

/* Any further passes count as filtering, and not as residuals. */
static double verifying_clock(const Run *run) {
    return clock_seconds() - run->statistics.seconds_filter - run->statistics.seconds_factor;
}

bool verify_proposal(Verification *v, Run *run, Proposal *proposal, rfeast_error *error) {
    const double started = verifying_clock(run);
    verification_free(v);
    v->solve_residual = proposal->probes.solve_residual;
    v->shortage = proposal->shortage;
    v->region = run->region;
    v->has_all_finite = proposal->has_all_finite;
    const bool ok =
        take_pairs(&v->wanted, proposal, error) &&
        progress_step(run->filter.progress, RFEAST_PHASE_VERIFY, error) &&
        (proposal->krylov || remainder_start(&v->remainder, &proposal->probes, error)) &&
        assess(v, run, proposal, error) && drop_spurious(v, run, proposal, error) &&
        judge(v, run, proposal, error);
    run->statistics.seconds_residuals += verifying_clock(run) - started;
    return ok;
}

bool verify_again(Verification *v, Run *run, const Proposal *proposal, rfeast_error *error) {
    const double started = verifying_clock(run);
    const bool ok = assess(v, run, proposal, error) && judge(v, run, proposal, error);
    run->statistics.seconds_residuals += verifying_clock(run) - started;
    return ok;
}

void verification_free(Verification *v) {
    candidates_free(&v->wanted);
    candidates_free(&v->unresolved);
    remainder_free(&v->remainder);
    *v = (Verification){0};
}

bool verdict_is_no_worse(const Verdict *a, const Verdict *b) {
    if (a->is_complete != b->is_complete)
        return a->is_complete;
    const int64_t a_faults = a->above_floor + a->imprecise - (a->is_complete ? 0 : a->state.inside);
    const int64_t b_faults = b->above_floor + b->imprecise - (b->is_complete ? 0 : b->state.inside);
    return a_faults != b_faults ? a_faults < b_faults : a->shortfall <= b->shortfall;
}
