/* Whether the vectors are independent. Only clusters are tested: values that may be copies of one
 * eigenvalue. A defective eigenvalue has fewer vectors than copies, and may repeat one. */
#include "study/judge/judge.h"

#include "baselines/dense.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

/* Vectors with a larger cosine than this may belong to one Jordan block. */
static const double NEARLY_PARALLEL = 0.99;

/* Columns of norm 1 are independent above this singular value, however poor their residuals. */
static const double PLAINLY_INDEPENDENT = 1e-2;

/* The residual in the units of lambda. A penalty's rounding inflates it, up to this cap. */
static double capped_residual(const Trial *trial, int64_t k) {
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
        level =
            fmax(level, capped_residual(trial, k) / trial_size(trial, trial->answer->values[k]));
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

/* Against the exact count in the least disk round the cluster for which that is decided. */
static Ruling check_copies(const Trial *trial, const int64_t *members, int64_t count) {
    const Answer *answer = trial->answer;
    const double complex value = answer->values[members[0]];
    double radius = 2 * trial_accuracy(trial, value);
    for (int64_t j = 1; j < count; j++)
        radius = fmax(radius, 2 * cabs(answer->values[members[j]] - value));
    while (radius < 10 * DEFECTIVE_SCATTER * trial_size(trial, value)) {
        const Request disk = {
            .shape = DISK, .center = {creal(value), cimag(value)}, .numbers = {radius}};
        const int64_t copies = exact_count(&trial->task->pencil, &disk);
        if (copies >= count)
            return (Ruling){RIGHT, NULL};
        if (copies >= 0 && (copies > 0 || radius > DEFECTIVE_SCATTER * trial_size(trial, value)))
            return rule_on_value(WRONG, value, "is returned more often than it occurs");
        radius *= 4;
    }
    return rule_on_value(UNJUDGED, value,
                         "has dependent vectors, and its copies cannot be counted");
}

/* There must be as many directions as the eigenspace has. */
static Ruling check_directions(const Trial *trial, const int64_t *members, int64_t count,
                               int64_t directions) {
    const double complex value = trial->answer->values[members[0]];
    int64_t needed = count;
    if (!trial->sizes->is_hermitian)
        needed =
            trial->task->pencil.n <= DENSE_ORDER ? geometric_multiplicity(trial, members[0]) : -1;
    if (needed < 0 || directions < 0)
        return rule_on_value(UNJUDGED, value,
                             "has dependent vectors, and the pencil is too large to tell whether "
                             "it is defective there");
    return directions >= needed ? (Ruling){RIGHT, NULL}
                                : rule_on_value(WRONG, value, "has dependent vectors");
}

static Ruling check_cluster(const Trial *trial, const int64_t *members, int64_t count) {
    const int64_t directions = count == 1 ? 1 : count_directions(trial, members, count);
    if (directions == count)
        return (Ruling){RIGHT, NULL};
    const Ruling ruling = check_directions(trial, members, count, directions);
    /* A list of true values has settled the number of copies already. */
    if (ruling.verdict == WRONG || trial->truth->source < BY_COUNT)
        return ruling;
    return worse_ruling(ruling, check_copies(trial, members, count));
}

static bool may_be_copies(const Trial *trial, const double *errors, int64_t j, int64_t k) {
    const Answer *answer = trial->answer;
    const double gap = cabs(answer->values[j] - answer->values[k]);
    if (gap <= errors[j] + errors[k])
        return true;
    if (trial->sizes->is_hermitian || trial->truth->source < BY_COUNT ||
        gap > DEFECTIVE_SCATTER * trial_size(trial, answer->values[k]))
        return false;
    const int64_t n = trial->task->pencil.n;
    double complex cosine = 0;
    cblas_zdotc_sub((int)n, answer->vectors + j * n, 1, answer->vectors + k * n, 1, &cosine);
    return cabs(cosine) > NEARLY_PARALLEL;
}

Ruling check_independence(const Trial *trial) {
    const int64_t count = trial->answer->count;
    int64_t *order = must_allocate(count, sizeof *order);
    double *errors = must_allocate(count, sizeof *errors);
    for (int64_t k = 0; k < count; k++) {
        order[k] = k;
        errors[k] = fmax(trial_error(trial, k), 2 * capped_residual(trial, k));
    }
    Ruling worst = {RIGHT, NULL};
    /* A cluster grows in order[start, end), until no later value is near any of its own. */
    for (int64_t start = 0, end = 1; start < count && worst.verdict != WRONG; start = end++) {
        for (int64_t j = start; j < end; j++)
            for (int64_t later = end; later < count; later++) {
                const int64_t k = order[later];
                if (!may_be_copies(trial, errors, order[j], k))
                    continue;
                order[later] = order[end];
                order[end++] = k;
            }
        worst = worse_ruling(worst, check_cluster(trial, order + start, end - start));
    }
    free(order);
    free(errors);
    return worst;
}
