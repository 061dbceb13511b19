#include "engine/products_filter.h"

/* These numbers were chosen on graphs, spin chains and meshes. They steer the cost, and bear on no
 * verdict. */

/* By interlacing, the wanted eigenvalues lie beyond their Ritz values. The damped interval ends so
 * many Ritz values farther in. */
enum { SPARE_VALUES = 2 };

/* The first Ritz values lie much farther apart than the eigenvalues. But n times their weights in
 * the start vector count the eigenvalues beyond them (Chebyshev, Markov and Stieltjes). The
 * interval may end where that count passes WEIGHT_RATIO * K + SPARE_WEIGHT, which K eigenvalues
 * reach about once in 10^6 times. */
static const double WEIGHT_RATIO = 3;
static const double SPARE_WEIGHT = 25;

/* The filter is exp(LAST_GROWTH) at the last wanted Ritz value, where a steeper one would waste
 * products. It is at most exp(FIRST_GROWTH) at the first, which costs the others that much of their
 * accuracy. */
static const double LAST_GROWTH = 2.5;
static const double FIRST_GROWTH = 8;
enum { LEAST_DEGREE = 3, MOST_DEGREE = 31 };

/* A Ritz value stands for a cluster of its own if the next lies this many times farther from the
 * zone. Damping from there on would fold the rest of the spectrum onto it. */
static const double CLUSTER_RATIO = 1e3;

/* The gap, in theta, from which Ritz values are damped. It is infinite if there are too few. */
static bool find_cut(const ProductsRitz *ritz, const Sequence *sequence, const Goal *goal,
                     bool has_random_start, double *cut, rfeast_error *error) {
    const int active = ritz->form.t.rows;
    const RitzValue *values = ritz->values + sequence->locked;
    *cut = INFINITY;
    if (2 * (ritz->wanted + SPARE_VALUES) <= active + SPARE_VALUES &&
        !products_ritz_gap(ritz, sequence, ritz->wanted + SPARE_VALUES, cut, error))
        return false;
    for (int k = 0; k < active && has_random_start && !goal->is_two_ended; k++) {
        double weight = 0;
        for (int j = 0; j < active; j++)
            weight +=
                values[j].gap < values[k].gap ? squared_modulus(block_get(ritz->form.z, 0, j)) : 0;
        if (weight * sequence->v.rows > WEIGHT_RATIO * (double)goal->count + SPARE_WEIGHT)
            *cut = fmin(*cut, values[k].gap);
    }
    double before = 0;
    for (int k = 0; 2 * k <= active; k++) {
        double gap = 0;
        if (!products_ritz_gap(ritz, sequence, k, &gap, error))
            return false;
        *cut = before >= *cut && gap > CLUSTER_RATIO * before ? gap : *cut;
        before = gap;
    }
    return true;
}

/* The extreme Ritz values may lie a residual short of the spectrum's ends. */
static Chebyshev span_damped(const ProductsRitz *ritz, const Sequence *sequence, double cut) {
    const RitzValue *values = ritz->values + sequence->locked;
    double ends[] = {INFINITY, -INFINITY};
    double margins[2] = {0};
    bool has_passed[2] = {false, false}; /* some value that is not damped lies beyond that end */
    for (int k = 0; k < ritz->form.t.rows; k++)
        for (int side = 0; side < 2 && values[k].gap >= cut; side++)
            if ((creal(values[k].theta) > ends[side]) == side) {
                ends[side] = creal(values[k].theta);
                margins[side] = products_ritz_residual(ritz, sequence, k);
            }
    for (const RitzValue *own = ritz->values; own < ritz->values + sequence->size; own++) {
        if (own->gap >= cut)
            continue;
        if (creal(own->theta) >= ends[0] && creal(own->theta) <= ends[1])
            return (Chebyshev){0};
        has_passed[creal(own->theta) > ends[1]] = true;
    }
    /* A zone that has no Ritz value yet may still come near. */
    for (int side = 0; side < 2; side++) {
        const double room = zone_gap(ritz->zones[0], ends[side]) - cut;
        ends[side] += has_passed[side] ? 0 : (side ? 1 : -1) * fmin(margins[side], fmax(room, 0));
    }
    return (Chebyshev){MOST_DEGREE, (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2};
}

bool products_filter_choose(const ProductsRitz *ritz, const Sequence *sequence, const Goal *goal,
                            bool has_random_start, Chebyshev *filter, rfeast_error *error) {
    double cut = INFINITY;
    *filter = (Chebyshev){0};
    if (!ritz->has_enough || ritz->zones[0].shape == ZONE_PLANE ||
        ritz->zones[0].shape == ZONE_EMPTY)
        return true;
    if (!find_cut(ritz, sequence, goal, has_random_start, &cut, error))
        return false;
    const Chebyshev damped = isfinite(cut) ? span_damped(ritz, sequence, cut) : (Chebyshev){0};
    if (!(damped.half_width > 0))
        return true;
    double rates[] = {INFINITY, 0}; /* the least and the largest of the wanted values' */
    for (const RitzValue *own = ritz->values; own < ritz->values + sequence->size; own++)
        if (own->is_wanted && own->gap < cut) {
            rates[0] = fmin(rates[0], chebyshev_rate(damped, creal(own->theta)));
            rates[1] = fmax(rates[1], chebyshev_rate(damped, creal(own->theta)));
        }
    const double most = fmin(MOST_DEGREE, fmin(LAST_GROWTH / rates[0], FIRST_GROWTH / rates[1]));
    *filter = damped;
    filter->degree = most >= LEAST_DEGREE ? ((int)most - 1) | 1 : 0;
    return true;
}
