#include "verify/extension.h"

#include "problem/substitution.h"
#include "subspace/residual.h"
#include "support/memory.h"
#include "verify/merge.h"

/* A couple's two columns get the real and the imaginary part of the first one's vector. */
static void store(const Substitution *work, const Pairs *to, int index, double factor) {
    const int partner = pairs_partner(to, index);
    for (int position = 0; position < to->vectors.rows; position++) {
        const int row = work->form->unknown[position];
        block_set(to->vectors, row, index, factor * work->x[position]);
        if (partner != index)
            block_set(to->vectors, row, partner, factor * cimag(work->x[position]));
    }
}

static bool extend_part(Substitution *work, Result *result, Pairs *part, rfeast_error *error) {
    const Triangular *form = work->form;
    Pairs whole = {0};
    const bool ok = pairs_create(&whole, form->a->n, part->count, part->vectors.is_complex, error);
    whole.singles = part->singles;
    for (int k = 0; k < part->count && ok; k++) {
        whole.values[k] = part->values[k];
        if (pairs_partner(part, k) < k)
            continue;
        for (int i = 0; i < result->rows; i++)
            work->x[form->first + i] = result->column_scale[i] * pairs_entry(part, i, k);
        substitution_from_core(work, part->values[k]);
        store(work, &whole, k, 1);
        result->is_b_orthonormal &= !work->has_spread;
    }
    pairs_free(part);
    *part = whole;
    return ok;
}

/* The items are sorted, so the copies of an eigenvalue share the core's factors. */
static bool add_triangular_part(Substitution *work, int count, double tolerance, Result *result,
                                rfeast_error *error) {
    const Triangular *form = work->form;
    Pairs *part = &result->parts[result->part_count++];
    bool ok = pairs_create(part, form->a->n, count, form->a->im || (form->b && form->b->im), error);
    for (int k = 0, next = 0; k < result->count && ok; k++) {
        ResultItem *item = &result->items[k];
        if (item->part != PART_TRIANGULAR)
            continue;
        const int position = triangular_position(form, item->index);
        double complex entries[2];
        triangular_diagonal(form, position, entries);
        const bool is_positive = creal(entries[1]) > 0 && cimag(entries[1]) == 0;
        part->values[next] = complex_from_api(item->pair.value);
        ok = substitution_from_position(work, position, part->values[next], error);
        if (!(work->row_error <= fmax(tolerance, FLOOR_ROUNDINGS * DBL_EPSILON)))
            item->pair.flags |= RFEAST_PAIR_NOT_CONVERGED;
        store(work, part, next, is_positive ? 1 / sqrt(creal(entries[1])) : 1);
        /* B may link a unit vector to another, even where A - lambda B does not. */
        result->is_b_orthonormal &= !form->is_coupled && is_positive && item->pair.value.im == 0;
        item->part = result->part_count - 1;
        item->index = next++;
    }
    return ok;
}

static bool measure(const Run *run, const Triangular *form, Result *result, rfeast_error *error) {
    const double tolerance = run->options.tolerance;
    Pencil pencil;
    Workspace workspace = {.pencil = &pencil, .threads = run->workspace.threads};
    Residual *residuals = NULL;
    bool ok = pencil_from_matrices(&pencil, form->a, form->b, INFINITY,
                                   (PencilScaling){.kind = SCALING_NONE}, error);
    pencil.is_swapped = run->pencil->is_swapped;
    for (int part = 0; part < result->part_count && ok; part++) {
        ok = residuals_measure(&workspace, &result->parts[part], &residuals, error);
        for (ResultItem *item = result->items; item < result->items + result->count && ok; item++) {
            if (item->part != part)
                continue;
            const Residual *own = &residuals[item->index];
            item->pair.residual = own->paper;
            if (!(own->backward <= fmax(tolerance, FLOOR_ROUNDINGS * DBL_EPSILON)))
                item->pair.flags |= RFEAST_PAIR_NOT_CONVERGED;
            else if (own->paper > tolerance && !(item->pair.flags & RFEAST_PAIR_NOT_CONVERGED))
                item->pair.flags |= RFEAST_PAIR_AT_FLOOR;
        }
    }
    free(residuals);
    scratch_free(&workspace.scratch);
    pencil_free(&pencil);
    return ok;
}

/* One part at a time is held twice. */
static bool check_room(const Run *run, const Triangular *form, const Result *result, int added,
                       rfeast_error *error) {
    const double n = form->a->n;
    double bytes = (run->pencil->is_complex ? 16 : 8) * n * added;
    double largest = 0;
    for (const Pairs *part = result->parts; part < result->parts + result->part_count; part++) {
        const double row_bytes = 8.0 * block_parts(part->vectors) * part->count;
        bytes += row_bytes * (n - result->rows);
        largest = fmax(largest, row_bytes * result->rows);
    }
    return problem_has_room(run->problem, bytes + largest, "for all the vectors", error);
}

bool extension_apply(const Run *run, const Triangular *form, Result *result, rfeast_error *error) {
    result->is_self_adjoint = result->is_b_orthonormal;
    if (!form->unknown)
        return true;
    const int n = form->a->n;
    int added = 0;
    for (int k = 0; k < result->count; k++)
        added += result->items[k].part == PART_TRIANGULAR;
    Substitution work;
    double *ones = NULL;
    /* A solve that was cancelled still returns the pairs that it has. */
    Progress *progress = result->status.code == STATUS_CANCELLED ? NULL : run->filter.progress;
    bool ok = substitution_start(&work, form, run->problem->memory_limit - memory_resident(),
                                 progress, error) &&
              check_room(run, form, result, added, error);
    for (int part = 0; part < result->part_count && ok; part++)
        ok = extend_part(&work, result, &result->parts[part], error);
    ok = ok && add_triangular_part(&work, added, run->options.tolerance, result, error);
    result->is_defective = work.is_defective;
    result->is_self_adjoint = result->is_b_orthonormal && !form->is_coupled;
    substitution_free(&work);
    ones = ok ? allocate(n, sizeof *ones, error) : NULL;
    for (int i = 0; ones && i < n; i++)
        ones[i] = 1;
    free(result->column_scale);
    result->column_scale = ones;
    result->rows = n;
    return ones && measure(run, form, result, error);
}
