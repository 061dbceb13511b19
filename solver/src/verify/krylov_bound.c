#include "verify/krylov_bound.h"

#include "subspace/basis.h"

/* EVEN_POINTS lie evenly on the boundary; a multiple of 8 takes in a rectangle's corners. Between
 * them G varies little, unless a pole lies within a step. Such a pole gets the boundary's nearest
 * point. */
enum { EVEN_POINTS = 32, MOST_POLE_POINTS = 96 };

/* The Schur vectors that stand for the returned pairs must be invariant to this, relative to their
 * Ritz values. It is the loosest residual that a pair may have. */
static const double INVARIANCE = 1e-6;

typedef struct {
    const KrylovEvidence *evidence;
    const Region *region;
    Restart last; /* keeps the returned pairs */
} Test;

static void select_nearest(const KrylovEvidence *evidence, double complex value, bool *is_taken) {
    const Block t = evidence->form.t;
    const double complex theta = 1 / (evidence->shift - value);
    int nearest = 0;
    double least = INFINITY;
    for (int k = 0; k < t.rows; k++)
        if (!is_taken[k] && squared_modulus(schur_value(t, k) - theta) < least) {
            least = squared_modulus(schur_value(t, k) - theta);
            nearest = k;
        }
    is_taken[nearest] = true;
}

static bool check_invariant(const SchurForm *form, Block c, int count, bool *is_invariant,
                            rfeast_error *error) {
    Block residuals = {0};
    if (!block_create(&residuals, c.rows, count, c.is_complex, error))
        return false;
    block_multiply(1, c, block_columns(form->z, 0, count), 0, residuals);
    for (int k = 0; k < count; k++)
        *is_invariant &= block_norm(block_columns(residuals, k, 1)) <=
                         INVARIANCE * cabs(schur_value(form->t, k));
    block_free(&residuals);
    return true;
}

/* *is_split says whether these values have an invariant subspace in the decomposition. */
static bool split(Test *test, int count, const double complex *values, bool *is_split,
                  rfeast_error *error) {
    const KrylovEvidence *evidence = test->evidence;
    SchurForm copy = {0};
    int moved = -1;
    bool *is_taken = allocate(evidence->form.t.rows, sizeof *is_taken, error);
    for (int k = 0; is_taken && k < count; k++)
        select_nearest(evidence, values[k], is_taken);
    bool is_in_order = is_taken && !(count > 0 && schur_starts_couple(evidence->form.t, count - 1));
    for (int k = 0; k < count && is_in_order; k++)
        is_in_order = is_taken[k];
    const SchurForm *form = is_in_order ? &evidence->form : &copy;
    bool ok = is_taken && (is_in_order || (schur_form_copy(&copy, &evidence->form, error) &&
                                           schur_form_reorder(&copy, is_taken, &moved, error)));
    *is_split = ok && (is_in_order || moved == count);
    ok = ok && (!*is_split || (check_invariant(form, evidence->c, count, is_split, error) &&
                               restart_create(&test->last, evidence->restarts, evidence->stages,
                                              form, evidence->c, count, error)));
    schur_form_free(&copy);
    free(is_taken);
    return ok;
}

/* sizes[k] bounds the length of y^H p if points[k] were a missing eigenvalue. Each point takes a
 * row for each column of V+, and one for the error of the decomposition. */
static bool evaluate(const Test *test, int count, const double complex *points, double *sizes,
                     rfeast_error *error) {
    const KrylovEvidence *evidence = test->evidence;
    const int width = evidence->c.rows;
    const int rows = count * (width + 1);
    double complex *mu = allocate(rows, sizeof *mu, error);
    double *errors = allocate(rows, sizeof *errors, error);
    LeftVectors left = {.mu = mu, .errors = errors};
    bool ok = mu && errors && block_create(&left.rows, rows, test->last.kept + width, true, error);
    block_zero(left.rows);
    for (int row = 0; row < rows && ok; row++) {
        const int lane = row % (width + 1);
        mu[row] = 1 / (evidence->shift - points[row / (width + 1)]);
        if (lane < width)
            block_set(left.rows, row, test->last.kept + lane, evidence->image_norm);
        else
            errors[row] = cabs(mu[row]) * evidence->error;
    }
    ok = ok && restarts_follow(evidence->restarts, evidence->stages, &test->last, &left, error);
    for (int k = 0, row = 0; k < count && ok; k++, row += width + 1) {
        sizes[k] = (block_norm(block_rows(left.rows, row, width)) +
                    block_norm(block_rows(left.rows, row + width, 1))) /
                   cabs(mu[row]);
        sizes[k] = isnan(sizes[k]) ? INFINITY : sizes[k];
    }
    block_free(&left.rows);
    free(mu);
    free(errors);
    return ok;
}

typedef struct {
    int count;
    double complex points[EVEN_POINTS + MOST_POLE_POINTS];
    double gaps[EVEN_POINTS + MOST_POLE_POINTS]; /* from their poles; 0 for the even ones */
} Samples;

/* When there is no room, the farthest pole gives way. */
static void add_sample(Samples *samples, double complex point, double gap) {
    int place = samples->count;
    if (place < EVEN_POINTS + MOST_POLE_POINTS) {
        samples->count++;
    } else {
        for (int k = place = 0; k < samples->count; k++)
            place = samples->gaps[k] > samples->gaps[place] ? k : place;
        if (gap > samples->gaps[place])
            return;
    }
    samples->points[place] = point;
    samples->gaps[place] = gap;
}

/* False if a pole lies in the region. A real G is the same on both halves of the plane. */
static bool place_samples(const Test *test, Samples *samples) {
    const KrylovEvidence *evidence = test->evidence;
    const Region *region = test->region;
    const bool is_real = !evidence->c.is_complex;
    const double step = 2 * PI * region_size(region) / EVEN_POINTS;
    samples->count = 0;
    for (int k = 0; k < (is_real ? EVEN_POINTS / 2 + 1 : EVEN_POINTS); k++)
        add_sample(samples, region_boundary(region, (double)k / EVEN_POINTS), 0);
    for (int stage = 0; stage <= evidence->stages; stage++) {
        const Block t22 = restart_t22(stage < evidence->stages ? &evidence->restarts->stages[stage]
                                                               : &test->last);
        for (int k = 0; k < t22.columns; k++) {
            const double complex pole = krylov_eigenvalue(evidence, schur_value(t22, k));
            const double gap = region_gap(region, pole);
            if (gap == 0)
                return false;
            if (gap < step && !(is_real && cimag(pole) < 0) &&
                !(evidence->form.is_diagonal && region->shape == SHAPE_INTERVAL))
                add_sample(samples, region_nearest(region, pole), gap);
        }
    }
    return true;
}

static int count_near(int count, const double complex *values, double complex value,
                      double radius) {
    int near = 0;
    for (int k = 0; k < count; k++)
        near += squared_modulus(values[k] - value) <= radius * radius;
    return near;
}

/* With r copies found from p, and one more missing, some y makes r of the numbers y^H p vanish. The
 * others are then all below `size` by a chance of about its power. */
static double bound_with(const KrylovEvidence *evidence, double size, int copies) {
    const int numbers = evidence->restarts->start.columns - max_int(1, copies);
    return numbers > 0 ? pow(size, (double)numbers / PROBES) : INFINITY;
}

/* G is far smaller at an eigenvalue inside than at its peak. */
static bool bound_copies(const Test *test, int count, const double complex *values,
                         const Copies *copies, KrylovBound *bound, rfeast_error *error) {
    const KrylovEvidence *evidence = test->evidence;
    double complex *points = allocate(count, sizeof *points, error);
    double *sizes = allocate(count, sizeof *sizes, error);
    int *found = allocate(2 * (int64_t)count, sizeof *found, error);
    bool ok = points && sizes && found;
    int *first = ok ? found + count : NULL;
    int clusters = 0;
    for (int k = 0; k < count && ok; k++) {
        const double radius = copies[k].radius;
        points[clusters] = values[k];
        first[clusters] = k;
        found[clusters] = count_near(count, values, values[k], radius) -
                          count_near(evidence->locked_count, evidence->locked, values[k], radius);
        const bool is_repeated = clusters > 0 && found[clusters] <= found[clusters - 1] &&
                                 cabs(values[k] - points[clusters - 1]) <= radius;
        clusters += found[clusters] > 1 && !is_repeated;
    }
    ok = ok && (clusters == 0 || evaluate(test, clusters, points, sizes, error));
    bound->copies = bound->spared_copies = 0;
    for (int k = 0; k < clusters && ok; k++) {
        double *own = copies[first[k]].is_spared ? &bound->spared_copies : &bound->copies;
        *own = fmax(*own, bound_with(evidence, sizes[k], found[k]));
    }
    free(points);
    free(sizes);
    free(found);
    return ok;
}

bool krylov_bound(const KrylovEvidence *evidence, const Region *region, int count,
                  const double complex *values, const Copies *copies, KrylovBound *bound,
                  rfeast_error *error) {
    Test test = {evidence, region, {0}};
    Samples samples;
    double sizes[EVEN_POINTS + MOST_POLE_POINTS];
    bool is_split = false;
    *bound = (KrylovBound){INFINITY, INFINITY, INFINITY};
    bool ok = count > evidence->form.t.rows || split(&test, count, values, &is_split, error);
    if (ok && is_split && place_samples(&test, &samples)) {
        double peak = 0;
        ok = evaluate(&test, samples.count, samples.points, sizes, error) &&
             bound_copies(&test, count, values, copies, bound, error);
        for (int k = 0; k < samples.count && ok; k++)
            peak = fmax(peak, sizes[k]);
        bound->elsewhere = bound_with(evidence, peak, 1);
    }
    restart_free(&test.last);
    return ok;
}
