/* The panel kernel against klu_z_solve and against dgemm, on one thread, as CSV rows.
 *
 *     rfeast-kernel-bench NAME RE IM RADIUS A.mtx [B.mtx]
 *
 * Both solvers get the same factors, of the shift at 45 degrees on the circle, and the same
 * columns. The kernel's time includes moving them into panels and back. The solve by strips has
 * factors of its own, with diagonal pivots, and is timed without the moves. */
#include "factor/lu.h"
#include "factor/strip_factors.h"
#include "files/matrix_file.h"
#include "pencil/pencil.h"

#include <cblas.h>
#include <stdio.h>

enum { COLUMNS = 256, REPEATS = 7, GEMM_ORDER = 1000 };

static rfeast_error error;

static void require(bool ok) {
    if (!ok) {
        fprintf(stderr, "error: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static double gemm_rate(void) {
    Block square[3] = {0};
    Random random = random_start(1, STREAM_START);
    double best = INFINITY;
    for (int k = 0; k < 3; k++) {
        require(block_create(&square[k], GEMM_ORDER, GEMM_ORDER, false, &error));
        block_random(square[k], &random);
    }
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = clock_seconds();
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, GEMM_ORDER, GEMM_ORDER, GEMM_ORDER,
                    1, square[0].data, square[0].stride, square[1].data, square[1].stride, 0,
                    square[2].data, square[2].stride);
        best = fmin(best, clock_seconds() - start);
    }
    for (int k = 0; k < 3; k++)
        block_free(&square[k]);
    return 2e-9 * pow(GEMM_ORDER, 3) / best;
}

/* KLU holds the transpose, so its plain solve does the same work on the mirrored system. */
static double time_klu(const KluAnalysis *analysis, const Combination *matrix, double complex z,
                       Block b, Block x) {
    klu_l_common common = klu_settings();
    klu_l_numeric *numeric = NULL;
    require(klu_factor_shift(analysis, matrix, z, &numeric, &error) && numeric);
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        block_copy(b, x);
        const double start = clock_seconds();
        require(klu_zl_solve(analysis->symbolic, numeric, x.stride, x.columns, x.data, &common));
        best = fmin(best, clock_seconds() - start);
    }
    klu_zl_free_numeric(&numeric, &common);
    return best;
}

/* Returns the time with the moves; *sweeping is the time without. */
static double time_kernel(const Kernel *kernel, const LuPattern *pattern, const LuValues *values,
                          Block b, Block x, double *sweeping) {
    Scratch scratch = {0};
    require(scratch_reserve(&scratch, panel_size(b.rows, 4), &error));
    double *cursor = scratch.data;
    const Panel in = panel_take(&cursor, b.rows, 2);
    const Panel out = panel_take(&cursor, b.rows, 2);
    double best = *sweeping = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double mark = clock_seconds();
        double moving = 0;
        double solving = 0;
        for (int index = 0; index < panel_count(b.columns); index++) {
            const PanelMap from = panel_map(b, index);
            const PanelMap to = panel_map(x, index);
            panel_pack(kernel, &from, in);
            clock_lap(&mark, &moving);
            kernel->solve(pattern, values, in, out);
            clock_lap(&mark, &solving);
            panel_unpack(kernel, out, 0, out.rows, false, &to);
        }
        clock_lap(&mark, &moving);
        best = fmin(best, moving + solving);
        *sweeping = fmin(*sweeping, solving);
    }
    scratch_free(&scratch);
    return best;
}

static double time_strips(const Kernel *kernel, const Pencil *pencil, const Combination *joint,
                          double complex z, Block b) {
    Tree tree = {0};
    StripPlan plan = {0};
    Scratch scratch = {0};
    require(tree_create(&tree, pencil->matrices, false, 1, &error) &&
            strip_plan_create(&plan, &tree, joint, &error) &&
            scratch_reserve(&scratch, panel_size(b.rows, 4) + 2 * plan.strips.entries, &error));
    double *cursor = scratch.data;
    const Panel in = panel_take(&cursor, b.rows, 2);
    const Panel out = panel_take(&cursor, b.rows, 2);
    StripFactors factors = {z, (double complex *)cursor, 0};
    require(strip_factors_make(kernel->strips, &plan, joint, 1, &factors, &error));
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double solving = 0;
        for (int index = 0; index < panel_count(b.columns); index++) {
            const PanelMap from = panel_map(b, index);
            panel_pack(kernel, &from, in);
            double mark = clock_seconds();
            kernel->strips->solve(&plan.strips, factors.entries, in, out);
            clock_lap(&mark, &solving);
        }
        best = fmin(best, solving);
    }
    scratch_free(&scratch);
    strip_plan_free(&plan);
    tree_free(&tree);
    return best;
}

int main(int argc, char **argv) {
    if (argc == 1)
        return puts("problem,kernel,entries,klu_seconds,sweep_seconds,with_moves_seconds,gflops,"
                    "dgemm_gflops,strip_seconds") < 0;
    error = (rfeast_error){.message = "usage: rfeast-kernel-bench NAME RE IM RADIUS A.mtx [B.mtx]"};
    require(argc == 6 || argc == 7);
    const double complex z = complex_of(strtod(argv[2], NULL), strtod(argv[3], NULL)) +
                             strtod(argv[4], NULL) * cexp(complex_of(0, PI / 4));
    Sparse a = {0};
    Sparse b = {0};
    Combination joint = {0};
    Pencil pencil = {0};

    KluAnalysis analysis = {0};
    LuPattern pattern = {0};
    LuValues values = {0};
    Block in = {0};
    Block out = {0};
    bool is_singular = false;
    Random random = random_start(1, STREAM_START);
    parallel_enter(1, 1);
    const rfeast_read_options reading = rfeast_read_options_default();
    require(matrix_file_read(&a, argv[5], &reading, &error) &&
            (argc == 6 || matrix_file_read(&b, argv[6], &reading, &error)) &&
            pencil_from_matrices(&pencil, &a, argc == 7 ? &b : NULL, INFINITY,
                                 (PencilScaling){.kind = SCALING_NONE}, &error) &&

            combination_create(&joint, &pencil, &error) &&
            klu_analysis_create(&analysis, &joint, &error) &&
            lu_factor_pivoted(&analysis, &joint, z, &pattern, &values, &is_singular, &error) &&
            !is_singular && block_create(&in, a.n, COLUMNS, true, &error) &&
            block_create(&out, a.n, COLUMNS, true, &error));
    block_random(in, &random);
    const double klu_seconds = time_klu(&analysis, &joint, z, in, out);
    const double gemm = gemm_rate();
    for (int rank = 0; kernel_available(rank); rank++) {
        double sweeping = 0;
        const double seconds =
            time_kernel(kernel_available(rank), &pattern, &values, in, out, &sweeping);
        printf("%s,%s,%lld,%.4g,%.4g,%.4g,%.1f,%.1f,%.4g\n", argv[1], kernel_available(rank)->name,
               (long long)lu_entries(&pattern), klu_seconds, sweeping, seconds,
               8e-9 * COLUMNS * (double)lu_entries(&pattern) / sweeping, gemm,
               time_strips(kernel_available(rank), &pencil, &joint, z, in));
    }
    block_free(&in);
    block_free(&out);
    lu_values_free(&values);
    lu_pattern_free(&pattern);
    klu_analysis_free(&analysis);

    combination_free(&joint);
    pencil_free(&pencil);
    sparse_free(&a);
    sparse_free(&b);
    return EXIT_SUCCESS;
}
