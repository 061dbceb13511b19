#include "operator/operator.h"

#include "factor/cost.h"
#include "kernel/vector.h"
#include "pencil/callbacks.h"

enum { WORK_COLUMNS = 2 };

/* Nothing is known of a callback's cost. It is taken for that of a matrix, or of factors, with so
 * many entries in each row. */
static const double ASSUMED_ENTRIES = 30;
static const double ASSUMED_FILL = 100;

/* A sliced copy of a larger matrix would weigh too much beside the basis, and gain little, since
 * its products wait for memory. */
static const double MOST_SLICED_ENTRIES = 4e6;

/* The squares of products underflow if the norm of A or B is below this. */
static const double LEAST_NORM = 1e-100;

/* A zone is kept as a centre and a radius, which hold its near end only to the rounding of its far
 * one. So that is brought in to this multiple of the near end, which only widens the zone. */
static const double MOST_END_RATIO = 100;

static bool has_b(const Pencil *pencil) {
    return pencil_has_callbacks(pencil) ? callbacks_have_b(&pencil->callbacks)
                                        : pencil->matrices[MATRIX_B].re != pencil->identity.re;
}

/* The matrix becomes B^-1/2 A B^-1/2 if it is to be Hermitian, and otherwise B^-1 A. */
static bool divide_out(Operator *op, rfeast_error *error) {
    const Sparse *a = &op->pencil->matrices[MATRIX_A];
    const Sparse *b = &op->pencil->matrices[MATRIX_B];
    const int64_t count = a->start[a->n];
    op->values = allocate_aligned((op->is_complex ? 2 : 1) * count, sizeof *op->values, error);
    op->weights = op->is_hermitian ? allocate(a->n, sizeof *op->weights, error) : NULL;
    if (!op->values || (op->is_hermitian && !op->weights))
        return false;
    for (int i = 0; i < a->n && op->weights; i++)
        op->weights[i] = 1 / sqrt(b->re[i]);
    op->matrix.re = op->values;
    op->matrix.im = op->is_complex ? op->values + count : NULL;
    for (int i = 0; i < a->n; i++) {
        const double complex row = op->weights ? op->weights[i] : 1 / sparse_value(b, i);
        for (int64_t p = a->start[i]; p < a->start[i + 1]; p++) {
            const double complex entry =
                row * sparse_value(a, p) * (op->weights ? op->weights[a->column[p]] : 1);
            op->matrix.re[p] = creal(entry);
            if (op->matrix.im)
                op->matrix.im[p] = cimag(entry);
        }
    }
    return true;
}

static bool takes_slices(const Operator *op, double budget) {
    if (pencil_has_callbacks(op->pencil) || op->has_inverse || op->is_complex)
        return false;
    const double n = op->matrix.n;
    const double entries = (double)op->matrix.start[op->matrix.n];
    const double spare_part = 0.25;
    return entries < n * n && entries <= MOST_SLICED_ENTRIES &&
           entries * (sizeof(double) + sizeof(int)) < spare_part * budget;
}

bool operator_start(Operator *op, double budget, Progress *progress, rfeast_error *error) {
    const Pencil *pencil = op->pencil;
    const bool is_divided = has_b(pencil) && !op->is_inverted && pencil_has_full_diagonal_b(pencil);
    op->inverse = (Inverse){.pencil = pencil,
                            .statistics = op->statistics,
                            .is_shifted = op->is_inverted,
                            .shift = op->shift};
    op->has_inverse = op->is_inverted || (has_b(pencil) && !is_divided);
    op->is_complex = inverse_is_complex(&op->inverse) && !goal_is_mirrored(op->goal);
    op->is_hermitian = pencil_is_hermitian(pencil) && cimag(op->shift) == 0 &&
                       (!has_b(pencil) || (is_divided && pencil_has_positive_diagonal_b(pencil)));
    op->matrix = pencil->matrices[MATRIX_A];
    for (int which = 0; which < 2; which++)
        if (pencil->norm[which] > 0 && pencil->norm[which] < LEAST_NORM)
            return FAIL(error, RFEAST_ERROR_NUMERICAL,
                        "%c is so small that its products underflow; scale it up", "AB"[which]);
    return block_create(&op->work, pencil->n, WORK_COLUMNS, inverse_is_complex(&op->inverse),
                        error) &&
           (!is_divided || divide_out(op, error)) &&
           (!takes_slices(op, budget) || sliced_create(&op->sliced, &op->matrix, error)) &&
           (!op->has_inverse || inverse_start(&op->inverse, budget, progress, error));
}

void operator_free(Operator *op) {
    inverse_free(&op->inverse);
    block_free(&op->work);
    sliced_free(&op->sliced);
    free(op->values);
    free(op->weights);
}

static bool recur(Operator *op, Block x, Recurrence weights, Block y, rfeast_error *error) {
    const Block product = weights.y == 0 ? y : block_columns(op->work, 1, 1);
    op->statistics->products++;
    if (op->sliced.slices > 0) {
        vector_multiply_sliced(op->pencil->kernel, &op->sliced, x, weights, y);
        return true;
    }
    if (!pencil_has_callbacks(op->pencil)) {
        vector_multiply(op->pencil->kernel, &op->matrix, x, weights, y);
        return true;
    }
    if (!pencil_multiply_vector(op->pencil, MATRIX_A, x, product, error))
        return false;
    if (weights.product == 1 && weights.x == 0 && weights.y == 0)
        return true;
    block_scale(weights.y == 0 ? weights.product : weights.y, y);
    if (weights.y != 0)
        block_add(weights.product, product, y);
    block_add(weights.x, x, y);
    return true;
}

/* T_j+1 = 2 t T_j - T_j-1 overwrites T_j-1, so the odd degrees lie in y. */
static bool apply_filter(Operator *op, Block x, Block y, rfeast_error *error) {
    const Block even = block_columns(op->work, 0, 1);
    const double factor = 1 / op->filter.half_width;
    const Recurrence next = {2 * factor, -2 * factor * op->filter.center, -1};
    block_copy(x, even);
    bool ok = recur(op, x, (Recurrence){next.product / 2, next.x / 2, 0}, y, error);
    for (int degree = 1; degree < op->filter.degree && ok; degree += 2)
        ok = recur(op, y, next, even, error) && recur(op, even, next, y, error);
    return ok;
}

/* The real or the imaginary part of (A - sigma B)^-1 B x, for a real x. */
static bool apply_part(Operator *op, Block x, Block y, rfeast_error *error) {
    const Block first = block_columns(op->work, 0, 1);
    const Block second = block_columns(op->work, 1, 1);
    const int part = op->goal->transform == RFEAST_TRANSFORM_IMAGINARY_PART;
    if (!pencil_multiply_vector(op->pencil, MATRIX_B, x, y, error))
        return false;
    for (int i = 0; i < x.rows; i++)
        block_set(first, i, 0, y.data[i]);
    if (!inverse_solve(&op->inverse, first, second, error))
        return false;
    for (int i = 0; i < x.rows; i++)
        y.data[i] = block_at(second, i, 0)[part];
    return true;
}

bool operator_apply(Operator *op, Block x, Block y, rfeast_error *error) {
    const Block image = block_columns(op->work, 0, 1);
    if (op->filter.degree > 0)
        return apply_filter(op, x, y, error);
    if (!op->has_inverse)
        return recur(op, x, (Recurrence){1, 0, 0}, y, error);
    op->statistics->products++;
    if (image.is_complex != x.is_complex)
        return apply_part(op, x, y, error);
    return pencil_multiply_vector(op->pencil, op->is_inverted ? MATRIX_B : MATRIX_A, x, image,
                                  error) &&
           inverse_solve(&op->inverse, image, y, error);
}

double operator_time(const Operator *op) {
    const double n = op->pencil->n;
    const bool is_stored = !pencil_has_callbacks(op->pencil);
    const double entries = is_stored ? (double)op->matrix.start[op->matrix.n] : ASSUMED_ENTRIES * n;
    const FactorSize size = {.n = n,
                             .entries = is_stored ? op->inverse.tree.entries : ASSUMED_FILL * n,
                             .is_complex = op->is_complex};
    return cost_product(n, entries, op->is_complex) +
           (op->has_inverse ? cost_shared_krylov_step(size, 0) : 0);
}

/* With sigma = a + ib and u = lambda - a, theta (u^2 + b^2) is u, or b for the imaginary part. */
static double complex mirrored_value(const Operator *op, double complex theta,
                                     double complex guess) {
    const double b = cimag(op->shift);
    double complex u[2];
    if (op->goal->transform == RFEAST_TRANSFORM_IMAGINARY_PART) {
        u[0] = csqrt(b / theta - b * b);
        u[1] = -u[0];
    } else {
        u[0] = (1 + csqrt(1 - 4 * b * b * theta * theta)) / (2 * theta);
        u[1] = b * b / u[0];
    }
    guess -= creal(op->shift);
    return creal(op->shift) + u[cabs(u[1] - guess) < cabs(u[0] - guess)];
}

double complex operator_value(const Operator *op, double complex theta, double complex guess) {
    if (op->filter.degree > 0)
        return chebyshev_inverse(op->filter, creal(theta));
    if (!op->is_inverted)
        return theta;
    if (theta == 0)
        return INFINITY;
    return goal_is_mirrored(op->goal) && cimag(op->shift) != 0 ? mirrored_value(op, theta, guess)
                                                               : op->shift + 1 / theta;
}

/* For the filter it is the least slope of a chord from theta to the damped interval. */
double operator_slope(const Operator *op, double complex theta) {
    const Chebyshev filter = op->filter;
    if (filter.degree == 0)
        return op->is_inverted ? squared_modulus(theta) : 1;
    return fmax(0, fabs(creal(theta)) - 1) /
           (fabs(chebyshev_inverse(filter, creal(theta)) - filter.center) + filter.half_width);
}

Zone operator_zone(const Operator *op, const Goal *half, double level) {
    const Zone zone = zone_of_level(half, level);
    if (op->is_inverted && half->transform == RFEAST_TRANSFORM_NONE)
        return zone_invert(zone, op->shift);
    double ends[2];
    if (op->filter.degree == 0 || zone_real_ends(zone, ends) == 0)
        return zone;
    if (zone_gap(zone, op->filter.center) < op->filter.half_width)
        return (Zone){.shape = ZONE_PLANE};
    for (int k = 0; k < 2; k++)
        ends[k] = chebyshev_value(op->filter, ends[k]);
    const int far = fabs(ends[1]) > fabs(ends[0]);
    if (zone.shape == ZONE_OUTSIDE)
        ends[far] = copysign(fmin(fabs(ends[far]), MOST_END_RATIO * fabs(ends[!far])), ends[far]);
    return zone_with_ends(zone, ends);
}
