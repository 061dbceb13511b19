#include "verify/roots.h"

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

bool roots_evaluate(const Roots *roots, int k, rfeast_error *error) {
    const ScaledSum *scaled = roots_scaled(roots);
    double complex *weights = roots_weights(roots, k);
    return sum_evaluate(scaled->sum, roots->items[k].value, roots_chart(roots)->radius, weights,
                        weights + scaled->count, error);
}

void roots_update_error(const Roots *roots, int k, Root *root) {
    const ScaledSum *scaled = roots_scaled(roots);
    const double complex *weights = roots_weights(roots, k);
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
    const double complex *weights = roots_weights(roots, k);
    const int terms = witness->scaled->count;
    const double length = block_norm(witness_part(witness, image, -1));
    root->residual = witness_norm(witness, image, weights, false) / length;
    root->slope = witness_norm(witness, image, weights + terms, false) / length;
    root->scale = 0;
    for (int term = 0; term < terms; term++)
        root->scale +=
            cabs(weights[term]) * block_norm(witness_part(witness, image, term)) / length;
    roots_update_error(roots, k, root);
    return length;
}

double root_shortfall(const Root *root) {
    return root->residual == 0 ? 0 : fmax(root->residual / root->scale, root->backward);
}

/* A pair is done if it meets the tolerance with error <= LOOSEST_DISTANCE * size, or if its
 * residual is at the level of rounding. Where all the functions vanish that level is only guessed
 * from their size on the boundary, so it counts only after Newton's method has had its turn. */
bool root_is_done(const Roots *roots, const Root *root, bool is_stalled) {
    const double size = region_size(&roots_chart(roots)->region);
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
    const Chart *chart = roots_chart(roots);
    const double complex theta = resolvent->thetas[k];
    Root *root = &roots->items[k];
    *root =
        (Root){.value = chart_point(chart, theta), .is_mirror = chart->is_real && cimag(theta) < 0};
    if (poles_cover(resolvent->proposal.poles, root->value))
        return true;
    if (!roots_evaluate(roots, k, error))
        return false;
    const double residue = estimate(roots, k, block_columns(resolvent->images, k, 1), root) *
                           block_norm(block_rows(resolvent->weights, k, 1)) * chart->radius /
                           squared_modulus(theta);
    root->condition = residue / sqrt(resolvent->weights.columns);
    roots_update_error(roots, k, root);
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
    const double least = DBL_EPSILON * cabs(root->value - roots_chart(roots)->shift);
    int count = 0;
    for (int j = 0; j < roots->count; j++) {
        others[count] = (Ranked){fmax(cabs(roots->items[j].value - root->value), least), j};
        count += j != k && roots->items[j].is_pair && others[count].rank < root->error &&
                 are_parallel(roots, j, k);
    }
    sort_ranked(count, others);
    for (; root->coupled < count && others[root->coupled].rank < root->error;
         roots_update_error(roots, k, root))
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
    if (!roots_evaluate(roots, k, error))
        return false;
    for (int part = 0; part < 2; part++)
        is_real &= serves(roots, k, block_columns(spare, part, 1), image, &trials[part]);
    roots->items[k].value = value;
    for (int part = 0; part < 2 && is_real; part++) {
        roots->items[k + part] = trials[part];
        roots->items[k + part].is_mirror = false;
        block_copy(block_columns(spare, part, 1), vector_of(roots, k + part));
    }
    return roots_evaluate(roots, k, error) && roots_evaluate(roots, k + 1, error);
}

/* The copies of a semisimple eigenvalue get orthogonal vectors. Those of a defective one cannot. */
static void separate(Roots *roots, int k, Block spare, Block image) {
    Root trial = roots->items[k];
    const bool is_real = roots_chart(roots)->is_real && cimag(trial.value) == 0;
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

void roots_copy_mirrors(const Roots *roots) {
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
        roots_copy_mirrors(roots);
    if (!ok || !settle_copies(roots, error))
        return false;
    roots_copy_mirrors(roots);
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
