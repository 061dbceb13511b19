/* Each pencil is P^H (D_A, D_B) Q, with sparse and well-conditioned P and Q. */
#include "large_families.h"

typedef enum {
    STRING,
    ACCUMULATING,
    MULTIPLE,
    NULL_SPACE,
    SINGULAR_B,
    BUCKLING,
    REPLACED_ROWS,
    CONJUGATES,
    COMPLEX_PLANE,
    FAMILIES_END
} LargeFamily;

const char *const LARGE_NAMES[] = {"evenly spread", "accumulating",    "multiple",
                                   "null space",    "singular B",      "buckling",
                                   "replaced rows", "conjugate pairs", "complex plane"};
const int LARGE_COUNT = FAMILIES_END;
const char *const CHANGE_NAMES[] = {"units",     "permutation", "a massless unknown",
                                    "a penalty", "an outlier",  "a farther bound"};

enum { LEAST_ORDER = 500, MOST_ORDER = 3000, LINKS = 3 };

/* Row i of P has its diagonal, a neighbour, and one a grid's width away. */
typedef struct {
    int n, width;
    double complex weights[LINKS];
} Mixer;

static int link_of(const Mixer *mixer, int row, int link) {
    return row + (link == 2 ? mixer->width : link);
}

static void put_mixed(EntryList *entries, const Mixer mixers[2], int row, int column,
                      double complex value) {
    for (int k = 0; k < LINKS * LINKS && value != 0; k++) {
        const int i = link_of(&mixers[0], row, k / LINKS);
        const int j = link_of(&mixers[1], column, k % LINKS);
        if (i < mixers->n && j < mixers->n)
            put(entries, i, j,
                conj(mixers[0].weights[k / LINKS]) * mixers[1].weights[k % LINKS] * value);
    }
}

/* The entries of D_A and D_B for the eigenvalue k of n. */
static void diagonal_of(LargeFamily family, int k, int n, int copies, Random *random,
                        double complex d[2]) {
    const double x = (k + 1.0) / (n + 1);
    d[0] = 2 - 2 * cos(PI * x);
    d[1] = 1;
    if (family == ACCUMULATING)
        d[0] = 2 - 3 / sqrt(k + 1);
    else if (family == MULTIPLE)
        d[0] = 4.0 * copies * floor((double)k / copies) / n - 1;
    else if (family == NULL_SPACE)
        d[0] = fmax(0, 6 * x - 2);
    else if (family == SINGULAR_B && k % 5 == 0)
        d[1] = 0;
    else if (family == BUCKLING)
        d[1] = (k % 4 == 0 ? 0 : k % 4 == 1 ? -1 : 1) * d[0] / (0.01 + 4 * x * x);
    else if (family == COMPLEX_PLANE)
        d[0] = complex_of(4 * draw(random), 2 * draw(random) - 1);
    if (family == BUCKLING) {
        d[1] /= d[0];
        d[0] = 1;
    }
}

/* Each gets a row of the identity, a mass or none, and columns in two other rows. */
static void add_replaced_rows(Large *drawn, int count, Random *random) {
    Model *model = &drawn->model;
    const int inner = model->n;
    const bool has_mass = pick(random, 2);
    for (; model->n < inner + count; model->n++) {
        put(&model->a, model->n, model->n, 1);
        put(&model->b, model->n, model->n, has_mass);
        put(&model->a, pick(random, inner), model->n, -0.5);
        put(&model->a, pick(random, inner), model->n, -0.25);
        if (has_mass)
            drawn->truth[drawn->finite++] = 1;
    }
}

Large large_draw(int index, Random *random) {
    const LargeFamily family = (LargeFamily)index;
    const int order = (int)(LEAST_ORDER * pow((double)MOST_ORDER / LEAST_ORDER, draw(random)));
    const int replaced = family == REPLACED_ROWS ? order / 20 : 0;
    const int n = order - replaced;
    const int copies = 2 + pick(random, 30);
    const bool is_real = family < CONJUGATES;
    const double complex phase = family != CONJUGATES && pick(random, 4) == 0 ? cexp(I) : 1;
    Mixer mixers[] = {{n, 2 + pick(random, 20), {1, 0.4 * phase, -0.25}}, {n, 3, {1, -0.3, 0.2}}};
    Large drawn = {{.n = n}, 0,       calloc((size_t)order + 2, sizeof *drawn.truth),
                   1,        is_real, family == BUCKLING};
    assert_non_null(drawn.truth);
    mixers[1] = is_real ? mixers[0] : mixers[1];
    for (int k = 0; k < n; k++) {
        double complex d[2];
        const bool is_couple = family == CONJUGATES && k % 6 < 2 && (k | 1) < n;
        const double height = is_couple ? (k % 2 ? -1 : 1) * fabs(sin(k & ~1)) / 2 : 0;
        diagonal_of(family, is_couple ? k & ~1 : k, n, copies, random, d);
        put_mixed(&drawn.model.a, mixers, k, k, d[0]);
        put_mixed(&drawn.model.a, mixers, k, k ^ 1, height);
        put_mixed(&drawn.model.b, mixers, k, k, d[1]);
        if (d[1] != 0)
            drawn.truth[drawn.finite++] = d[0] / d[1] + I * height;
    }
    add_replaced_rows(&drawn, replaced, random);
    return drawn;
}

void large_free(Large *drawn) {
    model_free(&drawn->model);
    free(drawn->truth);
}

/* A and B get units of their own, and so does each unknown. */
static void change_units(Large *drawn, Random *random) {
    EntryList *const lists[] = {&drawn->model.a, &drawn->model.b};
    const double units[] = {pow(10, 18 * draw(random) - 9), pow(10, 12 * draw(random) - 6)};
    const double other = pow(10, 6 * draw(random) - 3);
    for (int which = 0; which < 2; which++)
        for (Entry *e = lists[which]->items; e < lists[which]->items + lists[which]->count; e++)
            e->value *= units[which] * pow(other, e->row % 2 + e->column % 2);
    drawn->unit = units[0] / units[1];
    for (int k = 0; k < drawn->finite; k++)
        drawn->truth[k] *= drawn->unit;
}

static void permute(Model *model, Random *random) {
    EntryList *const lists[] = {&model->a, &model->b};
    int *places = calloc((size_t)model->n, sizeof *places);
    assert_non_null(places);
    for (int i = 0; i < model->n; i++) {
        const int j = pick(random, i + 1);
        places[i] = places[j];
        places[j] = i;
    }
    for (int which = 0; which < 2; which++)
        for (Entry *e = lists[which]->items; e < lists[which]->items + lists[which]->count; e++)
            *e = (Entry){places[e->row], places[e->column], e->value};
    free(places);
}

/* A spring to a massless unknown cancels in the Schur complement. A link to a stiff one moves the
 * eigenvalues by link^2 / stiffness, which is below rounding. */
static void add_unknown(Large *drawn, double stiffness, double link, double mass) {
    Model *model = &drawn->model;
    const int added = model->n++;
    const int other = added / 3;
    put(&model->a, added, added, stiffness);
    put(&model->a, added, other, -link);
    put(&model->a, other, added, -link);
    put(&model->a, other, other, mass > 0 ? 0 : link);
    put(&model->b, added, added, mass);
    if (mass > 0)
        drawn->truth[drawn->finite++] = stiffness / mass;
}

void large_change(Large *drawn, Change change, Random *random) {
    if (change == NEW_UNITS)
        change_units(drawn, random);
    else if (change == PERMUTED)
        permute(&drawn->model, random);
    else if (change == MASSLESS)
        add_unknown(drawn, 1, 1, 0);
    else if (change == PENALISED)
        add_unknown(drawn, 1e20, 1, 1);
    else if (change == OUTLIER)
        add_unknown(drawn, drawn->is_buckling ? 1e7 : -1e7, 1e-4, 1);
}
