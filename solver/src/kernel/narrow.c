#include "kernel/narrow.h"

#include "dense/dense_kernel.h"
#include "support/parallel.h"

#include <string.h>

/* So many rows of a panel stay in the second-level cache while the columns of a block pass. So
 * many entries of a product stay in the first-level one. */
enum { TILE_ROWS = 2048, PRODUCT_DOUBLES = 2560, PRODUCT_ROWS_STEP = 32 };
_Static_assert(PRODUCT_DOUBLES >= MOST_UPDATES * NARROW * PRODUCT_ROWS_STEP,
               "a product needs rows");

bool narrow_create(Narrow *x, const NarrowKernel *kernel, int rows, bool is_complex,
                   rfeast_error *error) {
    *x = (Narrow){kernel, rows, is_complex, allocate_aligned(rows, sizeof(double[NARROW]), error)};
    return x->data != NULL;
}

void narrow_free(Narrow *x) {
    free(x->data);
    *x = (Narrow){0};
}

typedef struct Job Job;

/* Work on the rows from `begin` to `end` - 1. */
typedef void (*RowWork)(const Job *job, int task, int begin, int end);

/* A complex column counts as two real ones, of its real and its imaginary parts. */
struct Job {
    RowWork work;
    int tasks;
    Narrow x, y;
    Block v;
    bool is_panel; /* the columns are the lanes of y, and not those of v */
    double *small; /* a row of NARROW doubles for each real column, and for each task if summed */
    int real_columns;
    bool is_half; /* as in NarrowColumns */
    const Sparse *matrix;
    int panels; /* of a combination, each with a small matrix */
    const NarrowUpdate *updates;
    Block c; /* the updates' small matrices side by side */
    double complex alpha;
    double beta;
};

static bool row_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Job *job = context;
    const int64_t rows = job->x.rows;
    const int end = (int)(rows * (index + 1) / job->tasks);
    for (int begin = (int)(rows * index / job->tasks); begin < end; begin += TILE_ROWS)
        job->work(job, index, begin, min_int(begin + TILE_ROWS, end));
    return true;
}

/* Moving a row costs about as much as this many multiplications. */
static int count_tasks(Narrow x, double passes) {
    const double row_cost = 24 * NARROW;
    return parallel_tasks(row_cost * x.rows * passes);
}

static void run(Job job) {
    rfeast_error unused;
    job.tasks = job.tasks ? job.tasks : count_tasks(job.x, 1);
    parallel_for(job.tasks, job.tasks, row_task, &job, &unused);
}

void narrow_zero(Narrow x) {
    memset(x.data, 0, (size_t)x.rows * sizeof(double[NARROW]));
}

void narrow_random(Narrow x, int lanes, Random *random) {
    const int parts = x.is_complex ? 2 : 1;
    narrow_zero(x);
    for (int i = 0; i < x.rows; i++)
        for (int lane = 0; lane < lanes; lane++)
            narrow_row(x, i)[lane * parts] =
                random_number_at(*random, (uint64_t)((int64_t)i * lanes + lane));
    random->position += (uint64_t)x.rows * (uint64_t)lanes;
}

static void pack_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    job->x.kernel->pack(block_rows(job->v, begin, end - begin), false, narrow_row(job->x, begin));
}

void narrow_pack(Block from, Narrow to) {
    run((Job){.work = pack_rows, .x = to, .v = from});
}

static void unpack_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    job->x.kernel->unpack(narrow_row(job->x, begin), block_rows(job->v, begin, end - begin));
}

void narrow_unpack(Narrow from, Block to) {
    run((Job){.work = unpack_rows, .x = from, .v = to});
}

static void add_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    const double re = creal(job->alpha);
    const double im = job->x.is_complex ? cimag(job->alpha) : 0;
    const double *x = job->x.data;
    double *y = job->y.data;
    for (int64_t k = (int64_t)begin * NARROW; k < (int64_t)end * NARROW; k += 2) {
        const double first = re * x[k] - im * x[k + 1];
        const double second = re * x[k + 1] + im * x[k];
        y[k] = job->beta == 0 ? first : first + job->beta * y[k];
        y[k + 1] = job->beta == 0 ? second : second + job->beta * y[k + 1];
    }
}

void narrow_add(double complex alpha, Narrow x, double beta, Narrow y) {
    run((Job){.work = add_rows, .x = x, .y = y, .alpha = alpha, .beta = beta});
}

double narrow_norm(Narrow x) {
    return block_norm((Block){x.rows, NARROW, x.rows, false, x.data});
}

static void multiply_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    job->x.kernel->multiply(job->matrix, begin, end, job->x.data, job->beta != 0, job->y.data);
}

void narrow_multiply(const Sparse *matrix, Narrow x, Narrow y) {
    narrow_multiply_onto(matrix, x, false, y);
}

void narrow_multiply_onto(const Sparse *matrix, Narrow x, bool adds, Narrow y) {
    run((Job){.work = multiply_rows,
              .tasks = count_tasks(x, 1 + (double)matrix->start[x.rows] / x.rows / NARROW),
              .x = x,
              .y = y,
              .matrix = matrix,
              .beta = adds});
}

/* Past the last column, that one is repeated. */
static NarrowColumns columns_at(const Job *job, int row, int first) {
    const int parts = job->x.is_complex ? 2 : 1;
    NarrowColumns columns = {.step = job->is_panel ? NARROW : parts, .is_half = job->is_half};
    for (int k = 0; k < NARROW; k++) {
        const int c = min_int(first + k, job->real_columns - 1);
        columns.start[k] = job->is_panel ? narrow_row(job->y, row) + c
                                         : block_at(job->v, row, c / parts) + c % parts;
    }
    return columns;
}

static int64_t small_size(const Job *job) {
    return (int64_t)(job->real_columns + NARROW - 1) / NARROW * NARROW * NARROW;
}

static void project_rows(const Job *job, int task, int begin, int end) {
    for (int first = 0; first < job->real_columns; first += NARROW) {
        const NarrowColumns columns = columns_at(job, begin, first);
        job->x.kernel->project(&columns, end - begin, narrow_row(job->x, begin),
                               job->small + task * small_size(job) + (int64_t)first * NARROW);
    }
}

/* The later panels find the columns in the cache. */
static void combine_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    for (int first = 0; first < job->real_columns; first += NARROW) {
        const NarrowColumns columns = columns_at(job, begin, first);
        for (int k = 0; k < job->panels; k++)
            job->x.kernel->combine(
                &columns, end - begin, job->small + k * small_size(job) + (int64_t)first * NARROW,
                first > 0 || job->updates[k].keeps, narrow_row(job->updates[k].x, begin));
    }
}

/* The job's small matrix, transposed. */
static Block small_of(const Job *job, int task) {
    return narrow_transpose(
        (Narrow){NULL, job->real_columns, job->x.is_complex, job->small + task * small_size(job)});
}

static bool prepare(Job *job, Block c, rfeast_error *error) {
    job->real_columns = block_parts(c) * c.rows;
    job->is_half = 2 * c.columns <= narrow_lanes(c.is_complex);
    job->tasks = count_tasks(job->x, 1 + (double)job->real_columns / NARROW);
    job->small =
        allocate(max_int(job->tasks, job->panels) * small_size(job), sizeof *job->small, error);
    return job->small != NULL;
}

/* The tasks' sums are added in a fixed order, so that the result does not depend on timing. */
static bool project(Job job, Block c, rfeast_error *error) {
    if (!prepare(&job, c, error))
        return false;
    run(job);
    for (int task = 1; task < job.tasks; task++)
        for (int64_t k = 0; k < small_size(&job); k++)
            job.small[k] += job.small[task * small_size(&job) + k];
    const Block sums = small_of(&job, 0);
    for (int lane = 0; lane < c.columns; lane++)
        for (int j = 0; j < c.rows; j++)
            block_set(c, j, lane,
                      c.is_complex ? block_get(sums, lane, 2 * j) -
                                         complex_of(0, 1) * block_get(sums, lane, 2 * j + 1)
                                   : block_get(sums, lane, j));
    free(job.small);
    return true;
}

static bool combine(Job job, double sign, rfeast_error *error) {
    Block widest = job.updates[0].c;
    for (int k = 1; k < job.panels; k++)
        widest.columns = max_int(widest.columns, job.updates[k].c.columns);
    if (!prepare(&job, widest, error))
        return false;
    const int parts = block_parts(widest);
    for (int panel = 0; panel < job.panels; panel++) {
        const Block c = job.updates[panel].c;
        for (int lane = 0; lane < c.columns; lane++)
            for (int k = 0; k < job.real_columns; k++)
                block_set(small_of(&job, panel), lane, k,
                          (k % parts ? complex_of(0, sign) : sign) * block_get(c, k / parts, lane));
    }
    run(job);
    free(job.small);
    return true;
}

bool narrow_project(Block v, Narrow x, Block c, rfeast_error *error) {
    return project((Job){.work = project_rows, .x = x, .v = v}, c, error);
}

bool narrow_subtract(Block v, Block c, Narrow x, rfeast_error *error) {
    return narrow_subtract_all(v, 1, &(NarrowUpdate){c, x, true}, error);
}

static void subtract_product_rows(const Job *job, int task, int begin, int end) {
    (void)task;
    _Alignas(64) double room[PRODUCT_DOUBLES];
    const int most = PRODUCT_DOUBLES / (block_parts(job->c) * job->c.columns) / PRODUCT_ROWS_STEP *
                     PRODUCT_ROWS_STEP;
    for (int first = begin; first < end; first += most) {
        Block product = {min_int(most, end - first), job->c.columns, most, job->c.is_complex, room};
        product_run(&(Product){
            .alpha = -1, .a = block_rows(job->v, first, product.rows), .b = job->c, .c = product});
        for (const NarrowUpdate *own = job->updates; own < job->updates + job->panels; own++) {
            job->x.kernel->pack(block_columns(product, 0, own->c.columns), own->keeps,
                                narrow_row(own->x, first));
            product.data = block_at(product, 0, own->c.columns);
        }
    }
}

/* Our own product does not pack v. It fills its vectors however few the lanes are, and serves
 * several panels from one load. */
static bool subtract_by_product(Job job, rfeast_error *error) {
    int lanes = 0;
    for (int k = 0; k < job.panels; k++)
        lanes += job.updates[k].c.columns;
    if (!block_create(&job.c, job.v.columns, max_int(lanes, 1), job.v.is_complex, error))
        return false;
    block_zero(job.c);
    for (int k = 0, first = 0; k < job.panels; first += job.updates[k++].c.columns)
        block_copy(job.updates[k].c, block_columns(job.c, first, job.updates[k].c.columns));
    job.work = subtract_product_rows;
    job.tasks = count_tasks(job.x, 1 + (double)block_parts(job.v) * job.v.columns / NARROW);
    run(job);
    block_free(&job.c);
    return true;
}

bool narrow_subtract_all(Block v, int count, const NarrowUpdate *updates, rfeast_error *error) {
    for (int k = 0; k < count && v.columns == 0; k++)
        if (!updates[k].keeps)
            narrow_zero(updates[k].x);
    if (count == 0)
        return true;
    const Job job = {
        .work = combine_rows, .x = updates->x, .v = v, .panels = count, .updates = updates};
    /* A single panel gains only if its lanes would fill at most half a vector. */
    const bool gains =
        count > 1 || 2 * block_parts(v) * updates->c.columns <= updates->x.kernel->vector_doubles;
    return dense_kernel()->multiply && gains && v.columns > NARROW ? subtract_by_product(job, error)
                                                                   : combine(job, -1, error);
}

bool narrow_gram(Narrow x, Narrow y, Block gram, rfeast_error *error) {
    return project((Job){.work = project_rows, .x = y, .y = x, .is_panel = true}, gram, error);
}

bool narrow_transform(Narrow x, Block t, rfeast_error *error) {
    return combine((Job){.work = combine_rows,
                         .x = x,
                         .y = x,
                         .is_panel = true,
                         .panels = 1,
                         .updates = &(NarrowUpdate){t, x, false}},
                   1, error);
}

void narrow_sketch(Random random, Narrow x, Narrow y) {
    narrow_zero(y);
    x.kernel->sketch(random, y.rows / NARROW_SPREAD, 0, x.rows, x.data, y.data);
}
