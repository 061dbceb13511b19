#include "dense/eigen.h"

#include "dense/lapack_call.h"
#include "dense/qr_algorithm.h"
#include "dense/schur_form.h"
#include "dense/schur_vectors.h"
#include "support/parallel.h"

#include <math.h>

/* Eigenpairs in the order of a Schur form, in which a real block's couples lie anywhere. */
typedef struct {
    double complex *values;
    bool *is_single;
    Block vectors[2]; /* right, and left unless that is empty */
} Unsorted;

static bool unsorted_create(Unsorted *own, Block a, bool has_left, rfeast_error *error) {
    *own = (Unsorted){.values = allocate(a.rows, sizeof *own->values, error),
                      .is_single = allocate(a.rows, sizeof *own->is_single, error)};
    return own->values && own->is_single &&
           block_create(&own->vectors[0], a.rows, a.rows, a.is_complex, error) &&
           (!has_left || block_create(&own->vectors[1], a.rows, a.rows, a.is_complex, error));
}

static void unsorted_free(Unsorted *own) {
    free(own->values);
    free(own->is_single);
    block_free(&own->vectors[0]);
    block_free(&own->vectors[1]);
}

/* Singles first, then couples. */
static bool collect_pairs(const Unsorted *own, Block vectors, Pairs *pairs, rfeast_error *error) {
    const int n = vectors.rows;
    if (!pairs_create(pairs, n, n, vectors.is_complex, error))
        return false;
    for (int k = 0; k < n; k++)
        pairs->singles -= !own->is_single[k];
    int next_single = 0;
    int next_couple = pairs->singles;
    for (int k = 0; k < n; k++) {
        const int to = own->is_single[k] ? next_single++ : next_couple++;
        const int partner = pairs_partner(pairs, to);
        pairs->values[to] = partner < to ? conj(pairs->values[partner]) : own->values[k];
        block_copy(block_columns(vectors, k, 1), block_columns(pairs->vectors, to, 1));
    }
    return true;
}

static bool check_finite(Block a, rfeast_error *error) {
    return isfinite(block_norm(a)) ||
           FAIL(error, RFEAST_ERROR_NUMERICAL,
                "the projected problem overflowed; scale the pencil, or use the method auto");
}

static bool run_qz(Block a, Block b, const Unsorted *own, rfeast_error *error) {
    const int n = a.rows;
    /* xGGEV3 in OpenBLAS 0.3.21 can write a few shifts before each array of eigenvalues. There are
     * never more shifts than n, so that much room lies before each. */
    const int64_t room = 2 * (int64_t)n + 8;
    double *numbers = allocate(13 * (int64_t)n + 3 * room, sizeof *numbers, error);
    if (!numbers)
        return false;
    double *alpha = numbers + room;
    double *imaginary = alpha + 2 * n + room;
    double *beta = imaginary + n + room;
    double *right = own->vectors[0].data;
    double *left = own->vectors[1].data;
    const int stride = own->vectors[0].stride;
    LapackCall call = lapack_call("xGGEV3");
    while (lapack_next(&call, error))
        call.info =
            a.is_complex
                ? LAPACKE_zggev3_work(LAPACK_COL_MAJOR, left ? 'V' : 'N', 'V', n,
                                      as_complex(a.data), a.stride, as_complex(b.data), b.stride,
                                      as_complex(alpha), as_complex(beta), as_complex(left), stride,
                                      as_complex(right), stride, call.work, call.size, beta + 2 * n)
                : LAPACKE_dggev3_work(LAPACK_COL_MAJOR, left ? 'V' : 'N', 'V', n, a.data, a.stride,
                                      b.data, b.stride, alpha, imaginary, beta, left, stride, right,
                                      stride, call.work, call.size);
    for (int k = 0; k < n; k++) {
        const double complex value = a.is_complex ? as_complex(alpha)[k] / as_complex(beta)[k]
                                                  : complex_of(alpha[k], imaginary[k]) / beta[k];
        own->values[k] = isfinite(cabs(value)) ? value : INFINITY;
        own->is_single[k] = a.is_complex || imaginary[k] == 0;
    }
    free(numbers);
    return call.ok;
}

static bool eigen_of_pencil(Block a, Block b, Pairs *right, Pairs *left, rfeast_error *error) {
    Unsorted own;
    const bool ok = unsorted_create(&own, a, left != NULL, error) &&
                    (a.rows == 0 || run_qz(a, b, &own, error)) &&
                    collect_pairs(&own, own.vectors[0], right, error) &&
                    (!left || collect_pairs(&own, own.vectors[1], left, error));
    unsorted_free(&own);
    return ok;
}

typedef struct {
    Block t, z;
    Unsorted unsorted;
    Pairs *sides[2];
} Sides;

static bool side_task(void *context, int side, int thread, rfeast_error *error) {
    (void)thread;
    const Sides *job = context;
    const Block x = job->unsorted.vectors[side];
    Pairs *pairs = job->sides[side];
    const ParallelSettings former = parallel_enter(job->sides[1] ? 1 : parallel_threads(), 1);
    if (side == 0)
        schur_right_vectors(job->t, x);
    const bool ok = (side == 0 || schur_left_vectors(job->t, x, error)) &&
                    collect_pairs(&job->unsorted, x, pairs, error);
    if (ok && job->z.data) {
        block_copy(pairs->vectors, x);
        block_multiply(1, job->z, x, 0, pairs->vectors);
    }
    if (ok)
        pairs_normalize(pairs);
    parallel_leave(former);
    return ok;
}

bool eigen_of_schur(Block t, Block z, Pairs *right, Pairs *left, rfeast_error *error) {
    Sides job = {.t = t, .z = z, .sides = {right, left}};
    bool ok = check_finite(t, error) && unsorted_create(&job.unsorted, t, left != NULL, error);
    for (int k = 0; k < t.rows && ok; k++) {
        job.unsorted.values[k] = schur_value(t, k);
        job.unsorted.is_single[k] =
            !schur_starts_couple(t, k) && (k == 0 || !schur_starts_couple(t, k - 1));
    }
    ok = ok && parallel_for(left ? 2 : 1, parallel_tasks(pow(t.rows, 3)), side_task, &job, error);
    unsorted_free(&job.unsorted);
    return ok;
}

/* Unbalanced: the matrix belongs to an orthonormal basis, and scaling would spoil residuals. */
bool eigen_general(Block a, const Block *b, Pairs *right, Pairs *left, rfeast_error *error) {
    if (!check_finite(a, error) || (b && !check_finite(*b, error)))
        return false;
    if (b)
        return eigen_of_pencil(a, *b, right, left, error);
    Block z = {0};
    const bool ok = block_create(&z, a.rows, a.rows, a.is_complex, error) &&
                    qr_algorithm(a, z, error) && eigen_of_schur(a, z, right, left, error);
    block_free(&z);
    return ok;
}

/* What the divide-and-conquer routines document as their workspace. */
typedef struct {
    int real_size, complex_size, integer_size;
    double *reals;
    double complex *complexes;
    lapack_int *integers;
} HermitianWork;

static bool work_create(HermitianWork *work, Block a, rfeast_error *error) {
    const int n = a.rows;
    *work = (HermitianWork){0};
    if (n > 30000)
        return FAIL(error, RFEAST_ERROR_MEMORY,
                    "%d eigenvalues are too many for LAPACK's workspace; choose a smaller region",
                    n);
    work->real_size = 2 * n * n + 6 * n + 1;
    work->complex_size = a.is_complex ? n * n + 2 * n + 1 : 0;
    work->integer_size = 5 * n + 3;
    work->reals = allocate(work->real_size, sizeof *work->reals, error);
    work->complexes = allocate(work->complex_size, sizeof *work->complexes, error);
    work->integers = allocate(work->integer_size, sizeof *work->integers, error);
    return work->reals && work->complexes && work->integers;
}

static void work_free(const HermitianWork *work) {
    free(work->reals);
    free(work->complexes);
    free(work->integers);
}

bool eigen_definite(Block a, Block b, Pairs *pairs, bool *is_definite, rfeast_error *error) {
    const int n = a.rows;
    HermitianWork w;
    double *values = allocate(n, sizeof *values, error);
    bool ok = work_create(&w, a, error) && values && pairs_create(pairs, n, n, a.is_complex, error);
    if (ok) {
        const lapack_int info =
            a.is_complex ? LAPACKE_zhegvd_work(LAPACK_COL_MAJOR, 1, 'V', 'U', n, as_complex(a.data),
                                               a.stride, as_complex(b.data), b.stride, values,
                                               w.complexes, w.complex_size, w.reals, w.real_size,
                                               w.integers, w.integer_size)
                         : LAPACKE_dsygvd_work(LAPACK_COL_MAJOR, 1, 'V', 'U', n, a.data, a.stride,
                                               b.data, b.stride, values, w.reals, w.real_size,
                                               w.integers, w.integer_size);
        *is_definite = info <= n;
        ok = !*is_definite || lapack_check("xSYGVD", info, error);
        for (int k = 0; k < n; k++)
            pairs->values[k] = values[k];
        block_copy(a, pairs->vectors);
    }
    free(values);
    work_free(&w);
    return ok;
}

bool eigen_hermitian(Block a, double *values, rfeast_error *error) {
    HermitianWork w;
    const bool ok =
        work_create(&w, a, error) &&
        lapack_check(
            "xSYEVD",
            a.is_complex
                ? LAPACKE_zheevd_work(LAPACK_COL_MAJOR, 'V', 'L', a.rows, as_complex(a.data),
                                      a.stride, values, w.complexes, w.complex_size, w.reals,
                                      w.real_size, w.integers, w.integer_size)
                : LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', a.rows, a.data, a.stride, values,
                                      w.reals, w.real_size, w.integers, w.integer_size),
            error);
    work_free(&w);
    return ok;
}
