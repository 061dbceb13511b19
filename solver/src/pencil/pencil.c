#include "pencil/pencil.h"

#include <string.h>

/* The longest row, which is at most the 2-norm. The squares are taken relative to the largest
 * entry, so that they neither overflow nor underflow. */
static double longest_row(const Sparse *matrix) {
    double largest = 0;
    for (int64_t p = 0; p < matrix->start[matrix->n]; p++) {
        const double size = rough_modulus(sparse_value(matrix, p));
        largest = size > largest ? size : largest;
    }
    double longest = 0;
    for (int i = 0; i < matrix->n; i++) {
        double sum = 0;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            sum += squared_modulus(sparse_value(matrix, p) / largest);
        longest = sum > longest ? sum : longest;
    }
    return largest * sqrt(longest);
}

/* Scales in place and returns sqrt(|M|_1 |M|_inf). `sums` is zeroed workspace of size n. */
static double scale_matrix(Sparse *matrix, const double *rows, const double *columns,
                           double *sums) {
    double largest_row = 0;
    double largest_column = 0;
    for (int i = 0; i < matrix->n; i++) {
        double sum = 0;
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int j = matrix->column[p];
            matrix->re[p] = matrix->re[p] * rows[i] * columns[j];
            if (matrix->im)
                matrix->im[p] = matrix->im[p] * rows[i] * columns[j];
            const double size = rough_modulus(sparse_value(matrix, p));
            sum += size;
            sums[j] += size;
        }
        largest_row = fmax(largest_row, sum);
    }
    for (int j = 0; j < matrix->n; j++)
        largest_column = fmax(largest_column, sums[j]);
    return sqrt(largest_row) * sqrt(largest_column);
}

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

static bool find_scaling(Pencil *pencil, Scaling scaling, double size, rfeast_error *error) {
    const Sparse *own = pencil->matrices;
    Sparse sizes = {0};
    pencil->is_congruent = pencil_is_hermitian(pencil) || scaling == SCALING_NONE ||
                           (isfinite(pencil->asymmetry) && scaling == SCALING_QUICK);
    if (scaling == SCALING_THOROUGH)
        size = size_of_spectrum(&own[MATRIX_A], &own[MATRIX_B], size);
    const bool ok =
        scaling == SCALING_NONE || (combination_sizes(&sizes, pencil, size, error) &&
                                    equilibrate(&sizes, pencil->is_congruent, scaling,
                                                pencil->row_weight, pencil->column_scale, error));
    sparse_free(&sizes);
    return ok;
}

/* Until now the values are the caller's. */
static bool copy_values(Pencil *pencil, WhichMatrix which, rfeast_error *error) {
    Sparse *own = &pencil->matrices[which];
    const int64_t count = own->start[own->n];
    double *values = pencil->values[which] =
        allocate_aligned((own->im ? 2 : 1) * count, sizeof *values, error);
    if (!values)
        return false;
    own->re = memcpy(values, own->re, (size_t)count * sizeof *values);
    if (own->im)
        own->im = memcpy(values + count, own->im, (size_t)count * sizeof *values);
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
    const double norms[] = {longest_row(&own[MATRIX_A]), longest_row(&own[MATRIX_B])};
    double *rows = pencil->row_weight;
    double *sums = allocate(2 * (int64_t)n, sizeof *sums, error);
    const bool ok = sums && find_scaling(pencil, scaling.kind, scaling.magnitude, error) &&
                    copy_values(pencil, MATRIX_A, error) &&
                    (!b || copy_values(pencil, MATRIX_B, error));
    if (ok) {
        pencil->norm[MATRIX_A] = scale_matrix(&own[MATRIX_A], rows, pencil->column_scale, sums);
        pencil->norm[MATRIX_B] = scale_matrix(&own[MATRIX_B], rows, pencil->column_scale, sums + n);
        double smallest = INFINITY;
        for (int i = 0; i < n; i++)
            smallest = fmin(smallest, rows[i]);
        for (int i = 0; i < n; i++)
            rows[i] = smallest / rows[i];
        for (int which = 0; which < 2; which++)
            pencil->weighted_norm[which] = smallest * norms[which];
    }
    free(sums);
    return ok;
}

/* A few steps of the power method. The norms only set the level of rounding. */
static bool estimate_norm(Pencil *pencil, WhichMatrix which, rfeast_error *error) {
    Block x = {0};
    Block y = {0};
    Workspace workspace = {.pencil = pencil, .threads = 1};
    Random random = random_start(0, STREAM_PROBES);
    bool ok = block_create(&x, pencil->n, 1, pencil->is_complex, error) &&
              block_create(&y, pencil->n, 1, pencil->is_complex, error);
    if (ok)
        block_random(x, &random);
    for (int step = 0; step < 4 && ok; step++) {
        ok = pencil_multiply(&workspace, which, x, y, error);
        const double length = ok ? block_norm(y) : 0;
        if (!(length > 0))
            break;
        pencil->norm[which] = fmax(pencil->norm[which], length / block_norm(x));
        pencil->weighted_norm[which] = pencil->norm[which];
        block_scale(1 / length, y);
        block_swap(&x, &y);
    }
    block_free(&x);
    block_free(&y);
    scratch_free(&workspace.scratch);
    return ok;
}

bool pencil_from_callbacks(Pencil *pencil, const rfeast_operator *callbacks, rfeast_error *error) {
    if (!start_pencil(pencil, (int)callbacks->n, error) ||
        !block_create(&pencil->callback_blocks, pencil->n, 2 * PANEL_WIDTH, true, error))
        return false;
    pencil->callback_blocks.stride = pencil->n; /* callbacks are promised unpadded columns */
    pencil->callbacks = *callbacks;
    pencil->is_complex = callbacks->field == RFEAST_COMPLEX;

    pencil->is_congruent = true;
    pencil->asymmetry = callbacks->is_hermitian ? 0 : INFINITY;
    return estimate_norm(pencil, MATRIX_A, error) && estimate_norm(pencil, MATRIX_B, error);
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
        return !pencil->callbacks.multiply_b;
    const Sparse *b = &pencil->matrices[MATRIX_B];
    bool is_diagonal = b->start[b->n] == b->n;
    for (int i = 0; i < b->n && is_diagonal; i++)
        is_diagonal = b->start[i] == i && b->column[i] == i;
    return is_diagonal;
}

bool pencil_multiply_panel(const Pencil *pencil, WhichMatrix which, Panel x, Panel y,
                           rfeast_error *error) {
    if (!pencil_has_callbacks(pencil)) {
        pencil->kernel->multiply(&pencil->matrices[which], x, y);
        return true;
    }
    const rfeast_operator *callbacks = &pencil->callbacks;
    const rfeast_product product =
        which == MATRIX_A ? callbacks->multiply_a : callbacks->multiply_b;
    const PanelMap in = panel_map(pencil->callback_blocks, 0);
    const PanelMap out = panel_map(pencil->callback_blocks, 1);
    block_zero(block_columns(pencil->callback_blocks, 0, PANEL_WIDTH));
    panel_unpack(pencil->kernel, x, 0, x.rows, false, &in);
    const ParallelSettings ours = parallel_enter_callback();
    const int status = product ? product(callbacks->context, PANEL_WIDTH,
                                         (rfeast_complex *)in.re[0], (rfeast_complex *)out.re[0])
                               : 0;
    parallel_leave(ours);
    panel_pack(pencil->kernel, product ? &out : &in, y);
    return status == 0 || FAIL(error, RFEAST_ERROR_CALLBACK, "the product with %c returned %d",
                               which == MATRIX_A ? 'A' : 'B', status);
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
