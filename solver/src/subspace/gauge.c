#include "subspace/gauge.h"

#include "dense/qr.h"

void gauge_add(Gauge *gauge, double complex theta) {
    if (gauge->count < MOST_GAUGE_POINTS)
        gauge->points[gauge->count++] = (GaugePoint){.theta = theta};
}

/* The null space so far, with the unit vectors of the new rows, must also annihilate the new
 * columns. */
static bool advance(GaugePoint *point, Block hessenberg, rfeast_error *error) {
    const Block w = point->w;
    const int columns = hessenberg.columns - point->size;
    const int added = hessenberg.rows - w.columns;
    const Block fresh = block_columns(hessenberg, point->size, columns);
    Block stack = {0};
    if (!block_create(&stack, w.rows + added, columns + hessenberg.rows, true, error))
        return false;
    const Block rows = block_columns(stack, columns, hessenberg.rows);
    block_zero(rows);
    block_copy(w, rows);
    block_identity(block_rows(block_columns(rows, w.columns, added), w.rows, added));
    block_multiply_mixed(rows, fresh, 0, block_columns(stack, 0, columns));
    block_add(-point->theta, block_columns(rows, point->size, columns),
              block_columns(stack, 0, columns));
    const bool ok = qr_reduce(stack, columns, error) &&
                    block_create(&point->w, stack.rows - columns, hessenberg.rows, true, error);
    if (ok)
        block_copy(block_rows(rows, columns, point->w.rows), point->w);
    point->size = hessenberg.columns;
    block_free(&stack);
    return ok;
}

bool gauge_read(Gauge *gauge, Block hessenberg, double *residual, rfeast_error *error) {
    *residual = 0;
    for (GaugePoint *point = gauge->points; point < gauge->points + gauge->count; point++) {
        if (!point->w.data) {
            if (!block_create(&point->w, gauge->width, gauge->width, true, error))
                return false;
            block_identity(point->w);
        }
        if (point->size < hessenberg.columns && !advance(point, hessenberg, error))
            return false;
        *residual = fmax(*residual, block_norm(block_columns(point->w, 0, gauge->width)));
    }
    return true;
}

void gauge_free(Gauge *gauge) {
    for (int k = 0; k < gauge->count; k++)
        block_free(&gauge->points[k].w);
    *gauge = (Gauge){0};
}
