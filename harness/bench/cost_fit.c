/* Fits the cost model of solver/src/factor/cost.c and plan/review.c, and prints their tables.
 *
 * The problems are its own: grids of one to three dimensions with random weights, and a random link
 * now and then. None is a benchmark. The kernels run on one thread. Whole solves
 * run on all, and their shared phases count the time of each thread. Each line is the fit without
 * negative coefficients that has the least relative error in the mean square. */
#include "dense/eigen.h"
#include "dense/qr.h"
#include "engine/krylov_search.h"
#include "frontal/forecast.h"
#include "kernel/vector.h"
#include "operator/shift_invert.h"

#include <stdio.h>
#include <string.h>

enum { MOST_TERMS = 3, MOST_SAMPLES = 100, REPEATS = 3, NODES = 2 * FACTOR_LANES };

typedef struct {
    const char *name;
    int terms, count;
    double samples[MOST_SAMPLES][MOST_TERMS]; /* the terms over what was measured */
} Fit;

enum {
    FRONTAL,
    KRYLOV_STEP,
    KLU_FACTOR,
    KLU_SOLVE,
    MUMPS_FACTOR,
    MUMPS_SOLVE,
    GENERAL_EIGEN,
    HERMITIAN_EIGEN,
    PROJECTION,
    PRODUCT,
    PRODUCT_BY_ROWS,
    ORTHOGONALIZE,
    ORDERING,
    KLU_SWEEP,
    KRYLOV_CHECKS,
    HERMITIAN_CHECKS,
    /* Each of these is followed by the same for a spectrum that fills the plane. */
    KRYLOV_VECTORS,
    CONTOUR_COLUMNS = KRYLOV_VECTORS + 2,
    CONTOUR_SOLVES = CONTOUR_COLUMNS + 2,
    FITS = CONTOUR_SOLVES + 2
};

typedef enum { HERMITIAN, DRIFTING, PLANE, KINDS } Kind;

static Fit fits[FITS] = {
    {.name = "FRONTAL", .terms = 3},         {.name = "KRYLOV_STEP", .terms = 3},
    {.name = "KLU_FACTOR", .terms = 2},      {.name = "KLU_SOLVE", .terms = 2},
    {.name = "MUMPS_FACTOR", .terms = 2},    {.name = "MUMPS_SOLVE", .terms = 2},
    {.name = "GENERAL_EIGEN", .terms = 2},   {.name = "HERMITIAN_EIGEN", .terms = 2},
    {.name = "PROJECTION", .terms = 2},      {.name = "PRODUCT", .terms = 2},
    {.name = "  by rows", .terms = 2},       {.name = "ORTHOGONALIZE", .terms = 2},
    {.name = "ORDERING", .terms = 2},        {.name = "KLU_SWEEP", .terms = 2},
    {.name = "KRYLOV_CHECKS", .terms = 1},   {.name = "  Hermitian", .terms = 1},
    {.name = "KRYLOV_VECTORS", .terms = 2},  {.name = "  in a plane", .terms = 2},
    {.name = "CONTOUR_COLUMNS", .terms = 2}, {.name = "  in a plane", .terms = 2},
    {.name = "CONTOUR_SOLVES", .terms = 2},  {.name = "  in a plane", .terms = 2}};

static rfeast_error error;

static void require(bool ok) {
    if (!ok) {
        fprintf(stderr, "error: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static void add_sample(int which, double measured, double a, double b, double c) {
    Fit *fit = &fits[which];
    const double terms[] = {a, b, c};
    for (int j = 0; j < MOST_TERMS && fit->count < MOST_SAMPLES; j++)
        fit->samples[fit->count][j] = terms[j] / measured;
    fit->count += fit->count < MOST_SAMPLES;
}

/* With the terms in `subset`. Returns the root mean square of the relative error. */
static double fit_subset(const Fit *fit, unsigned subset, double rates[MOST_TERMS]) {
    Block system = {0};
    int used = 0;
    require(block_create(&system, fit->count, MOST_TERMS + 1, false, &error));
    for (int j = 0; j <= fit->terms; j++) {
        const bool is_used = j == fit->terms || subset >> j & 1;
        for (int i = 0; i < fit->count && is_used; i++)
            block_set(system, i, used, j < fit->terms ? fit->samples[i][j] : 1);
        used += is_used && j < fit->terms;
    }
    require(qr_reduce(block_columns(system, 0, used + 1), used, &error));
    const Block right = block_columns(system, used, 1);
    double misfit = block_norm(block_rows(right, used, fit->count - used)) / sqrt(fit->count);
    block_solve_left(system, block_rows(right, 0, used));
    for (int j = 0, next = 0; j < fit->terms; j++) {
        rates[j] = subset >> j & 1 ? creal(block_get(right, next++, 0)) : 0;
        misfit = rates[j] >= 0 ? misfit : INFINITY;
    }
    block_free(&system);
    return misfit;
}

static void print_fit(const Fit *fit) {
    double rates[MOST_TERMS] = {0};
    unsigned best = 1;
    if (fit->count == 0)
        return;
    for (unsigned subset = 2; subset < 1U << fit->terms; subset++)
        best = fit_subset(fit, subset, rates) < fit_subset(fit, best, rates) ? subset : best;
    fit_subset(fit, best, rates);
    /* Relative errors favour low rates, so the geometric mean of the ratios is then made 1. */
    double logs[2] = {0};
    for (int i = 0; i < fit->count; i++) {
        double ratio = 0;
        for (int j = 0; j < fit->terms; j++)
            ratio += rates[j] * fit->samples[i][j];
        logs[0] += log(ratio) / fit->count;
        logs[1] += pow(log(ratio), 2) / fit->count;
    }
    printf("%-16s {", fit->name);
    for (int j = 0; j < fit->terms; j++)
        printf("%s%.2g", j ? ", " : "", rates[j] * exp(-logs[0]));
    printf("}  from %d samples, scattered by a factor of %.2f\n", fit->count,
           exp(sqrt(fmax(0, logs[1] - logs[0] * logs[0]))));
}

static double next_number(Random *random) {
    double number = 0;
    block_random((Block){1, 1, 1, false, &number}, random);
    return number;
}

/* A drift makes a link's two directions differ. Skew links along one axis fill the plane. */
static Sparse random_grid(int dimensions, int side, Kind kind, Random *random) {
    const int n = (int)pow(side, dimensions);
    const double drift = kind == DRIFTING ? 0.5 / side : 0;
    EntryList entries = {0};
    Sparse matrix = {0};
    for (int i = 0; i < n; i++)
        for (int axis = 0, stride = 1; axis <= dimensions; axis++, stride *= side) {
            const bool is_random = axis == dimensions;
            const int j = i + (is_random ? 2 + (int)(3 * fabs(next_number(random))) : stride);
            const double weight = (is_random ? 0.1 : 1) * exp(0.1 * next_number(random));
            if (j >= n || (is_random ? i % 7 > 0 : i / stride % side == side - 1))
                continue;
            const bool is_skew = kind == PLANE && axis == 0;
            require(entries_add(&entries, i, j, -weight * (1 + drift), &error) &&
                    entries_add(&entries, j, i, weight * (is_skew ? 1 : drift - 1), &error) &&
                    (is_skew || (entries_add(&entries, i, i, weight, &error) &&
                                 entries_add(&entries, j, j, weight, &error))));
        }
    require(sparse_from_entries(&matrix, n, &entries, &error));
    free(entries.items);
    return matrix;
}

static bool time_one_shift(Run *run, void *context, rfeast_error *outcome) {
    const FactorSize size = *(FactorSize *)context = run_factor_size(run);
    const double triangles = size.is_hermitian ? 1 : 2;
    double least = INFINITY;
    require(filter_reserve(&run->filter, (Demand){.is_narrow = true}, outcome));
    for (int k = 0; k < REPEATS; k++) {
        const double before = run->statistics.seconds_factor;
        require(shift_invert_set(&run->filter, creal(run->region.center) + 1e-3 * k, outcome) &&
                shift_invert_hold(&run->filter, outcome));
        least = fmin(least, run->statistics.seconds_factor - before);
    }
    add_sample(FRONTAL, 1e9 * least, triangles * size.multiplications, triangles * size.entries,
               size.n);
    return true;
}

static bool time_panels(Run *run, void *context, rfeast_error *outcome) {
    (void)context;
    const bool is_klu = run->options.backend == RFEAST_BACKEND_KLU;
    const ShiftedCost cost = run->filter.shifted.cost;
    const int n = run->pencil->n;
    Random random = random_start(1, STREAM_START);
    Block in = {0};
    Block out = {0};
    require(filter_set_contour(&run->filter, &run->region, RFEAST_QUADRATURE_GAUSS_HALVES, NODES,
                               outcome) &&
            filter_reserve(&run->filter, (Demand){false, 2 * PANEL_WIDTH, 0, 1, false}, outcome) &&
            block_create(&in, n, PANEL_WIDTH, false, outcome) &&
            block_create(&out, n, PANEL_WIDTH, false, outcome));
    block_random(in, &random);
    for (int k = 0; k < REPEATS; k++)
        require(filter_apply(&run->filter, in, out, outcome));
    const rfeast_statistics *done = &run->statistics;
    add_sample(is_klu ? KLU_FACTOR : MUMPS_FACTOR,
               1e9 * done->seconds_factor / (is_klu ? 1 : FACTOR_LANES), cost.multiplications,
               (is_klu ? FACTOR_LANES : 1) * cost.entries, 0);
    add_sample(is_klu ? KLU_SOLVE : MUMPS_SOLVE,
               1e9 * done->seconds_filter / (REPEATS * FACTOR_LANES), cost.entries, n, 0);
    block_free(&in);
    block_free(&out);
    return true;
}

static rfeast_statistics solve_with(const Sparse *a, const Goal *goal, rfeast_engine engine,
                                    Goal *found) {
    rfeast_options options = rfeast_options_default();
    rfeast_result *result = NULL;
    options.parts = 1;
    options.engine = engine;
    require(rfeast_solve(a, NULL, goal, &options, &result, &error) == RFEAST_OK);
    const rfeast_statistics statistics = *rfeast_result_statistics(result);
    if (found)
        *found = *rfeast_result_region(result);
    rfeast_result_free(result);
    return statistics;
}

/* By this run's own fit. */
static double eigen_time(double order, bool is_hermitian) {
    double rates[MOST_TERMS] = {0};
    fit_subset(&fits[is_hermitian ? HERMITIAN_EIGEN : GENERAL_EIGEN], 3, rates);
    return order * order * (rates[0] + rates[1] * order);
}

static void count_operations(const Sparse *a, FactorSize size, bool is_plane, double center,
                             int count) {
    const Goal nearest = goal_nearest(count, center);
    const int lanes = krylov_lanes(size, size.is_hermitian);
    Goal disk;
    const rfeast_statistics krylov = solve_with(a, &nearest, RFEAST_ENGINE_KRYLOV, &disk);
    const rfeast_statistics contour = solve_with(a, &disk, RFEAST_ENGINE_CONTOUR, NULL);
    const double shared = 1e9 * (double)krylov.threads;
    const double vectors = (double)krylov.solves * lanes / NARROW;
    const double columns = (double)contour.subspace;
    add_sample(KRYLOV_VECTORS + is_plane, vectors, count, lanes, 0);
    add_sample(KRYLOV_STEP,
               shared *
                   (krylov.seconds_filter + krylov.seconds_project + krylov.seconds_residuals) *
                   lanes / vectors,
               2 * size.entries, size.n, size.n * vectors / 2);
    if (strcmp(contour.backend, "klu") == 0)
        add_sample(KLU_SWEEP,
                   shared * contour.seconds_filter * PANEL_WIDTH / (double)contour.solves,
                   2 * size.entries, size.n, 0);
    add_sample(KRYLOV_CHECKS + size.is_hermitian, 1e9 * krylov.seconds_reduced,
               eigen_time(vectors, size.is_hermitian), 0, 0);
    add_sample(CONTOUR_COLUMNS + is_plane, columns, count, 1, 0);
    add_sample(CONTOUR_SOLVES + is_plane, (double)contour.solves, count, 1, 0);

    add_sample(PROJECTION, shared * (contour.seconds_project + contour.seconds_residuals),
               size.n * columns, size.n * columns * count, 0);
}

/* One step of the products engine, and the ordering that the plan weighs against it. */
static void time_products(const Sparse *a, int columns, Random *random) {
    const double entries = (double)a->start[a->n];
    const ParallelCall call = parallel_begin_call(1);
    double least[FITS];
    Sliced sliced = {0};
    Block v = {0};
    Block c = {0};
    Fill fill;
    require(sliced_create(&sliced, a, &error) &&
            block_create(&v, a->n, columns + 1, false, &error) &&
            block_create(&c, columns, 2, false, &error));
    block_random(v, random);
    const Block basis = block_columns(v, 0, columns);
    const Block next = block_columns(v, columns, 1);
    for (int k = 0; k < REPEATS; k++)
        for (int which = PRODUCT; which <= ORDERING; which++) {
            const double started = clock_seconds();
            if (which == PRODUCT)
                vector_multiply_sliced(kernel_available(0), &sliced, block_columns(v, 0, 1),
                                       (Recurrence){1, 0, 0}, next);
            if (which == PRODUCT_BY_ROWS)
                vector_multiply(kernel_available(0), a, block_columns(v, 0, 1),
                                (Recurrence){1, 0, 0}, next);
            if (which == ORTHOGONALIZE) {
                vector_project(basis, next, c);
                vector_subtract(basis, block_columns(c, 0, 1), next);
            }
            require(which != ORDERING ||
                    forecast_by_ordering((const Sparse[]){*a, *a}, INFINITY, &fill, &error));
            least[which] = fmin(k ? least[which] : INFINITY, clock_seconds() - started);
        }
    for (int which = PRODUCT; which <= ORDERING; which++)
        add_sample(which, 1e9 * least[which],
                   which == ORTHOGONALIZE ? (double)a->n * columns : entries, a->n, 0);
    block_free(&v);
    block_free(&c);
    sliced_free(&sliced);
    parallel_end_call(call);
}

static void sample_grid(int dimensions, int side, Kind kind, Random *random) {
    Sparse a = random_grid(dimensions, side, kind, random);
    const Goal goal = goal_of_region(region_ellipse(0.37 * dimensions, 0.01, 0.01));
    Team team = team_of_one();
    Progress progress;
    FactorSize size;
    Request request = {.a = &a,
                       .goal = &goal,
                       .options = rfeast_options_default(),
                       .team = &team,
                       .progress = &progress};
    request.options.threads = 1;
    progress_start(&progress, &request.options);
    require(run_task(&request, PURPOSE_KRYLOV, SCALING_QUICK, time_one_shift, &size, &error));
    request.options.backend = RFEAST_BACKEND_KLU;
    require(run_task(&request, PURPOSE_SOLVE, SCALING_QUICK, time_panels, NULL, &error));
    request.options.backend = RFEAST_BACKEND_MUMPS;
    require(run_task(&request, PURPOSE_SOLVE, SCALING_QUICK, time_panels, NULL, &error) ||
            error.code == RFEAST_ERROR_ARGUMENT);
    for (int count = 16; count <= (dimensions < 3 ? 256 : 64); count *= 4)
        count_operations(&a, size, kind == PLANE, creal(goal.region.center), count);
    time_products(&a, 10 * (1 + (int)kind), random);
    sparse_free(&a);
}

static void sample_dense(int order, Random *random) {
    Block a = {0};
    Pairs pairs = {0};
    double *values = allocate(order, sizeof *values, &error);
    require(values && block_create(&a, order, order, false, &error));
    for (int which = GENERAL_EIGEN; which <= HERMITIAN_EIGEN; which++) {
        double least = INFINITY;
        for (int k = 0; k < REPEATS; k++) {
            block_random(a, random);
            const double started = clock_seconds();
            require(which == GENERAL_EIGEN ? eigen_general(a, NULL, &pairs, NULL, &error)
                                           : eigen_hermitian(a, values, &error));
            least = fmin(least, clock_seconds() - started);
        }
        add_sample(which, 1e9 * least, pow(order, 2), pow(order, 3), 0);
    }
    pairs_free(&pairs);
    block_free(&a);
    free(values);
}

int main(void) {
    static const int grids[][2] = {{1, 1700}, {1, 17000}, {2, 41}, {2, 113}, {3, 11}, {3, 23}};
    Random random = random_start(1, STREAM_TRACE);
    const ParallelCall call = parallel_begin_call(1);
    for (int order = 45; order < 1000; order *= 2)
        sample_dense(order, &random);
    parallel_end_call(call);
    for (size_t k = 0; k < KINDS * sizeof grids / sizeof *grids; k++)
        if (k % KINDS != PLANE || grids[k / KINDS][0] > 1)
            sample_grid(grids[k / KINDS][0], grids[k / KINDS][1], (Kind)(k % KINDS), &random);
    for (int k = 0; k < FITS; k++)
        print_fit(&fits[k]);
    return EXIT_SUCCESS;
}
