/* A region with a shift, and the variable theta = radius / (z - shift) in which it is solved. */
#ifndef RFEAST_CHART_H
#define RFEAST_CHART_H

#include "contour/region.h"

/* Users' numbers are round, so this keeps samples and shifts off their eigenvalues and poles. */
#define GOLDEN_PART 0.3819660112501051

enum { MOST_SHIFTS = 3 };

/* A region, which is no interval, with a shift inside it. */
typedef struct {
    Region region;
    double complex shift;
    double radius; /* from the shift to the farthest point */
    bool is_real;  /* the shift and the centre are, and f(conj z) = conj f(z) */
} Chart;

/* Attempt 0 gives a shift near the middle, and the later ones lie farther out. An interval gets a
 * thin box round it. */
Chart chart_of(const Region *region, bool is_real_problem, int attempt);

static inline double complex chart_theta(const Chart *chart, double complex z) {
    return chart->radius / (z - chart->shift);
}

static inline double complex chart_point(const Chart *chart, double complex theta) {
    return theta == 0 ? INFINITY : chart->shift + chart->radius / theta;
}

/* The part of a turn that samples must cover. */
static inline double chart_span(const Chart *chart) {
    return chart->is_real ? 0.5 : 1;
}

/* Point k of `count` along the boundary, or along its upper half if the chart is real. None is a
 * round number. */
double complex chart_boundary(const Chart *chart, int k, int count);

#endif
