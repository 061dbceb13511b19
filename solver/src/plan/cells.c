/* The shapes were chosen on `make bench` and the hard cases. They decide the cost alone. */
#include "plan/cells.h"

/* The most cells side by side from one split: along the axis, in a square grid, and in a long one.
 * Those that still hold too many eigenvalues are split again. */
enum { MOST_COLUMNS = 64, MOST_GRID = 4, MOST_STRIP = 16, UNCOUNTED_COLUMNS = 3 };

/* Most spectra keep near the real axis. Cells along it have height / width = AXIS_ASPECT, so that a
 * circle round one is only a sixth wider. A row of cells above runs from a height h to ROW_GROWTH *
 * h, in cells of width ROW_WIDTH * h: the circle round one then about clears the axis. */
static const double AXIS_ASPECT = 0.6;
static const double ROW_GROWTH = 4;
static const double ROW_WIDTH = 5;

/* A cell goes on to the edge if that is no more than this times as far. */
static const double STRETCH = 1.5;

/* Rings round a focus grow by at least RING_GROWTH, and number at most MOST_RINGS. They are for a
 * focus whose radius is below ZOOM_PART of the cell. */
static const double RING_GROWTH = 4;
static const double MOST_RINGS = 10;
static const double ZOOM_PART = 0.125;

/* Covers the rounding of an ellipse's sections. */
static const double ELLIPSE_SLACK = 1e-9;

Tiling tiling_of(const Region *whole, bool is_real_pencil) {
    Tiling tiling = {*whole, {.margin = INFINITY}, is_real_pencil && cimag(whole->center) == 0};
    region_bounds(whole, &tiling.box.low, &tiling.box.high);
    return tiling;
}

static Cell intersect(Cell a, double complex low, double complex high) {
    a.low = complex_of(fmax(creal(a.low), creal(low)), fmax(cimag(a.low), cimag(low)));
    a.high = complex_of(fmin(creal(a.high), creal(high)), fmin(cimag(a.high), cimag(high)));
    return a;
}

bool tiling_clip(Tiling *tiling, double radius) {
    const Cell box =
        intersect(tiling->box, -complex_of(radius, radius), complex_of(radius, radius));
    tiling->box = box;
    return creal(box.low) < creal(box.high) &&
           (tiling->whole.shape == SHAPE_INTERVAL || cimag(box.low) < cimag(box.high));
}

/* The offset of the cell's nearest point from the ellipse's centre, in half-axes. */
static double complex nearest_offset(const Region *ellipse, const Cell *cell) {
    const double complex low = cell->low - ellipse->center;
    const double complex high = cell->high - ellipse->center;
    return complex_of(fmax(0, fmax(creal(low), -creal(high))) / ellipse->half_width,
                      fmax(0, fmax(cimag(low), -cimag(high))) / ellipse->half_height) /
           (1 + ELLIPSE_SLACK);
}

Region cell_region(const Tiling *tiling, const Cell *cell) {
    const Region *whole = &tiling->whole;
    const double margin = isfinite(cell->margin) ? cell->margin : 0;
    Cell box = intersect(tiling->box, cell->low - complex_of(margin, margin),
                         cell->high + complex_of(margin, margin));
    if (whole->shape == SHAPE_ELLIPSE) {
        const double complex offset = nearest_offset(whole, &box);
        const double complex half =
            (1 + ELLIPSE_SLACK) * complex_of(whole->half_width * sqrt(1 - pow(cimag(offset), 2)),
                                             whole->half_height * sqrt(1 - pow(creal(offset), 2)));
        box = intersect(box, whole->center - half, whole->center + half);
        /* Real arithmetic takes a region with a real centre to be its own mirror image. */
        if (cimag(whole->center) != 0 && cimag(box.low + box.high) == 0)
            box.high += complex_of(0, MARGIN_PART * cimag(box.high));
    }
    return region_part(whole, box.low, box.high);
}

bool cells_append(Cells *cells, Cell cell, rfeast_error *error) {
    Cell *items = reallocate(cells->items, (int64_t)cells->count + 1, sizeof *items, error);
    if (!items)
        return false;
    cells->items = items;
    items[cells->count++] = cell;
    return true;
}

typedef struct {
    const Tiling *tiling;
    const Cell *parent;
    Cells *cells;
    rfeast_error *error;
} Layout;

static bool is_own_mirror(const Layout *layout) {
    return layout->tiling->is_symmetric && !layout->parent->is_mirrored;
}

/* Of a parent that is its own mirror image, the cells below the axis are left to those above. */
static bool add(const Layout *layout, Cell cell) {
    const Region *whole = &layout->tiling->whole;
    const bool is_flat = whole->shape == SHAPE_INTERVAL;
    const double width = creal(cell.high - cell.low);
    const double height = is_flat ? width : cimag(cell.high - cell.low);
    if (!(width > 0 && height > 0) ||
        (is_own_mirror(layout) && cimag(cell.low) < 0 && cimag(cell.high) <= 0) ||
        (whole->shape == SHAPE_ELLIPSE && cabs(nearest_offset(whole, &cell)) >= 1))
        return true;
    cell.is_mirrored = layout->tiling->is_symmetric && cimag(cell.low) > 0;
    cell.margin =
        fmin(fmin(cell.margin, layout->parent->margin), MARGIN_PART * fmin(width, height));
    return cells_append(layout->cells, cell, layout->error);
}

/* The ends come back exactly, and so does their symmetry about 0. */
static double between(double low, double high, int k, int count) {
    return k == 0       ? low
           : k == count ? high
                        : (low + high) / 2 + (high - low) * (2 * k - count) / (2 * count);
}

static bool add_row(const Layout *layout, double bottom, double top, int columns) {
    const double left = creal(layout->parent->low);
    const double right = creal(layout->parent->high);
    for (int k = 0; k < columns; k++)
        if (!add(layout,
                 (Cell){complex_of(between(left, right, k, columns), bottom),
                        complex_of(between(left, right, k + 1, columns), top), INFINITY, false}))
            return false;
    return true;
}

static int count_within(double wish, int least, int most) {
    return (int)fmax(least, fmin(most, ceil(wish)));
}

static double stretched(double length, double most) {
    return most <= STRETCH * length ? most : length;
}

static bool lay_along_axis(const Layout *layout, double pieces) {
    const double complex extent = layout->parent->high - layout->parent->low;
    const double width = creal(extent);
    const double wish = pieces > 0 ? pieces : UNCOUNTED_COLUMNS;
    const bool is_tall = cimag(extent) > STRETCH * width;
    const int columns =
        count_within(is_tall ? wish * width / cimag(extent) : wish, is_tall ? 1 : 2, MOST_COLUMNS);
    const double height = AXIS_ASPECT * width / columns / 2;
    const double limits[] = {-cimag(layout->parent->low), cimag(layout->parent->high)};
    /* Only a symmetric tiling may have cells with real centres. */
    const double starts[] = {
        stretched(height, limits[0]),
        stretched(layout->tiling->is_symmetric ? height : (1 + MARGIN_PART) * height, limits[1])};
    bool ok = add_row(layout, -starts[0], starts[1], columns);
    for (int side = 0; side < 2; side++)
        for (double near = starts[side]; ok && near < limits[side];) {
            const double far = stretched(ROW_GROWTH * near, limits[side]);
            ok = add_row(layout, side ? near : -far, side ? far : -near,
                         count_within(width / (ROW_WIDTH * near), 1, MOST_COLUMNS));
            near = far;
        }
    return ok;
}

/* Cells about as wide as they are high. */
static bool lay_grid(const Layout *layout, double pieces) {
    const Cell *parent = layout->parent;
    const double complex extent = parent->high - parent->low;
    const double aspect = cell_size(parent) / fmin(creal(extent), cimag(extent));
    const int along = max_int(count_within(sqrt(pieces), 2, MOST_GRID),
                              count_within(fmin(aspect, fmax(pieces, MOST_GRID)), 1, MOST_STRIP));
    const double side = cell_size(parent) / along;
    const int rows = count_within(round(cimag(extent) / side), 1, along);
    for (int k = 0; k < rows; k++)
        if (!add_row(layout, between(cimag(parent->low), cimag(parent->high), k, rows),
                     between(cimag(parent->low), cimag(parent->high), k + 1, rows),
                     count_within(round(creal(extent) / side), 1, along)))
            return false;
    return true;
}

/* Each side that is at least half as long as the other is cut in three. A spectrum along the middle
 * then keeps away from the cuts, and a cell on the real axis stays there. */
static bool lay_thirds(const Layout *layout) {
    const Cell *parent = layout->parent;
    const double complex extent = parent->high - parent->low;
    const int rows = 2 * cimag(extent) >= cell_size(parent) ? 3 : 1;
    bool ok = true;
    for (int k = 0; k < rows && ok; k++)
        ok = add_row(layout, between(cimag(parent->low), cimag(parent->high), k, rows),
                     between(cimag(parent->low), cimag(parent->high), k + 1, rows),
                     2 * creal(extent) >= cell_size(parent) ? 3 : 1);
    return ok;
}

static Cell box_round(const Cell *parent, double complex focus, double radius) {
    const double complex below = focus - parent->low;
    const double complex above = parent->high - focus;
    const double reach = STRETCH * radius;
    return (Cell){complex_of(creal(below) <= reach ? creal(parent->low) : creal(focus) - radius,
                             cimag(below) <= reach ? cimag(parent->low) : cimag(focus) - radius),
                  complex_of(creal(above) <= reach ? creal(parent->high) : creal(focus) + radius,
                             cimag(above) <= reach ? cimag(parent->high) : cimag(focus) + radius),
                  INFINITY, false};
}

/* Each ring lies about as far from the focus as it is thick, and so is cheap. */
static bool lay_rings(const Layout *layout, double complex focus, double radius) {
    const Cell *parent = layout->parent;
    const double growth = fmax(RING_GROWTH, pow(cell_size(parent) / radius, 1 / MOST_RINGS));
    Cell inner = box_round(parent, focus, radius);
    bool ok = add(layout, inner);
    while (ok && (inner.low != parent->low || inner.high != parent->high)) {
        const double margin = MARGIN_PART * radius;
        radius *= growth;
        const Cell outer = box_round(parent, focus, radius);
        const double complex corners[4][2] = {
            {complex_of(creal(outer.low), cimag(inner.low)),
             complex_of(creal(inner.low), cimag(inner.high))},
            {complex_of(creal(inner.high), cimag(inner.low)),
             complex_of(creal(outer.high), cimag(inner.high))},
            {outer.low, complex_of(creal(outer.high), cimag(inner.low))},
            {complex_of(creal(outer.low), cimag(inner.high)), outer.high}};
        const int sides = layout->tiling->whole.shape == SHAPE_INTERVAL ? 2 : 4;
        for (int k = 0; k < sides && ok; k++)
            ok = add(layout, (Cell){corners[k][0], corners[k][1], margin, false});
        inner = outer;
    }
    return ok;
}

bool cells_split(const Tiling *tiling, const Cell *cell, Split split, Cells *cells,
                 rfeast_error *error) {
    const Layout layout = {tiling, cell, cells, error};
    const bool meets_axis = cimag(cell->low) <= 0 && cimag(cell->high) >= 0;
    const bool is_near_axis = meets_axis && fabs(cimag(split.focus)) <= split.radius;
    const double x = fmin(fmax(creal(split.focus), creal(cell->low)), creal(cell->high));
    const double y = fmin(fmax(cimag(split.focus), cimag(cell->low)), cimag(cell->high));
    const double complex focus = complex_of(x, is_near_axis && is_own_mirror(&layout) ? 0 : y);
    if (split.radius > 0 && split.radius < ZOOM_PART * cell_size(cell) &&
        (is_near_axis || !is_own_mirror(&layout)))
        return lay_rings(&layout, focus, split.radius);
    if (split.is_in_thirds)
        return lay_thirds(&layout);
    return meets_axis ? lay_along_axis(&layout, split.pieces) : lay_grid(&layout, split.pieces);
}
