#include "contour/region.h"

#include <float.h>

/* Along a flat ellipse the filter falls faster past the ends, but its nodes come close to the
 * eigenvalues. These are the heights of an interval's contour, and of the flattest one. */
static const double INTERVAL_ASPECT = 0.6;
static const double LEAST_ASPECT = 0.4;

/* So many reach a corner of a trimmed box to a small part of its size. */
enum { TRIM_PROJECTIONS = 12 };

Region region_ellipse(double complex center, double half_width, double half_height) {
    return (Region){.shape = SHAPE_ELLIPSE,
                    .center = center,
                    .half_width = half_width,
                    .half_height = half_height};
}

bool region_is_unbounded(const Region *region) {
    return isinf(creal(region->low)) || isinf(creal(region->high));
}

Region region_box(Shape shape, double complex low, double complex high) {
    if (isinf(creal(low)) || isinf(creal(high))) {
        const double end = isinf(creal(low)) ? creal(high) : creal(low);
        return (Region){.shape = shape, .center = isinf(end) ? 0 : end, .low = low, .high = high};
    }
    return (Region){.shape = shape,
                    .center = (low + high) / 2,
                    .half_width = creal(high - low) / 2,
                    .half_height = cimag(high - low) / 2,
                    .low = low,
                    .high = high};
}

Region region_part(const Region *whole, double complex low, double complex high) {
    Region part =
        region_box(whole->shape == SHAPE_INTERVAL ? SHAPE_INTERVAL : SHAPE_RECTANGLE, low, high);
    part.is_part = true;
    if (whole->shape == SHAPE_INTERVAL) {
        part.strip_base = whole->strip_base;
        part.strip_slope = whole->strip_slope;
        part.half_height =
            fmin(whole->half_height, whole->strip_base + whole->strip_slope * region_reach(&part));
    } else if (whole->shape == SHAPE_ELLIPSE) {
        part.trim_center = whole->center;
        part.trim_width = whole->half_width;
        part.trim_height = whole->half_height;
    }
    return part;
}

static bool is_trimmed(const Region *region) {
    return region->trim_width > 0;
}

static Region trim_of(const Region *region) {
    return region_ellipse(region->trim_center, region->trim_width, region->trim_height);
}

/* From how far z lies beyond the sides in each direction. */
static double box_distance(double x, double y) {
    return x > 0 && y > 0 ? hypot(x, y) : fmax(x, y);
}

static double shape_distance(const Region *region, double complex z) {
    if (region->shape != SHAPE_ELLIPSE) {
        const double x = fmax(creal(region->low) - creal(z), creal(z) - creal(region->high));
        const double y = fmax(cimag(region->low) - cimag(z), cimag(z) - cimag(region->high));
        return region->shape == SHAPE_INTERVAL ? x : box_distance(x, y);
    }
    const double a = region->half_width;
    const double b = region->half_height;
    const double x = fabs(creal(z - region->center));
    const double y = fabs(cimag(z - region->center));
    if (a == b)
        return hypot(x, y) - a;
    /* One Newton step on the level function. */
    const double level = hypot(x / a, y / b);
    const double slope = hypot(x / a / a, y / b / b) / level;
    return level > 0 ? (level - 1) / slope : -fmin(a, b);
}

double region_distance(const Region *region, double complex z) {
    if (!isfinite(creal(z)) || !isfinite(cimag(z)))
        return INFINITY;
    if (!is_trimmed(region))
        return shape_distance(region, z);
    const Region trim = trim_of(region);
    return fmax(shape_distance(region, z), shape_distance(&trim, z));
}

double region_rounding(const Region *region) {
    const Region trim = trim_of(region);
    return region->shape == SHAPE_ELLIPSE ? 2 * DBL_EPSILON * region_reach(region)
                                          : 2 * DBL_EPSILON * region_reach(&trim);
}

double region_gap(const Region *region, double complex z) {
    const double distance = region_distance(region, z);
    if (region->shape != SHAPE_INTERVAL || isinf(distance))
        return fmax(distance, 0);
    const double height =
        fmin(region->half_height, region->strip_base + region->strip_slope * fabs(creal(z)));
    return fmax(box_distance(distance, fabs(cimag(z)) - height), 0);
}

bool region_reaches(const Region *region, double complex z, double slack) {
    return region_gap(region, z) <= slack;
}

static double clamp(double x, double low, double high) {
    return fmin(fmax(x, low), high);
}

static double complex shape_nearest(const Region *region, double complex z) {
    if (region->shape != SHAPE_ELLIPSE)
        return complex_of(clamp(creal(z), creal(region->low), creal(region->high)),
                          clamp(cimag(z), cimag(region->center) - region->half_height,
                                cimag(region->center) + region->half_height));
    const double complex normal =
        complex_of(creal(z - region->center) / pow(region->half_width, 2),
                   cimag(z - region->center) / pow(region->half_height, 2));
    return z - shape_distance(region, z) * normal / cabs(normal);
}

/* From a point of the box, by projections on the ellipse and the box in turn. */
static double complex pull_within_trim(const Region *region, double complex z) {
    const Region trim = trim_of(region);
    for (int k = 0; is_trimmed(region) && k < TRIM_PROJECTIONS && shape_distance(&trim, z) > 0; k++)
        z = shape_nearest(region, shape_nearest(&trim, z));
    return z;
}

double complex region_boundary(const Region *region, double turn) {
    const double x = cos(2 * PI * turn);
    const double y = sin(2 * PI * turn);
    const double reach =
        region->shape != SHAPE_ELLIPSE && region->half_height > 0 ? fmax(fabs(x), fabs(y)) : 1;
    return pull_within_trim(region, region->center + complex_of(region->half_width * x / reach,
                                                                region->half_height * y / reach));
}

double complex region_nearest(const Region *region, double complex z) {
    return pull_within_trim(region, shape_nearest(region, z));
}

bool region_real_section(const Region *region, double ends[2]) {
    if (region->shape != SHAPE_ELLIPSE) {
        ends[0] = creal(region->low);
        ends[1] = creal(region->high);
        return cimag(region->low) <= 0 && cimag(region->high) >= 0;
    }
    const double height = fabs(cimag(region->center)) / region->half_height;
    const double half = region->half_width * sqrt(fmax(0, (1 - height) * (1 + height)));
    ends[0] = creal(region->center) - half;
    ends[1] = creal(region->center) + half;
    return height <= 1;
}

double region_least_modulus(const Region *region) {
    return region_gap(region, 0);
}

void region_bounds(const Region *region, double complex *low, double complex *high) {
    const double complex half = complex_of(region->half_width, region->half_height);
    const bool is_box = region->shape != SHAPE_ELLIPSE;
    *low = is_box ? region->low : region->center - half;
    *high = is_box ? region->high : region->center + half;
}

double region_outer_radius(const Region *region) {
    return region->shape == SHAPE_ELLIPSE ? region_size(region)
                                          : hypot(region->half_width, region->half_height);
}

double region_size(const Region *region) {
    return fmax(region->half_width, region->half_height);
}

double region_reach(const Region *region) {
    return cabs(region->center) + region_size(region);
}

Region region_contour(const Region *region) {
    double a = region->half_width;
    double b = region->half_height;
    if (region->shape != SHAPE_ELLIPSE) {
        /* The smallest ellipse of this aspect through the corners. */
        double aspect = region->shape == SHAPE_INTERVAL
                            ? INTERVAL_ASPECT
                            : fmin(fmax(b / a, LEAST_ASPECT), 1 / LEAST_ASPECT);
        /* The neighbours of a part on the axis lie along that, where a circle takes in fewer. */
        if (region->is_part && region->shape == SHAPE_RECTANGLE && cimag(region->low) < 0 &&
            cimag(region->high) > 0 && b > LEAST_ASPECT * a)
            aspect = fmax(aspect, 1);
        a = hypot(a, b / aspect);
        b = aspect * a;
    }
    return region_ellipse(region->center, fmax(a, LEAST_ASPECT * b), fmax(b, LEAST_ASPECT * a));
}

Region region_scaled(const Region *region, double factor) {
    const double complex growth = (factor - 1) * (region->high - region->low) / 2;
    Region scaled = *region;
    scaled.half_width *= factor;
    scaled.half_height *= factor;
    scaled.low -= growth;
    scaled.high += growth;
    if (is_trimmed(region)) {
        scaled.trim_center = region->center + factor * (region->trim_center - region->center);
        scaled.trim_width *= factor;
        scaled.trim_height *= factor;
    }
    return scaled;
}
