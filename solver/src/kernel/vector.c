#include "kernel/vector.h"

#include "support/parallel.h"

#include <cblas.h>

enum { MOST_TASKS = 64 };

/* In entries. */
enum { ROW_OVERHEAD = 2 };

typedef struct {
    const Kernel *kernel;
    const Sparse *matrix;
    const Sliced *sliced;
    Recurrence weights;
    Block v, c, x, y;
    int tasks;
    double squares[MOST_TASKS];
} Job;

static void run(ParallelTask task, Job *job, double multiplications) {
    rfeast_error unused;
    job->tasks = min_int(MOST_TASKS, parallel_tasks(STREAMING_COST * multiplications));
    parallel_for(job->tasks, job->tasks, task, job, &unused);
}

static Block share_of(Block block, int index, int tasks) {
    const int first = (int)((int64_t)block.rows * index / tasks);
    return block_rows(block, first, (int)((int64_t)block.rows * (index + 1) / tasks) - first);
}

/* y = alpha op(a) x + beta y */
static void gemv(enum CBLAS_ORDER order, enum CBLAS_TRANSPOSE form, double complex alpha, Block a,
                 const double *x, double complex beta, double *y) {
    if (a.is_complex)
        cblas_zgemv(order, form, a.rows, a.columns, &alpha, a.data, a.stride, x, 1, &beta, y, 1);
    else
        cblas_dgemv(order, form, a.rows, a.columns, creal(alpha), a.data, a.stride, x, 1,
                    creal(beta), y, 1);
}

/* The first of a task's rows or slices, each of which costs as much as `overhead` entries. */
static int first_of(const int64_t *start, int count, int64_t overhead, int index, int tasks) {
    const int64_t aim = (start[count] + overhead * count) * index / tasks;
    int low = 0;
    for (int high = count; low < high;) {
        const int middle = low + (high - low) / 2;
        if (start[middle] + overhead * middle < aim)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A matrix with all its entries is a dense one by rows. */
static bool multiply_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Job *job = context;
    const Sparse *matrix = job->matrix;
    const int n = matrix->n;
    const int first = first_of(matrix->start, n, ROW_OVERHEAD, index, job->tasks);
    const int rows = first_of(matrix->start, n, ROW_OVERHEAD, index + 1, job->tasks) - first;
    if (job->x.is_complex || matrix->start[n] < (int64_t)n * n) {
        job->kernel->recur(matrix, first, first + rows, job->x.is_complex, job->x.data,
                           job->weights, job->y.data);
        return true;
    }
    gemv(CblasRowMajor, CblasNoTrans, job->weights.product,
         (Block){rows, n, n, false, matrix->re + matrix->start[first]}, job->x.data, job->weights.y,
         job->y.data + first);
    block_add(job->weights.x, block_rows(job->x, first, rows), block_rows(job->y, first, rows));
    return true;
}

void vector_multiply(const Kernel *kernel, const Sparse *matrix, Block x, Recurrence weights,
                     Block y) {
    run(multiply_task,
        &(Job){.kernel = kernel, .matrix = matrix, .weights = weights, .x = x, .y = y},
        2 * (double)matrix->start[matrix->n]);
}

static bool sliced_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Job *job = context;
    const Sliced *matrix = job->sliced;
    int ends[2];
    for (int k = 0; k < 2; k++)
        ends[k] =
            first_of(matrix->start, matrix->slices, SLICE * ROW_OVERHEAD, index + k, job->tasks);
    job->kernel->recur_sliced(matrix, ends[0], ends[1], job->x.data, job->weights, job->y.data);
    return true;
}

void vector_multiply_sliced(const Kernel *kernel, const Sliced *matrix, Block x, Recurrence weights,
                            Block y) {
    run(sliced_task, &(Job){.kernel = kernel, .sliced = matrix, .weights = weights, .x = x, .y = y},
        (double)matrix->start[matrix->slices]);
}

static bool project_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Job *job = context;
    const Block c = block_columns(job->c, index, 1);
    block_zero(c);
    gemv(CblasColMajor, CblasConjTrans, 1, share_of(job->v, index, job->tasks),
         share_of(job->x, index, job->tasks).data, 1, c.data);
    return true;
}

void vector_project(Block v, Block x, Block c) {
    Job job = {.v = v, .c = c, .x = x};
    run(project_task, &job, (double)v.rows * v.columns);
    for (int task = 1; task < job.tasks; task++)
        block_add(1, block_columns(c, task, 1), block_columns(c, 0, 1));
}

static bool subtract_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    Job *job = context;
    const Block x = share_of(job->x, index, job->tasks);
    gemv(CblasColMajor, CblasNoTrans, -1, share_of(job->v, index, job->tasks), job->c.data, 1,
         x.data);
    job->squares[index] = creal(block_dot(x, x));
    return true;
}

double vector_subtract(Block v, Block c, Block x) {
    Job job = {.v = v, .c = c, .x = x};
    double sum = 0;
    run(subtract_task, &job, (double)v.rows * v.columns);
    for (int task = 0; task < job.tasks; task++)
        sum += job.squares[task];
    return sqrt(sum);
}
