#include "operator/shift_invert.h"

bool shift_invert_set(Filter *filter, double complex sigma, rfeast_error *error) {
    if (filter->quadrature.count == 1 && shift_invert_shift(filter) == sigma)
        return true;
    Node *node = allocate(1, sizeof *node, error);
    if (!node)
        return false;
    *node = (Node){sigma, 1};
    Quadrature rule = quadrature_of_node(node, !filter->pencil->is_complex && cimag(sigma) == 0);
    filter_swap_rule(filter, &rule);
    quadrature_free(&rule);
    filter->statistics->nodes = 1;
    return true;
}

bool shift_invert_hold(Filter *filter, rfeast_error *error) {
    return filter_hold_nodes(filter, 0, 1, error);
}

bool shift_invert_tighten(Filter *filter) {
    Shifted *shifted = &filter->shifted;
    if (shifted->backend != &frontal_backend || shifted->is_strict ||
        frontal_factors(shifted)->is_hermitian)
        return false;
    shifted->is_strict = true;
    filter->held_count = 0;
    return true;
}

typedef enum { PRODUCT_A = MATRIX_A, PRODUCT_B = MATRIX_B, SOLUTION } Operation;

/* The other back ends, and callbacks, work on blocks. */
static bool apply_to_block(Filter *filter, Operation operation, Narrow x, Narrow y,
                           rfeast_error *error) {
    const int lanes = narrow_lanes(x.is_complex);
    Block in = {0};
    Block out = {0};
    bool ok = block_create(&in, x.rows, lanes, x.is_complex, error) &&
              block_create(&out, x.rows, lanes, x.is_complex, error);
    if (ok)
        narrow_unpack(x, in);
    ok = ok && (operation == SOLUTION
                    ? filter_pass(filter, (Pass){.moments = 1, .without_b = lanes}, in, out, error)
                    : pencil_multiply(filter->workspace, (WhichMatrix)operation, in, out, error));
    if (ok)
        narrow_pack(out, y);
    block_free(&in);
    block_free(&out);
    return ok;
}

bool shift_invert_solve(Filter *filter, Narrow b, Narrow x, rfeast_error *error) {
    if (filter->shifted.backend != &frontal_backend)
        return apply_to_block(filter, SOLUTION, b, x, error);
    if (!shift_invert_hold(filter, error) ||
        !progress_step(filter->progress, RFEAST_PHASE_SOLVE, error))
        return false;
    double mark = clock_seconds();
    if (filter->shifted.is_singular)
        narrow_add(NAN, b, 0, x);
    else
        frontal_solve(&filter->shifted, b, x);
    filter->statistics->solves += narrow_lanes(b.is_complex);
    clock_lap(&mark, &filter->statistics->seconds_filter);
    return true;
}

bool shift_invert_multiply(Filter *filter, WhichMatrix which, Narrow x, Narrow y,
                           rfeast_error *error) {
    if (pencil_has_callbacks(filter->pencil))
        return apply_to_block(filter, (Operation)which, x, y, error);
    narrow_multiply(&filter->pencil->matrices[which], x, y);
    return true;
}

bool shift_invert_residual(Filter *filter, Narrow x, Narrow b, Narrow work, rfeast_error *error) {
    for (int which = MATRIX_A; which <= MATRIX_B; which++) {
        if (!shift_invert_multiply(filter, (WhichMatrix)which, x, work, error))
            return false;
        narrow_add(which == MATRIX_A ? 1 : -shift_invert_shift(filter), work, 1, b);
    }
    return true;
}
