#include "verify/selection.h"

#include "verify/completeness.h"
#include "verify/cover.h"

static double complex value_of(const Selection *selection, int index) {
    return complex_from_api(selection->listing.items[index].pair.value);
}

static RankRange range_of(const Selection *selection, const Goal *half, int index) {
    return goal_rank_range(half, value_of(selection, index),
                           selection->listing.items[index].pair.error);
}

static void choose(Selection *selection, int index) {
    selection->is_chosen[index] = true;
    selection->chosen++;
}

/* An exact goal needs nothing that is better than its last eigenvalue by more than a tie. */
static double settle_exactly(Selection *selection, const Evidence *evidence, const Goal *half,
                             const Ranked *last, const Ranked *end) {
    const double complex value = value_of(selection, last->index);
    const double error = selection->listing.items[last->index].pair.error;
    for (const Ranked *next = last + 1; next < end; next++)
        selection->copies_left += cabs(value_of(selection, next->index) - value) <=
                                  error + selection->listing.items[next->index].pair.error;
    return goal_rank_range(half, value, tie_radius(evidence->problem, value, error)).least;
}

/* Any other takes all that could come before a chosen one, and what ranks before those, so that the
 * answer fills a region. Ties with those ties do not follow, or a dense spectrum would be taken
 * whole. */
static double take_ties(Selection *selection, const Goal *half, const Ranked *first,
                        const Ranked *last, const Ranked *end) {
    double level = -INFINITY;
    for (const Ranked *own = first; own <= last; own++)
        level = fmax(level, range_of(selection, half, own->index).most);
    const Ranked *last_tie = end - 1;
    while (last_tie > last && range_of(selection, half, last_tie->index).least > level)
        last_tie--;
    for (const Ranked *next = last + 1; next < end; next++)
        if (next <= last_tie)
            choose(selection, next->index);
        else
            selection->next_rank =
                fmin(selection->next_rank, range_of(selection, half, next->index).least);
    return fmax(level, last_tie->rank);
}

/* `order` has room for all that is listed. Returns the level. */
static double choose_half(Selection *selection, const Evidence *evidence, const Goal *half,
                          Ranked *order) {
    int count = 0;
    for (int k = 0; k < selection->listing.count; k++) {
        order[count] = (Ranked){goal_rank(half, value_of(selection, k)), k};
        count += !selection->is_chosen[k] && order[count].rank < INFINITY;
    }
    sort_ranked(count, order);
    for (int k = 0; k < count && k < half->count; k++)
        choose(selection, order[k].index);
    selection->is_short |= count < half->count;
    if (count < half->count)
        return INFINITY;
    const Ranked *last = order + half->count - 1;
    return half->is_exact ? settle_exactly(selection, evidence, half, last, order + count)
                          : take_ties(selection, half, order, last, order + count);
}

bool selection_is_on_line(const Evidence *evidence, const Goal *goal) {
    return branches_exist(goal) && evidence->census.applies &&
           (census_is_of_pencil(&evidence->census) || !goal_is_nearest(goal));
}

/* A piece that has all the finite eigenvalues shows that there are too few. It lets an answer stand
 * only if that keeps well within what rounding can tell from infinity. */
static bool has_whole_spectrum(const Selection *selection, const Evidence *evidence,
                               const Goal *half, double level) {
    if (!evidence->problem)
        return false;
    const bool is_near =
        goal_level_radius(half, level) <= INFINITE_RATIO * evidence->problem->ratios.largest;
    bool has_all = selection->listing.core_count >= evidence->problem->most_finite;
    for (int k = 0; k < evidence->count; k++)
        has_all |= evidence->pieces[k].has_all_finite && (is_near || level == INFINITY);
    return has_all;
}

/* Of the branches' gaps, this takes the one that begins with the best rank. */
static void find_gap_on_line(const Selection *selection, const Evidence *evidence, const Goal *half,
                             double level, Gap *gap) {
    Branch branches[MOST_BRANCHES];
    const int count = branches_of(half, branches);
    double best = INFINITY;
    /* Of two ends that rank alike, the one with the farther diagonal entry is likelier to win. */
    const double *diagonal = evidence->problem->ratios.diagonal;
    const bool prefers_top = diagonal[1] > -diagonal[0];
    for (int turn = 0; turn < count; turn++) {
        const int k = prefers_top ? count - 1 - turn : turn;
        Branch open = branch_up_to(half, branches[k], level);
        const double direction = branch_direction(branches[k]);
        open.from = cover_line_until(evidence, open.from, direction);
        if (!(direction * open.from < direction * open.to) ||
            !(branch_best_rank(half, open) < best))
            continue;
        best = branch_best_rank(half, open);
        *gap = (Gap){true, open.from, true, open, half->count};
    }
    for (int k = 0; k < selection->listing.count && gap->exists; k++)
        gap->missing -= gap->missing > 1 && goal_rank(half, value_of(selection, k)) < best;
}

/* A mirrored goal has a real pencil, for which the mirror image of the disk is covered alike. */
bool selection_find_gap(const Selection *selection, const Evidence *evidence, const Goal *half,
                        double level, Gap *gap, rfeast_error *error) {
    const double radius = goal_level_radius(half, level);
    const bool is_half_plane = goal_is_half_plane(half) && isfinite(level);
    const Region set = is_half_plane ? goal_half_plane(half, level, WHOLE_PLANE)
                                     : region_ellipse(half->sigma, radius, radius);
    bool is_covered = has_whole_spectrum(selection, evidence, half, level);
    *gap = (Gap){.where = half->sigma};
    for (const Piece *piece = evidence->pieces; piece < evidence->pieces + evidence->count; piece++)
        is_covered |= piece->status.code == STATUS_PASSED &&
                      goal_ranks_alike(&piece->ranking, half) &&
                      level <= piece->levels[half->sign > 0];
    if (!is_covered && selection_is_on_line(evidence, half)) {
        find_gap_on_line(selection, evidence, half, level, gap);
        return true;
    }
    bool has_mirrors = true;
    for (int k = 0; k < evidence->count && goal_is_mirrored(half); k++)
        has_mirrors &= evidence_has_view(evidence, 2 * k + 1);
    is_covered |= radius <= 0;
    if (!is_covered && has_mirrors && (isfinite(radius) || is_half_plane) &&
        !cover_region(evidence, &set, &is_covered, &gap->where, error))
        return false;
    gap->exists = !is_covered;
    return true;
}

/* Copies may be missing only where they would not change the answer. */
static void check_ties(const Evidence *evidence, const Goal *half, double level, Gap *gap) {
    for (int k = 0; k < evidence->count && !gap->exists; k++) {
        const OpenTie *tie = &evidence->pieces[k].tie;
        if (tie->exists &&
            !(half->is_exact && goal_rank_range(half, tie->value, tie->radius).most >= level))
            *gap = (Gap){.exists = true, .where = tie->value};
    }
}

static bool select_by_number(Selection *selection, const Evidence *evidence, const Goal *goal,
                             rfeast_error *error) {
    Ranked *order = allocate(selection->listing.count, sizeof *order, error);
    bool ok = order != NULL;
    for (int k = 0; k < goal_halves(goal) && ok; k++) {
        const Goal half = goal_half(goal, k);
        const double level = selection->levels[k] =
            half.count > 0 ? choose_half(selection, evidence, &half, order) : -INFINITY;
        ok = selection->gap.exists || half.count == 0 ||
             selection_find_gap(selection, evidence, &half, level, &selection->gap, error);
        check_ties(evidence, &half, level, &selection->gap);
    }
    free(order);
    return ok;
}

bool selection_create(Selection *selection, const Evidence *evidence, const Goal *goal,
                      rfeast_error *error) {
    *selection = (Selection){.next_rank = INFINITY};
    if (!merge_evidence(&selection->listing, evidence, goal, error))
        return false;
    selection->is_chosen = allocate(selection->listing.count, sizeof(bool), error);
    if (!selection->is_chosen)
        return false;
    if (goal->count > 0)
        return select_by_number(selection, evidence, goal, error);
    for (int k = 0; k < selection->listing.count; k++)
        choose(selection, k);
    bool is_covered = false;
    const bool ok =
        cover_region(evidence, &goal->region, &is_covered, &selection->gap.where, error);
    selection->gap.exists = !is_covered;
    check_ties(evidence, goal, INFINITY, &selection->gap);
    return ok;
}

void selection_free(Selection *selection) {
    free(selection->listing.items);
    free(selection->is_chosen);
    *selection = (Selection){0};
}
