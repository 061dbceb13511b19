#include "plan/line.h"

/* A stretch is wide if it is this many times longer than its least eigenvalue can be large. One
 * shift and one scaling serve a stretch that is not. */
static const double WIDE_RATIO = 8;

/* Each cut lies this part beside the point that the rule gives, so that it meets no round number.
 */
static const double OFF_ROUND = 0.0137;

/* A stretch is cut at this part of its length, while that shows the rest to be empty. */
static const double TIGHTENING_PART = 0.25;
enum { MOST_TIGHTENINGS = 8 };

/* A slow stretch loses this part at each end, if that is empty. It is more than a margin. */
static const double SLIVER_PART = 1.0 / 64;
enum { MOST_SLOW_CUTS = 5 };

/* An enclosure aims at AIMED_RATIO times the wanted count, and takes up to MOST_RATIO times. A
 * count is taken by interpolation, and at least BRACKET_MARGIN from the bracket's ends, so that a
 * cluster cannot stall it. From an empty end the count may rise much faster. */
static const double AIMED_RATIO = 1.05;
static const double MOST_RATIO = 1.15;
static const double BRACKET_MARGIN = 0.1;
static const double EMPTY_MARGIN = 0.01;
/* After USUAL_INTERPOLATIONS a cluster is in the way, so each further one multiplies the accepted
 * count by MOST_RATIO. An exact goal stops at MOST_EXACT_INTERPOLATIONS, and leaves the cluster to
 * a new walk, up to MOST_ENCLOSURES times. */
enum {
    USUAL_INTERPOLATIONS = 6,
    MOST_INTERPOLATIONS = 40,
    MOST_EXACT_INTERPOLATIONS = 12,
    MOST_ENCLOSURES = 3
};

/* About the eigenvalues in a part that the cost model chooses. */
static const double USUAL_PART = 100;

/* Even parts serve while no quarter has more than this part of the eigenvalues. */
static const double MOST_IN_QUARTER = 0.4;

/* In a shorter slice, the margins of a cut would be no wider than the eigenvalues' errors. */
static const double LEAST_CUT_ROUNDINGS = 1e7;

/* Halves and quarters leave less of their slice than this, margins and all. */
static const double MOST_LEFT_BY_CUT = 0.8;

/* Bisection of the exponent passes every double within so many cuts for each cluster of scales. */
enum { MOST_WIDE_CUTS = 200 };

static bool count_at(Census *census, double x, rfeast_error *error) {
    int below = 0;
    return census_count_near(census, &x, 1, &below, error);
}

static double least_modulus(double low, double high) {
    return fmax(0, fmax(low, -high));
}

static bool can_be_cut(const Census *census, double low, double high) {
    const double scale = problem_scale_at(census->problem, least_modulus(low, high));
    return high - low > LEAST_CUT_ROUNDINGS * DBL_EPSILON * scale;
}

static bool is_wide(const Census *census, double low, double high) {
    return high - low > WIDE_RATIO * (least_modulus(low, high) + census->problem->ratios.low) &&
           can_be_cut(census, low, high);
}

/* Most spectra end at 0 and at the largest row ratio. Any other cut halves the range of exponents,
 * or doubles it toward an infinite end. */
static double cut_of_wide(const Census *census, double low, double high) {
    const Problem *problem = census->problem;
    const double unit = problem->ratios.low;
    const double zero = fmin(problem_least_offset(problem), OFF_ROUND * unit);
    const double end = (1 + OFF_ROUND) * problem->ratios.largest;
    const double hints[] = {problem->ratios.diagonal[1] > 0 ? -zero : zero, end, -end};
    for (size_t k = 0; k < sizeof hints / sizeof *hints; k++)
        if (hints[k] - OFF_ROUND * fabs(hints[k]) > low &&
            hints[k] + OFF_ROUND * fabs(hints[k]) < high)
            return hints[k];
    const double a = asinh(low / unit);
    const double b = asinh(high / unit);
    const double middle = isinf(a)   ? fmin(2 * b, b) - 2
                          : isinf(b) ? fmax(2 * a, a) + 2
                                     : (a + b) / 2;
    return unit * sinh(middle) * (1 + OFF_ROUND);
}

/* The entries at the ends of a stretch, which must have been counted. Where equal counts spared a
 * factorization, an end has no entry of its own, and the next one inward serves. */
typedef struct {
    int first, last;
} Span;

static Span span_of(const Census *census, const double ends[2]) {
    Span span = {0, census->count - 1};
    while (span.first < census->count && census->entries[span.first].at < ends[0])
        span.first++;
    while (span.last >= 0 && census->entries[span.last].at > ends[1])
        span.last--;
    return span;
}

static int count_in(const Census *census, int segment) {
    return census->entries[segment + 1].below - census->entries[segment].below;
}

/* An eigenvalue on the boundary is wanted, so an end moves outward until its count is certain. A
 * far end comes after the cuts that most often show it to be idle. */
static bool count_ends(Census *census, double ends[2], rfeast_error *error) {
    const double near = fmin(fmax(0, ends[0]), ends[1]);
    int below = 0;
    for (int k = 0; k < 2; k++) {
        const double low = k ? near : ends[0];
        const double high = k ? ends[1] : near + (near < ends[1] ? census->problem->ratios.low : 0);
        const bool is_far = is_wide(census, low, high) &&
                            census_empty_until(census, ends[k], k ? -1 : 1) == ends[k];
        if ((is_far && !count_at(census, cut_of_wide(census, low, high), error)) ||
            !census_count_near(census, &ends[k], k ? 1 : -1, &below, error))
            return false;
    }
    return true;
}

/* With `only_infinite`, it stops once no eigenvalue lies in a stretch with an infinite end. */
static bool cut_wide(Census *census, const double ends[2], bool only_infinite,
                     rfeast_error *error) {
    for (int cuts = 0, k = span_of(census, ends).first; k < span_of(census, ends).last;) {
        const double low = census->entries[k].at;
        const double high = census->entries[k + 1].at;
        const bool is_due = count_in(census, k) > 0 &&
                            (only_infinite ? isinf(high - low) : is_wide(census, low, high));
        if (is_due && cuts++ == MOST_WIDE_CUTS)
            return FAIL(error, RFEAST_ERROR_UNDECIDED,
                        "rounding hides where the spectrum ends; " ASK_OTHERWISE);
        if (is_due && !count_at(census, cut_of_wide(census, low, high), error))
            return false;
        k += !is_due;
    }
    return true;
}

/* Brings in each end that a cut has made, while most of the stretch is empty. */
static bool cut_empty_ends(Census *census, const double ends[2], rfeast_error *error) {
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < MOST_TIGHTENINGS; k++) {
            const double own[] = {census_empty_until(census, ends[0], 1),
                                  census_empty_until(census, ends[1], -1)};
            const double cut =
                own[!side] + (1 + OFF_ROUND) * TIGHTENING_PART * (own[side] - own[!side]);
            const bool is_at_zero = fabs(own[side]) <= problem_least_offset(census->problem);
            if (own[side] == ends[side] || is_at_zero || !(own[0] < own[1]) ||
                is_wide(census, own[0], own[1]))
                break;
            if (!count_at(census, cut, error))
                return false;
            if (census_empty_until(census, ends[side], side ? -1 : 1) == own[side])
                break;
        }
    return true;
}

bool line_tighten(Census *census, double ends[2], rfeast_error *error) {
    double counted[] = {ends[0], ends[1]};
    if (!count_ends(census, counted, error) || !cut_wide(census, counted, true, error))
        return false;
    const double low = census_empty_until(census, ends[0], 1);
    ends[1] = census_empty_until(census, ends[1], -1);
    ends[0] = low;
    return true;
}

static bool add_slice(Plan *plan, const Step *parent, const double ends[2], int count, bool is_part,
                      rfeast_error *error) {
    const Region line = region_box(SHAPE_INTERVAL, ends[0], ends[1]);
    Step step = plan_new_step(plan, goal_of_region(line));
    step.count = count;
    step.slow_cuts = parent->slow_cuts;
    step.ways &= parent->ways | ~(unsigned)MAY_USE_DENSE;
    step.ways &= step.slow_cuts < MOST_SLOW_CUTS ? ~0U : ~(unsigned)MAY_COUNT;
    /* Rounding may leave no certain count within a cluster, and then a cut has gained nothing. */
    const bool is_as_wide =
        parent->count >= 0 && line.half_width > MOST_LEFT_BY_CUT * parent->goal.region.half_width;
    if (is_as_wide || !can_be_cut(&plan->evidence.census, ends[0], ends[1]))
        step.ways &= ~(unsigned)(MAY_SPLIT | MAY_COUNT);
    if (is_part) {
        step.is_part = true;
        step.ways &= ~(unsigned)MAY_USE_DENSE;
        step.ways |= plan->problem->threads > 1 ? MAY_TAKE_ALL_MEMORY : 0;
        step.pieces_before = INFINITY;
        step.tiling.whole = problem_real_enough(plan->problem, &line);
        plan->request->progress->parts++;
    }
    return plan_add(plan, step, error);
}

/* The slice from entry `first` on takes all that leaves it no wider than `width`, and not wide. */
static int end_of_slice(const Census *census, int first, int last, double width) {
    const CensusEntry *entries = census->entries;
    int end = first + 1;
    while (end < last && !is_wide(census, entries[first].at, entries[end + 1].at) &&
           entries[end + 1].at - entries[first].at <= width)
        end++;
    while (count_in(census, end - 1) == 0)
        end--;
    return end;
}

/* A slice overlaps a neighbour that is not empty. */
static bool add_slices(Plan *plan, const Step *parent, const double ends[2], Span span,
                       double width, rfeast_error *error) {
    const Census *census = &plan->evidence.census;
    const CensusEntry *entries = census->entries;
    int slices = 0;
    if (span.first < span.last && !parent->is_part && parent->goal.count == 0 &&
        !is_wide(census, ends[0], ends[1]))
        plan_keep_whole(plan, parent,
                        (entries[span.last].below - entries[span.first].below) / USUAL_PART);
    for (int first = span.first; first < span.last; first++) {
        if (count_in(census, first) == 0)
            continue;
        const int end = end_of_slice(census, first, span.last, width);
        const bool touches[] = {first > span.first && count_in(census, first - 1) > 0,
                                end < span.last && count_in(census, end) > 0};
        const double low = entries[first].at;
        const double high = entries[end].at;
        const double margin =
            MARGIN_PART * fmin(high - low, least_modulus(low, high) + plan->problem->ratios.low);
        const double own[] = {fmax(ends[0], low - touches[0] * margin),
                              fmin(ends[1], high + touches[1] * margin)};
        const bool is_part =
            parent->is_part || slices++ > 0 || entries[end].below < entries[span.last].below;
        if (own[0] < own[1] &&
            !add_slice(plan, parent, own, entries[end].below - entries[first].below, is_part,
                       error))
            return false;
        first = end - 1;
    }
    plan->request->progress->parts -= plan->request->progress->parts > 1;
    return true;
}

/* One step for the whole stretch, which is not counted again. */
static bool add_hull(Plan *plan, const Step *parent, double ends[2], rfeast_error *error) {
    Census *census = &plan->evidence.census;
    double counted[] = {ends[0], ends[1]};
    if (!line_tighten(census, ends, error) || !count_ends(census, counted, error))
        return false;
    const Span span = span_of(census, counted);
    const int count = census_is_of_pencil(census) && span.first < span.last
                          ? census->entries[span.last].below - census->entries[span.first].below
                          : -1;
    Step last = *parent;
    last.slow_cuts = MOST_SLOW_CUTS;
    return !(ends[0] < ends[1]) || add_slice(plan, &last, ends, count, false, error);
}

bool line_slice(Plan *plan, const Step *parent, const double ends[2], bool is_slow,
                rfeast_error *error) {
    Census *census = &plan->evidence.census;
    const int64_t parts = plan->request->options.parts;
    const double sliver = SLIVER_PART * (ends[1] - ends[0]);
    const double half = is_slow ? (1 + OFF_ROUND) * (ends[1] - ends[0]) / 2 : INFINITY;
    double own[] = {ends[0], ends[1]};
    Step heir = *parent;
    heir.slow_cuts += is_slow;
    if (is_slow &&
        !(count_at(census, ends[0] + sliver, error) && count_at(census, ends[0] + half, error) &&
          count_at(census, ends[1] - sliver, error)))
        return false;
    if (parts == 1 || !census_is_of_pencil(census) || parent->ways == 0)
        return add_hull(plan, &heir, own, error);
    if (!count_ends(census, own, error) || !cut_wide(census, own, false, error) ||
        !cut_empty_ends(census, own, error))
        return false;
    return add_slices(plan, &heir, ends, span_of(census, own), (1 + OFF_ROUND) * half, error);
}

bool line_quarter(Plan *plan, const Step *step, bool *is_even, rfeast_error *error) {
    Census *census = &plan->evidence.census;
    const double ends[] = {creal(step->goal.region.low), creal(step->goal.region.high)};
    const double quarter = (1 + OFF_ROUND) * (ends[1] - ends[0]) / 4;
    double own[] = {ends[0], ends[1]};
    int below[5] = {0};
    *is_even = true;
    if (!count_ends(census, own, error))
        return false;
    for (int k = 0; k <= 4; k++) {
        double x = k % 4 == 0 ? own[k / 4] : ends[0] + k * quarter;
        if (!census_count_near(census, &x, 1, &below[k], error))
            return false;
        *is_even &= k == 0 || below[k] - below[k - 1] <= MOST_IN_QUARTER * step->count;
    }
    return *is_even ||
           add_slices(plan, step, ends, span_of(census, own), (1 + OFF_ROUND) * quarter, error);
}

/* The entries on a walk between which its count is reached. */
typedef struct {
    double near, far;
    int near_count, far_count;
} Bracket;

static Bracket bracket_of(const Census *census, const Step *walk, int before, int available) {
    const Goal *goal = &walk->goal;
    Bracket bracket = {goal->start, walk->limit, 0, available};
    for (const CensusEntry *entry = census->entries; entry < census->entries + census->count;
         entry++) {
        const int count = (int)goal->sign * (entry->below - before);
        const double at = goal->sign * entry->at;
        if (at < goal->sign * bracket.near || at > goal->sign * bracket.far)
            continue;
        *(count < goal->count ? &bracket.near : &bracket.far) = entry->at;
        *(count < goal->count ? &bracket.near_count : &bracket.far_count) = count;
    }
    return bracket;
}

/* A count that has not moved shows that the eigenvalues lie unevenly, and bisection is safer. */
static double interpolate(Bracket bracket, Bracket before, double aim) {
    if (bracket.near != before.near && bracket.near_count == before.near_count)
        return bracket.near + (bracket.far - bracket.near) * (1 + OFF_ROUND) / 2;
    const double part = (aim - bracket.near_count) / (bracket.far_count - bracket.near_count);
    const double least = bracket.near_count > 0 ? BRACKET_MARGIN : EMPTY_MARGIN;
    return bracket.near + (bracket.far - bracket.near) * (1 + OFF_ROUND) *
                              fmax(least, fmin(1 - BRACKET_MARGIN, part));
}

bool line_enclose(Plan *plan, const Step *walk, rfeast_error *error) {
    Census *census = &plan->evidence.census;
    const Goal *goal = &walk->goal;
    const double wanted = (double)goal->count;
    const bool may_leave =
        goal->is_exact && walk->ways & MAY_USE_KRYLOV && plan->enclosures < MOST_ENCLOSURES;
    Step own = *walk;
    int below[2] = {0};
    if (!census_count_near(census, &own.goal.start, -goal->sign, &below[0], error) ||
        !census_count_near(census, &own.limit, goal->sign, &below[1], error))
        return false;
    const int available = abs(below[1] - below[0]);
    Bracket bracket = bracket_of(census, &own, below[0], available);
    Bracket before = bracket;
    double most = MOST_RATIO * wanted + NARROW;
    for (int steps = 0, cuts = 0;
         bracket.far_count > most &&
         steps < (may_leave ? MOST_EXACT_INTERPOLATIONS : MOST_INTERPOLATIONS) &&
         cuts < MOST_WIDE_CUTS;
         cuts++) {
        const double low = fmin(bracket.near, bracket.far);
        const double high = fmax(bracket.near, bracket.far);
        const bool has_wide = is_wide(census, low, high);
        if (!can_be_cut(census, low, high))
            break;
        steps += !has_wide;
        most *= steps > USUAL_INTERPOLATIONS ? MOST_RATIO : 1;
        if (!count_at(census,
                      has_wide ? cut_of_wide(census, low, high)
                               : interpolate(bracket, before, AIMED_RATIO * wanted),
                      error))
            return false;
        before = bracket;
        bracket = bracket_of(census, &own, below[0], available);
    }
    /* A walk from just before a large cluster takes only the copies that it needs. */
    const bool leaves_cluster = may_leave && bracket.far_count > most;
    plan->enclosures += leaves_cluster;
    const double end = leaves_cluster ? bracket.near : bracket.far;
    const double ends[] = {fmin(own.goal.start, end), fmax(own.goal.start, end)};
    return ends[0] == ends[1] || line_slice(plan, walk, ends, false, error);
}

/* If the eigenvalues were evenly spread, the first would lie at about typical / n. */
bool line_leave_start(Census *census, const Goal *walk, rfeast_error *error) {
    const Problem *problem = census->problem;
    double distance = problem_scale_at(problem, walk->start) / problem->pencil.n;
    for (int k = 0; k < MOST_TIGHTENINGS; k++) {
        if (census_empty_until(census, walk->start, walk->sign) != walk->start)
            break;
        distance /= WIDE_RATIO;
        if (!count_at(census, walk->start + walk->sign * distance, error))
            return false;
    }
    return true;
}
