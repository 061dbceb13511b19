#include "verify/answer.h"

#include "verify/cover.h"
#include "verify/extension.h"
#include "verify/report.h"
#include "verify/seams.h"
#include "verify/standing.h"

static bool is_unverified(const Result *result) {
    return result->status.code == STATUS_UNVERIFIED;
}

static void check_pieces(const Evidence *evidence, Result *result) {
    for (int k = 0; k < evidence->count && is_unverified(result); k++) {
        const Status *status = &evidence->pieces[k].status;
        if (status->code == STATUS_UNVERIFIED || status->code == STATUS_CONVERGED)
            status_set(&result->status, STATUS_INCOMPLETE, "some pairs were never verified");
        else if (status->code != STATUS_PASSED)
            result->status = *status;
    }
}

static void check_cover(const Goal *goal, const Selection *selection, Result *result) {
    const Listing *listing = &selection->listing;
    if (is_unverified(result) && listing->has_conflict)
        status_set(&result->status, STATUS_INCOMPLETE,
                   "near %.10g%+.3gi the eigenvalues are too ill-conditioned to be shared between "
                   "the parts of the region; solve it in one part",
                   creal(listing->conflict), cimag(listing->conflict));
    if (is_unverified(result) && selection->gap.exists)
        status_set(&result->status, STATUS_INCOMPLETE, "%s near %.10g%+.3gi%s",
                   goal->count > 0 ? "an eigenvalue that comes before the last one may be missing"
                                   : "the parts do not cover the region",
                   creal(selection->gap.where), cimag(selection->gap.where),
                   goal->count > 0 ? "; ask for another number, or give a region" : "");
}

static bool fail_as_short(const Goal *goal, const Selection *selection, rfeast_error *error) {
    if (isfinite(goal->start))
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "%lld eigenvalues were asked for, but the pencil has only %d above that bound; "
                    "ask for at most that many",
                    (long long)goal->count, selection->chosen);
    return FAIL(error, RFEAST_ERROR_ARGUMENT,
                "%lld eigenvalues were asked for, but the pencil has only %d that are finite to "
                "working accuracy; ask for at most that many",
                (long long)goal->count, selection->chosen);
}

/* The most by which neighbouring entries within [low, high] count more than is listed between them.
 */
static int count_unlisted(const Census *census, const Listing *listing, double low, double high) {
    int most = 0;
    for (int k = 0; k + 1 < census->count; k++) {
        const CensusEntry *entry = &census->entries[k];
        int count = entry->at >= low && entry[1].at <= high ? entry[1].below - entry->below : 0;
        for (int j = 0; j < listing->core_count && count > 0; j++) {
            const rfeast_pair *pair = &listing->items[j].pair;
            /* The skew part moves an eigenvalue from that of the Hermitian part. */
            const double skew =
                census_is_of_pencil(census) ? 0 : PRINTED_ASYMMETRY * fabs(pair->value.re);
            const double slack = fmax(pair->error, 0) + skew;
            count -= pair->value.re + slack >= entry->at && pair->value.re - slack <= entry[1].at;
        }
        most = max_int(most, count);
    }
    return most;
}

/* The skew part of a nearly Hermitian pencil can turn real eigenvalues into complex ones, which no
 * interval sees. The Hermitian part then has more eigenvalues than were found, so it is counted a
 * little inside each end. */
static bool check_stretch(Census *census, const Listing *listing, double ends[2], Result *result,
                          rfeast_error *error) {
    const bool is_of_pencil = census_is_of_pencil(census);
    int below = 0;
    for (int k = 0; k < 2 && !is_of_pencil; k++) {
        double x = ends[k];
        x += isfinite(x) ? (k ? -1 : 1) * PRINTED_ASYMMETRY * fabs(x) : 0;
        if (!census_count_near(census, &x, k ? -1 : 1, &below, error))
            return false;
    }
    const int unlisted = count_unlisted(census, listing, ends[0], ends[1]);
    if (unlisted > 0 && is_of_pencil)
        status_set(&result->status, STATUS_INCOMPLETE,
                   "the inertia counts %d more eigenvalues than were found; try another seed",
                   unlisted);
    return unlisted <= 0 || is_of_pencil ||
           FAIL(error, RFEAST_ERROR_ARGUMENT,
                "the pencil is not Hermitian: its skew part is small, but moves some of the wanted "
                "eigenvalues off the real line; " ASK_BY_REAL_PART);
}

static bool check_counts(Evidence *evidence, const Goal *goal, const Selection *selection,
                         Result *result, rfeast_error *error) {
    Census *census = &evidence->census;
    double ends[2];
    if (goal->count == 0)
        return !census->applies || !cover_is_on_line(evidence, &goal->region, ends) ||
               ends[0] > ends[1] || check_stretch(census, &selection->listing, ends, result, error);
    for (int k = 0; k < goal_halves(goal) && selection_is_on_line(evidence, goal); k++) {
        const Goal half = goal_half(goal, k);
        Branch branches[MOST_BRANCHES];
        for (int j = branches_of(&half, branches) - 1; j >= 0; j--) {
            const Branch needed = branch_up_to(&half, branches[j], selection->levels[k]);
            ends[0] = fmin(needed.from, needed.to);
            ends[1] = fmax(needed.from, needed.to);
            if (ends[0] < ends[1] &&
                !check_stretch(census, &selection->listing, ends, result, error))
                return false;
        }
    }
    return true;
}

/* A pair outside the region is excused only by an error that reaches the boundary, and that is
 * small. The marks become those of the goal, and not of a cut between parts. */
static void check_pairs(const Goal *goal, double tolerance, double typical, Result *result) {
    for (ResultItem *item = result->items; item < result->items + result->count; item++) {
        rfeast_pair *pair = &item->pair;
        const double complex value = complex_from_api(pair->value);
        const double slack = fmax(pair->error, 0) + region_rounding(&goal->region);
        const double distance = goal->count > 0 ? -INFINITY : region_distance(&goal->region, value);
        pair->flags &= ~(uint32_t)RFEAST_PAIR_ON_BOUNDARY;
        if (distance >= -slack && !isnan(pair->error))
            pair->flags |= RFEAST_PAIR_ON_BOUNDARY;
        if (pair->residual <= tolerance)
            pair->flags &= ~(uint32_t)RFEAST_PAIR_AT_FLOOR;
        const bool is_excused = pair->flags & RFEAST_PAIR_AT_FLOOR;
        if (is_unverified(result) && (pair->flags & RFEAST_PAIR_NOT_CONVERGED ||
                                      !(pair->residual <= tolerance || is_excused)))
            status_set(&result->status, STATUS_NOT_CONVERGED,
                       "the pair at %.10g%+.3gi misses the tolerance", creal(value), cimag(value));
        if (is_unverified(result) &&
            distance > fmin(slack, LARGEST_EXCUSE * (cabs(value) + typical) +
                                       region_rounding(&goal->region)))
            status_set(&result->status, STATUS_INCOMPLETE,
                       "the eigenvalue %.10g%+.3gi lies outside the region, and its error is too "
                       "large to tell whether it should; move the boundary away from it",
                       creal(value), cimag(value));
    }
}

static bool are_b_orthonormal(const Run *run, const Evidence *evidence, const Result *result) {
    bool fields[2] = {false, false};
    bool answer = run->options.method == RFEAST_METHOD_AUTO &&
                  run->pencil->asymmetry <= fmax(run->options.tolerance, ROUNDING_ASYMMETRY);
    for (const ResultItem *item = result->items; item < result->items + result->count; item++)
        if (item->part != PART_TRIANGULAR) {
            const Piece *piece = &evidence->pieces[item->part];
            answer &= piece->is_b_orthonormal && !item->is_conjugate;
            fields[result->parts[item->part].vectors.is_complex] = true;
        }
    return answer && !(fields[0] && fields[1]);
}

/* The last part is left for the triangular part's vectors. Without scales, the pieces have the
 * caller's units. */
static bool take_pairs(int n, const double *scales, Evidence *evidence, const Selection *selection,
                       Result *result, rfeast_error *error) {
    result->rows = n;
    result->items = allocate(selection->chosen, sizeof *result->items, error);
    result->parts = allocate(evidence->count + 1, sizeof *result->parts, error);
    result->column_scale = allocate(result->rows, sizeof *result->column_scale, error);
    if (!result->items || !result->parts || !result->column_scale)
        return false;
    for (int i = 0; i < result->rows; i++)
        result->column_scale[i] = scales ? scales[i] : 1;
    for (int k = 0; k < selection->listing.count; k++)
        if (selection->is_chosen[k])
            result->items[result->count++] = selection->listing.items[k];
    result_sort(result);
    for (Piece *piece = evidence->pieces; piece < evidence->pieces + evidence->count; piece++) {
        result->parts[result->part_count++] = piece->pairs;
        piece->pairs = (Pairs){0};
    }
    return true;
}

static bool check_claim(Run *run, Evidence *evidence, const Selection *selection, Result *result,
                        rfeast_error *error) {
    const Goal *goal = &run->goal;
    check_pieces(evidence, result);
    check_cover(goal, selection, result);
    if (is_unverified(result) && !check_counts(evidence, goal, selection, result, error))
        return false;
    if (is_unverified(result) && selection->is_short)
        return fail_as_short(goal, selection, error);
    if (!take_pairs(run->pencil->n, run->pencil->column_scale, evidence, selection, result, error))
        return false;
    result->is_b_orthonormal = are_b_orthonormal(run, evidence, result);
    if (!seams_close(run, result, error) ||
        !extension_apply(run, evidence->triangular, result, error))
        return false;
    check_pairs(goal, run->options.tolerance, run->problem->ratios.typical, result);
    return true;
}

static bool close_case(bool ok, Selection *selection, Result *result) {
    selection_free(selection);
    if (ok && is_unverified(result))
        result->status = (Status){.code = STATUS_CONVERGED};
    return ok;
}

bool verify_answer(Run *run, Evidence *evidence, Result *result, rfeast_error *error) {
    Selection selection;
    const bool ok = selection_create(&selection, evidence, &run->goal, error) &&
                    check_claim(run, evidence, &selection, result, error) &&
                    report_result(run, evidence, &selection, is_unverified(result), result, error);
    return close_case(ok, &selection, result);
}

/* A piece of a nonlinear problem does not know which of its sides are the goal's. */
static void check_boundary(double typical, Result *result) {
    for (const ResultItem *item = result->items; item < result->items + result->count; item++) {
        const double complex value = complex_from_api(item->pair.value);
        if (is_unverified(result) && item->pair.flags & RFEAST_PAIR_ON_BOUNDARY &&
            item->pair.error > LARGEST_EXCUSE * (cabs(value) + typical))
            status_set(&result->status, STATUS_INCOMPLETE,
                       "the eigenvalue %.10g%+.3gi is too ill-conditioned to tell on which side of "
                       "the boundary it lies; move the boundary away from it",
                       creal(value), cimag(value));
    }
}

bool verify_nonlinear_answer(const Request *request, const Region *searched, Evidence *evidence,
                             Result *result, rfeast_error *error) {
    const Goal *goal = request->goal;
    Selection selection;
    double typical = INFINITY;
    for (int k = 0; k < evidence->count; k++)
        typical = fmin(typical, region_size(&evidence->pieces[k].region));
    const bool ok = selection_create(&selection, evidence, goal, error) &&
                    take_pairs(request->a->n, NULL, evidence, &selection, result, error);
    if (ok) {
        check_pieces(evidence, result);
        check_cover(goal, &selection, result);
        check_pairs(goal, request->options.tolerance, typical, result);
        check_boundary(typical, result);
        report_nonlinear(goal, searched, evidence, &selection, is_unverified(result), result);
    }
    return close_case(ok, &selection, result);
}
