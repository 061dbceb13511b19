#include "function/chart.h"

/* shift = middle + SHIFT_OFFSET * OFFSET_GROWTH^attempt * (a point of the boundary - middle) */
static const double SHIFT_OFFSET = 0.0537;
static const double OFFSET_GROWTH = 4.1;

/* Over the half-width. A higher box would take in more complex eigenvalues, and a lower one would
 * pass too near the real ones for a few dozen samples. */
static const double INTERVAL_HEIGHT = 0.0437;

enum { OUTLINE_POINTS = 16 };

Chart chart_of(const Region *region, bool is_real_problem, int attempt) {
    const double complex height = complex_of(0, INTERVAL_HEIGHT * region->half_width);
    Chart chart = {.region = *region, .is_real = is_real_problem && cimag(region->center) == 0};
    if (region->shape == SHAPE_INTERVAL)
        chart.region = region_box(SHAPE_RECTANGLE, region->low - height, region->high + height);
    region = &chart.region;
    /* The centre of a trimmed box may lie outside it. */
    double complex middle = 0;
    for (int k = 0; k < OUTLINE_POINTS; k++)
        middle += region_boundary(region, (double)k / OUTLINE_POINTS) / OUTLINE_POINTS;
    const double turn = chart.is_real ? attempt / 2.0 : (attempt + 1) * GOLDEN_PART;
    const double part = SHIFT_OFFSET * pow(OFFSET_GROWTH, attempt);
    chart.shift = middle + part * (region_boundary(region, turn) - middle);
    chart.shift = chart.is_real ? creal(chart.shift) : chart.shift;
    for (int k = 0; k < OUTLINE_POINTS; k++)
        chart.radius = fmax(
            chart.radius, cabs(region_boundary(region, (double)k / OUTLINE_POINTS) - chart.shift));
    return chart;
}

double complex chart_boundary(const Chart *chart, int k, int count) {
    return region_boundary(&chart->region, chart_span(chart) * (k + GOLDEN_PART) / count);
}
