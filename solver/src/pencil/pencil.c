#include "pencil/pencil.h"

#include "kernel/vector.h"
#include "pencil/callbacks.h"

#include <string.h>

static bool start_pencil(Pencil *pencil, int n, rfeast_error *error) {
    *pencil = (Pencil){
        .n = n,
        .kernel = kernel_choose(),
        .column_scale = allocate(n, sizeof *pencil->column_scale, error),
        .row_weight = allocate(n, sizeof *pencil->row_weight, error),
    };
    if (!pencil->column_scale || !pencil->row_weight)
        return false;
    for (int i = 0; i < n; i++)
        pencil->column_scale[i] = pencil->row_weight[i] = 1;
    return true;
}

/* A region such as [0, 1e20] leaves A no say in the sums. The ratios |a_ij / b_ij| do not depend on
 * the units, and the largest shows about how far the spectrum reaches. */
static double size_of_spectrum(const Sparse *a, const Sparse *b, double size) {
    double largest = 0;
    for (int i = 0; i < b->n; i++)
        for (int64_t q = b->start[i]; q < b->start[i + 1]; q++) {
            const int64_t p = sparse_find(a, i, b->column[q]);
            if (p >= 0)
                largest = fmax(largest, rough_modulus(sparse_value(a, p)) /
                                            rough_modulus(sparse_value(b, q)));
        }
    return largest > 0 ? fmin(size, largest) : size;
}

static bool find_scaling(Pencil *pencil, PencilScaling wanted, rfeast_error *error) {
    const Scaling scaling = wanted.kind;
    double size = wanted.magnitude;
    bool is_kept = false;
    const Sparse *own = pencil->matrices;
    Sparse sizes = {0};
    pencil->is_congruent = pencil_is_hermitian(pencil) || scaling == SCALING_NONE ||
                           (isfinite(pencil->asymmetry) && scaling == SCALING_QUICK);
    if (scaling == SCALING_THOROUGH)
        size = size_of_spectrum(&own[MATRIX_A], &own[MATRIX_B], size);
    const bool ok =
        scaling == SCALING_NONE ||
        (combination_sizes(&sizes, pencil, size, error) &&
         (!wanted.former ||
          equilibrate_as_before(&sizes, pencil->is_congruent, wanted.former, pencil->row_weight,
                                pencil->column_scale, &is_kept, error)) &&
         (is_kept || equilibrate(&sizes, pencil->is_congruent, scaling, pencil->row_weight,
                                 pencil->column_scale, error)));
    sparse_free(&sizes);
    return ok;
}

/* Until now the values are the caller's. */
static bool scale_values(Pencil *pencil, WhichMatrix which, rfeast_error *error) {
    Sparse *own = &pencil->matrices[which];
    const int64_t count = own->start[own->n];
    double *values = pencil->values[which] =
        allocate_aligned((own->im ? 2 : 1) * count, sizeof *values, error);
    if (!values)
        return false;
    sparse_scale_values(own, pencil->row_weight, pencil->column_scale, values, values + count);
    own->re = values;
    own->im = own->im ? values + count : NULL;
    return true;
}

bool pencil_from_matrices(Pencil *pencil, const Sparse *a, const Sparse *b, double asymmetry,
                          PencilScaling scaling, rfeast_error *error) {
    const int n = a->n;
    Sparse *own = pencil->matrices;
    if (!start_pencil(pencil, n, error) || !(b || sparse_identity(&pencil->identity, n, error)))
        return false;
    if (scaling.kind == SCALING_BY_VECTORS)
        memcpy(pencil->column_scale, scaling.columns, (size_t)n * sizeof *scaling.columns);
    pencil->asymmetry = asymmetry;
    own[MATRIX_A] = *a;
    own[MATRIX_B] = b ? *b : pencil->identity;
    pencil->is_complex = own[MATRIX_A].im || own[MATRIX_B].im;
    double *rows = pencil->row_weight;
    double *sums = allocate_unset(n, sizeof *sums, error);
    bool ok = sums && find_scaling(pencil, scaling, error);
    double smallest = INFINITY;
    for (int i = 0; i < n; i++)
        smallest = rows[i] < smallest ? rows[i] : smallest;
    pencil->least_row_scale = smallest;
    for (int which = 0; which < 2 && ok; which++) {
        double bounds[2];
        sparse_bound_norm(&own[which], sums, bounds);
        pencil->weighted_norm[which] = smallest * bounds[0];
        if (scaling.kind != SCALING_NONE) {
            ok = scale_values(pencil, (WhichMatrix)which, error);
            sparse_bound_norm(&own[which], sums, bounds);
        }
        pencil->norm[which] = bounds[1];
    }
    for (int i = 0; i < n && scaling.kind != SCALING_NONE; i++)
        rows[i] = smallest / rows[i];
    free(sums);
    return ok;
}

/* Steps of the power method, for norms that only set the level of rounding. A search by products
 * finds the norm itself. */
enum { POWER_STEPS = 3, POWER_STEPS_FOR_PRODUCTS = 1 };

/* A skew part is believed beyond this times the level of rounding, since the norm may be short. */
static const double SKEW_MARGIN = 10;

bool pencil_from_callbacks(Pencil *pencil, const rfeast_operator *callbacks, rfeast_error *error) {
    Sounding soundings[] = {{0}, {1, 1, 0}};
    if (!start_pencil(pencil, (int)callbacks->n, error) ||
        !block_create(&pencil->callback_blocks, pencil->n, 2 * PANEL_WIDTH, true, error))
        return false;
    pencil->callback_blocks.stride = pencil->n; /* callbacks are promised unpadded columns */
    pencil->callbacks = *callbacks;
    pencil->is_complex = callbacks->field == RFEAST_COMPLEX;
    pencil->is_congruent = true;
    pencil->asymmetry = callbacks->is_hermitian ? 0 : INFINITY;
    const double rounding = SKEW_MARGIN * ASSEMBLY_ROUNDINGS * pencil_roundoff(pencil);
    for (int which = 0; which < 2; which++) {
        Sounding *own = &soundings[which];
        if ((which == MATRIX_A || callbacks_have_b(callbacks)) &&
            !callbacks_sound(callbacks, (Action)which,
                             callbacks->solve ? POWER_STEPS : POWER_STEPS_FOR_PRODUCTS, own, error))
            return false;
        if (callbacks->is_hermitian && own->skew > fmax(rounding, PRINTED_ASYMMETRY))
            return callbacks_fail_as_skew((Action)which, error);
        if (own->skew > rounding && !callbacks->solve)
            pencil->asymmetry = fmax(pencil->asymmetry, own->skew);
        pencil->norm[which] = pencil->weighted_norm[which] = own->norm;
    }
    pencil->typical_ratio = soundings[MATRIX_A].typical / soundings[MATRIX_B].typical;
    return true;
}

void pencil_free(Pencil *pencil) {
    free(pencil->values[MATRIX_A]);
    free(pencil->values[MATRIX_B]);
    sparse_free(&pencil->identity);
    block_free(&pencil->callback_blocks);
    free(pencil->column_scale);
    free(pencil->row_weight);
}

bool pencil_has_full_diagonal_b(const Pencil *pencil) {
    if (pencil_has_callbacks(pencil))
        return !callbacks_have_b(&pencil->callbacks);
    const Sparse *b = &pencil->matrices[MATRIX_B];
    bool is_diagonal = b->start[b->n] == b->n;
    for (int i = 0; i < b->n && is_diagonal; i++)
        is_diagonal = b->start[i] == i && b->column[i] == i;
    return is_diagonal;
}

bool pencil_has_positive_diagonal_b(const Pencil *pencil) {
    bool is_positive = pencil_has_full_diagonal_b(pencil);
    for (int i = 0; i < pencil->n && is_positive; i++)
        is_positive = pencil->matrices[MATRIX_B].re[i] > 0;
    return is_positive;
}

bool pencil_multiply_panel(const Pencil *pencil, WhichMatrix which, Panel x, Panel y,
                           rfeast_error *error) {
    if (!pencil_has_callbacks(pencil)) {
        pencil->kernel->multiply(&pencil->matrices[which], x, y);
        return true;
    }
    Block blocks = pencil->callback_blocks;
    blocks.is_complex = x.parts == 2 || pencil->is_complex;
    const PanelMap in = panel_map(blocks, 0);
    const PanelMap out = panel_map(blocks, 1);
    block_zero(block_columns(blocks, 0, PANEL_WIDTH));
    panel_unpack(pencil->kernel, x, 0, x.rows, false, &in);
    if (!pencil_multiply_vector(pencil, which, block_columns(blocks, 0, PANEL_WIDTH),
                                block_columns(blocks, PANEL_WIDTH, PANEL_WIDTH), error))
        return false;
    panel_pack(pencil->kernel, &out, y);
    return true;
}

bool pencil_multiply_vector(const Pencil *pencil, WhichMatrix which, Block x, Block y,
                            rfeast_error *error) {
    if (pencil_has_callbacks(pencil))
        return callbacks_apply(&pencil->callbacks, (Action)which, x, y, error);
    const bool is_identity =
        which == MATRIX_B && pencil->matrices[MATRIX_B].re == pencil->identity.re;
    if (is_identity)
        block_copy(x, y);
    for (int j = 0; j < x.columns && !is_identity; j++)
        vector_multiply(pencil->kernel, &pencil->matrices[which], block_columns(x, j, 1),
                        (Recurrence){1, 0, 0}, block_columns(y, j, 1));
    return true;
}

bool pencil_multiply_tile(const Pencil *pencil, WhichMatrix which, Panel x, int first, Panel y,
                          rfeast_error *error) {
    if (pencil_has_callbacks(pencil))
        return pencil_multiply_panel(pencil, which, x, y, error);
    Sparse rows = pencil->matrices[which];
    rows.start += first;
    rows.n = y.rows;
    pencil->kernel->multiply(&rows, x, y);
    return true;
}

typedef struct {
    const Pencil *pencil;
    WhichMatrix which;
    Block x, y;
    double *scratch;
} Product;

static int64_t product_workspace(const Pencil *pencil, Block x) {
    return panel_size(pencil->n + pencil_tile_rows(pencil), block_parts(x));
}

static bool multiply_task(void *context, int index, int thread, rfeast_error *error) {
    const Product *job = context;
    const Pencil *pencil = job->pencil;
    double *cursor = job->scratch + thread * product_workspace(pencil, job->x);
    const Panel x = panel_take(&cursor, pencil->n, block_parts(job->x));
    const PanelMap from = panel_map(job->x, index);
    panel_pack(pencil->kernel, &from, x);
    for (int first = 0; first < pencil->n; first += pencil_tile_rows(pencil)) {
        const Panel y = {min_int(pencil_tile_rows(pencil), pencil->n - first), x.parts, cursor};
        const PanelMap to = panel_map(block_rows(job->y, first, y.rows), index);
        if (!pencil_multiply_tile(pencil, job->which, x, first, y, error))
            return false;
        panel_unpack(pencil->kernel, y, 0, y.rows, false, &to);
    }
    return true;
}

bool pencil_multiply(Workspace *workspace, WhichMatrix which, Block x, Block y,
                     rfeast_error *error) {
    if (pencil_has_callbacks(workspace->pencil))
        return pencil_multiply_vector(workspace->pencil, which, x, y, error);
    const int threads = min_int(workspace->threads, panel_count(x.columns));
    if (!scratch_reserve(&workspace->scratch, threads * product_workspace(workspace->pencil, x),
                         error))
        return false;
    Product job = {workspace->pencil, which, x, y, workspace->scratch.data};
    return parallel_for(panel_count(x.columns), threads, multiply_task, &job, error);
}

double pencil_spread(const Pencil *pencil, const double *scales) {
    double least = INFINITY;
    double largest = 0;
    for (int i = 0; i < pencil->n; i++) {
        least = fmin(least, scales[i]);
        largest = fmax(largest, scales[i]);
    }
    return largest / least;
}
