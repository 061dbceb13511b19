/* From a verification to a piece: its pairs, and its status with the reason and a remedy. */
#include "verify/copies.h"
#include "verify/standing.h"
#include "verify/verify.h"

/* A looser tolerance is worth offering only if the pairs would still have this many digits. */
static const double LOOSEST_USEFUL_TOLERANCE = 1e-6;

static void explain_rounding(Status *status) {
    status_set(status, STATUS_INCOMPLETE,
               "rounding can move eigenvalues across the boundary: near it they are so "
               "ill-conditioned that double precision cannot tell which lie inside; only a "
               "boundary that keeps well away from them can be decided");
}

static void explain_solves(Status *status, const Verification *v, const Run *run) {
    if (!pencil_has_callbacks(run->pencil))
        explain_rounding(status);
    else
        status_set(status, STATUS_INCOMPLETE,
                   "the solve callback is too inaccurate to show that no eigenvalue is missing: "
                   "it leaves a relative residual of %.0e, and must leave less than %.0e",
                   v->solve_residual / sqrt(run->pencil->n),
                   SOLVE_RESIDUAL_LIMIT / sqrt(run->pencil->n));
}

static void explain_residuals(Status *status, const Verification *v, const Run *run, int failing,
                              bool is_stalled) {
    const Verdict *verdict = &v->verdict;
    const double relative_residual = v->solve_residual / sqrt(run->pencil->n);
    status_set(status, STATUS_NOT_CONVERGED, "%d of %lld pairs miss the tolerance", failing,
               (long long)verdict->state.inside);
    if (run->options.tolerance == 0)
        status_add(status, "; give a tolerance above 0 to test for convergence");
    else if (!is_stalled)
        status_add(status, "; allow more iterations");
    else if (pencil_has_callbacks(run->pencil) && relative_residual > run->options.tolerance / 100)
        status_add(status,
                   ", and the solve callback leaves a relative residual of %.0e; make "
                   "it more accurate",
                   relative_residual);
    else if (verdict->is_complete && verdict->worst <= LOOSEST_USEFUL_TOLERANCE)
        status_add(status, ", and refining gains nothing more; they meet a tolerance of %.0e",
                   pow(10, ceil(log10(verdict->worst))));
    else
        status_add(status, ", and refining gains nothing more; a smaller region may be better "
                           "conditioned");
}

static void set_status(Status *status, const Verification *v, const Run *run, bool is_stalled) {
    const Verdict *verdict = &v->verdict;
    const int failing = is_stalled ? verdict->above_floor : verdict->unconverged;
    const bool is_short = v->shortage && (failing || !verdict->is_complete);
    if (!(v->solve_residual <= SOLVE_RESIDUAL_LIMIT))
        explain_solves(status, v, run);
    else if (verdict->is_ill_conditioned ||
             (verdict->meets_rounding && is_stalled && !failing && !is_short))
        explain_rounding(status);
    else if (is_short)
        status_set(status, STATUS_INCOMPLETE, "the subspace could not grow: %.400s", v->shortage);
    else if (failing)
        explain_residuals(status, v, run, failing, is_stalled);
    else if (verdict->meets_rounding || !verdict->is_complete)
        status_set(status, STATUS_INCOMPLETE,
                   "the pairs found do not explain all that the filter passes, so some may be "
                   "missing; %s",
                   is_stalled ? "the pencil is far from normal near the boundary, so move that"
                              : "allow more iterations");
    else
        status->code = STATUS_PASSED;
}

static rfeast_pair describe(const Run *run, const Candidates *set, int k, bool is_stalled) {
    const Standing standing = standing_of(run, set, k);
    const Assessment *own = &set->assessments[k];
    rfeast_pair pair = {.residual = own->residual.paper,
                        .error = own->error,
                        .flags = standing.is_on_boundary ? RFEAST_PAIR_ON_BOUNDARY : 0};
    if (standing.is_on_boundary)
        pair.error = fmax(pair.error, region_distance(&run->region, set->pairs.values[k]));
    if (!standing.has_converged && !(is_stalled && standing.is_at_floor))
        pair.flags |= RFEAST_PAIR_NOT_CONVERGED;
    else if (pair.residual > run->options.tolerance)
        pair.flags |= RFEAST_PAIR_AT_FLOOR;
    return pair;
}

bool verify_conclude(Verification *v, const Run *run, bool is_stalled, Piece *piece,
                     rfeast_error *error) {
    *piece = (Piece){.region = v->region,
                     .has_all_finite = v->has_all_finite,
                     .tie = v->completeness.tie,
                     .is_b_orthonormal =
                         v->is_definite && !v->has_negative && v->unresolved.pairs.count == 0,
                     .is_defective = v->completeness.is_defective,
                     .neighbours = v->neighbours};
    set_status(&piece->status, v, run, is_stalled);
    bool are_independent = true;
    if (piece->status.code == STATUS_PASSED && !piece->is_defective &&
        !pencil_is_hermitian(run->pencil) &&
        !copies_are_independent(run, &v->wanted, &are_independent, error))
        return false;
    piece->has_collapsed = !are_independent;
    if (piece->has_collapsed)
        status_set(&piece->status, STATUS_NOT_CONVERGED,
                   "the vectors of a multiple eigenvalue cannot be told apart, because the sizes "
                   "of the unknowns differ too much; give them units of like size");
    if (!candidates_append(&v->wanted, &v->unresolved, error))
        return false;
    rfeast_pair *described = allocate(v->wanted.pairs.count, sizeof *described, error);
    for (int k = 0; described && k < v->wanted.pairs.count; k++)
        described[k] = describe(run, &v->wanted, k, is_stalled);
    const bool ok = described && piece_take_pairs(piece, &v->wanted.pairs, described, NULL, error);
    free(described);
    return ok;
}
