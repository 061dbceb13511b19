#include "verify/lift.h"

#include "kernel/vector.h"

/* The length of the caller's vector, whose entries are those of x times or over the scales. */
static double unscaled_norm(Block x, const double *scales, bool divides) {
    double squares = 0;
    for (int i = 0; i < x.rows; i++)
        squares += squared_modulus(block_get(x, i, 0) * (divides ? 1 / scales[i] : scales[i]));
    return sqrt(squares);
}

/* `work` has four columns, and is complex unless the pair is real. */
static void measure(const Roots *roots, int k, Block work) {
    const ScaledSum *scaled = roots_scaled(roots);
    const double complex *weights = roots_weights(roots, k);
    const Block x = block_columns(work, 0, 1);
    const Block image = block_columns(work, 1, 1);
    const Block residual = block_columns(work, 2, 1);
    const Block slope = block_columns(work, 3, 1);
    Root *root = &roots->items[k];
    double size = 0;
    if (x.is_complex == roots->pairs.vectors.is_complex)
        block_copy(block_columns(roots->pairs.vectors, root->column, 1), x);
    else
        for (int i = 0; i < x.rows; i++)
            block_set(x, i, 0, pairs_entry(&roots->pairs, i, root->column));
    block_scale(1 / block_norm(x), x);
    block_zero(block_columns(work, 2, 2));
    root->scale = 0;
    for (int term = 0; term < scaled->count; term++) {
        vector_multiply(scaled->kernel, &scaled->matrices[term], x, (Recurrence){1, 0, 0}, image);
        block_add(weights[term], image, residual);
        block_add(weights[scaled->count + term], image, slope);
        root->scale += cabs(weights[term]) * block_norm(image);
        size += (root->vanishes ? roots->largest[term] : cabs(weights[term])) *
                scaled->sum->norms[term];
    }
    root->residual = block_norm(residual);
    root->slope = block_norm(slope);
    root->backward = root->residual == 0 ? 0
                                         : unscaled_norm(residual, scaled->rows, true) /
                                               (size * unscaled_norm(x, scaled->columns, false));
    roots_update_error(roots, k, root);
}

typedef struct {
    const Roots *roots;
    int first, end, tasks;
} Measuring;

static bool measure_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Measuring *job = context;
    const Roots *roots = job->roots;
    Block work = {0};
    if (!block_create(&work, roots->pairs.vectors.rows, 4, true, error))
        return false;
    const ParallelSettings former = parallel_enter(1, 1);
    for (int k = job->first + index; k < job->end; k += job->tasks) {
        const Root *root = &roots->items[k];
        work.is_complex = roots->pairs.vectors.is_complex || root->column >= roots->pairs.singles;
        if (root->is_wanted && !root->is_mirror)
            measure(roots, k, work);
    }
    parallel_leave(former);
    block_free(&work);
    return true;
}

static bool measure_range(const Roots *roots, int first, int end, rfeast_error *error) {
    const Sum *sum = roots_scaled(roots)->sum;
    const double work = STREAMING_COST * (double)sum->pattern[0].start[sum->n] * (end - first);
    Measuring job = {roots, first, end, min_int(parallel_tasks(work), end - first)};
    const bool ok = parallel_for(job.tasks, job.tasks, measure_task, &job, error);
    roots_copy_mirrors(roots);
    return ok;
}

bool roots_measure_again(Roots *roots, int k, rfeast_error *error) {
    return roots_evaluate(roots, k, error) && measure_range(roots, k, k + 1, error);
}

/* Real singles come first, and a couple has the two parts of its first vector. */
static bool gather(const Roots *roots, Pairs *small, rfeast_error *error) {
    const bool is_real = roots_chart(roots)->is_real;
    int count = 0;
    int singles = 0;
    for (const Root *root = roots->items; root < roots->items + roots->count; root++) {
        count += root->is_wanted;
        singles += root->is_wanted && (!is_real || cimag(root->value) == 0);
    }
    if (!pairs_create(small, roots->resolvent->vectors.rows, count, !is_real, error))
        return false;
    small->singles = singles;
    for (int k = 0, next[] = {0, singles}; k < roots->count; k++) {
        Root *root = &roots->items[k];
        if (!root->is_wanted)
            continue;
        root->column = next[is_real && cimag(root->value) != 0]++;
        small->values[root->column] = root->value;
        for (int i = 0; i < small->vectors.rows; i++) {
            const double complex entry =
                block_get(roots->resolvent->vectors, i, k - root->is_mirror);
            block_set(small->vectors, i, root->column, root->is_mirror ? cimag(entry) : entry);
        }
    }
    return true;
}

bool roots_lift(Roots *roots, rfeast_error *error) {
    const ResolventProposal *proposal = &roots->resolvent->proposal;
    Pairs small = {0};
    Pairs in_q = {0};
    const bool ok = gather(roots, &small, error) && pairs_lift(&in_q, proposal->x, &small, error) &&
                    pairs_lift(&roots->pairs, proposal->q, &in_q, error) &&
                    measure_range(roots, 0, roots->count, error);
    pairs_free(&small);
    pairs_free(&in_q);
    return ok;
}
