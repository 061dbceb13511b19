#include "nonlinear_families.h"

#include <stdio.h>

/* The goals lie within this modulus. The branches of log and W reach well beyond it. */
static const double WINDOW = 6;
enum { BRANCHES = 12 };

double complex scalar_value(const Scalar *scalar, double complex z) {
    const double complex w = z / scalar->unit;
    if (scalar->form == FORM_POLE)
        return 1 / (w - scalar->parameter);
    if (scalar->form == FORM_EXPONENTIAL)
        return cexp(scalar->parameter * w);
    double complex value = 1;
    for (int k = 0; k < scalar->power; k++)
        value *= scalar->form == FORM_ROOT ? csqrt(w - scalar->parameter) : w;
    return value;
}

void scalar_text(const Scalar *scalar, char *text, size_t size) {
    char w[40];
    char p[64];
    snprintf(w, sizeof w, "(z/%.17g)", scalar->unit);
    snprintf(p, sizeof p, "(%.17g%+.17gi)", creal(scalar->parameter), cimag(scalar->parameter));
    if (scalar->form == FORM_POWER)
        snprintf(text, size, "%s^%d", w, scalar->power);
    else if (scalar->form == FORM_POLE)
        snprintf(text, size, "1/(%s-%s)", w, p);
    else if (scalar->form == FORM_ROOT)
        snprintf(text, size, "sqrt(%s-%s)^%d", w, p, scalar->power);
    else
        snprintf(text, size, "exp(%s*%s)", p, w);
}

static void add_truth(SumCase *drawn, double complex value) {
    double complex *all = realloc(drawn->truth, (size_t)(drawn->truths + 1) * sizeof *all);
    if (!all)
        abort();
    drawn->truth = all;
    all[drawn->truths++] = value;
}

static void put_all(EntryList *to, const EntryList *from, int row, int column,
                    double complex factor) {
    for (int64_t k = 0, count = from->count; k < count; k++) {
        const Entry entry = from->items[k];
        put(to, row + entry.row, column + entry.column, factor * entry.value);
    }
}

/* Coefficients that share no structure. With `may_be_singular`, the first or the last may be a
 * diagonal with gaps. */
static void draw_coefficients(SumCase *drawn, Random *random, int count, bool may_be_singular) {
    const bool is_hermitian = pick(random, 3) == 0;
    const int singular = may_be_singular && pick(random, 2) ? (count - 1) * pick(random, 2) : -1;
    drawn->count = count;
    drawn->n = pick(random, 4) ? 20 + pick(random, 120 / count) : 1 + pick(random, 12);
    drawn->is_complex = pick(random, 3) == 0;
    for (int k = 0; k < count; k++) {
        if (k != singular)
            scatter(&drawn->matrices[k], random, drawn->n, k < count - 1 ? 1 : 0.2,
                    drawn->is_complex, is_hermitian);
        for (int i = 0; i < drawn->n; i++)
            if (k != singular || i == 0 || pick(random, 3))
                put(&drawn->matrices[k], i, i,
                    (k == 0 && pick(random, 2) ? -1 : 1) * (1 + 2 * draw(random)));
        drawn->functions[k] = (Scalar){FORM_POWER, k, .unit = 1};
    }
}

/* Calls `take` with each finite eigenvalue s of sum s^k A_k over the first `count` terms. */
static void for_each_root(SumCase *drawn, int count, void (*take)(SumCase *, double complex)) {
    const int n = drawn->n;
    const int last = (count - 2) * n;
    Model companion = {.n = last + n};
    for (int i = 0; i < last; i++) {
        put(&companion.a, i, i + n, 1);
        put(&companion.b, i, i, 1);
    }
    for (int k = 0; k < count - 1; k++)
        put_all(&companion.a, &drawn->matrices[k], last, k * n, -1);
    put_all(&companion.b, &drawn->matrices[count - 1], last, last, 1);
    double complex *roots = dense_eigenvalues(&companion);
    for (int k = 0; k < companion.n; k++)
        if (cabs(roots[k]) < 1e10)
            take(drawn, roots[k]);
    free(roots);
    model_free(&companion);
}

static void draw_polynomial(SumCase *drawn, Random *random) {
    draw_coefficients(drawn, random, 2 + pick(random, MOST_TERMS - 1), true);
    drawn->is_polynomial = true;
    for_each_root(drawn, drawn->count, add_truth);
}

/* An entry c / (w - p) on the diagonal is one more unknown of a pencil. */
static void draw_rational(SumCase *drawn, Random *random) {
    draw_coefficients(drawn, random, 2, false);
    Model bordered = {.n = drawn->n};
    put_all(&bordered.a, &drawn->matrices[0], 0, 0, 1);
    put_all(&bordered.b, &drawn->matrices[1], 0, 0, -1);
    for (int poles = 1 + pick(random, 3); poles > 0; poles--) {
        const double complex pole = 2 * draw_value(random, drawn->is_complex);
        for (int i = pick(random, drawn->n); i < drawn->n; i += 1 + pick(random, drawn->n)) {
            const double weight = pow(10, -3 * draw(random));
            const int extra = bordered.n++;
            put(&drawn->matrices[drawn->count], i, i, weight);
            put(&bordered.a, i, extra, sqrt(weight));
            put(&bordered.a, extra, i, sqrt(weight));
            put(&bordered.a, extra, extra, pole);
            put(&bordered.b, extra, extra, 1);
        }
        drawn->functions[drawn->count++] = (Scalar){FORM_POLE, .parameter = pole, .unit = 1};
    }
    drawn->truth = dense_eigenvalues(&bordered);
    drawn->truths = bordered.n;
    model_free(&bordered);
}

static void take_square(SumCase *drawn, double complex s) {
    if (creal(s) > 0)
        add_truth(drawn, s * s + drawn->functions[1].parameter);
}

static void draw_root(SumCase *drawn, Random *random) {
    draw_coefficients(drawn, random, 3 + pick(random, 2), false);
    const double branch_point = -2 * draw(random);
    for (int k = 1; k < drawn->count; k++)
        drawn->functions[k] = (Scalar){FORM_ROOT, k, branch_point, 1};
    for_each_root(drawn, drawn->count, take_square);
}

static void take_logarithms(SumCase *drawn, double complex s) {
    for (int k = -BRANCHES; k <= BRANCHES; k++)
        add_truth(drawn, (clog(s) + complex_of(0, 2 * PI * k)) / drawn->functions[1].parameter);
}

/* Several delays that are multiples of one. */
static void draw_periodic(SumCase *drawn, Random *random) {
    draw_coefficients(drawn, random, 2 + pick(random, 3), false);
    const double delay = 0.3 + draw(random);
    for (int k = 1; k < drawn->count; k++)
        drawn->functions[k] = (Scalar){FORM_EXPONENTIAL, .parameter = -k * delay, .unit = 1};
    for_each_root(drawn, drawn->count, take_logarithms);
}

/* The roots of w + exp(-tau w) = s are s + W(x) / tau, with x = -tau exp(-tau s). Newton's method
 * starts from the asymptote of each branch of Lambert's W, and from its series at 0 and -1 / e. */
static void take_delayed(SumCase *drawn, double complex s) {
    const double tau = -creal(drawn->functions[2].parameter);
    const double complex x = -tau * cexp(-tau * s);
    const double complex p = csqrt(2 * (exp(1) * x + 1));
    const double complex series[] = {x,      clog(1 + x),           p - 1,
                                     -p - 1, complex_of(-0.3, 1.3), complex_of(-0.3, -1.3)};
    const int first = drawn->truths;
    for (int k = -BRANCHES; k <= BRANCHES + (int)(sizeof series / sizeof *series); k++) {
        const double complex logarithm =
            log(tau) - tau * creal(s) +
            complex_of(0, remainder(PI - tau * cimag(s), 2 * PI) + 2 * PI * k);
        double complex w =
            s + (k > BRANCHES ? series[k - BRANCHES - 1] : logarithm - clog(logarithm)) / tau;
        double complex step = 1;
        for (int steps = 0; steps < 100 && cabs(step) > 1e-13 * (1 + cabs(w)); steps++) {
            step = (w + cexp(-tau * w) - s) / (1 - tau * cexp(-tau * w));
            w -= step;
        }
        bool is_new = cabs(step) <= 1e-13 * (1 + cabs(w));
        for (int j = first; j < drawn->truths; j++)
            is_new = is_new && cabs(drawn->truth[j] - w) > 1e-7;
        if (is_new)
            add_truth(drawn, w);
    }
}

/* A + (w + exp(-tau w)) B, in which infinitely many eigenvalues share each vector. */
static void draw_delay(SumCase *drawn, Random *random) {
    draw_coefficients(drawn, random, 2, false);
    put_all(&drawn->matrices[2], &drawn->matrices[1], 0, 0, 1);
    drawn->functions[drawn->count++] =
        (Scalar){FORM_EXPONENTIAL, .parameter = -0.3 - draw(random), .unit = 1};
    for_each_root(drawn, 2, take_delayed);
}

const SumFamily SUM_FAMILIES[] = {{"polynomial", draw_polynomial},
                                  {"rational", draw_rational},
                                  {"square root", draw_root},
                                  {"several delays", draw_periodic},
                                  {"one delay", draw_delay}};
const int SUM_FAMILY_COUNT = sizeof SUM_FAMILIES / sizeof *SUM_FAMILIES;

/* Whether a region keeps clear of the branch cut, by a fiftieth of its size. */
static bool avoids_cut(const SumCase *drawn, const Region *region) {
    const Scalar *root = &drawn->functions[1];
    const double margin = 0.02 * region_size(region);
    double complex low = 0;
    double complex high = 0;
    region_bounds(region, &low, &high);
    return root->form != FORM_ROOT || creal(low) > creal(root->parameter) + margin ||
           cimag(low) > margin || cimag(high) < -margin;
}

static Goal draw_goal(const SumCase *drawn, Random *random) {
    Region region = region_ellipse(1, 0.5, 0.5);
    double complex *near = calloc((size_t)drawn->truths + 1, sizeof *near);
    int count = 0;
    if (!near)
        abort();
    for (int k = 0; k < drawn->truths; k++)
        if (cabs(drawn->truth[k]) < WINDOW)
            near[count++] = drawn->truth[k];
    for (int tries = 0; tries < 100 && count > 0; tries++) {
        const Region tried = draw_region(random, count, near, 1);
        if (region_reach(&tried) < 2 * WINDOW && avoids_cut(drawn, &tried)) {
            region = tried;
            break;
        }
    }
    free(near);
    return count > 0 && drawn->functions[1].form != FORM_ROOT && pick(random, 4) == 0
               ? goal_nearest(1 + pick(random, min_int(count, 15)), region.center)
               : goal_of_region(region);
}

static void repeat_along_diagonal(SumCase *drawn) {
    for (int k = 0; k < drawn->count; k++)
        put_all(&drawn->matrices[k], &drawn->matrices[k], drawn->n, drawn->n, 1);
    for (int k = 0, truths = drawn->truths; k < truths; k++)
        add_truth(drawn, drawn->truth[k]);
    drawn->n *= 2;
}

static void change_units(SumCase *drawn, Random *random) {
    const double unit = pick(random, 3) ? 1 : pow(10, 20 * draw(random) - 10);
    const double decades = pick(random, 3) ? 0 : 4 / sqrt(3);
    const Random scales = {random_bits_at(*random, 9)};
    for (int k = 0; k < drawn->count; k++) {
        drawn->functions[k].unit = drawn->is_polynomial ? 1 : unit;
        for (int64_t p = 0; p < drawn->matrices[k].count; p++) {
            Entry *entry = &drawn->matrices[k].items[p];
            entry->value *=
                pow(unit, drawn->is_polynomial ? -k : 0) *
                pow(10, decades * (random_number_at(scales, 2 * (uint64_t)entry->row) +
                                   random_number_at(scales, 2 * (uint64_t)entry->column + 1)));
        }
    }
    for (int k = 0; k < drawn->truths; k++)
        drawn->truth[k] *= unit;
    const Region old = drawn->goal.region;
    drawn->goal =
        drawn->goal.count
            ? goal_nearest(drawn->goal.count, unit * drawn->goal.sigma)
            : goal_of_region(old.shape == SHAPE_ELLIPSE
                                 ? region_ellipse(unit * old.center, unit * old.half_width,
                                                  unit * old.half_height)
                                 : region_box(old.shape, unit * old.low, unit * old.high));
    /* QZ's own error, with room for a condition of a million. */
    drawn->slack = 1e-9 * WINDOW * unit;
}

SumCase sum_case_draw(const SumFamily *family, Random *random) {
    SumCase drawn = {0};
    family->draw(&drawn, random);
    drawn.goal = draw_goal(&drawn, random);
    while (drawn.n < 25 && pick(random, 3) == 0)
        repeat_along_diagonal(&drawn);
    change_units(&drawn, random);
    return drawn;
}

void sum_case_free(SumCase *drawn) {
    for (int k = 0; k < drawn->count; k++)
        free(drawn->matrices[k].items);
    free(drawn->truth);
}
