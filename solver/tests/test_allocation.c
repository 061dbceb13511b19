/* Fails each of the library's allocations in turn. Every call must report it, and free all it took.
 * The linker routes the allocator through the wrappers below. */
#include "support.h"

#include <string.h>

static long live, made, failing = -1;
static size_t largest, ceiling = SIZE_MAX; /* of the aligned allocations, in bytes */

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *memory, size_t size);
void __real_free(void *memory);

/* The compiler turns a realloc of NULL into this. */
void *__wrap_malloc(size_t size) {
    if (made++ == failing)
        return NULL;
    live++;
    return __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    if (made++ == failing)
        return NULL;
    live++;
    return __real_calloc(count, size);
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    largest = size > largest ? size : largest;
    if (made++ == failing || size > ceiling)
        return NULL;
    live++;
    return __real_aligned_alloc(alignment, size);
}

void *__wrap_realloc(void *memory, size_t size) {
    if (made++ == failing)
        return NULL;
    live += !memory;
    return __real_realloc(memory, size);
}

void __wrap_free(void *memory) {
    live -= memory != NULL;
    __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier) */

enum { SIDE = 9 };
static rfeast_matrix *matrices[2];
static rfeast_region *region, *lowest, *largest_two;

static const char *const PATHS[] = {
    "solver/tests/files/symmetric.mtx", "solver/tests/files/general.rua",
    "solver/tests/files/triplets.csv",  "solver/tests/files/two.petsc:1",
    "solver/tests/files/frame.csv",     "solver/tests/files/octave.txt",
#ifdef RFEAST_HAS_ARCHIVE
    "solver/tests/files/members.zip",   "solver/tests/files/csr.npz",
    "solver/tests/files/link.tar",
#endif
#ifdef RFEAST_HAS_MATIO
    "solver/tests/files/pencil.mat:K",
#endif
};
enum { BY_PRODUCTS = 17, SOLVES = 19, SCENARIOS = SOLVES - 2 + sizeof PATHS / sizeof *PATHS };

static rfeast_code run_scenario(int scenario) {
    rfeast_options options = rfeast_options_default();
    rfeast_result *result = NULL;
    rfeast_matrix *matrix = NULL;
    rfeast_code code = RFEAST_OK;
    int64_t count = 0;
    double estimate = 0;
    options.threads = 1;
    options.engine = RFEAST_ENGINE_CONTOUR;
    options.max_iterations = 3;
    options.tolerance = scenario == 0 ? 0 : 1e-4;
    options.subspace = scenario == 1 ? 2 : 0;
    options.method = scenario == 2 ? RFEAST_METHOD_BFEAST : RFEAST_METHOD_AUTO;
#ifdef RFEAST_HAS_MUMPS
    options.backend = scenario == 3 ? RFEAST_BACKEND_MUMPS : RFEAST_BACKEND_KLU;
#endif
    options.left_vectors = scenario == 8;
    if (scenario >= 9) {
        options.backend = RFEAST_BACKEND_AUTO;
        options.engine = RFEAST_ENGINE_KRYLOV;
        options.tolerance = 0;
        options.max_iterations = 2;
    }
    if (scenario >= 13) {
        options.engine = scenario < 15 ? RFEAST_ENGINE_DENSE : RFEAST_ENGINE_KRYLOV;
        options.parts = scenario < 15 ? 0 : 2;
        options.tolerance = 1e-4;
    }
    if (scenario >= BY_PRODUCTS) {
        options.engine = RFEAST_ENGINE_PRODUCTS;
        options.parts = 0;
    }
    if (scenario == 6 || scenario == 7 || scenario >= SOLVES)
        code = rfeast_matrix_read(PATHS[scenario - (scenario < SOLVES ? 6 : SOLVES - 2)], &matrix,
                                  NULL);
    else if (scenario == 11)
        code = rfeast_solve(matrices[1], NULL, lowest, &options, &result, NULL);
    else if (scenario >= BY_PRODUCTS)
        code = rfeast_solve(matrices[scenario % 2], NULL, largest_two, &options, &result, NULL);
    else if (scenario == 12)
        code = rfeast_count_exact(matrices[1], NULL, region, &options, &count, NULL);
    else if (scenario < 4 || scenario >= 8)
        code = rfeast_solve(matrices[scenario % 2], NULL, region, &options, &result, NULL);
    else if (scenario == 4)
        code = rfeast_count_exact(matrices[0], NULL, region, &options, &count, NULL);
    else
        code =
            rfeast_count_estimate(matrices[0], NULL, region, &options, &estimate, &estimate, NULL);
    assert_true(code == RFEAST_OK || (!result && !matrix));
    /* The right pairs outlast a failure of the left ones, and the status tells of it. */
    if (result && strstr(rfeast_result_message(result), "out of memory"))
        code = RFEAST_ERROR_MEMORY;
    rfeast_result_free(result);
    rfeast_matrix_free(matrix);
    return code;
}

static void every_failure_is_reported_and_leaks_nothing(void **state) {
    double complex truth[SIDE * SIDE];
    for (int k = 0; k < 2; k++) {
        Model model = grid_model(SIDE, k ? 0 : 0.1, truth);
        matrices[k] = matrix_of(model.n, &model.a);
        model_free(&model);
    }
    region = disk(1, 0.55);
    assert_int_equal(rfeast_region_lowest(3, &lowest, NULL), RFEAST_OK);
    assert_int_equal(rfeast_region_largest(2, &largest_two, NULL), RFEAST_OK);
    for (int scenario = 0; scenario < SCENARIOS; scenario++) {
        const long live_before = live;
        made = 0;
        failing = -1;
        assert_int_equal(run_scenario(scenario), RFEAST_OK);
        assert_true(made > 3);
        for (failing = made - 1; failing >= 0; failing--) {
            made = 0;
            /* MUMPS can do without the workspace that it is offered, and what fails in parts is
             * tried whole. */
            const rfeast_code code = run_scenario(scenario);
            assert_true(code == RFEAST_ERROR_MEMORY ||
                        ((scenario == 3 || scenario == 15 || scenario == 16) && code == RFEAST_OK));
            assert_int_equal(live, live_before);
        }
    }
    rfeast_matrix_free(matrices[0]);
    rfeast_matrix_free(matrices[1]);
    rfeast_region_free(lowest);
    rfeast_region_free(largest_two);
    rfeast_region_free(region);
    (void)state;
}

/* A polynomial with left vectors, a pole in parts, the nearest of a delay, and an exact count. */
static rfeast_code run_nonlinear(int scenario) {
    static const char *const texts[] = {"1; z^2", "1; 1/(z-1.1)", "z; -exp(-z)", "1; 1/(z-1.1)"};
    const rfeast_matrix *const terms[] = {matrices[0], matrices[1]};
    const Goal goal = scenario == 2 ? goal_nearest(2, 1) : *region;
    rfeast_options options = rfeast_options_default();
    rfeast_functions *functions = NULL;
    rfeast_result *result = NULL;
    int64_t count = 0;
    options.threads = 1;
    options.left_vectors = scenario == 0;
    options.parts = scenario == 1 ? 2 : 0;
    rfeast_code code = rfeast_functions_create(&functions, NULL);
    code = code ? code : rfeast_functions_add_text(functions, texts[scenario], NULL);
    if (code == RFEAST_OK)
        code =
            scenario == 3
                ? rfeast_count_nonlinear_exact(2, terms, functions, &goal, &options, &count, NULL)
                : rfeast_solve_nonlinear(2, terms, functions, &goal, &options, &result, NULL);
    if (result && strstr(rfeast_result_message(result), "out of memory"))
        code = RFEAST_ERROR_MEMORY;
    else if (result)
        assert_true(rfeast_result_status(result) == RFEAST_CONVERGED &&
                    rfeast_result_count(result) > 0);
    rfeast_result_free(result);
    rfeast_functions_free(functions);
    return code;
}

static void so_is_each_failure_of_a_nonlinear_call(void **state) {
    enum { NONLINEAR_SCENARIOS = 4 };
    const double complex values[][3] = {{-1, -0.5, 2}, {1, 0.1, 0.3}};
    for (int k = 0; k < 2; k++) {
        Model model = bidiagonal_model(3, values[k], 0.1);
        matrices[k] = matrix_of(model.n, &model.a);
        model_free(&model);
    }
    region = disk(1, 0.55);
    for (int scenario = 0; scenario < NONLINEAR_SCENARIOS; scenario++) {
        const long live_before = live;
        made = 0;
        failing = -1;
        assert_int_equal(run_nonlinear(scenario), RFEAST_OK);
        for (failing = made - 1; failing >= 0; failing--) {
            made = 0;
            assert_int_equal(run_nonlinear(scenario), RFEAST_ERROR_MEMORY);
            assert_int_equal(live, live_before);
        }
    }
    rfeast_matrix_free(matrices[0]);
    rfeast_matrix_free(matrices[1]);
    rfeast_region_free(region);
    (void)state;
}

/* The modes cross on the second step, and one is replaced on the third. A warm step that fails is
 * taken again, so a failure need not be reported. */
static bool run_sweep(const rfeast_matrix *const *steps, int count) {
    rfeast_options options = rfeast_options_default();
    rfeast_sweep *sweep = NULL;
    options.threads = 1;
    options.engine = RFEAST_ENGINE_KRYLOV;
    bool ok = rfeast_sweep_create(&sweep, NULL) == RFEAST_OK;
    for (int k = 0; k < count && sweep; k++) {
        rfeast_result *result = NULL;
        const rfeast_code code =
            rfeast_sweep_solve(sweep, k, steps[k], matrices[0], lowest, &options, &result, NULL);
        assert_true(code == RFEAST_OK ? result != NULL : code == RFEAST_ERROR_MEMORY && !result);
        ok &= rfeast_sweep_match(sweep, 2) != NULL;
        rfeast_result_free(result);
    }
    assert_true(!ok || rfeast_sweep_modes(sweep) == 4);
    rfeast_sweep_free(sweep);
    return ok;
}

static void a_sweep_goes_on_after_a_failure(void **state) {
    enum { STEPS = 3, ORDER = 5 };
    const double stiffness[STEPS + 1] = {0.7, 1, 3.1, NAN};
    const rfeast_matrix *steps[STEPS + 1];
    for (int k = 0; k <= STEPS; k++) {
        EntryList entries = {0};
        for (int i = 0; i < ORDER * ORDER; i++) {
            put(&entries, i, i, k < STEPS ? 2 + 2 * stiffness[k] : 1);
            for (int stride = 1; stride <= ORDER && k < STEPS; stride *= ORDER)
                if (i / stride % ORDER > 0) {
                    put(&entries, i, i - stride, stride == 1 ? -1 : -stiffness[k]);
                    put(&entries, i - stride, i, stride == 1 ? -1 : -stiffness[k]);
                }
        }
        steps[k] = matrices[0] = matrix_of(ORDER * ORDER, &entries);
        free(entries.items);
    }
    assert_int_equal(rfeast_region_lowest(3, &lowest, NULL), RFEAST_OK);
    const long live_before = live;
    made = 0;
    failing = -1;
    assert_true(run_sweep(steps, STEPS));
    for (failing = made - 1; failing >= 0; failing--) {
        made = 0;
        run_sweep(steps, STEPS);
        assert_int_equal(live, live_before);
    }
    for (int k = 0; k <= STEPS; k++)
        rfeast_matrix_free((rfeast_matrix *)steps[k]);
    rfeast_region_free(lowest);
    (void)state;
}

#ifdef RFEAST_HAS_MUMPS
/* With so small a diagonal nearly every pivot is put off, and MUMPS outgrows its first workspace.
 * The largest allocation shows that, and MUMPS must manage where a larger one is refused. */
static void mumps_outgrows_its_workspace(void **state) {
    enum { LARGE_SIDE = 80 };
    static double complex truth[LARGE_SIDE * LARGE_SIDE];
    Model model = grid_model(LARGE_SIDE, 1e-3, truth);
    rfeast_options options = rfeast_options_default();
    options.backend = RFEAST_BACKEND_MUMPS;
    options.method = RFEAST_METHOD_BFEAST;
    options.subspace = options.nodes = 2;
    options.count = options.threads = options.max_iterations = 1;
    failing = -1;
    const double centers[] = {-1, 4, 4};
    size_t sizes[3];
    for (int k = 0; k < 3; k++) {
        region = disk(centers[k], 1e-5);
        largest = 0;
        ceiling = k == 2 ? sizes[0] : SIZE_MAX;
        rfeast_result_free(model_solve(&model, region, &options));
        rfeast_region_free(region);
        sizes[k] = largest;
    }
    ceiling = SIZE_MAX;
    assert_true(sizes[1] > sizes[0] && sizes[2] > sizes[0]);
    model_free(&model);
    (void)state;
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failure_is_reported_and_leaks_nothing),
        cmocka_unit_test(so_is_each_failure_of_a_nonlinear_call),
        cmocka_unit_test(a_sweep_goes_on_after_a_failure),
#ifdef RFEAST_HAS_MUMPS
        cmocka_unit_test(mumps_outgrows_its_workspace),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
