#include "verify/roots.h"

#include "kernel/vector.h"
#include "verify/standing.h"

/* A true pole of T^-1 P has |T' x| |y^H P| of at least 1 for each probe, but for the luck of the
 * probes. */
static const double LEAST_RESIDUE = 1e-3;

/* The Krylov process reaches about this many roundings, if its shift is not too near an eigenvalue.
 */
static const double REACHED_ROUNDINGS = 16;

/* As for pencils, an error is ten times its first-order estimate. */
static const double SAFETY = 10;

/* The cosine above which two vectors are those of one Jordan chain. */
static const double PARALLEL = 0.99;

static const Chart *chart_in(const Roots *roots) {
    return roots->resolvent->proposal.chart;
}

static const ScaledSum *scaled_in(const Roots *roots) {
    return roots->resolvent->witness->scaled;
}

static double complex *weights_of(const Roots *roots, int k) {
    return roots->weights + 2 * (int64_t)k * scaled_in(roots)->count;
}

static bool evaluate(const Roots *roots, int k, rfeast_error *error) {
    const ScaledSum *scaled = scaled_in(roots);
    double complex *weights = weights_of(roots, k);
    return sum_evaluate(scaled->sum, roots->items[k].value, chart_in(roots)->radius, weights,
                        weights + scaled->count, error);
}

static void update_error(const Roots *roots, int k, Root *root) {
    const ScaledSum *scaled = scaled_in(roots);
    const double complex *weights = weights_of(roots, k);
    double size = 0;
    double largest = 0;
    double slope = 0;
    root->vanishes = true;
    for (int term = 0; term < scaled->count; term++) {
        size += cabs(weights[term]) * scaled->norms[term];
        slope += cabs(weights[scaled->count + term]) * scaled->norms[term];
        largest += roots->largest[term] * scaled->norms[term];
        root->vanishes &=
            scaled->norms[term] == 0 ||
            cabs(weights[term]) <= FLOOR_ROUNDINGS * DBL_EPSILON * roots->largest[term];
    }
    root->steepness = cabs(root->value) * slope / size;
    root->rounding =
        DBL_EPSILON * ((root->vanishes ? largest : size) + cabs(root->value) * root->slope);
    const double first_order = SAFETY * fmax(root->residual, root->rounding) * root->condition;
    root->error =
        fmin(first_order, exp((log(first_order) + root->log_spacing) / (root->coupled + 1)));
}

/* Returns the length of the vector with this image. */
static double estimate(const Roots *roots, int k, Block image, Root *root) {
    const Witness *witness = roots->resolvent->witness;
    const double complex *weights = weights_of(roots, k);
    const int terms = witness->scaled->count;
    const double length = block_norm(witness_part(witness, image, -1));
    root->residual = witness_norm(witness, image, weights, false) / length;
    root->slope = witness_norm(witness, image, weights + terms, false) / length;
    root->scale = 0;
    for (int term = 0; term < terms; term++)
        root->scale +=
            cabs(weights[term]) * block_norm(witness_part(witness, image, term)) / length;
    update_error(roots, k, root);
    return length;
}

double root_shortfall(const Root *root) {
    return root->residual == 0 ? 0 : fmax(root->residual / root->scale, root->backward);
}

/* A pair is done if it meets the tolerance with error <= LOOSEST_DISTANCE * size, or if its
 * residual is at the level of rounding. Where all the functions vanish that level is only guessed
 * from their size on the boundary, so it counts only after Newton's method has had its turn. */
bool root_is_done(const Roots *roots, const Root *root, bool is_stalled) {
    const double size = region_size(&chart_in(roots)->region);
    if (root->vanishes && !is_stalled)
        return root->residual <=
               REACHED_ROUNDINGS * DBL_EPSILON * (size + cabs(root->value)) * root->slope;
    const bool is_stable =
        root->vanishes ||
        root->backward <=
            fmax(roots->tolerance,
                 DBL_EPSILON * (FLOOR_ROUNDINGS + REACHED_ROUNDINGS * root->steepness));
    const bool is_sharp = root->error <= LOOSEST_DISTANCE * size;
    return (root_shortfall(root) <= roots->tolerance && is_sharp) ||
           (is_stable &&
            root->residual <= (is_stalled ? FLOOR_ROUNDINGS : REACHED_ROUNDINGS) * root->rounding);
}

static bool describe(Roots *roots, int k, rfeast_error *error) {
    const Resolvent *resolvent = roots->resolvent;
    const Chart *chart = chart_in(roots);
    const double complex theta = resolvent->thetas[k];
    Root *root = &roots->items[k];
    *root =
        (Root){.value = chart_point(chart, theta), .is_mirror = chart->is_real && cimag(theta) < 0};
    if (poles_cover(resolvent->proposal.poles, root->value))
        return true;
    if (!evaluate(roots, k, error))
        return false;
    const double residue = estimate(roots, k, block_columns(resolvent->images, k, 1), root) *
                           block_norm(block_rows(resolvent->weights, k, 1)) * chart->radius /
                           squared_modulus(theta);
    root->condition = residue / sqrt(resolvent->weights.columns);
    update_error(roots, k, root);
    root->is_pair = isfinite(root->error) && root->slope * residue >= LEAST_RESIDUE &&
                    (root->residual <= LOOSEST_DISTANCE * root->scale ||
                     root->residual <= FLOOR_ROUNDINGS * root->rounding);
    return true;
}

static Block vector_of(const Roots *roots, int k) {
    return block_columns(roots->resolvent->vectors, k, 1);
}

static bool are_parallel(const Roots *roots, int j, int k) {
    return cabs(block_dot(vector_of(roots, j), vector_of(roots, k))) > PARALLEL;
}

/* In a chain of m, the conditions are about 1 / spacing^(m - 1), and the error is the m-th root. */
static void find_chain(const Roots *roots, int k, Ranked *others) {
    Root *root = &roots->items[k];
    const double least = DBL_EPSILON * cabs(root->value - chart_in(roots)->shift);
    int count = 0;
    for (int j = 0; j < roots->count; j++) {
        others[count] = (Ranked){fmax(cabs(roots->items[j].value - root->value), least), j};
        count += j != k && roots->items[j].is_pair && others[count].rank < root->error &&
                 are_parallel(roots, j, k);
    }
    sort_ranked(count, others);
    for (; root->coupled < count && others[root->coupled].rank < root->error;
         update_error(roots, k, root))
        root->log_spacing += log(others[root->coupled++].rank);
}

/* Whether `vector`, which is normalized, is as good an eigenvector for root k. `trial` gets its
 * norms. */
static bool serves(const Roots *roots, int k, Block vector, Block image, Root *trial) {
    const Root *root = &roots->items[k];
    block_scale(1 / block_norm(vector), vector);
    block_multiply(1, roots->resolvent->of_x, vector, 0, image);
    estimate(roots, k, image, trial);
    return trial->residual <= 2 * root->residual || root_is_done(roots, trial, false);
}

/* Rounding can turn two real copies into a couple. Its vector's two parts are then theirs. */
static bool make_real(Roots *roots, int k, Block spare, Block image, rfeast_error *error) {
    Root trials[2] = {roots->items[k], roots->items[k + 1]};
    const double complex value = trials[0].value;
    bool is_real = true;
    for (int i = 0; i < spare.rows; i++) {
        block_set(spare, i, 0, creal(block_get(vector_of(roots, k), i, 0)));
        block_set(spare, i, 1, cimag(block_get(vector_of(roots, k), i, 0)));
    }
    roots->items[k].value = trials[0].value = trials[1].value = creal(value);
    if (!evaluate(roots, k, error))
        return false;
    for (int part = 0; part < 2; part++)
        is_real &= serves(roots, k, block_columns(spare, part, 1), image, &trials[part]);
    roots->items[k].value = value;
    for (int part = 0; part < 2 && is_real; part++) {
        roots->items[k + part] = trials[part];
        roots->items[k + part].is_mirror = false;
        block_copy(block_columns(spare, part, 1), vector_of(roots, k + part));
    }
    return evaluate(roots, k, error) && evaluate(roots, k + 1, error);
}

/* The copies of a semisimple eigenvalue get orthogonal vectors. Those of a defective one cannot. */
static void separate(Roots *roots, int k, Block spare, Block image) {
    Root trial = roots->items[k];
    const bool is_real = chart_in(roots)->is_real && cimag(trial.value) == 0;
    bool has_copies = false;
    block_copy(vector_of(roots, k), spare);
    for (int j = 0; j < k; j++) {
        const Root *other = &roots->items[j];
        if (!other->is_pair || other->is_mirror || (is_real && cimag(other->value) != 0) ||
            cabs(other->value - trial.value) > other->error + trial.error)
            continue;
        has_copies = true;
        block_add(-block_dot(vector_of(roots, j), spare), vector_of(roots, j), spare);
    }
    if (has_copies && serves(roots, k, spare, image, &trial)) {
        roots->items[k] = trial;
        block_copy(spare, vector_of(roots, k));
    }
}

static bool settle_copies(Roots *roots, rfeast_error *error) {
    const Resolvent *resolvent = roots->resolvent;
    Block spare = {0};
    Block image = {0};
    Ranked *others = allocate(roots->count, sizeof *others, error);
    bool ok = others && block_create(&spare, resolvent->vectors.rows, 2, true, error) &&
              block_create(&image, resolvent->images.rows, 1, true, error);
    for (int k = 0; k < roots->count && ok; k++)
        if (roots->items[k].is_pair)
            find_chain(roots, k, others);
    for (int k = 0; k < roots->count && ok; k++) {
        const Root *root = &roots->items[k];
        if (!root->is_pair || root->is_mirror)
            continue;
        if (k + 1 < roots->count && root[1].is_mirror && fabs(cimag(root->value)) <= root->error)
            ok = make_real(roots, k, spare, image, error);
        separate(roots, k, block_columns(spare, 0, 1), image);
    }
    block_free(&spare);
    block_free(&image);
    free(others);
    return ok;
}

static void copy_mirrors(const Roots *roots) {
    for (Root *root = roots->items + 1; root < roots->items + roots->count; root++)
        if (root->is_mirror) {
            *root = root[-1];
            root->value = conj(root->value);
            root->is_mirror = true;
            root->column++;
        }
}

static void note_defects(Roots *roots) {
    for (int k = 0; k < roots->count; k++)
        for (int j = 0; j < k && roots->items[k].is_wanted && roots->items[k].coupled > 0; j++)
            roots->is_defective |=
                roots->items[j].is_wanted &&
                cabs(roots->items[j].value - roots->items[k].value) <= roots->items[k].error &&
                are_parallel(roots, j, k);
}

bool roots_create(Roots *roots, Resolvent *resolvent, const double *largest, double tolerance,
                  rfeast_error *error) {
    const Region *region = &resolvent->proposal.chart->region;
    const int count = resolvent->count;
    *roots = (Roots){resolvent,
                     largest,
                     tolerance,
                     count,
                     .items = allocate(count, sizeof *roots->items, error),
                     .weights = allocate(2 * (int64_t)count * resolvent->witness->scaled->count,
                                         sizeof *roots->weights, error)};
    bool ok = roots->items && roots->weights;
    for (int k = 0; k < count && ok; k++)
        ok = describe(roots, k, error);
    if (ok)
        copy_mirrors(roots);
    if (!ok || !settle_copies(roots, error))
        return false;
    copy_mirrors(roots);
    for (int k = 0; k < count; k++) {
        Root *root = &roots->items[k];
        root->is_wanted = root->is_pair && region_reaches(region, root->value,
                                                          root->error + region_rounding(region));
        resolvent->is_dropped[k] = !root->is_pair && region_reaches(region, root->value, 0);
    }
    note_defects(roots);
    return true;
}

void roots_free(Roots *roots) {
    free(roots->items);
    free(roots->weights);
    pairs_free(&roots->pairs);
    *roots = (Roots){0};
}

/* The length of the caller's vector, whose entries are those of x times or over the scales. */
static double unscaled_norm(Block x, const double *scales, bool divides) {
    double squares = 0;
    for (int i = 0; i < x.rows; i++)
        squares += squared_modulus(block_get(x, i, 0) * (divides ? 1 / scales[i] : scales[i]));
    return sqrt(squares);
}

/* `work` has four columns, and is complex unless the pair is real. */
static void measure(const Roots *roots, int k, Block work) {
    const ScaledSum *scaled = scaled_in(roots);
    const double complex *weights = weights_of(roots, k);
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
    update_error(roots, k, root);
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
    const Sum *sum = scaled_in(roots)->sum;
    const double work = STREAMING_COST * (double)sum->pattern[0].start[sum->n] * (end - first);
    Measuring job = {roots, first, end, min_int(parallel_tasks(work), end - first)};
    const bool ok = parallel_for(job.tasks, job.tasks, measure_task, &job, error);
    copy_mirrors(roots);
    return ok;
}

bool roots_measure_again(Roots *roots, int k, rfeast_error *error) {
    return evaluate(roots, k, error) && measure_range(roots, k, k + 1, error);
}

/* Real singles come first, and a couple has the two parts of its first vector. */
static bool gather(const Roots *roots, Pairs *small, rfeast_error *error) {
    const bool is_real = chart_in(roots)->is_real;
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
