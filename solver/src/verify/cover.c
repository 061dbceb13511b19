#include "verify/cover.h"

typedef struct {
    double complex low, high;
    int first_view; /* the earlier ones do not meet it */
} Box;

static bool has_passed(const Piece *piece) {
    return piece->status.code == STATUS_PASSED;
}

static double line_step(const Evidence *evidence, double x, double direction) {
    double until = direction * census_empty_until(&evidence->census, x, direction);
    if (fabs(x) >= evidence->radius && fabs(x) <= evidence->horizon && evidence->horizon > 0)
        until = fmax(until, direction * x > 0 ? evidence->horizon : -evidence->radius);
    for (const Piece *piece = evidence->pieces; piece < evidence->pieces + evidence->count;
         piece++) {
        double ends[2];
        if (has_passed(piece) && piece->region.trim_width == 0 &&
            region_real_section(&piece->region, ends) && x >= ends[0] && x <= ends[1])
            until = fmax(until, direction * ends[direction > 0]);
    }
    return direction * until;
}

double cover_line_until(const Evidence *evidence, double x, double direction) {
    for (double next = line_step(evidence, x, direction); next != x;) {
        x = next;
        next = line_step(evidence, x, direction);
    }
    return x;
}

bool cover_is_on_line(const Evidence *evidence, const Region *region, double ends[2]) {
    if (!region_real_section(region, ends)) {
        ends[0] = INFINITY;
        ends[1] = -INFINITY;
    }
    return region->shape == SHAPE_INTERVAL || census_is_of_pencil(&evidence->census);
}

static bool holds_ellipse(double complex center, double width, double height, const Region *inner) {
    return inner->shape == SHAPE_ELLIPSE && inner->center == center && inner->half_width <= width &&
           inner->half_height <= height;
}

/* Whether all of the region that lies outside the cleared radius is within the horizon. */
static bool is_clipped(const Evidence *evidence, const Region *region) {
    return evidence->horizon >= cabs(region->center) + region_outer_radius(region) &&
           evidence->horizon > 0;
}

static bool has_ellipse(const Evidence *evidence, const Region *region) {
    for (const Piece *piece = evidence->pieces; piece < evidence->pieces + evidence->count;
         piece++) {
        const Region *own = &piece->region;
        if (has_passed(piece) && own->shape == SHAPE_ELLIPSE &&
            holds_ellipse(own->center, own->half_width, own->half_height, region))
            return true;
    }
    return false;
}

static Box intersect(Box a, double complex low, double complex high) {
    a.low = complex_of(fmax(creal(a.low), creal(low)), fmax(cimag(a.low), cimag(low)));
    a.high = complex_of(fmin(creal(a.high), creal(high)), fmin(cimag(a.high), cimag(high)));
    return a;
}

static bool has_area(Box box) {
    return creal(box.low) < creal(box.high) && cimag(box.low) < cimag(box.high);
}

/* Whether a box has no more of the region than rounding may. */
static bool is_negligible(Box box, const Region *region) {
    const double complex nearest =
        complex_of(fmin(fmax(creal(region->center), creal(box.low)), creal(box.high)),
                   fmin(fmax(cimag(region->center), cimag(box.low)), cimag(box.high)));
    return !has_area(box) || (region->shape == SHAPE_ELLIPSE &&
                              region_distance(region, nearest) >= -region_rounding(region));
}

/* What a view holds of a box. A trimmed rectangle counts only for an ellipse within its trim. */
static Box overlap(const Evidence *evidence, int view, const Region *region, Box box) {
    const Piece *piece = &evidence->pieces[view / 2];
    const Region *own = &piece->region;
    const bool is_mirror = view % 2;
    if (!evidence_has_view(evidence, view) || !has_passed(piece) || own->shape != SHAPE_RECTANGLE ||
        (own->trim_width > 0 &&
         !holds_ellipse(is_mirror ? conj(own->trim_center) : own->trim_center, own->trim_width,
                        own->trim_height, region)))
        return (Box){0};
    return is_mirror ? intersect(box, complex_of(creal(own->low), -cimag(own->high)),
                                 complex_of(creal(own->high), -cimag(own->low)))
                     : intersect(box, own->low, own->high);
}

/* Each box loses what the first view that meets it holds, and leaves up to four for the later
 * views. So the stack grows by at most three for each view. */
static bool subtract_views(const Evidence *evidence, const Region *region, Box *stack,
                           double complex *hole) {
    for (int size = 1; size > 0;) {
        const Box box = stack[--size];
        int view = box.first_view;
        if (is_negligible(box, region))
            continue;
        while (view < 2 * evidence->count && !has_area(overlap(evidence, view, region, box)))
            view++;
        *hole = (box.low + box.high) / 2;
        if (view == 2 * evidence->count)
            return false;
        const Box held = overlap(evidence, view++, region, box);
        stack[size++] = (Box){box.low, complex_of(creal(held.low), cimag(box.high)), view};
        stack[size++] = (Box){complex_of(creal(held.high), cimag(box.low)), box.high, view};
        stack[size++] = (Box){complex_of(creal(held.low), cimag(box.low)),
                              complex_of(creal(held.high), cimag(held.low)), view};
        stack[size++] = (Box){complex_of(creal(held.low), cimag(held.high)),
                              complex_of(creal(held.high), cimag(box.high)), view};
    }
    return true;
}

bool cover_region(const Evidence *evidence, const Region *region, bool *is_covered,
                  double complex *hole, rfeast_error *error) {
    const Region spectrum = region_ellipse(0, evidence->radius, evidence->radius);
    double ends[2];
    if (is_clipped(evidence, region) && region->shape != SHAPE_INTERVAL &&
        region_distance(region, 0) < -evidence->radius)
        region = &spectrum;
    *is_covered = has_ellipse(evidence, region);
    if (*is_covered)
        return true;
    if (cover_is_on_line(evidence, region, ends)) {
        const double until = cover_line_until(evidence, ends[0], 1);
        *is_covered = ends[0] > ends[1] || (until >= ends[1] && until > ends[0]);
        *hole = until;
        return true;
    }
    Box *stack = allocate(6 * (int64_t)evidence->count + 1, sizeof *stack, error);
    if (!stack)
        return false;
    const double complex corner = complex_of(evidence->radius, evidence->radius);
    region_bounds(region, &stack->low, &stack->high);
    if (is_clipped(evidence, region))
        *stack = intersect(*stack, -corner, corner);
    *is_covered = subtract_views(evidence, region, stack, hole);
    free(stack);
    return true;
}
