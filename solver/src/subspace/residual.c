#include "subspace/residual.h"

#include <float.h>

/* The singles fill the first panels. The couples of a real block follow, as complex vectors. */
typedef struct {
    const Pencil *pencil;
    const Scratch *scratch;
    const Pairs *pairs;
    int single_panels, parts;
    Residual *residuals;
} Measurement;

/* An exact pair has the residual 0 even on a zero matrix, and an undefined one is infinitely bad.
 */
static double ratio(double residual, double size) {
    const double quotient = residual == 0 ? 0 : residual / size;
    return isnan(quotient) ? INFINITY : quotient;
}

Residual residual_from_squares(const Pencil *pencil, double complex value,
                               const PairNorms *squares) {
    const double x = sqrt(squares->x);
    const double bx = sqrt(squares->bx);
    const double weighted = sqrt(squares->weighted_residual);
    const double *own = pencil->weighted_norm;
    return (Residual){
        .paper = !(bx > 0) ? INFINITY
                           : ratio(pencil->is_swapped ? weighted / cabs(value) : weighted,
                                   sqrt(squares->weighted_ax) + sqrt(squares->weighted_bx)),
        .backward = ratio(weighted, (own[MATRIX_A] + cabs(value) * own[MATRIX_B]) *
                                        sqrt(squares->weighted_x)),
        .distance = bx > 0 ? ratio(sqrt(squares->residual), bx) : INFINITY,
        .rounding =
            DBL_EPSILON * (pencil->norm[MATRIX_A] + cabs(value) * pencil->norm[MATRIX_B]) * x / bx,
        .length = x,
        .b_length = bx,
    };
}

static Residual residual_of(const Pencil *pencil, double complex value, const PanelNorms *norms,
                            int lane) {
    const PairNorms squares = {norms->residual[lane],    norms->bx[lane],
                               norms->x[lane],           norms->weighted_residual[lane],
                               norms->weighted_ax[lane], norms->weighted_bx[lane],
                               norms->weighted_x[lane]};
    return residual_from_squares(pencil, value, &squares);
}

static int64_t workspace_size(const Measurement *job) {
    return panel_size(job->pencil->n + 2 * pencil_tile_rows(job->pencil), job->parts);
}

static bool measure_task(void *context, int index, int thread, rfeast_error *error) {
    const Measurement *job = context;
    const Pencil *pencil = job->pencil;
    const Pairs *pairs = job->pairs;
    const bool has_couples = index >= job->single_panels;
    const int step = has_couples ? 2 : 1;
    const int first = has_couples ? pairs->singles + 2 * PANEL_WIDTH * (index - job->single_panels)
                                  : PANEL_WIDTH * index;
    const int lanes =
        min_int(PANEL_WIDTH, ((has_couples ? pairs->count : pairs->singles) - first) / step);
    PanelMap map = {0};
    double values[2 * PANEL_WIDTH] = {0};
    for (int lane = 0, k = first; lane < lanes; lane++, k += step) {
        panel_map_column(&map, lane, pairs->vectors, k);
        if (has_couples)
            map.im[lane] = block_at(pairs->vectors, 0, k + 1);
        values[lane] = creal(pairs->values[k]);
        values[PANEL_WIDTH + lane] = cimag(pairs->values[k]);
    }
    const int parts = has_couples ? 2 : block_parts(pairs->vectors);
    double *cursor = job->scratch->data + thread * workspace_size(job);
    const Panel x = panel_take(&cursor, pencil->n, parts);
    PanelNorms norms = {0};
    panel_pack(pencil->kernel, &map, x);
    for (int row = 0; row < pencil->n; row += pencil_tile_rows(pencil)) {
        const int rows = min_int(pencil_tile_rows(pencil), pencil->n - row);
        const Panel ax = {rows, parts, cursor};
        const Panel bx = {rows, parts, cursor + panel_size(rows, parts)};
        if (!pencil_multiply_tile(pencil, MATRIX_A, x, row, ax, error) ||
            !pencil_multiply_tile(pencil, MATRIX_B, x, row, bx, error))
            return false;
        pencil->kernel->measure((Panel){rows, parts, panel_row(x, row)}, ax, bx, values,
                                pencil->row_weight + row, pencil->column_scale + row, &norms);
    }
    for (int lane = 0, k = first; lane < lanes; lane++, k += step)
        job->residuals[k] = job->residuals[k + step - 1] =
            residual_of(pencil, pairs->values[k], &norms, lane);
    return true;
}

bool residuals_measure(Workspace *workspace, const Pairs *pairs, Residual **residuals,
                       rfeast_error *error) {
    free(*residuals);
    *residuals = allocate(pairs->count, sizeof **residuals, error);
    const int couples = (pairs->count - pairs->singles) / 2;
    Measurement job = {workspace->pencil,
                       &workspace->scratch,
                       pairs,
                       panel_count(pairs->singles),
                       couples ? 2 : block_parts(pairs->vectors),
                       *residuals};
    const int panels = job.single_panels + panel_count(couples);
    const int threads = max_int(1, min_int(workspace->threads, panels));
    return *residuals &&
           scratch_reserve(&workspace->scratch, threads * workspace_size(&job), error) &&
           parallel_for(panels, threads, measure_task, &job, error);
}
