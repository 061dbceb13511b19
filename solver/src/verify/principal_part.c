#include "verify/principal_part.h"

#include "dense/qr.h"

/* Relative to the size of D x at the shift. A missing eigenvalue leaves 1e-3 or more, for all but
 * unlucky probes, and a settled iteration about 1e-9. */
static const double LARGEST_LEFTOVER = 1e-6;

/* For the Taylor coefficients of x(z), by Cauchy's formula on the pole's circle. */
enum { TAYLOR_POINTS = 32 };

/* The dense QR takes up to milliseconds in a test, and seconds in a count. Rounding in the matrices
 * stays below LEAST_PIVOT. */
enum { MOST_TESTED_ORDER = 200, MOST_COUNTED_ORDER = 1500 };
static const double LEAST_PIVOT = 1e-12;

typedef struct {
    const ScaledSum *scaled;
    int order;
    double complex *weights; /* D_j = sum weights[j * terms + k] A_k */
    double *sizes;           /* of the rows */
    /* H P = Q R, if it is reduced. `columns` numbers the unknowns that H has, from 1. */
    Block r;
    int *columns, *pivots;
    int rank;
} Principal;

static bool principal_create(Principal *part, const ScaledSum *scaled, const Pole *pole,
                             rfeast_error *error) {
    const int count = pole->order * scaled->count;
    *part =
        (Principal){scaled, pole->order, .weights = allocate(count, sizeof *part->weights, error),
                    .sizes = allocate(scaled->sum->n, sizeof *part->sizes, error)};
    if (!part->weights || !part->sizes ||
        !pole_principal_part(pole, &scaled->sum->functions, part->weights, error))
        return false;
    for (int k = 0; k < count; k++) {
        const Sparse *matrix = &scaled->matrices[k % scaled->count];
        for (int i = 0; i < matrix->n && part->weights[k] != 0; i++)
            for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
                part->sizes[i] += cabs(part->weights[k] * sparse_value(matrix, p));
    }
    return true;
}

static void principal_free(Principal *part) {
    free(part->weights);
    free(part->sizes);
    block_free(&part->r);
    free(part->columns);
    free(part->pivots);
}

/* y += D_j x */
static void add_product(const Principal *part, int j, Block x, Block y) {
    for (int k = 0; k < part->scaled->count; k++) {
        const Sparse *matrix = &part->scaled->matrices[k];
        const double complex weight = part->weights[j * part->scaled->count + k];
        for (int probe = 0; probe < x.columns && weight != 0; probe++)
            for (int i = 0; i < matrix->n; i++) {
                double complex entry = 0;
                for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
                    entry += sparse_value(matrix, p) * block_get(x, matrix->column[p], probe);
                if (entry != 0)
                    block_set(y, i, probe,
                              block_get(y, i, probe) + weight * entry / part->sizes[i]);
            }
    }
}

/* Numbers the rows and then the columns that the D_j have, from 1. Returns the larger count. */
static int number_support(const Principal *part, int *rows, int *columns) {
    int counts[2] = {0};
    for (int k = 0; k < part->order * part->scaled->count; k++) {
        const Sparse *matrix = &part->scaled->matrices[k % part->scaled->count];
        for (int i = 0; i < matrix->n && part->weights[k] != 0; i++)
            for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
                int *column = &columns[matrix->column[p]];
                rows[i] = rows[i] ? rows[i] : ++counts[0];
                *column = *column ? *column : ++counts[1];
            }
    }
    return max_int(counts[0], counts[1]);
}

/* D_j stands in each block whose row and column add up to j. */
static void fill_hankel(const Principal *part, const int *rows, const int *columns, Block hankel) {
    const int width = hankel.rows / part->order;
    block_zero(hankel);
    for (int k = 0; k < part->order * part->scaled->count; k++) {
        const Sparse *matrix = &part->scaled->matrices[k % part->scaled->count];
        const int j = k / part->scaled->count;
        for (int i = 0; i < matrix->n && part->weights[k] != 0; i++)
            for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
                for (int level = 0; level <= j; level++) {
                    const int row = level * width + rows[i] - 1;
                    const int column = (j - level) * width + columns[matrix->column[p]] - 1;
                    block_set(hankel, row, column,
                              block_get(hankel, row, column) +
                                  part->weights[k] * sparse_value(matrix, p) / part->sizes[i]);
                }
    }
}

/* Reduces the Hankel matrix H by a pivoted QR, unless its order exceeds `most`. */
static bool reduce(Principal *part, int most, rfeast_error *error) {
    const int n = part->scaled->sum->n;
    int *rows = allocate(n, sizeof *rows, error);
    part->columns = allocate(n, sizeof *part->columns, error);
    part->pivots = allocate(most, sizeof *part->pivots, error);
    bool ok = rows && part->columns && part->pivots;
    const int64_t order = ok ? (int64_t)part->order * number_support(part, rows, part->columns) : 0;
    const bool is_small = order > 0 && order <= most;
    ok = ok && (!is_small || block_create(&part->r, (int)order, (int)order, true, error));
    if (ok && is_small) {
        fill_hankel(part, rows, part->columns, part->r);
        ok = qr_reduce_pivoted(part->r, part->r.rows, part->pivots, error);
        while (part->rank < order && cabs(block_get(part->r, part->rank, part->rank)) > LEAST_PIVOT)
            part->rank++;
    }
    free(rows);
    return ok;
}

/* Adds what the Taylor term X_i = x gives to H X. Where H is reduced, the rows of R stand for its
 * own, each divided by its pivot, so that a weak combination of rows counts too. */
static void add_term(const Principal *part, int i, Block x, Block sums) {
    const int width = part->r.rows / part->order;
    for (int j = 0; j + i < part->order && width == 0; j++)
        add_product(part, j + i, x, block_columns(sums, j * x.columns, x.columns));
    for (int unknown = 0; unknown < x.rows && width > 0; unknown++) {
        if (!part->columns[unknown])
            continue;
        int column = 0;
        while (part->pivots[column] != i * width + part->columns[unknown] - 1)
            column++;
        for (int row = 0; row < part->rank; row++) {
            const double complex weight =
                block_get(part->r, row, column) / block_get(part->r, row, row);
            for (int probe = 0; probe < x.columns; probe++) {
                const int own = row / x.rows * x.columns + probe;
                block_set(sums, row % x.rows, own,
                          block_get(sums, row % x.rows, own) +
                              weight * block_get(x, unknown, probe));
            }
        }
    }
}

/* Creates the term of x(z) with this power, on the pole's circle. */
static bool lift_term(const Resolvent *resolvent, const Pole *pole, int power, Block *x,
                      rfeast_error *error) {
    double complex points[TAYLOR_POINTS];
    double complex weights[TAYLOR_POINTS];
    for (int k = 0; k < TAYLOR_POINTS; k++) {
        points[k] = circle_point(pole->center, pole->radius, k, TAYLOR_POINTS);
        weights[k] = circle_point(0, 1.0 / TAYLOR_POINTS, -k * power, TAYLOR_POINTS);
    }
    block_free(x);
    return resolvent_lift(resolvent, TAYLOR_POINTS, points, weights, power == 0, x, error);
}

/* With the Taylor terms X_i of x(z), T x has the power -1 - j in sum D_(j + i) X_i, which is a
 * block of H X. The circle of a multiple pole is wide, so there x(z) must have no negative powers
 * either. */
bool principal_part_cancels(const Resolvent *resolvent, const Pole *pole, bool *cancels,
                            rfeast_error *error) {
    Principal part;
    Block x = {0};
    Block sums = {0};
    double largest_x = 0;
    double largest_sum = 0;
    bool ok = principal_create(&part, resolvent->witness->scaled, pole, error) &&
              reduce(&part, MOST_TESTED_ORDER, error) &&
              resolvent_lift(resolvent, 0, NULL, NULL, 1, &x, error) &&
              block_create(&sums, x.rows, pole->order * x.columns, true, error);
    if (ok) {
        block_zero(sums);
        add_term(&part, 0, x, sums);
        largest_x = LARGEST_LEFTOVER * block_norm(x);
        largest_sum = LARGEST_LEFTOVER * block_norm(sums);
        block_zero(sums);
    }
    *cancels = ok;
    for (int i = pole->order > 1 ? -pole->order : 0; i < pole->order && *cancels; i++) {
        ok = lift_term(resolvent, pole, i, &x, error);
        *cancels = ok && (i >= 0 || block_norm(x) <= largest_x);
        if (ok && i >= 0)
            add_term(&part, i, x, sums);
    }
    *cancels = *cancels && block_norm(sums) <= largest_sum;
    block_free(&x);
    block_free(&sums);
    principal_free(&part);
    return ok;
}

bool principal_part_degree(const ScaledSum *scaled, const Pole *pole, int *degree,
                           rfeast_error *error) {
    Principal part;
    const bool ok =
        principal_create(&part, scaled, pole, error) && reduce(&part, MOST_COUNTED_ORDER, error);
    *degree = part.r.rows > 0 ? part.rank : pole->order;
    principal_free(&part);
    return ok;
}
