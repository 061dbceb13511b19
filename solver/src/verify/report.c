#include "verify/report.h"

#include "verify/standing.h"

/* Where nothing lies beyond the last eigenvalue, the region ends this part of its width later. */
static const double SPARE_WIDTH = 0.01;

/* With any other B, a half-plane is counted out to this multiple of the largest row ratio. */
static const double GENERAL_REACH = 100;

static double spare_width(const Problem *problem, const Result *result) {
    double spare = problem_least_offset(problem);
    for (int k = 0; k < result->count; k++) {
        const rfeast_pair *pair = &result->items[k].pair;
        spare = fmax(spare, fmax(CLEARANCE * pair->error,
                                 SPARE_WIDTH * (fabs(pair->value.re) + pair->value.re -
                                                result->items[0].pair.value.re)));
    }
    return spare;
}

/* An infinite end moves in to just beyond the pairs. */
static Region finite_interval(const Problem *problem, const Result *result, double low,
                              double high) {
    const double spare = spare_width(problem, result);
    const double any = isfinite(low) ? low : isfinite(high) ? high : 0;
    const double first = result->count ? result->items[0].pair.value.re : any;
    const double last = result->count ? result->items[result->count - 1].pair.value.re : any;
    return region_box(SHAPE_INTERVAL, isfinite(low) ? low : fmin(first, high) - spare,
                      isfinite(high) ? high : fmax(last, low) + spare);
}

/* A level halfway to the next eigenvalue, or as far that way as the evidence is complete. */
static bool find_outer_level(const Run *run, const Evidence *evidence, const Selection *selection,
                             const Result *result, double *level, rfeast_error *error) {
    const double least = selection->levels[0];
    double step = isfinite(selection->next_rank) ? fmax(selection->next_rank - least, 0)
                                                 : 2 * spare_width(run->problem, result);
    Gap gap = {.exists = true};
    while (gap.exists && isfinite(step) && least + step > least) {
        step /= 2;
        if (!selection_find_gap(selection, evidence, &run->goal, least + step, &gap, error))
            return false;
    }
    *level = gap.exists ? least : least + step;
    return true;
}

Goal report_settle_outside(const Goal *goal, double radius) {
    Goal settled = *goal;
    settled.is_settled = true;
    settled.level = -radius;
    settled.region = region_ellipse(0, radius, radius);
    return settled;
}

/* By Gershgorin's theorem, a diagonal B keeps the spectrum within the largest row ratio. */
static Goal settle_half_plane(const Run *run, const Result *result, double level) {
    const double spare = spare_width(run->problem, result);
    Goal settled = run->goal;
    double outermost = isfinite(level) ? level : 0;
    double height = spare;
    double reach = run->problem->ratios.largest;
    settled.level = outermost;
    for (int k = 0; k < result->count; k++) {
        const double complex value = complex_from_api(result->items[k].pair.value);
        outermost = fmin(outermost, goal_rank(&settled, value));
        height = fmax(height, (1 + SPARE_WIDTH) * fabs(cimag(value)) + spare);
        reach = fmax(reach, cabs(value));
    }
    const double sides[] = {settled.sign * settled.level, settled.sign * (outermost - spare)};
    settled.is_settled = true;
    settled.reach = reach * (pencil_has_full_diagonal_b(run->pencil) ? 2 : GENERAL_REACH);
    settled.region = region_box(SHAPE_RECTANGLE, complex_of(fmin(sides[0], sides[1]), -height),
                                complex_of(fmax(sides[0], sides[1]), height));
    return settled;
}

static bool find_region(const Run *run, const Evidence *evidence, const Selection *selection,
                        bool is_complete, Result *result, rfeast_error *error) {
    const Goal *goal = &run->goal;
    double level = selection->levels[0];
    result->goal = *goal;
    if (goal->count == 0 && region_is_unbounded(&goal->region))
        result->goal.region = finite_interval(run->problem, result, creal(goal->region.low),
                                              creal(goal->region.high));
    if (goal->count == 0 || goal->is_exact)
        return true;
    if (is_complete && !find_outer_level(run, evidence, selection, result, &level, error))
        return false;
    if (goal_is_nearest(goal)) {
        double radius = isfinite(level) ? level : problem_least_offset(run->problem);
        for (int k = 0; k < result->count; k++)
            radius = fmax(radius, goal_rank(goal, complex_from_api(result->items[k].pair.value)));
        result->goal = goal_of_region(region_ellipse(goal->sigma, radius, radius));
    } else if (goal_is_largest(goal)) {
        result->goal = report_settle_outside(goal, isfinite(level) ? fmax(-level, 0) : 0);
    } else if (!goal_is_walk(goal)) {
        result->goal = settle_half_plane(run, result, level);
    } else {
        const double end = goal->sign * level;
        result->goal = goal_of_region(
            finite_interval(run->problem, result, fmin(goal->start, end), fmax(goal->start, end)));
    }
    /* Errors as large as the gaps leave no room for the region to clear its last pairs. */
    for (ResultItem *item = result->items; item < result->items + result->count && is_complete;
         item++)
        if (goal_rank_range(goal, complex_from_api(item->pair.value), item->pair.error).most >
            level)
            item->pair.flags |= RFEAST_PAIR_ON_BOUNDARY;
    return true;
}

static void note_imaginary_parts(Result *result) {
    int count = 0;
    double largest = 0;
    for (const ResultItem *item = result->items; item < result->items + result->count; item++)
        if (fabs(item->pair.value.im) > item->pair.error) {
            count++;
            largest = fmax(largest, fabs(item->pair.value.im));
        }
    if (count > 0)
        result_add_note(result,
                        "%d eigenvalues count as real, with imaginary parts of up to %.0e, "
                        "which the last digits of the entries can cause",
                        count, largest);
}

/* Pieces overlap, so their counts of neighbours cannot be added. */
static void note_neighbours(const Evidence *evidence, Neighbours exact, Result *result) {
    Neighbours all = exact;
    for (int k = 0; k < evidence->count; k++) {
        const Neighbours *own = &evidence->pieces[k].neighbours;
        if (own->count > 0 &&
            (all.count == 0 || fabs(cimag(own->nearest)) < fabs(cimag(all.nearest))))
            all.nearest = own->nearest;
        all.count = max_int(all.count, exact.count + own->count);
    }
    if (all.count > 0)
        result_add_note(result,
                        "%s%d complex eigenvalues lie close to the interval and are left out, "
                        "the nearest at %.10g%+.3gi; a rectangle would take them in",
                        evidence->count > 1 ? "at least " : "", all.count, creal(all.nearest),
                        cimag(all.nearest));
}

static void add_notes(const Goal *goal, const Evidence *evidence, const Selection *selection,
                      Result *result) {
    bool is_defective = result->is_defective;
    for (int k = 0; k < evidence->count; k++)
        is_defective |= evidence->pieces[k].is_defective;
    if (goal->count > 0 && result->count > goal->count)
        result_add_note(result,
                        "%d eigenvalues are returned for the %lld that were asked for, since the "
                        "last ones tie to within their errors",
                        result->count, (long long)goal->count);
    if (goal->count > 0 ? goal->is_hermitian : goal->region.shape == SHAPE_INTERVAL) {
        note_imaginary_parts(result);
        note_neighbours(evidence, selection->listing.neighbours, result);
    }
    if (is_defective)
        result_add_note(result, "some eigenvalues are defective to working accuracy, so their "
                                "eigenvectors are not independent");
}

bool report_result(const Run *run, const Evidence *evidence, const Selection *selection,
                   bool is_complete, Result *result, rfeast_error *error) {
    for (const ResultItem *item = result->items; item < result->items + result->count; item++)
        result->count_certain +=
            !(item->pair.flags & RFEAST_PAIR_ON_BOUNDARY) ||
            item->pair.error >
                CLEARANCE * problem_last_digits(run->problem, complex_from_api(item->pair.value));
    result->copies_left = selection->copies_left;
    if (is_complete)
        add_notes(&run->goal, evidence, selection, result);
    return find_region(run, evidence, selection, is_complete, result, error);
}

void report_nonlinear(const Goal *goal, const Region *searched, const Evidence *evidence,
                      const Selection *selection, bool is_complete, Result *result) {
    const double radius =
        fmin((selection->levels[0] + selection->next_rank) / 2, searched->half_width);
    for (const ResultItem *item = result->items; item < result->items + result->count; item++)
        result->count_certain += !(item->pair.flags & RFEAST_PAIR_ON_BOUNDARY);
    if (is_complete)
        add_notes(goal, evidence, selection, result);
    result->goal =
        goal->count > 0 ? goal_of_region(region_ellipse(goal->sigma, radius, radius)) : *goal;
}
