#include "verify/polynomial_bound.h"

/* Halving ends at the rounding of the boundary. Where |chi| only just reaches its aim along much of
 * the boundary, the test gives up, since a few more steps cost less. */
enum { MOST_HALVINGS = 52, MOST_ARCS = 4000 };

/* One more factor cannot take a product from within this range to overflow. */
static const double SAFE_PRODUCT = 1e100;

/* The boundary's points for a parameter: the angle, or the distance along the line. */
static double complex boundary_at(Zone zone, double t) {
    return zone.shape == ZONE_HALF_PLANE ? zone.point + zone.normal * complex_of(0, t)
                                         : zone.point + zone.radius * cexp(complex_of(0, t));
}

/* A lower bound on log |chi| over the points of the boundary within `reach` of z. */
static double least_log(const Polynomial *polynomial, Zone zone, double complex z, double reach) {
    double sum = -polynomial->log_scale;
    double product = 1;
    for (int k = 0; k < polynomial->degree; k++) {
        const double complex root = polynomial->roots[k];
        const double distance = sqrt(squared_modulus(z - root));
        product *=
            distance > 2 * reach ? distance - reach : fmax(distance - reach, zone_gap(zone, root));
        if (product > SAFE_PRODUCT || product < 1 / SAFE_PRODUCT) {
            sum += log(product);
            product = 1;
        }
    }
    return sum + log(product);
}

typedef struct {
    double middle, half_length;
} Arc;

/* Each distance grows along a line beyond the feet of all the roots, so that stretch is enough. */
static Arc whole_boundary(const Polynomial *polynomial, Zone zone) {
    double feet[] = {INFINITY, -INFINITY};
    for (int k = 0; k < polynomial->degree; k++) {
        const double foot = cimag(conj(zone.normal) * (polynomial->roots[k] - zone.point));
        feet[0] = fmin(feet[0], foot);
        feet[1] = fmax(feet[1], foot);
    }
    return zone.shape == ZONE_HALF_PLANE ? (Arc){(feet[0] + feet[1]) / 2, (feet[1] - feet[0]) / 2}
                                         : (Arc){0, PI};
}

static bool clears_boundary(const Polynomial *polynomial, Zone zone, double aim) {
    const double speed = zone.shape == ZONE_HALF_PLANE ? 1 : zone.radius;
    Arc stack[MOST_HALVINGS + 1] = {whole_boundary(polynomial, zone)};
    const double shortest = ldexp(stack->half_length, 1 - MOST_HALVINGS);
    for (int size = 1, arcs = 0; size > 0; arcs++) {
        const Arc arc = stack[--size];
        const double complex z = boundary_at(zone, arc.middle);
        if (least_log(polynomial, zone, z, speed * arc.half_length) >= aim)
            continue;
        if (arcs >= MOST_ARCS || !(arc.half_length > shortest) ||
            !(least_log(polynomial, zone, z, 0) >= aim))
            return false;
        for (int side = -1; side <= 1; side += 2)
            stack[size++] = (Arc){arc.middle + side * arc.half_length / 2, arc.half_length / 2};
    }
    return true;
}

bool polynomial_clears(const Polynomial *polynomial, Zone zone, bool is_real) {
    const double aim = -log(MISS_CHANCE);
    double ends[2];
    for (int k = 0; k < polynomial->degree; k++)
        if (!(zone_gap(zone, polynomial->roots[k]) > 0))
            return false;
    if (zone.shape == ZONE_EMPTY || polynomial->log_scale == -INFINITY)
        return true;
    if (!is_real)
        return polynomial->degree > 0 && clears_boundary(polynomial, zone, aim);
    /* With real roots, log |chi| is concave between them and grows beyond them. */
    const int count = zone_real_ends(zone, ends);
    for (int k = 0; k < count; k++)
        if (!(least_log(polynomial, zone, ends[k], 0) >= aim))
            return false;
    return count > 0;
}
