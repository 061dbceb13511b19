#include "verify/resolvent_bound.h"

#include "verify/polynomial_bound.h"
#include "verify/principal_part.h"
#include "verify/standing.h"

/* A set is complete if peak^min(probes - copies, MOST_EXPONENT) <= MISS_CHANCE. The witness has too
 * few vectors to vouch for a higher power. */
enum { MOST_EXPONENT = 6 };

/* Between even points the residual varies little, unless a pole of x(z) or of a function lies
 * within a step outside. The nearest of those get a point of their own. */
enum { EVEN_POINTS = 40, MOST_NEAR_POINTS = 64 };

/* A pair's own residual adds about error / (10 distance) to r. It counts as exact, so no point
 * within EXACT_ERRORS of it is judged. An eigenvalue within COPY_ERRORS counts as its copy. */
static const double EXACT_ERRORS = 1000;
static const double COPY_ERRORS = 100;

static bool is_unlikely(double size, int numbers) {
    return numbers > 0 && pow(size, min_int(numbers, MOST_EXPONENT)) <= MISS_CHANCE;
}

static bool is_beside_exact_pair(const Roots *roots, double complex z) {
    const double sharp = LOOSEST_DISTANCE * region_size(&roots->resolvent->proposal.chart->region);
    for (const Root *root = roots->items; root < roots->items + roots->count; root++)
        if (root->is_pair && root->error <= sharp &&
            cabs(z - root->value) <=
                EXACT_ERRORS * root->error + CLEARANCE * DBL_EPSILON * cabs(z) &&
            root_is_done(roots, root, true))
            return true;
    return false;
}

/* Those of x(z), and then those of the functions. */
static double complex any_pole(const Resolvent *resolvent, int k) {
    const int own = resolvent->form.t.rows;
    return k < own ? resolvent_pole(resolvent, k)
                   : resolvent->proposal.poles->items[k - own].center;
}

/* `points` has room for the even and the near ones. A real residual is the same on both halves. */
static bool place_points(const Roots *roots, double complex *points, int *count,
                         rfeast_error *error) {
    const Resolvent *resolvent = roots->resolvent;
    const Chart *chart = resolvent->proposal.chart;
    const int even = chart->is_real ? EVEN_POINTS / 2 : EVEN_POINTS;
    const double step = 2 * PI * region_size(&chart->region) / EVEN_POINTS;
    const int poles = resolvent->form.t.rows + resolvent->proposal.poles->count;
    Ranked *near = allocate(poles, sizeof *near, error);
    if (!near)
        return false;
    int near_count = 0;
    for (int k = 0; k < poles; k++) {
        const double complex pole = any_pole(resolvent, k);
        const double gap = region_gap(&chart->region, pole);
        if (gap > 0 && gap < step && !(chart->is_real && cimag(pole) < 0))
            near[near_count++] = (Ranked){gap, k};
    }
    sort_ranked(near_count, near);
    *count = 0;
    for (int k = -even; k < min_int(near_count, MOST_NEAR_POINTS); k++) {
        points[*count] = k < 0 ? chart_boundary(chart, k + even, even)
                               : region_nearest(&chart->region, any_pole(resolvent, near[k].index));
        *count += !is_beside_exact_pair(roots, points[*count]) &&
                  !poles_cover(resolvent->proposal.poles, points[*count]);
    }
    free(near);
    return true;
}

/* Raises the peak to the largest residual at these points. */
static bool measure(const Resolvent *resolvent, int count, const double complex *points,
                    ResolventBound *bound, rfeast_error *error) {
    const ScaledSum *scaled = resolvent->witness->scaled;
    const int probes = resolvent->start.columns;
    double complex *weights = allocate(scaled->count, sizeof *weights, error);
    Block images = {0};
    bool ok = weights && resolvent_evaluate(resolvent, count, points, &images, error);
    for (int k = 0; k < count && ok; k++) {
        ok = sum_evaluate(scaled->sum, points[k], 0, weights, NULL, error);
        const double size = witness_norm(resolvent->witness,
                                         block_columns(images, k * probes, probes), weights, true);
        bound->worst = size > bound->peak ? points[k] : bound->worst;
        bound->peak = fmax(bound->peak, size);
    }
    block_free(&images);
    free(weights);
    return ok;
}

/* With r copies found and one more missing, Y^H P has r + 1 rows and a singular value below the
 * peak. */
static void test_copies(const Roots *roots, ResolventBound *bound) {
    const Resolvent *resolvent = roots->resolvent;
    const int probes = resolvent->start.columns;
    bool is_sharp = true;
    for (const Root *root = roots->items; root < roots->items + roots->count; root++) {
        int copies = 0;
        for (const Root *other = roots->items;
             other < roots->items + roots->count && root->is_wanted; other++)
            copies +=
                other->is_pair && cabs(other->value - root->value) <= COPY_ERRORS * root->error;
        if (copies > bound->copies) {
            bound->copies = copies;
            bound->multiple = root->value;
            is_sharp = root_is_done(roots, root, false);
        }
    }
    /* No eigenvalue has more than n independent vectors. */
    bound->copies = min_int(bound->copies, resolvent->proposal.q.rows);
    bound->has_all_copies = is_unlikely(bound->peak, probes - bound->copies);
    bound->needs_probes = !bound->has_all_copies && is_sharp && probes - bound->copies < 2;
}

bool resolvent_bound(const Roots *roots, ResolventBound *bound, rfeast_error *error) {
    const Resolvent *resolvent = roots->resolvent;
    const Poles *poles = resolvent->proposal.poles;
    double complex points[EVEN_POINTS + MOST_NEAR_POINTS];
    int count = 0;
    *bound = (ResolventBound){0};
    bool ok = place_points(roots, points, &count, error) &&
              measure(resolvent, count, points, bound, error);
    /* The boundary was measured without the poles of x(z) inside the circles, so their residues are
     * small. Cauchy's formula leaves them out more exactly than a subtraction does. */
    for (int k = 0; k < roots->count; k++)
        resolvent->is_dropped[k] &= !poles_cover(poles, roots->items[k].value);
    for (int k = 0; k < poles->count && ok && !bound->pole &&
                    is_unlikely(bound->peak, resolvent->start.columns);
         k++) {
        bool cancels = true;
        ok = poles->items[k].order == 0 ||
             principal_part_cancels(resolvent, &poles->items[k], &cancels, error);
        bound->pole = cancels ? NULL : &poles->items[k];
    }
    bound->is_clear =
        ok && count > 0 && !bound->pole && is_unlikely(bound->peak, resolvent->start.columns);
    test_copies(roots, bound);
    return ok;
}
