/* Whether the vectors are independent. Those of values that their residuals tell apart always are,
 * so only clusters are tested. A defective eigenvalue has fewer vectors than copies, and may repeat
 * one. */
#include "study/judge/judge.h"

#include "baselines/dense.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* One vector serves two values only if they differ by no more than its two residuals. */
static const double CLUSTER_RESIDUALS = 10;

/* Columns of norm 1 are independent above this singular value, however poor their residuals. */
static const double PLAINLY_INDEPENDENT = 1e-2;

/* The residual in the units of lambda. A penalty's rounding inflates it, up to this cap. */
static double blur_of(const Trial *trial, int64_t k) {
    const double size = trial_size(trial, trial->answer->values[k]);
    return fmax(10 * DBL_EPSILON * size,
                fmin(trial->residuals[k].shift,
                     sqrt(trial->task->tolerance) * size + trial->sizes->rounding));
}

/* The number of singular values above a level, or -1. It destroys the matrix. */
static int64_t rank_of(double complex *matrix, int64_t rows, int64_t columns, double level) {
    const int64_t count = rows < columns ? rows : columns;
    double *values = must_allocate(count, sizeof *values);
    const lapack_int info = LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'N', (int)rows, (int)columns, matrix,
                                           (int)rows, values, NULL, 1, NULL, 1);
    int64_t rank = 0;
    while (rank < count && values[rank] > level)
        rank++;
    free(values);
    return info == 0 ? rank : -1;
}

/* A direction counts if it is still an eigenvector once it is scaled to norm 1, which divides the
 * residuals by its singular value. */
static int64_t count_directions(const Trial *trial, const int64_t *members, int64_t count) {
    const int64_t n = trial->task->pencil.n;
    double complex *block = must_allocate((n + 1) * (count + 1), sizeof *block);
    double level = 0;
    for (int64_t j = 0; j < count; j++) {
        const int64_t k = members[j];
        memcpy(block + j * n, trial->answer->vectors + k * n, (size_t)n * sizeof *block);
        level = fmax(level, blur_of(trial, k) / trial_size(trial, trial->answer->values[k]));
    }
    const int64_t rank =
        rank_of(block, n, count, fmin(level / sqrt(trial->task->tolerance), PLAINLY_INDEPENDENT));
    free(block);
    return rank;
}

/* The dimension of the null space of A - lambda B, or -1. */
static int64_t geometric_multiplicity(const Trial *trial, int64_t k) {
    const Problem *pencil = &trial->task->pencil;
    const double complex value = trial->answer->values[k];
    double complex *shifted = dense_shifted(pencil, value);
    const int64_t rank = rank_of(shifted, pencil->n, pencil->n,
                                 (2 * trial_accuracy(trial, value) + trial->sizes->rounding) *
                                     trial->residuals[k].mass);
    free(shifted);
    return rank < 0 ? -1 : pencil->n - rank;
}

static int64_t algebraic_multiplicity(const Trial *trial, int64_t k) {
    const double complex value = trial->answer->values[k];
    const Request disk = {.shape = DISK,
                          .center = {creal(value), cimag(value)},
                          .numbers = {2 * trial_accuracy(trial, value) + blur_of(trial, k)}};
    return exact_count(&trial->task->pencil, &disk);
}

static Ruling check_cluster(const Trial *trial, const int64_t *members, int64_t count) {
    const int64_t directions = count == 1 ? 1 : count_directions(trial, members, count);
    if (directions == count)
        return (Ruling){RIGHT, NULL};
    const double complex value = trial->answer->values[members[0]];
    if (!trial->sizes->is_definite && trial->truth->source >= BY_COUNT &&
        algebraic_multiplicity(trial, members[0]) == 1)
        return rule_on_value(WRONG, value, "is returned more often than it occurs");
    int64_t needed = count;
    if (!trial->sizes->is_definite)
        needed =
            trial->task->pencil.n <= DENSE_ORDER ? geometric_multiplicity(trial, members[0]) : -1;
    if (needed < 0 || directions < 0)
        return rule_on_value(UNJUDGED, value,
                             "has dependent vectors, and the pencil is too large to tell whether "
                             "it is defective there");
    return directions >= needed ? (Ruling){RIGHT, NULL}
                                : rule_on_value(WRONG, value, "has dependent vectors");
}

Ruling check_independence(const Trial *trial) {
    const Answer *answer = trial->answer;
    int64_t *order = must_allocate(answer->count, sizeof *order);
    double *blurs = must_allocate(answer->count, sizeof *blurs);
    for (int64_t k = 0; k < answer->count; k++) {
        order[k] = k;
        blurs[k] = CLUSTER_RESIDUALS * blur_of(trial, k);
    }
    Ruling worst = {RIGHT, NULL};
    /* A cluster grows in order[start, end), until no later value is near any of its own. */
    for (int64_t start = 0, end = 1; start < answer->count && worst.verdict != WRONG;
         start = end++) {
        for (int64_t j = start; j < end; j++)
            for (int64_t later = end; later < answer->count; later++) {
                const int64_t k = order[later];
                if (cabs(answer->values[k] - answer->values[order[j]]) > blurs[k] + blurs[order[j]])
                    continue;
                order[later] = order[end];
                order[end++] = k;
            }
        worst = worse_ruling(worst, check_cluster(trial, order + start, end - start));
    }
    free(order);
    free(blurs);
    return worst;
}
