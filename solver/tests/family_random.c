/* The family of sparse random entries: real or complex, Hermitian or not, with any kind of B. Some
 * have repeated eigenvalues or other units. */
#include "families.h"

typedef enum { B_IDENTITY, B_GENERAL, B_DEFINITE, B_INDEFINITE, B_SINGULAR, B_KINDS } MassKind;

double complex draw_value(Random *random, bool is_complex) {
    const double re = 2 * draw(random) - 1;
    return complex_of(re, is_complex ? 2 * draw(random) - 1 : 0);
}

void scatter(EntryList *entries, Random *random, int n, double size, bool is_complex,
             bool is_hermitian) {
    const int reach = pick(random, 2) ? n : 4;
    for (int k = n * (1 + pick(random, 4)); k > 0 && n > 1; k--) {
        const int i = pick(random, n);
        const int j = (i + 1 + pick(random, min_int(reach, n - 1))) % n;
        const double complex value = size * draw_value(random, is_complex);
        put(entries, i, j, value);
        put(entries, j, i, is_hermitian ? conj(value) : size * draw_value(random, is_complex));
    }
}

static Model draw_pencil(Random *random) {
    const int n = pick(random, 4) ? 60 + pick(random, 100) : 1 + pick(random, 60);
    const bool is_complex = pick(random, 3) == 0;
    const bool is_hermitian = pick(random, 3) == 0;
    const MassKind kind = (MassKind)pick(random, B_KINDS);
    const double spread = pick(random, 2) ? 1 : 20;
    Model model = {.n = n};
    scatter(&model.a, random, n, 1, is_complex, is_hermitian);
    for (int i = 0; i < n; i++) {
        put(&model.a, i, i, spread * draw_value(random, is_complex && !is_hermitian));
        const double mass = 1 + draw(random);
        if (kind == B_INDEFINITE || kind == B_SINGULAR)
            put(&model.b, i, i, pick(random, 4) ? mass : -mass * (kind == B_INDEFINITE));
        else if (kind != B_IDENTITY)
            put(&model.b, i, i, mass);
    }
    if (kind == B_GENERAL || kind == B_DEFINITE)
        scatter(&model.b, random, n, kind == B_GENERAL ? 1 : 0.05, is_complex, is_hermitian);
    return model;
}

/* Copies along the diagonal repeat each eigenvalue. */
static double complex *repeat(Model *model, double complex *values, int copies) {
    double complex *all = realloc(values, (size_t)(copies * model->n) * sizeof *all);
    if (!all)
        abort();
    for (int k = model->n; k < copies * model->n; k++)
        all[k] = all[k - model->n];
    for (EntryList *list = &model->a; list; list = list == &model->a ? &model->b : NULL)
        for (int64_t k = 0, count = list->count; k < (copies - 1) * count; k++)
            put(list, list->items[k].row + model->n, list->items[k].column + model->n,
                list->items[k].value);
    model->n *= copies;
    return all;
}

static void change_units(Model *model, Random *random, double factor) {
    const double decades = pick(random, 3) ? 0 : 6;
    const Random scales = {random_bits_at(*random, 9)};
    const bool has_b = model->b.count > 0;
    for (int i = 0; i < model->n && !has_b && decades > 0; i++)
        put(&model->b, i, i, 1);
    for (EntryList *list = &model->a; list; list = list == &model->a ? &model->b : NULL)
        for (int64_t k = 0; k < list->count; k++) {
            Entry *entry = &list->items[k];
            entry->value *=
                (list == &model->a ? factor : 1) *
                pow(10,
                    decades / sqrt(3) *
                        (random_number_at(scales, (uint64_t)entry->row) +
                         random_number_at(scales, (uint64_t)model->n + (uint64_t)entry->column)));
        }
}

Region draw_region(Random *random, int n, const double complex *values, double factor) {
    double complex center = values[pick(random, n)];
    center = cabs(center) < 1e3 ? center : 0;
    double size = 100;
    for (int k = 1 + pick(random, 30); k > 0; k--) {
        const double distance = cabs(values[pick(random, n)] - center);
        size = distance > 1e-3 ? fmin(size, distance) : size;
    }
    size *= 0.3 + draw(random);
    center += pick(random, 4) ? 0.5 * size * draw_value(random, true) : 0;
    const Shape shape = pick(random, 2) ? SHAPE_ELLIPSE : (Shape)pick(random, 3);
    const double height = pick(random, 2) ? size : size * pow(5, 2 * draw(random) - 1);
    center = factor * (shape == SHAPE_INTERVAL || pick(random, 2) ? creal(center) : center);
    const double complex corner = factor * complex_of(size, shape == SHAPE_INTERVAL ? 0 : height);
    return shape == SHAPE_ELLIPSE ? region_ellipse(center, creal(corner), cimag(corner))
                                  : region_box(shape, center - corner, center + corner);
}

Case draw_random_entries(Random *random) {
    Case drawn = {.model = draw_pencil(random), .is_graded = true};
    Model *model = &drawn.model;
    const double factor = pick(random, 3) ? 1 : pow(10, 30 * draw(random) - 15);
    drawn.truth = dense_eigenvalues(model);
    drawn.region = draw_region(random, model->n, drawn.truth, factor);
    drawn.truth =
        repeat(model, drawn.truth, model->n < 60 && pick(random, 2) ? 2 + pick(random, 5) : 1);
    change_units(model, random, factor);
    for (int k = 0; k < model->n; k++)
        drawn.truth[k] = isfinite(cabs(drawn.truth[k])) ? factor * drawn.truth[k] : INFINITY;
    /* QZ's own error, with room for a condition of a million. */
    drawn.slack = 1e-9 * (region_reach(&drawn.region) + factor);
    return drawn;
}
