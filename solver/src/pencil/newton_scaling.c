/* Sums of 1 mean the minimum of the convex function sum_ij m_ij exp(u_i + u_(n+j)) - sum_k u_k.
 * That scaling is the same whatever units the pencil came in. Sweeps stop long before its slow
 * parts have settled; Newton's method with conjugate gradients reaches it, at many times their
 * cost. */
#include "pencil/equilibrate.h"

#include <string.h>

enum { MOST_NEWTON_STEPS = 40, MOST_INNER_STEPS = 400, MOST_HALVINGS = 30 };

/* A triangular pencil has its minimum at infinity. These keep the scaling within floating point. */
static const double DAMPING = 1e-9;
static const double MOST_EXPONENT = 120;

/* Every array has the n rows, then the n columns. */
typedef struct {
    const Sparse *sizes;
    double *scale, *moved, *sums;
    double *step, *residual, *direction, *image;
} Newton;

/* y_i = sum_j m_ij (x_i + x_(n+j)) on the scaled matrix, and the same for the columns. */
static void apply_hessian(const Newton *w, const double *x, double *y) {
    const Sparse *m = w->sizes;
    for (int k = 0; k < 2 * m->n; k++)
        y[k] = DAMPING * x[k];
    for (int i = 0; i < m->n; i++)
        for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
            const int j = m->n + m->column[p];
            const double term = m->re[p] * w->scale[i] * w->scale[j] * (x[i] + x[j]);
            y[i] += term;
            y[j] += term;
        }
}

static double dot(int count, const double *x, const double *y) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += x[k] * y[k];
    return sum;
}

/* The sums are near 1, so the Hessian needs no preconditioner. An empty row or column stays put. */
static void find_step(const Newton *w) {
    const int count = 2 * w->sizes->n;
    for (int k = 0; k < count; k++)
        w->direction[k] = 0.5;
    apply_hessian(w, w->direction, w->sums);
    for (int k = 0; k < count; k++) {
        w->step[k] = 0;
        w->direction[k] = w->residual[k] = w->sums[k] > DAMPING ? 1 - w->sums[k] : 0;
    }
    double length = dot(count, w->residual, w->residual);
    const double goal = 1e-6 * length;
    for (int inner = 0; inner < MOST_INNER_STEPS && length > goal; inner++) {
        apply_hessian(w, w->direction, w->image);
        const double share = length / dot(count, w->direction, w->image);
        for (int k = 0; k < count; k++) {
            w->step[k] += share * w->direction[k];
            w->residual[k] -= share * w->image[k];
        }
        const double before = length;
        length = dot(count, w->residual, w->residual);
        for (int k = 0; k < count; k++)
            w->direction[k] = w->residual[k] + length / before * w->direction[k];
    }
}

/* The change of the function over `share` of the step; infinite if that goes too far. */
static double change_over(const Newton *w, double share) {
    const Sparse *m = w->sizes;
    double change = 0;
    for (int k = 0; k < 2 * m->n; k++)
        change += fabs(w->moved[k] + share * w->step[k]) <= MOST_EXPONENT ? -share * w->step[k]
                                                                          : INFINITY;
    for (int i = 0; i < m->n; i++)
        for (int64_t p = m->start[i]; p < m->start[i + 1]; p++) {
            const int j = m->n + m->column[p];
            change +=
                m->re[p] * w->scale[i] * w->scale[j] * expm1(share * (w->step[i] + w->step[j]));
        }
    return change;
}

/* Returns whether another step is worth taking. */
static bool take_step(const Newton *w) {
    double share = 1;
    for (int halving = 0; !(change_over(w, share) < 0); halving++) {
        if (halving == MOST_HALVINGS)
            return false;
        share /= 2;
    }
    double largest = 0;
    for (int k = 0; k < 2 * w->sizes->n; k++) {
        w->moved[k] += share * w->step[k];
        w->scale[k] *= exp(share * w->step[k]);
        largest = fmax(largest, fabs(share * w->step[k]));
    }
    return largest > 0.01;
}

bool settle_scaling(const Sparse *sizes, double *rows, double *columns, rfeast_error *error) {
    const int64_t n = sizes->n;
    double *all = allocate(14 * n, sizeof *all, error);
    if (!all)
        return false;
    const Newton w = {sizes,       all,         all + 2 * n,  all + 4 * n,
                      all + 6 * n, all + 8 * n, all + 10 * n, all + 12 * n};
    memcpy(w.scale, rows, (size_t)n * sizeof *rows);
    memcpy(w.scale + n, columns, (size_t)n * sizeof *columns);
    bool goes_on = true;
    for (int step = 0; step < MOST_NEWTON_STEPS && goes_on; step++) {
        find_step(&w);
        goes_on = take_step(&w);
    }
    memcpy(rows, w.scale, (size_t)n * sizeof *rows);
    memcpy(columns, w.scale + n, (size_t)n * sizeof *columns);
    free(all);
    return true;
}
