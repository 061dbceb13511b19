/* Regions of the complex plane. */
#ifndef RFEAST_REGION_H
#define RFEAST_REGION_H

#include "support/support.h"

typedef enum { SHAPE_ELLIPSE, SHAPE_RECTANGLE, SHAPE_INTERVAL } Shape;

/* A circle is an ellipse. A rectangle and an interval keep their bounds as given, since a centre
 * and a half-width lose the smaller of two such as 5000 and 1e20.
 *
 * An interval holds the z with |Im z| <= min(half_height, strip_base + strip_slope |Re z|). All
 * three are 0 until a problem says what is real enough.
 * An interval with an infinite bound only states a goal, and no engine gets one. */
typedef struct {
    Shape shape;
    double complex center;
    double half_width, half_height;
    double complex low, high;
    double strip_base, strip_slope;

    /* A part of a region is an interval or a rectangle. That of an ellipse holds only the points of
     * that ellipse, whose half-axes are 0 otherwise. */
    bool is_part;
    double complex trim_center;
    double trim_width, trim_height;

} Region;

Region region_ellipse(double complex center, double half_width, double half_height);

/* A rectangle or an interval. */
Region region_box(Shape shape, double complex low, double complex high);

/* What a box holds of a region. It must lie within a rectangle or an interval. */
Region region_part(const Region *whole, double complex low, double complex high);

bool region_is_unbounded(const Region *region);

/* The distance from z to the boundary: negative inside, and right to first order near it. An
 * interval's boundary is its two ends, and only the real part of z counts. */
double region_distance(const Region *region, double complex z);

/* The error of that distance, from the rounding of the region itself. */
double region_rounding(const Region *region);

/* At most the distance from z to the nearest point of the region, and equal to it near by. */
double region_gap(const Region *region, double complex z);

/* Whether that gap is at most `slack`. */
bool region_reaches(const Region *region, double complex z, double slack);

double complex region_boundary(const Region *region, double turn);

/* The point of the region that is nearest to z, for a z outside and near by. */
double complex region_nearest(const Region *region, double complex z);

/* The least modulus in the region, to first order. */
double region_least_modulus(const Region *region);

/* The corners of the smallest box round the region. An interval's have no height. */
void region_bounds(const Region *region, double complex *low, double complex *high);

/* The ends of the region's part of the real axis; false if it has none. */
bool region_real_section(const Region *region, double ends[2]);

/* The distance from the centre to the farthest point. */
double region_outer_radius(const Region *region);

/* The larger half-axis. */
double region_size(const Region *region);

/* |centre| + size: about the largest modulus in the region. */
double region_reach(const Region *region);

/* The ellipse through which the quadrature runs. It encloses the region. */
Region region_contour(const Region *region);

Region region_scaled(const Region *region, double factor);

#endif
