#include "dense/block.h"

#include "dense/dense_kernel.h"
#include "support/parallel.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

bool block_create(Block *block, int rows, int columns, bool is_complex, rfeast_error *error) {
    block_free(block);
    /* An odd number of cache lines, so that neighbouring columns fall into different cache sets. */
    const int stride = ((rows + 7) / 8 | 1) * 8;
    double *data =
        allocate_aligned((int64_t)stride * columns, (is_complex ? 2 : 1) * sizeof *data, error);
    if (!data)
        return false;
    *block = (Block){rows, columns, stride, is_complex, data};
    return true;
}

/* By a half more than is asked, so that all the copies together cost little. */
bool block_grow(Block *block, int rows, int columns, bool is_complex, rfeast_error *error) {
    Block larger = {0};
    if (block->data && rows <= block->rows && columns <= block->columns)
        return true;
    if (!block_create(&larger, max_int(block->rows, rows + rows / 2),
                      max_int(block->columns, columns + columns / 2), is_complex, error))
        return false;
    block_zero(larger);
    block_copy(*block, larger);
    block_free(block);
    *block = larger;
    return true;
}

bool block_create_complex(Block *block, Block from, rfeast_error *error) {
    if (!block_create(block, from.rows, from.columns, true, error))
        return false;
    for (int j = 0; j < from.columns; j++)
        for (int i = 0; i < from.rows; i++)
            block_set(*block, i, j, block_get(from, i, j));
    return true;
}

void block_free(Block *block) {
    free(block->data);
    *block = (Block){0};
}

void block_release(Block block) {
    release_pages(block.data, block_at(block, 0, block.columns));
}

static size_t column_bytes(Block block) {
    return (size_t)block.rows * (size_t)block_parts(block) * sizeof(double);
}

void block_zero(Block block) {
    for (int j = 0; j < block.columns; j++)
        memset(block_at(block, 0, j), 0, column_bytes(block));
}

void block_identity(Block block) {
    block_zero(block);
    for (int j = 0; j < block.columns; j++)
        block_set(block, j, j, 1);
}

void block_copy(Block from, Block to) {
    for (int j = 0; j < from.columns; j++)
        memcpy(block_at(to, 0, j), block_at(from, 0, j), column_bytes(from));
}

typedef struct {
    Block block;
    Random random;
} Filling;

static bool fill_task(void *context, int column, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Block block = ((const Filling *)context)->block;
    const Random random = ((const Filling *)context)->random;
    for (int i = 0; i < block.rows; i++)
        block_set(block, i, column,
                  random_number_at(random, (uint64_t)(i + (int64_t)column * block.rows)));
    return true;
}

void block_random(Block block, Random *random) {
    rfeast_error unused;
    const int64_t count = (int64_t)block.rows * block.columns;
    parallel_for(block.columns, parallel_tasks(20 * (double)count), fill_task,
                 &(Filling){block, *random}, &unused);
    random->position += (uint64_t)count;
}

void block_scale(double complex alpha, Block x) {
    for (int j = 0; j < x.columns; j++)
        if (x.is_complex && cimag(alpha) != 0)
            cblas_zscal(x.rows, &alpha, block_at(x, 0, j), 1);
        else
            cblas_dscal(x.rows * block_parts(x), creal(alpha), block_at(x, 0, j), 1);
}

void block_add(double complex alpha, Block x, Block y) {
    for (int j = 0; j < x.columns; j++)
        if (x.is_complex)
            cblas_zaxpy(x.rows, &alpha, block_at(x, 0, j), 1, block_at(y, 0, j), 1);
        else
            cblas_daxpy(x.rows, creal(alpha), block_at(x, 0, j), 1, block_at(y, 0, j), 1);
}

double block_norm(Block block) {
    return sqrt(creal(block_dot(block, block)));
}

double block_largest_part(Block a) {
    double largest = 0;
    for (int j = 0; j < a.columns; j++) {
        const double *column = block_at(a, 0, j);
#pragma omp simd reduction(max : largest)
        for (int i = 0; i < a.rows * block_parts(a); i++)
            largest = fabs(column[i]) > largest ? fabs(column[i]) : largest;
    }
    return largest;
}

double block_unit_scale(Block a) {
    int exponent = 0;
    frexp(fmin(fmax(block_largest_part(a), DBL_MIN), DBL_MAX / 4), &exponent);
    return ldexp(1, -exponent);
}

double complex block_dot(Block x, Block y) {
    double complex sum = 0;
    for (int j = 0; j < x.columns; j++) {
        double complex term = 0;
        if (x.is_complex)
            cblas_zdotc_sub(x.rows, block_at(x, 0, j), 1, block_at(y, 0, j), 1, &term);
        else
            term = cblas_ddot(x.rows, block_at(x, 0, j), 1, block_at(y, 0, j), 1);
        sum += term;
    }
    return sum;
}

/* c = alpha op(a) b + beta c, or a solve with the triangle a from one side of c. */
typedef struct {
    bool takes_adjoint; /* of a */
    double alpha, beta;
    Block a, b, c;
    bool by_rows; /* how c is split; a solve from the right is split by rows */
    int tasks;
} Job;

static Block part_of(Block block, bool by_rows, int index, int tasks) {
    const int64_t size = by_rows ? block.rows : block.columns;
    const int first = (int)(size * index / tasks);
    return (by_rows ? block_rows : block_columns)(block, first,
                                                  (int)(size * (index + 1) / tasks) - first);
}

static bool multiply_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Job *job = context;
    const Block a = job->by_rows ? part_of(job->a, true, index, job->tasks) : job->a;
    const Block b = job->by_rows ? job->b : part_of(job->b, false, index, job->tasks);
    const Block c = part_of(job->c, job->by_rows, index, job->tasks);
    product_run(&(Product){.alpha = job->alpha,
                           .beta = job->beta,
                           .a = a,
                           .b = b,
                           .c = c,
                           .takes_adjoint_a = job->takes_adjoint});
    return true;
}

/* c = r^-1 c, or c r^-1 `from_right`. By halves, which leaves most of the work to products. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the order. */
static void solve_upper(Block r, Block c, bool from_right) {
    enum { SMALL_ORDER = 16 };
    const int order = from_right ? c.columns : c.rows;
    const int half = (order / 2 + 7) / 8 * 8;
    const enum CBLAS_SIDE side = from_right ? CblasRight : CblasLeft;
    const double complex one = 1;
    if (order <= SMALL_ORDER && c.is_complex) {
        cblas_ztrsm(CblasColMajor, side, CblasUpper, CblasNoTrans, CblasNonUnit, c.rows, c.columns,
                    &one, r.data, r.stride, c.data, c.stride);
    } else if (order <= SMALL_ORDER) {
        cblas_dtrsm(CblasColMajor, side, CblasUpper, CblasNoTrans, CblasNonUnit, c.rows, c.columns,
                    1, r.data, r.stride, c.data, c.stride);
    } else {
        const Block corner = block_part(r, 0, half, half, order - half);
        const Block triangles[] = {r, block_part(r, half, half, order - half, order - half)};
        const Block parts[] = {(from_right ? block_columns : block_rows)(c, 0, half),
                               (from_right ? block_columns : block_rows)(c, half, order - half)};
        const int first = from_right ? 0 : 1;
        solve_upper(triangles[first], parts[first], from_right);
        product_run(&(Product){.alpha = -1,
                               .beta = 1,
                               .a = from_right ? parts[0] : corner,
                               .b = from_right ? corner : parts[1],
                               .c = parts[1 - first]});
        solve_upper(triangles[1 - first], parts[1 - first], from_right);
    }
}

static bool solve_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Job *job = context;
    solve_upper(job->a, part_of(job->c, job->by_rows, index, job->tasks), job->by_rows);
    return true;
}

static void run(ParallelTask task, Job job, int inner) {
    rfeast_error unused;
    job.tasks = parallel_tasks((double)job.c.rows * job.c.columns * inner);
    parallel_for(job.tasks, job.tasks, task, &job, &unused);
}

void block_multiply(double alpha, Block a, Block b, double beta, Block c) {
    run(multiply_task, (Job){false, alpha, beta, a, b, c, true, 0}, b.rows);
}

/* To a real b, the other two are real with twice the rows. */
void block_multiply_mixed(Block a, Block b, double beta, Block c) {
    if (!b.is_complex) {
        a = (Block){2 * a.rows, a.columns, 2 * a.stride, false, a.data};
        c = (Block){2 * c.rows, c.columns, 2 * c.stride, false, c.data};
    }
    block_multiply(1, a, b, beta, c);
}

void block_project(Block a, Block b, Block c) {
    run(multiply_task, (Job){true, 1, 0, a, b, c, false, 0}, b.rows);
}

void block_solve_left(Block r, Block b) {
    run(solve_task, (Job){.a = r, .c = b, .by_rows = false}, b.rows / 2);
}

void block_solve_right(Block r, Block b) {
    run(solve_task, (Job){.a = r, .c = b, .by_rows = true}, b.columns / 2);
}

/* v z overwrites v by so many rows at a time, which with their product fit the second-level cache.
 */
enum { ROTATED_ROWS = 384 };

typedef struct {
    Block v, z;
    Block spare; /* ROTATED_ROWS rows for each thread */
} Rotation;

static bool rotate_task(void *context, int index, int thread, rfeast_error *error) {
    const Rotation *job = context;
    const int rows = min_int(ROTATED_ROWS, job->v.rows - index * ROTATED_ROWS);
    const Block part = block_rows(job->v, index * ROTATED_ROWS, rows);
    const Block product = block_rows(job->spare, thread * ROTATED_ROWS, rows);
    multiply_task(&(Job){false, 1, 0, part, job->z, product, true, 1}, 0, 0, error);
    block_copy(product, part);
    return true;
}

bool block_rotate(Block v, Block z, rfeast_error *error) {
    const int threads = parallel_tasks((double)v.rows * v.columns * z.columns);
    Rotation job = {v, z, {0}};
    const bool ok =
        z.columns == 0 ||
        (block_create(&job.spare, threads * ROTATED_ROWS, z.columns, z.is_complex, error) &&
         parallel_for((v.rows + ROTATED_ROWS - 1) / ROTATED_ROWS, threads, rotate_task, &job,
                      error));
    block_free(&job.spare);
    return ok;
}
