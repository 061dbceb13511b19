#include "plan/selection.h"

#include "plan/attempts.h"
#include "plan/enclose.h"
#include "verify/spectrum_end.h"

/* A region that holds too few eigenvalues is followed by one this much larger. */
static const double REGION_GROWTH = 1.5;
enum { MOST_REGIONS = 16 };

/* A bound is brought toward the spectrum by halves of its distance from the other end, and stays
 * once a half would be too much. Beyond the spectrum altogether, that could go on for ever. */
enum { MOST_HALVINGS = 8 };

/* From so many eigenvalues on, parts repay the factorizations that find an interval. */
enum { LEAST_ENCLOSED = 300 };

static bool bound_task(Run *run, void *context, rfeast_error *error) {
    Region *finite = context;
    double ends[] = {creal(run->region.low), creal(run->region.high)};
    if (!filter_reserve(&run->filter, (Demand){.is_narrow = true}, error))
        return false;
    for (int k = 0; k < 2; k++) {
        const double side = k ? 1 : -1;
        SpectrumEnd end;
        if (isfinite(ends[k]))
            continue;
        if (!spectrum_end_find(&end, run, side, error))
            return false;
        bool has_moved = isfinite(ends[!k]) && side * (end.point - ends[!k]) > 0;
        for (int step = 0; step < MOST_HALVINGS && has_moved; step++)
            if (!spectrum_end_try(&end, (end.point + ends[!k]) / 2, &has_moved, error))
                return false;
        /* The margin keeps the last digits of the entries, and an empty interval, from mattering.
         */
        const double margin = problem_least_offset(run->problem);
        const double width = isfinite(ends[!k]) ? fabs(end.point - ends[!k]) : 0;
        ends[k] = side * (fmax(side * end.point, side * ends[!k]) + margin + width / 100);
    }
    *finite = region_box(SHAPE_INTERVAL, ends[0], ends[1]);
    return true;
}

bool selection_bound_region(const Request *request, Region *finite, rfeast_error *error) {
    *finite = *request->region;
    return !region_is_unbounded(request->region) ||
           run_task(request, PURPOSE_INERTIA, SCALING_QUICK, bound_task, finite, error);
}

/* Smaller for those that come first. */
static double rank_of(const Region *asked, const rfeast_pair *pair) {
    return asked->side ? -asked->side * pair->value.re
                       : cabs(complex_from_api(pair->value) - asked->center);
}

/* The rank at the region's boundary, and the region with another. */
static double limit_of(const Region *asked, const Region *region) {
    return asked->side ? -asked->side * creal(asked->side < 0 ? region->high : region->low)
                       : region->half_width;
}

static Region with_limit(const Region *asked, const Region *region, double limit) {
    if (!asked->side)
        return region_ellipse(asked->center, limit, limit);
    return asked->side < 0 ? region_box(SHAPE_INTERVAL, region->low, limit)
                           : region_box(SHAPE_INTERVAL, -limit, region->high);
}

/* A rank that the first K pairs do not pass, even by their errors, and that no other pair's error
 * reaches. The pairs between the K-th and it are ties. It is infinite if there are fewer than K. */
static double cut_of(const Region *asked, const Result *result) {
    double cut = -INFINITY;
    for (int k = 0; k < result->count; k++) {
        const double rank = rank_of(asked, &result->items[k].pair);
        int64_t before = 0;
        for (int j = 0; j < result->count; j++)
            before += rank_of(asked, &result->items[j].pair) < rank;
        cut = before < asked->wanted ? fmax(cut, rank) : cut;
    }
    for (bool has_grown = true; has_grown;) {
        const double former = cut;
        for (const ResultItem *item = result->items; item < result->items + result->count; item++)
            if (rank_of(asked, &item->pair) - item->pair.error <= cut)
                cut = fmax(cut, rank_of(asked, &item->pair) + item->pair.error);
        has_grown = cut > former;
    }
    return result->count < asked->wanted ? INFINITY : cut;
}

static void trim(const Region *asked, Result *result, double cut) {
    double next = INFINITY;
    int kept = 0;
    for (int k = 0; k < result->count; k++) {
        const ResultItem item = result->items[k];
        const double rank = rank_of(asked, &item.pair);
        if (rank - item.pair.error <= cut) {
            result->items[kept++] = item;
        } else {
            next = fmin(next, rank - item.pair.error);
        }
    }
    result->count = kept;
    if (isfinite(next))
        result->region = with_limit(asked, &result->region, (cut + next) / 2);
    if (kept > asked->wanted && result->status == RFEAST_CONVERGED)
        result_add_note(
            result,
            "%d eigenvalues are returned for the %lld that were asked for, since the last "
            "ones tie to within their errors",
            kept, (long long)asked->wanted);
}

static bool is_settled(const Region *asked, const Result *result) {
    return result->status == RFEAST_CANCELLED ||
           (result->status == RFEAST_CONVERGED &&
            cut_of(asked, result) < limit_of(asked, &result->region));
}

/* The contour needs a region, and starts from that of the Krylov engine. A later result replaces
 * the first only by settling the matter. */
static bool go_on_with_contour(const Request *request, Result **result, rfeast_error *error) {
    const Region *asked = request->region;
    Region region = (*result)->region;
    Request own = *request;
    own.region = &region;
    own.options.engine = RFEAST_ENGINE_CONTOUR;
    own.options.count = asked->wanted;
    for (int k = 0; k < MOST_REGIONS; k++) {
        Result *next = NULL;
        const bool ok = attempt_solve(&own, &next, error);
        const bool has_settled = ok && is_settled(asked, next);
        const bool goes_on = ok && !has_settled && next->status == RFEAST_CONVERGED;
        if (has_settled || (ok && request->options.engine == RFEAST_ENGINE_CONTOUR)) {
            Result *former = *result;
            *result = next;
            next = former;
        }
        rfeast_result_free(next);
        if (!goes_on)
            return ok || request->options.engine != RFEAST_ENGINE_CONTOUR;
        const double limit = limit_of(asked, &region);
        region = with_limit(asked, &region, limit + (REGION_GROWTH - 1) * region.half_width);
    }
    return true;
}

/* Leaves *result NULL unless that settles the matter. */
static bool try_in_parts(const Request *request, Result **result, rfeast_error *error) {
    const Region *asked = request->region;
    const int64_t parts = request->options.parts;
    Region interval;
    bool is_found = false;
    Request own = *request;
    own.region = &interval;
    own.options.count = asked->wanted;
    if (!asked->side || parts == 1 || (parts == 0 && asked->wanted < LEAST_ENCLOSED))
        return true;
    if (!enclose_wanted(request, &interval, &is_found, error) ||
        (is_found && !attempt_solve(&own, result, error)))
        return error->code != RFEAST_ERROR_CALLBACK;
    if (*result && !is_settled(asked, *result)) {
        rfeast_result_free(*result);
        *result = NULL;
    }
    return true;
}

static bool solve_by_number(const Request *request, Result **result, rfeast_error *error) {
    const Region *asked = request->region;
    const rfeast_engine engine = (rfeast_engine)request->options.engine;
    if (!try_in_parts(request, result, error))
        return false;
    const bool is_done = *result != NULL;
    if (!is_done && !attempt_solve(request, result, error))
        return false;
    const bool needs_contour = !is_done && (*result)->status != RFEAST_CANCELLED &&
                               (engine == RFEAST_ENGINE_CONTOUR ||
                                (engine == RFEAST_ENGINE_AUTO && !is_settled(asked, *result)));
    if (needs_contour && !go_on_with_contour(request, result, error)) {
        rfeast_result_free(*result);
        *result = NULL;
        return false;
    }
    if ((*result)->status == RFEAST_CONVERGED && !is_settled(asked, *result))
        result_set_status(*result, RFEAST_INCOMPLETE,
                          "the errors of the eigenvalues leave open which %lld come first; ask for "
                          "another number, or give a region",
                          (long long)asked->wanted);
    trim(asked, *result, cut_of(asked, *result));
    return true;
}

bool selection_solve(const Request *request, Result **result, rfeast_error *error) {
    Region finite;
    Request own = *request;
    own.region = &finite;
    *result = NULL;
    if (request->region->wanted)
        return solve_by_number(request, result, error);
    return selection_bound_region(request, &finite, error) && attempt_solve(&own, result, error);
}
