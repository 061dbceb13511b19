#include "engine/newton.h"

#include "verify/lift.h"
#include "verify/standing.h"

/* A step shrinks the error by the shift's distance over the gap to the next eigenvalue. */
enum { STEPS = 2 };
static const double LEAST_OFFSET = 1e-7;

typedef struct {
    Linearization *linearization;
    Roots *roots;
    Narrow x, u, v, work; /* complex, with one lane in use */
    double complex *weights;
    Block former;
} Newton;

static double complex dot(Narrow x, Narrow y) {
    return block_dot(block_rows(narrow_transpose(x), 0, 1), block_rows(narrow_transpose(y), 0, 1));
}

static bool iterate(const Newton *newton, double complex *z, rfeast_error *error) {
    const Linearization *own = newton->linearization;
    for (int step = 0; step < STEPS; step++) {
        if (!sum_evaluate(own->scaled.sum, *z, own->realization.chart.radius, newton->weights,
                          newton->weights + own->scaled.count, error))
            return false;
        scaled_sum_multiply(&own->scaled, newton->weights, newton->x, newton->u, newton->work);
        scaled_sum_multiply(&own->scaled, newton->weights + own->scaled.count, newton->x, newton->v,
                            newton->work);
        sum_factors_solve(&own->factors, newton->u);
        sum_factors_solve(&own->factors, newton->v);
        const double complex change = -dot(newton->x, newton->u) / dot(newton->x, newton->v);
        if (!isfinite(cabs(change)))
            break;
        narrow_add(-1, newton->u, 1, newton->x);
        narrow_add(-change, newton->v, 1, newton->x);
        *z += change;
    }
    return true;
}

static void store(Pairs *pairs, Root *root, double complex value, Block lane) {
    const int partner = pairs_partner(pairs, root->column);
    root->value = pairs->vectors.is_complex || partner != root->column ? value : creal(value);
    pairs->values[partner] = conj(root->value);
    pairs->values[root->column] = root->value;
    for (int i = 0; i < pairs->vectors.rows; i++) {
        block_set(pairs->vectors, i, partner, cimag(block_get(lane, 0, i)));
        block_set(pairs->vectors, i, root->column, block_get(lane, 0, i));
    }
}

/* A pair that leaves its error, or does not gain, is put back. */
static bool refine(const Newton *newton, int k, rfeast_error *error) {
    Linearization *own = newton->linearization;
    Roots *roots = newton->roots;
    Root *root = &roots->items[k];
    const Root former = *root;
    const double offset =
        fmax(CLEARANCE * root->error, LEAST_OFFSET * own->realization.chart.radius);
    double complex z = root->value;
    own->statistics->factorizations++;
    if (!sum_evaluate(own->scaled.sum, z + offset, 0, newton->weights, NULL, error) ||
        !scaled_sum_factor(&own->scaled, newton->weights, FACTOR_COMPLEX, own->assignment->memory,
                           own->assignment->request->progress, &own->factors, error))
        return false;
    if (own->factors.factors.is_singular)
        return true;
    narrow_zero(newton->x);
    for (int i = 0; i < newton->x.rows; i++)
        block_set(newton->former, 0, i, pairs_entry(&roots->pairs, i, root->column));
    block_copy(newton->former, narrow_transpose(newton->x));
    if (!iterate(newton, &z, error))
        return false;
    store(&roots->pairs, root, z, narrow_transpose(newton->x));
    if (!roots_measure_again(roots, k, error))
        return false;
    if (cabs(z - former.value) <= former.error &&
        (former.vanishes ? root->residual < former.residual
                         : root_shortfall(root) < root_shortfall(&former)))
        return true;
    store(&roots->pairs, root, former.value, newton->former);
    return roots_measure_again(roots, k, error);
}

bool newton_refine(Linearization *linearization, Roots *roots, rfeast_error *error) {
    Newton newton = {linearization,
                     roots,
                     linearization->x,
                     linearization->lifted[0],
                     linearization->lifted[1],
                     linearization->lifted[2],
                     .weights = allocate(2 * (int64_t)linearization->scaled.count,
                                         sizeof *newton.weights, error)};
    const int n = newton.x.rows;
    double *former = allocate_unset(n, sizeof(double complex), error);
    newton.former = (Block){1, n, 1, true, former};
    newton.x.is_complex = newton.u.is_complex = newton.v.is_complex = newton.work.is_complex = true;
    bool ok = newton.weights && former;
    for (int k = 0; k < roots->count && ok; k++) {
        const Root *root = &roots->items[k];
        if (root->is_wanted && !root->is_mirror && !root_is_done(roots, root, false))
            ok = refine(&newton, k, error);
    }
    free(former);
    free(newton.weights);
    return ok;
}
