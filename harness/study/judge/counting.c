/* An answer against the exact count. Independent eigenpairs in a region, as many as it holds, are
 * all of them. Values on its boundary and ties with the K-th are free, so they are left out of
 * both. */
#include "study/judge/judge.h"

#include <math.h>

/* The boundary moves inward by one tie's width, and then by twice as much each time, until no
 * computed value lies on it. */
enum { MOST_STEPS = 12 };

static double depth_of(const Trial *trial, const Request *region, double complex value) {
    return request_depth(region, value, trial_accuracy(trial, value));
}

static double tie_of(const Trial *trial, int64_t k) {
    return tie_width(trial->task) * trial_size(trial, trial->answer->values[k]) +
           trial->sizes->rounding;
}

/* How far from its eigenvalue a value is likely to be. */
static double doubt_of(const Trial *trial, int64_t k) {
    return fmin(trial_error(trial, k), 2 * trial->residuals[k].excess) + tie_of(trial, k) / 2;
}

/* The computed values in the region, or -1 if one is on its boundary. */
static int64_t count_inside(const Trial *trial, const Request *region) {
    int64_t count = 0;
    for (int64_t k = 0; k < trial->answer->count; k++) {
        const double depth = depth_of(trial, region, trial->answer->values[k]);
        if (fabs(depth) < doubt_of(trial, k))
            return -1;
        count += depth > 0;
    }
    return count;
}

static Ruling check_interior(const Trial *trial, Request region) {
    const bool is_by_number = request_is_by_number(&trial->task->request);
    int64_t found = -1;
    for (int step = 0; step < MOST_STEPS && found < 0; step++) {
        const double relative = ldexp(tie_width(trial->task), step);
        if (!request_shrink(&region, relative,
                            relative * trial->unit + ldexp(trial->sizes->rounding, step))) {
            /* All K tie at the centre, so none can be nearer. */
            if (is_by_number)
                return (Ruling){RIGHT, NULL};
            break;
        }
        found = count_inside(trial, &region);
    }
    const int64_t count = found < 0 ? -1 : exact_count(&trial->task->pencil, &region);
    if (count < 0)
        return (Ruling){UNJUDGED, format_text("its pairs are sound, but no exact count could be "
                                              "had; give the problem a --truth file")};
    if (count != found)
        return (Ruling){
            WRONG,
            format_text(is_by_number ? "%lld of its values are better than its K-th, and the exact "
                                       "count of those is %lld"
                                     : "%lld of its values are inside, and the exact count is %lld",
                        (long long)found, (long long)count)};
    return (Ruling){RIGHT, NULL};
}

/* The region up to the answer's K-th value. */
static Request region_by_number(const Trial *trial) {
    const Request *request = &trial->task->request;
    const Answer *answer = trial->answer;
    double *ranks = must_allocate(answer->count, sizeof *ranks);
    for (int64_t k = 0; k < answer->count; k++)
        ranks[k] = request_rank(request, answer->values[k]);
    sort_ascending(ranks, (int)answer->count);
    const double last = ranks[request->count - 1];
    free(ranks);
    return request_up_to(
        request, fmax(last, request->shape == NEAREST ? trial->sizes->rounding : -INFINITY));
}

Ruling check_against_count(const Trial *trial) {
    const Request *request = &trial->task->request;
    const Answer *answer = trial->answer;
    const bool is_by_number = request_is_by_number(request);
    if (answer->count < request->count)
        return (Ruling){WRONG, format_text("it has %lld of the %lld values",
                                           (long long)answer->count, (long long)request->count)};
    if (request->shape == LARGEST || ((request->shape == RIGHTMOST || request->shape == LEFTMOST) &&
                                      !trial->sizes->is_hermitian))
        return (Ruling){UNJUDGED,
                        format_text("its pairs are sound, but no bounded region holds the "
                                    "wanted values; give the problem a --truth file")};
    const Request region = is_by_number ? region_by_number(trial) : *request;
    const bool is_at_an_end = is_by_number && request->shape != NEAREST;
    int64_t stray = -1;
    for (int64_t k = 0; k < answer->count; k++) {
        const double complex value = answer->values[k];
        const double depth = depth_of(trial, &region, is_at_an_end ? creal(value) : value);
        const bool may_be_scattered = trial->truth->source == BY_NOTHING &&
                                      !trial->sizes->is_hermitian &&
                                      depth > -DEFECTIVE_SCATTER * trial_size(trial, value);
        const bool is_outside = depth < -tie_of(trial, k) - doubt_of(trial, k);
        stray = is_outside ? k : stray;
        if (is_outside && !may_be_scattered)
            return rule_on_value(WRONG, value, "is not among the wanted eigenvalues");
        if (trial->residuals[k].drift > trial_accuracy(trial, value))
            return rule_on_value(WRONG, value, "is not the value that its vector has");
    }
    if (stray >= 0)
        return rule_on_value(UNJUDGED, answer->values[stray],
                             "lies just outside, or is a defective eigenvalue's scatter");
    const int64_t found = count_inside(trial, &region);
    if (!is_by_number && found >= 0 && found == trial->truth->wanted)
        return (Ruling){RIGHT, NULL};
    return check_interior(trial, region);
}
