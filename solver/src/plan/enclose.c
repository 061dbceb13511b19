#include "plan/enclose.h"

#include "verify/inertia.h"
#include "verify/spectrum_end.h"

/* The search aims at the first times the wanted number, and takes up to the second. */
static const double AIMED_RATIO = 1.05;
static const double MOST_RATIO = 1.15;

/* By Weyl's law the count grows as a power of the distance from the end, which a few steps find. A
 * step changes the distance by at most the second. */
enum { MOST_STEPS = 24 };
static const double MOST_FACTOR = 100;

/* A step stays this part of the bracket from its ends, so that a cluster cannot stall it. */
static const double BRACKET_MARGIN = 0.1;

typedef struct {
    double distance, count;
} Sample;

/* `near` has too few eigenvalues, and `far` too many. A distance of 0 is no sample. */
static double next_distance(Sample near, Sample far, double aim) {
    if (near.distance == 0 || far.distance == 0) {
        const Sample known = near.distance > 0 ? near : far;
        return known.distance * fmax(1 / MOST_FACTOR, fmin(MOST_FACTOR, aim / known.count));
    }
    const double least = fmax(near.count, 1);
    const double part = log(aim / least) / log(far.count / least);
    return near.distance *
           pow(far.distance / near.distance, fmax(BRACKET_MARGIN, fmin(1 - BRACKET_MARGIN, part)));
}

typedef struct {
    Region *interval;
    bool *is_found;
} Answer;

static bool enclose_task(Run *run, void *context, rfeast_error *error) {
    const Answer *answer = context;
    const double side = run->region.side;
    const double wanted = (double)run->region.wanted;
    Sample samples[2] = {{0}};
    SpectrumEnd end;
    if (!filter_reserve(&run->filter, (Demand){.is_narrow = true}, error) ||
        !spectrum_end_find(&end, run, side, error))
        return false;
    double distance = run->problem->ratios.typical * wanted / run->pencil->n;
    for (int step = 0; step < MOST_STEPS && !*answer->is_found; step++) {
        const double bound = end.point - side * distance;
        int positives = -1;
        if (!inertia_at(run, bound, &positives, error))
            return false;
        const double count = positives < 0 ? 0 : abs(positives - end.positives);
        *answer->is_found =
            (count > wanted || count == run->pencil->n) && count <= MOST_RATIO * wanted;
        *answer->interval =
            region_box(SHAPE_INTERVAL, fmin(bound, end.point), fmax(bound, end.point));
        samples[count > wanted] = (Sample){distance, count};
        distance = next_distance(samples[0], samples[1], AIMED_RATIO * wanted);
    }
    return true;
}

bool enclose_wanted(const Request *request, Region *interval, bool *is_found, rfeast_error *error) {
    *is_found = false;
    return run_task(request, PURPOSE_INERTIA, SCALING_QUICK, enclose_task,
                    &(Answer){interval, is_found}, error);
}
