#include "verify/resolvent.h"

/* A pole that is farther outside than this part of the size is not looked at. If its error reaches
 * the region, the residual on the boundary shows it. */
static const double BESIDE = 1e-3;

/* Creates left^H right as a complex block, for two of one field. */
static bool project(Block left, Block right, Block *product, rfeast_error *error) {
    Block own = {0};
    const bool ok = block_create(&own, left.columns, right.columns, left.is_complex, error);
    if (ok)
        block_project(left, right, own);
    const bool is_made = ok && block_create_complex(product, own, error);
    block_free(&own);
    return is_made;
}

static bool multiply(Block left, Block right, Block *product, rfeast_error *error) {
    if (!block_create(product, left.rows, right.columns, true, error))
        return false;
    block_multiply(1, left, right, 0, *product);
    return true;
}

static bool choose_poles(Resolvent *resolvent, bool *is_chosen, rfeast_error *error) {
    const Region *region = &resolvent->proposal.chart->region;
    const Block t = resolvent->form.t;
    resolvent->thetas = allocate(t.rows, sizeof *resolvent->thetas, error);
    resolvent->is_dropped = allocate(t.rows, sizeof *resolvent->is_dropped, error);
    if (!resolvent->thetas || !resolvent->is_dropped)
        return false;
    for (int k = 0; k < t.rows; k++) {
        const bool is_mirror = resolvent->proposal.chart->is_real && cimag(block_get(t, k, k)) < 0;
        is_chosen[k] = is_mirror ? is_chosen[k - 1]
                                 : region_reaches(region, resolvent_pole(resolvent, k),
                                                  BESIDE * region_size(region));
        if (is_chosen[k])
            resolvent->thetas[resolvent->count++] = block_get(t, k, k);
    }
    return true;
}

static bool find_residues(Resolvent *resolvent, rfeast_error *error) {
    Block right = {0};
    Block left = {0};
    bool *is_chosen = allocate(resolvent->form.t.rows, sizeof *is_chosen, error);
    bool ok = is_chosen && choose_poles(resolvent, is_chosen, error) &&
              schur_eigenvectors(resolvent->form.t, is_chosen, &right, &left, error) &&
              project(left, resolvent->start, &resolvent->weights, error);
    for (int j = 0; j < resolvent->count && ok; j++) {
        const Block own = block_columns(right, j, 1);
        block_scale(1 / block_norm(own), own);
        const double complex overlap = block_dot(block_columns(left, j, 1), own);
        for (int probe = 0; probe < resolvent->weights.columns; probe++)
            block_set(resolvent->weights, j, probe,
                      block_get(resolvent->weights, j, probe) / overlap);
    }
    ok = ok && multiply(resolvent->form.z, right, &resolvent->vectors, error) &&
         multiply(resolvent->of_schur, right, &resolvent->images, error);
    block_free(&right);
    block_free(&left);
    free(is_chosen);
    return ok;
}

bool resolvent_create(Resolvent *resolvent, const ResolventProposal *proposal, Witness *witness,
                      rfeast_error *error) {
    *resolvent = (Resolvent){.proposal = *proposal, .witness = witness};
    if (!witness_update(witness, proposal->q, error))
        return false;
    const Block of_basis = block_corner(witness->of_basis, proposal->q.columns,
                                        (witness->scaled->count + 1) * witness->lanes);
    Block start = {0};
    const bool ok = project(of_basis, proposal->w, &resolvent->of_w, error) &&
                    project(of_basis, proposal->x, &resolvent->of_x, error) &&
                    schur_form_create(&resolvent->form, proposal->h, false, error) &&
                    schur_form_make_complex(&resolvent->form, error) &&
                    block_create_complex(&start, proposal->r, error) &&
                    project(resolvent->form.z, start, &resolvent->start, error) &&
                    multiply(resolvent->of_x, resolvent->form.z, &resolvent->of_schur, error) &&
                    find_residues(resolvent, error);
    block_free(&start);
    return ok;
}

void resolvent_free(Resolvent *resolvent) {
    Block *const blocks[] = {&resolvent->start,    &resolvent->of_w,    &resolvent->of_x,
                             &resolvent->of_schur, &resolvent->vectors, &resolvent->images,
                             &resolvent->weights};
    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        block_free(blocks[k]);
    schur_form_free(&resolvent->form);
    free(resolvent->thetas);
    free(resolvent->is_dropped);
    *resolvent = (Resolvent){0};
}

/* `poles` has the vectors or their images. */
static void drop_poles(const Resolvent *resolvent, double complex theta, Block poles,
                       Block images) {
    for (int j = 0; j < resolvent->count; j++)
        for (int probe = 0; probe < images.columns && resolvent->is_dropped[j]; probe++)
            block_add(block_get(resolvent->weights, j, probe) / (resolvent->thetas[j] - theta),
                      block_columns(poles, j, 1), block_columns(images, probe, 1));
}

bool resolvent_evaluate(const Resolvent *resolvent, int count, const double complex *points,
                        Block *images, rfeast_error *error) {
    const int probes = resolvent->start.columns;
    Block solutions = {0};
    double complex *thetas = allocate(count, sizeof *thetas, error);
    const bool ok = thetas &&
                    block_create(&solutions, resolvent->start.rows, count * probes, true, error) &&
                    block_create(images, resolvent->of_w.rows, count * probes, true, error);
    for (int k = 0; k < count && ok; k++) {
        thetas[k] = chart_theta(resolvent->proposal.chart, points[k]);
        block_copy(resolvent->start, block_columns(solutions, k * probes, probes));
        block_copy(resolvent->of_w, block_columns(*images, k * probes, probes));
        drop_poles(resolvent, thetas[k], resolvent->images,
                   block_columns(*images, k * probes, probes));
    }
    if (ok) {
        schur_solve_shifted(resolvent->form.t, thetas, probes, solutions);
        block_multiply(1, resolvent->of_schur, solutions, 1, *images);
    }
    block_free(&solutions);
    free(thetas);
    return ok;
}

/* y += a x for complex x and y, and an `a` of either field. */
static void add_product(Block a, Block x, Block y) {
    if (a.is_complex)
        block_multiply(1, a, x, 1, y);
    for (int j = 0; j < a.columns && !a.is_complex; j++)
        for (int probe = 0; probe < x.columns; probe++) {
            const double complex weight = block_get(x, j, probe);
            const double *from = block_at(a, 0, j);
            double complex *to = (double complex *)block_at(y, 0, probe);
            for (int i = 0; i < a.rows; i++)
                to[i] += from[i] * weight;
        }
}

/* Adds weight * (theta - H)^-1 R, less the dropped poles. `work` has twice its columns. */
static void add_in_v(const Resolvent *resolvent, double complex z, double complex weight,
                     Block work, Block in_v) {
    const double complex theta = chart_theta(resolvent->proposal.chart, z);
    const Block solution = block_columns(work, 0, in_v.columns);
    const Block term = block_columns(work, in_v.columns, in_v.columns);
    block_copy(resolvent->start, solution);
    schur_solve_shifted(resolvent->form.t, &theta, in_v.columns, solution);
    block_multiply(1, resolvent->form.z, solution, 0, term);
    drop_poles(resolvent, theta, resolvent->vectors, term);
    block_add(weight, term, in_v);
}

bool resolvent_lift(const Resolvent *resolvent, int count, const double complex *points,
                    const double complex *weights, double at_shift, Block *x, rfeast_error *error) {
    const ResolventProposal *proposal = &resolvent->proposal;
    const int probes = resolvent->start.columns;
    Block work = {0};
    Block in_q = {0};
    const bool ok = block_create(&work, resolvent->start.rows, 3 * probes, true, error) &&
                    block_create_complex(&in_q, proposal->w, error) &&
                    block_create(x, proposal->q.rows, probes, true, error);
    if (ok) {
        const Block in_v = block_columns(work, 2 * probes, probes);
        block_zero(in_v);
        for (int k = 0; k < count; k++)
            add_in_v(resolvent, points[k], weights[k], work, in_v);
        block_scale(at_shift, in_q);
        add_product(proposal->x, in_v, in_q);
        block_zero(*x);
        add_product(proposal->q, in_q, *x);
    }
    block_free(&work);
    block_free(&in_q);
    return ok;
}
