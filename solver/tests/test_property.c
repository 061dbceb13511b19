/* Random pencils and regions against dense QZ.
 *
 *     test-property [CASES [FIRST-SEED]]
 *
 * A wrong answer that claims success fails the run. So does more than one refusal in fifty, since a
 * solver that always refused would never be wrong. */
#include "support.h"

#include "contour/region.h"

#include <stdio.h>

typedef enum { B_IDENTITY, B_GENERAL, B_DEFINITE, B_INDEFINITE, B_SINGULAR, B_KINDS } MassKind;

typedef struct {
    int right, refused, wrong, counted, undecided, undecided_intervals, miscounted;
} Tally;

static int pick(Random *random, int choices) {
    return (int)(draw(random) * choices) % choices;
}

static double complex draw_value(Random *random, bool is_complex) {
    const double re = 2 * draw(random) - 1;
    return complex_of(re, is_complex ? 2 * draw(random) - 1 : 0);
}

/* Off-diagonal entries, in a band or anywhere. */
static void scatter(EntryList *entries, Random *random, int n, double size, bool is_complex,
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
    const int n = pick(random, 4) ? 60 + pick(random, 200) : 1 + pick(random, 60);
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

/* Near an eigenvalue, and reaching to about the nearest of a few others. */
static Region draw_region(Random *random, int n, const double complex *values) {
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
    return (Region){shape, shape == SHAPE_INTERVAL || pick(random, 2) ? creal(center) : center,
                    size, shape == SHAPE_INTERVAL ? 0 : height};
}

static void check_count(const Model *model, const Region *region, const double complex *truth,
                        double accuracy, uint64_t seed, Tally *tally) {
    int least = 0;
    int most = 0;
    for (int k = 0; k < model->n; k++) {
        most += region_reaches(region, truth[k], accuracy);
        least += region_reaches(region, truth[k], accuracy) &&
                 region_distance(region, truth[k]) < -accuracy;
    }
    int64_t count = 0;
    if (model_count(model, region, NULL, &count) != RFEAST_OK) {
        *(region->shape == SHAPE_INTERVAL ? &tally->undecided_intervals : &tally->undecided) += 1;
    } else if (count >= least && count <= most) {
        tally->counted++;
    } else {
        tally->miscounted++;
        printf("seed %llu: MISCOUNTED %lld for %d\n", (unsigned long long)seed, (long long)count,
               least);
    }
}

static void run_case(uint64_t seed, Tally *tally) {
    Random random = random_start(seed, STREAM_START);
    Model model = draw_pencil(&random);
    double complex *truth = dense_eigenvalues(&model);
    Region region = draw_region(&random, model.n, truth);
    truth = repeat(&model, truth, model.n < 60 && pick(&random, 2) ? 2 + pick(&random, 10) : 1);
    const double factor = pick(&random, 3) ? 1 : pow(10, 30 * draw(&random) - 15);
    change_units(&model, &random, factor);
    for (int k = 0; k < model.n; k++)
        truth[k] = isfinite(cabs(truth[k])) ? factor * truth[k] : INFINITY;
    region = region_scaled(&region, factor);
    region.center *= factor;
    const double accuracy = 1e-6 * (cabs(region.center) + region_size(&region));
    rfeast_options options = rfeast_options_default();
    options.seed = seed;
    options.threads = 1 + (seed % 8 == 0);
    options.count = pick(&random, 4) ? RFEAST_COUNT_UNKNOWN : pick(&random, 40);
    rfeast_result *result = NULL;
    rfeast_error error;
    if (model_try(&model, &region, &options, &result, &error) != RFEAST_OK ||
        rfeast_result_status(result) != RFEAST_CONVERGED) {
        tally->refused++;
        printf("seed %llu: refused: %s\n", (unsigned long long)seed,
               result ? rfeast_result_message(result) : error.message);
    } else {
        const char *fault = find_fault(&model, &region, result, truth, accuracy, options.tolerance);
        *(fault ? &tally->wrong : &tally->right) += 1;
        if (fault)
            printf("seed %llu: WRONG: %s\n", (unsigned long long)seed, fault);
    }
    check_count(&model, &region, truth, accuracy, seed, tally);
    rfeast_result_free(result);
    free(truth);
    model_free(&model);
}

int main(int argc, char **argv) {
    const long cases = argc > 1 ? strtol(argv[1], NULL, 10) : 100;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
    Tally tally = {0};
    for (long k = 0; k < cases; k++)
        run_case(first + (uint64_t)k, &tally);
    printf("solve: %d right, %d refused, %d wrong\nexact count: %d right, %d undecided, %d "
           "undecided intervals, %d wrong\n",
           tally.right, tally.refused, tally.wrong, tally.counted, tally.undecided,
           tally.undecided_intervals, tally.miscounted);
    return tally.right == 0 || tally.wrong || tally.miscounted || 50 * tally.refused > cases ||
           50 * tally.undecided > cases;
}
