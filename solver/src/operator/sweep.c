/* A task takes one panel through a share of the nodes and sums into its own workspace.
 *
 * While there is a panel for every thread, a task takes all nodes and stores its own sums. The
 * panels left over are split by nodes, and their shares are added in a fixed order, so that the
 * result does not depend on timing. */
#include "operator/sweep.h"

#include <string.h>

typedef struct {
    const Sweep *sweep;
    int first_panel;
    int shares; /* of each panel */
    int tasks, threads;
} Stage;

typedef struct {
    Panel x, b, sums;
    Panel mixed, shifted; /* the sums of c x and of c z x over the nodes, if the pass measures */
} Panels;

static Panels panels_of(const Sweep *sweep, int owner) {
    const int n = sweep->in.rows;
    const int parts = block_parts(sweep->in);
    double *cursor = sweep->scratch + owner * sweep_workspace(n, parts, sweep->pass);
    Panels panels;
    panels.x = panel_take(&cursor, n, 2);
    panels.b = panel_take(&cursor, n, parts);
    panels.mixed = panel_take(&cursor, sweep->pass.measured ? n : 0, 2);
    panels.shifted = panel_take(&cursor, sweep->pass.measured ? n : 0, 2);
    panels.sums = panel_take(&cursor, n, parts);
    return panels;
}

static void copy_lanes(Panel from, int lanes, Panel to) {
    for (int i = 0; i < from.rows; i++)
        for (int part = 0; part < from.parts; part++)
            for (int lane = 0; lane < lanes; lane++)
                panel_row(to, i)[part * PANEL_WIDTH + lane] =
                    panel_row(from, i)[part * PANEL_WIDTH + lane];
}

/* The residuals b - (zB - A) x of all nodes are measured at once, in a sum whose coefficients c
 * have modulus 1 and phases of no pattern. It takes one product with A and one with B. */
static double complex mix_solution(const Sweep *sweep, int slot, const Panels *work) {
    const int node = sweep->first_node + slot;
    const double complex c =
        cexp(complex_of(0, PI * random_number_at((Random){0}, (uint64_t)node)));
    const double complex cz = c * sweep->quadrature->nodes[node].point;
    for (int i = 0; i < work->x.rows; i++) {
        const double *x = panel_row(work->x, i);
        double *mixed = panel_row(work->mixed, i);
        double *shifted = panel_row(work->shifted, i);
#pragma omp simd
        for (int re = 0; re < sweep->pass.measured; re++) {
            const int im = re + PANEL_WIDTH;
            mixed[re] += creal(c) * x[re] - cimag(c) * x[im];
            mixed[im] += creal(c) * x[im] + cimag(c) * x[re];
            shifted[re] += creal(cz) * x[re] - cimag(cz) * x[im];
            shifted[im] += creal(cz) * x[im] + cimag(cz) * x[re];
        }
    }
    return c;
}

/* `total` is the sum of the coefficients. The products overwrite x and `mixed`. */
static bool measure_residual(const Sweep *sweep, const Panels *work, double complex total,
                             double *residual, rfeast_error *error) {
    const Pencil *pencil = sweep->shifted->pencil;
    if (!pencil_multiply_panel(pencil, MATRIX_A, work->mixed, work->x, error) ||
        !pencil_multiply_panel(pencil, MATRIX_B, work->shifted, work->mixed, error))
        return false;
    double squares = 0;
    for (int i = 0; i < pencil->n; i++) {
        const double *b = panel_row(work->b, i);
        const double *ax = panel_row(work->x, i);
        const double *zbx = panel_row(work->mixed, i);
        for (int re = 0, im = PANEL_WIDTH; re < sweep->pass.measured; re++, im++)
            squares += squared_modulus(total * complex_of(b[re], work->b.parts == 2 ? b[im] : 0) +
                                       complex_of(ax[re] - zbx[re], ax[im] - zbx[im]));
    }
    *residual = sqrt(squares / sweep->pass.measured);
    return true;
}

static bool sum_nodes(const Sweep *sweep, int panel, int first_slot, int end_slot, int owner,
                      rfeast_error *error) {
    const Shifted *shifted = sweep->shifted;
    const Panels work = panels_of(sweep, owner);
    const Panel y = {work.b.rows, work.b.parts, work.x.data};
    const PanelMap map = panel_map(sweep->in, panel);
    panel_pack(sweep->shifted->pencil->kernel, &map, y);
    if (!pencil_multiply_panel(shifted->pencil, MATRIX_B, y, work.b, error))
        return false;
    if (sweep->pass.without_b > panel * PANEL_WIDTH)
        copy_lanes(y, min_int(PANEL_WIDTH, sweep->pass.without_b - panel * PANEL_WIDTH), work.b);
    const bool measures = panel == 0 && sweep->pass.measured > 0;
    double complex total = 0;
    if (measures)
        memset(work.mixed.data, 0, (size_t)panel_size(work.x.rows, 4) * sizeof(double));
    for (int slot = first_slot; slot < end_slot; slot++) {
        double complex weights[MOST_MOMENTS];
        quadrature_moment_weights(sweep->quadrature, sweep->first_node + slot, sweep->pass.moments,
                                  weights);
        if (!shifted->backend->solve(shifted, slot, work.b, work.x, error))
            return false;
        total += measures ? mix_solution(sweep, slot, &work) : 0;
        shifted->pencil->kernel->accumulate(work.x, sweep->pass.moments, weights,
                                            slot == first_slot, work.sums);
    }
    if (!measures || first_slot == end_slot)
        return true;
    double residual = 0;
    const bool ok = measure_residual(sweep, &work, total, &residual, error);
    for (int slot = first_slot; slot < end_slot; slot++)
        sweep->residuals[slot] = residual / sqrt(end_slot - first_slot);
    return ok;
}

static void store_sums(const Sweep *sweep, int panel, int owner, int begin, int end, bool adds) {
    Panel sums = panels_of(sweep, owner).sums;
    for (int m = 0; m < sweep->pass.moments; m++, sums.data += panel_size(sums.rows, sums.parts)) {
        PanelMap map = {0};
        for (int lane = 0, column = panel * PANEL_WIDTH;
             lane < PANEL_WIDTH && column < sweep->in.columns; lane++, column++)
            if (column >= sweep->pass.plain)
                panel_map_column(&map, lane, sweep->out,
                                 sweep->pass.plain +
                                     (column - sweep->pass.plain) * sweep->pass.moments + m);
            else if (m == 0)
                panel_map_column(&map, lane, sweep->out, column);
        panel_unpack(sweep->shifted->pencil->kernel, sums, begin, end, adds, &map);
    }
}

static bool whole_panel_task(void *context, int index, int thread, rfeast_error *error) {
    const Sweep *sweep = ((const Stage *)context)->sweep;
    if (!sum_nodes(sweep, index, 0, sweep->node_count, thread, error))
        return false;
    store_sums(sweep, index, thread, 0, sweep->in.rows, sweep->adds);
    return true;
}

static bool share_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    const Stage *stage = context;
    const int nodes = stage->sweep->node_count;
    const int share = index % stage->shares;
    return sum_nodes(stage->sweep, stage->first_panel + index / stage->shares,
                     nodes * share / stage->shares, nodes * (share + 1) / stage->shares, index,
                     error);
}

static bool store_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Stage *stage = context;
    const int64_t n = stage->sweep->in.rows;
    for (int task = 0; task < stage->tasks; task++)
        store_sums(stage->sweep, stage->first_panel + task / stage->shares, task,
                   (int)(n * index / stage->threads), (int)(n * (index + 1) / stage->threads),
                   stage->sweep->adds || task % stage->shares > 0);
    return true;
}

bool sweep_run(const Sweep *sweep, rfeast_error *error) {
    const int threads = sweep_threads(sweep->shifted);
    const int panels = panel_count(sweep->in.columns);
    const int left_over = panels % threads;
    const int shares = left_over ? min_int(threads / left_over, sweep->node_count) : 1;
    const int whole = shares > 1 ? panels - left_over : panels;
    Stage stage = {sweep, whole, shares, (panels - whole) * shares, threads};
    return parallel_for(whole, threads, whole_panel_task, &stage, error) &&
           (stage.tasks == 0 || (parallel_for(stage.tasks, threads, share_task, &stage, error) &&
                                 parallel_for(threads, threads, store_task, &stage, error)));
}
