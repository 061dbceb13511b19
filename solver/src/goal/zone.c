#include "goal/zone.h"

/* {w: sign |w - center| <= level} */
static Zone round_zone(double complex center, double sign, double level) {
    if (sign * level <= 0)
        return (Zone){.shape = sign > 0 ? ZONE_EMPTY : ZONE_PLANE};
    return (Zone){sign > 0 ? ZONE_INSIDE : ZONE_OUTSIDE, center, 0, sign * level};
}

/* In the plane of the goal's own image, which is g for a transform 1 + g. */
static Zone zone_of_image(const Goal *goal, double level) {
    const double sign = goal->sign;
    const double complex axis = goal->measure == MEASURE_REAL ? 1 : complex_of(0, 1);
    if (isinf(level))
        return (Zone){.shape = level > 0 ? ZONE_PLANE : ZONE_EMPTY};
    if (goal->measure == MEASURE_MODULUS)
        return goal_tends_to_one(goal) ? round_zone(-1, sign, sign * exp(sign * level))
                                       : round_zone(0, sign, level);
    if (goal->measure == MEASURE_ABSOLUTE_IMAGINARY && (sign > 0 || level >= 0))
        return (Zone){.shape = level < 0 ? ZONE_EMPTY : ZONE_PLANE};
    return (Zone){ZONE_HALF_PLANE, sign * level * axis, -sign * axis, 0};
}

Zone zone_of_level(const Goal *goal, double level) {
    Zone zone = zone_of_image(goal, level);
    if (goal->transform == RFEAST_TRANSFORM_NONE)
        zone.point += goal->sigma;
    if (!goal_tends_to_one(goal))
        return zone;
    const double complex factor =
        goal->transform == RFEAST_TRANSFORM_CAYLEY ? 2 * goal->sigma : goal->sigma;
    return (Zone){zone.shape, zone.point / factor, zone.normal * cabs(factor) / factor,
                  zone.radius / cabs(factor)};
}

Zone zone_invert(Zone zone, double complex pole) {
    const double complex point = zone.point - pole;
    if (zone.shape == ZONE_HALF_PLANE) {
        const double offset = creal(conj(zone.normal) * point);
        if (offset == 0)
            return (Zone){ZONE_HALF_PLANE, 0, conj(zone.normal), 0};
        return (Zone){offset > 0 ? ZONE_INSIDE : ZONE_OUTSIDE, conj(zone.normal) / (2 * offset), 0,
                      1 / (2 * fabs(offset))};
    }
    if (zone.shape != ZONE_INSIDE && zone.shape != ZONE_OUTSIDE)
        return zone;
    const double power = (cabs(point) - zone.radius) * (cabs(point) + zone.radius);
    if (power == 0)
        return (Zone){.shape = ZONE_PLANE};
    return (Zone){(power > 0) == (zone.shape == ZONE_INSIDE) ? ZONE_INSIDE : ZONE_OUTSIDE,
                  conj(point) / power, 0, zone.radius / fabs(power)};
}

double zone_gap(Zone zone, double complex z) {
    switch (zone.shape) {
    case ZONE_HALF_PLANE:
        return creal(conj(zone.normal) * (zone.point - z));
    case ZONE_INSIDE:
        return cabs(z - zone.point) - zone.radius;
    case ZONE_OUTSIDE:
        return zone.radius - cabs(z - zone.point);
    default:
        return zone.shape == ZONE_EMPTY ? INFINITY : -INFINITY;
    }
}

int zone_real_ends(Zone zone, double ends[2]) {
    ends[0] = creal(zone.point) - zone.radius;
    ends[1] = creal(zone.point) + zone.radius;
    return zone.shape == ZONE_HALF_PLANE ? 1 : zone.radius > 0 ? 2 : 0;
}

Zone zone_with_ends(Zone zone, const double ends[2]) {
    return (Zone){zone.shape, (ends[0] + ends[1]) / 2, zone.normal, (ends[1] - ends[0]) / 2};
}
