/* Our dense routines against OpenBLAS and LAPACK, on one thread and random matrices, as CSV rows.
 * With an argument it prints only the header. */
#include "dense/eigen.h"
#include "dense/lapack_call.h"
#include "dense/qr.h"
#include "dense/qr_algorithm.h"
#include "kernel/kernel.h"
#include "support/parallel.h"

#include <cblas.h>
#include <stdio.h>

enum { LEAST_REPEATS = 3 };
static const double LEAST_SECONDS = 0.2;

static rfeast_error error;

static void require(bool ok) {
    if (!ok) {
        fprintf(stderr, "error: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

/* `a` holds the matrix, and `numbers` has room for 4 columns. */
typedef struct {
    Block a, right, left;
    double *numbers;
} Work;

typedef void (*Routine)(const Work *work);

static void own_product(const Work *work) {
    block_multiply(1, work->a, work->a, 0, work->right);
}

static void library_product(const Work *work) {
    const Block a = work->a;
    const int n = a.rows;
    const double complex weights[] = {1, 0};
    if (a.is_complex)
        cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, weights, a.data, a.stride,
                    a.data, a.stride, weights + 1, work->right.data, a.stride);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a.data, a.stride, a.data,
                    a.stride, 0, work->right.data, a.stride);
}

static void own_qr(const Work *work) {
    require(qr_reduce(work->a, work->a.columns, &error));
}

static void library_qr(const Work *work) {
    const Block a = work->a;
    const int step = 32;
    const lapack_int info =
        a.is_complex
            ? LAPACKE_zgeqrt_work(LAPACK_COL_MAJOR, a.rows, a.rows, step, as_complex(a.data),
                                  a.stride, as_complex(work->right.data), a.stride,
                                  as_complex(work->left.data))
            : LAPACKE_dgeqrt_work(LAPACK_COL_MAJOR, a.rows, a.rows, step, a.data, a.stride,
                                  work->right.data, a.stride, work->left.data);
    require(lapack_check("xGEQRT", info, &error));
}

static void own_schur(const Work *work) {
    require(qr_algorithm(work->a, work->right, &error));
}

static void library_schur(const Work *work) {
    const Block a = work->a;
    lapack_int sorted = 0;
    const lapack_int info =
        a.is_complex
            ? LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, a.rows, as_complex(a.data), a.stride,
                            &sorted, as_complex(work->numbers), as_complex(work->right.data),
                            a.stride)
            : LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, a.rows, a.data, a.stride, &sorted,
                            work->numbers, work->numbers + a.rows, work->right.data, a.stride);
    require(lapack_check("xGEES", info, &error));
}

static void own_eigenpairs(const Work *work) {
    Pairs right = {0};
    Pairs left = {0};
    require(eigen_general(work->a, NULL, &right, &left, &error));
    pairs_free(&right);
    pairs_free(&left);
}

static void library_eigenpairs(const Work *work) {
    const Block a = work->a;
    const lapack_int info =
        a.is_complex
            ? LAPACKE_zgeev(LAPACK_COL_MAJOR, 'V', 'V', a.rows, as_complex(a.data), a.stride,
                            as_complex(work->numbers), as_complex(work->left.data), a.stride,
                            as_complex(work->right.data), a.stride)
            : LAPACKE_dgeev(LAPACK_COL_MAJOR, 'V', 'V', a.rows, a.data, a.stride, work->numbers,
                            work->numbers + a.rows, work->left.data, a.stride, work->right.data,
                            a.stride);
    require(lapack_check("xGEEV", info, &error));
}

typedef struct {
    const char *name;
    int order;
    Routine routines[2]; /* ours, and the library's */
} Contest;

/* The two take turns, and each keeps its least time. */
static void print_times(const Contest *contest, bool is_complex) {
    const int n = contest->order;
    Work work = {.numbers = allocate(4 * (int64_t)n, sizeof(double), &error)};
    double least[] = {INFINITY, INFINITY};
    require(work.numbers && block_create(&work.a, n, n, is_complex, &error) &&
            block_create(&work.right, n, n, is_complex, &error) &&
            block_create(&work.left, n, n, is_complex, &error));
    const int parts = block_parts(work.a);
    const double deadline = clock_seconds() + LEAST_SECONDS;
    for (int k = 0; k < 2 * LEAST_REPEATS || clock_seconds() < deadline; k++) {
        Random random = random_start(1, STREAM_START);
        block_random((Block){parts * n, n, parts * work.a.stride, false, work.a.data}, &random);
        const double start = clock_seconds();
        contest->routines[k % 2](&work);
        least[k % 2] = fmin(least[k % 2], clock_seconds() - start);
    }
    printf(",%.4g,%.4g", least[0], least[1]);
    block_free(&work.a);
    block_free(&work.right);
    block_free(&work.left);
    free(work.numbers);
}

int main(int argc, char **argv) {
    static const Contest contests[] = {
        {"product", 48, {own_product, library_product}},
        {"product", 500, {own_product, library_product}},
        {"QR", 250, {own_qr, library_qr}},
        {"Schur form", 60, {own_schur, library_schur}},
        {"Schur form", 250, {own_schur, library_schur}},
        {"Schur form", 800, {own_schur, library_schur}},
        {"left and right vectors", 250, {own_eigenpairs, library_eigenpairs}}};
    (void)argv;
    if (argc > 1)
        return puts("routine,order,kernel,blas_kernel,real_seconds,real_library_seconds,"
                    "complex_seconds,complex_library_seconds") < 0;
    parallel_enter(1, 1);
    for (size_t k = 0; k < sizeof contests / sizeof *contests; k++) {
        printf("%s,%d,%s,%s", contests[k].name, contests[k].order, kernel_choose()->name,
               openblas_get_corename());
        print_times(&contests[k], false);
        print_times(&contests[k], true);
        putchar('\n');
    }
    return EXIT_SUCCESS;
}
