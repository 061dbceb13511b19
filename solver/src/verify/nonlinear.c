#include "verify/nonlinear.h"

#include "verify/standing.h"

bool examination_create(Examination *examination, const ResolventProposal *proposal,
                        Witness *witness, const double *largest, double tolerance,
                        rfeast_error *error) {
    examination_free(examination);
    return resolvent_create(&examination->resolvent, proposal, witness, error) &&
           roots_create(&examination->roots, &examination->resolvent, largest, tolerance, error) &&
           resolvent_bound(&examination->roots, &examination->bound, error);
}

void examination_free(Examination *examination) {
    roots_free(&examination->roots);
    resolvent_free(&examination->resolvent);
}

static const Root *find_unfinished(const Roots *roots, bool is_stalled) {
    for (const Root *root = roots->items; root < roots->items + roots->count; root++)
        if (root->is_wanted && !root_is_done(roots, root, is_stalled))
            return root;
    return NULL;
}

static const Root *find_imprecise(const Roots *roots) {
    const double size = region_size(&roots->resolvent->proposal.chart->region);
    for (const Root *root = roots->items; root < roots->items + roots->count; root++)
        if (root->is_wanted && !(root->error <= COARSE_ERROR * size))
            return root;
    return NULL;
}

bool examination_passes(const Examination *examination, bool is_stalled) {
    return examination->bound.is_clear && examination->bound.has_all_copies &&
           !find_unfinished(&examination->roots, is_stalled) &&
           !find_imprecise(&examination->roots);
}

rfeast_iteration examination_summary(const Examination *examination) {
    const Roots *roots = &examination->roots;
    rfeast_iteration state = {
        .subspace = examination->resolvent.form.t.rows, .res = NAN, .res_filtered = NAN};
    for (int k = 0; k < roots->count; k++) {
        const Root *root = &roots->items[k];
        state.inside += root->is_wanted || examination->resolvent.is_dropped[k];
        state.filtered += root->is_wanted;
        if (root->is_wanted)
            state.res = state.res_filtered = fmax(state.res, root_shortfall(root));
    }
    return state;
}

/* A search that stalls however small its region is, and holds a pole, stalls on that. */
static const Pole *find_blamed_pole(const Examination *examination, bool is_stalled) {
    const Poles *poles = examination->resolvent.proposal.poles;
    if (examination->bound.pole || examination->bound.is_clear || !is_stalled)
        return examination->bound.pole;
    for (const Pole *pole = poles->items; pole < poles->items + poles->count; pole++)
        if (pole->order > 0)
            return pole;
    return NULL;
}

static void explain_failure(const Examination *examination, bool is_stalled, Status *status) {
    const ResolventBound *bound = &examination->bound;
    const Root *unfinished = find_unfinished(&examination->roots, is_stalled);
    const Root *imprecise = find_imprecise(&examination->roots);
    const Pole *pole = find_blamed_pole(examination, is_stalled);
    if (imprecise)
        status_set(status, STATUS_INCOMPLETE,
                   "the eigenvalue near %.10g%+.3gi is too ill-conditioned: its error may be %.1e",
                   creal(imprecise->value), cimag(imprecise->value), imprecise->error);
    else if (pole)
        status_set(status, STATUS_INCOMPLETE,
                   "an eigenvalue may lie too near the pole at %.10g%+.3gi to be told from it; "
                   "leave the pole out of the region",
                   creal(pole->center), cimag(pole->center));
    else if (!bound->is_clear)
        status_set(status, STATUS_INCOMPLETE,
                   "eigenvalues may be missing near %.10g%+.3gi, where %s", creal(bound->worst),
                   cimag(bound->worst),
                   is_stalled ? "T(z) is too nearly singular for rounding to show them; leave that "
                                "place out of the region"
                              : "the search has not converged");
    else if (unfinished)
        status_set(status, STATUS_NOT_CONVERGED,
                   "the pair at %.10g%+.3gi misses the tolerance, with a residual of %.1e",
                   creal(unfinished->value), cimag(unfinished->value), root_shortfall(unfinished));
    else
        status_set(status, STATUS_INCOMPLETE,
                   "the eigenvalue %.10g%+.3gi may have more than the %d copies that were found",
                   creal(bound->multiple), cimag(bound->multiple), bound->copies);
}

/* An interval keeps the pairs that are real to within their errors. */
static void describe_pairs(const Roots *roots, bool is_stalled, Piece *piece,
                           rfeast_pair *described, bool *keep) {
    const Region *region = &piece->region;
    for (const Root *root = roots->items; root < roots->items + roots->count; root++) {
        if (!root->is_wanted)
            continue;
        const double slack = root->error + region_rounding(region);
        uint32_t flags =
            region_distance(region, root->value) >= -slack ? RFEAST_PAIR_ON_BOUNDARY : 0;
        if (!root_is_done(roots, root, is_stalled))
            flags |= RFEAST_PAIR_NOT_CONVERGED;
        else if (!(root->backward <= roots->tolerance))
            flags |= RFEAST_PAIR_AT_FLOOR;
        described[root->column] =
            (rfeast_pair){.residual = root->backward, .error = root->error, .flags = flags};
        keep[root->column] = region_reaches(region, root->value, slack);
        if (!keep[root->column])
            neighbours_note(&piece->neighbours, region, root->value);
    }
}

bool examination_conclude(Examination *examination, const Region *region, bool is_stalled,
                          Piece *piece, rfeast_error *error) {
    Roots *roots = &examination->roots;
    piece_free(piece);
    piece->region = *region;
    piece->is_defective = roots->is_defective;
    if (examination_passes(examination, is_stalled))
        piece->status.code = STATUS_PASSED;
    else
        explain_failure(examination, is_stalled, &piece->status);
    rfeast_pair *described = allocate(roots->pairs.count, sizeof *described, error);
    bool *keep = allocate(roots->pairs.count, sizeof *keep, error);
    bool ok = described && keep;
    if (ok)
        describe_pairs(roots, is_stalled, piece, described, keep);
    ok = ok && piece_take_pairs(piece, &roots->pairs, described, keep, error);
    if (ok)
        piece_scale_rows(piece, examination->resolvent.witness->scaled->columns);
    free(described);
    free(keep);
    return ok;
}
