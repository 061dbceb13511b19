/* The reflectors of a panel are kept as I - W V^H, with Y = H W beside them (Dongarra, Hammarling
 * and Sorensen). So a column takes one pass through H, and the rest is matrix products. */
#include "dense/hessenberg.h"

#include "dense/householder.h"

/* Up to MOST_UNBLOCKED_ORDER a matrix stays in the first-level cache, and panels gain nothing. */
enum { PANEL_COLUMNS = 16, MOST_UNBLOCKED_ORDER = 80 };

void hessenberg_reduce_corner(Block h, int order, Block u, double *work) {
    const DenseKernel *kernel = dense_kernel();
    for (int k = 1; k + 1 < order; k++) {
        const Block x = block_part(h, k, k - 1, order - k, 1);
        double head = 0;
        const Reflector reflector = householder_make(x, &head);
        if (reflector.tau != 0) {
            kernel->reflect_right(reflector, block_part(h, 0, k, order, order - k), work);
            kernel->reflect_left(householder_adjoint(reflector),
                                 block_part(h, k, k, order - k, h.columns - k));
            kernel->reflect_right(reflector, block_columns(u, k, order - k), work);
        }
        householder_store(x, head);
    }
}

/* Its reflectors act on the rows from `top` on, which are those of v, w and y. */
typedef struct {
    int top;
    Block v, w, y;
    Block spare; /* as large as PANEL_COLUMNS columns of H */
} Panel;

static Panel panel_at(Block room, int first) {
    const int n = room.rows;
    const int top = first + 1;
    const int width = min_int(PANEL_COLUMNS, n - 2 - first);
    return (Panel){top, block_part(room, top, first, n - top, width),
                   block_part(room, top, n + first, n - top, width),
                   block_part(room, top, 2 * n, n - top, width),
                   block_columns(room, 2 * n + PANEL_COLUMNS, width)};
}

static void multiply(double alpha, Block a, Block b, double beta, Block c) {
    product_run(&(Product){.alpha = alpha, .beta = beta, .a = a, .b = b, .c = c});
}

/* c -= a b^H */
static void subtract_outer(Block a, Block b, Block c) {
    product_run(
        &(Product){.alpha = -1, .beta = 1, .a = a, .b = b, .c = c, .takes_adjoint_b = true});
}

/* Returns a^H b, in the memory of `spare`. */
static Block project(Block a, Block b, Block spare) {
    const Block c = {a.columns, b.columns, max_int(a.columns, 1), a.is_complex, spare.data};
    product_run(&(Product){.alpha = 1, .a = a, .b = b, .c = c, .takes_adjoint_a = true});
    return c;
}

/* x = tau (x - a c) */
static void finish_column(Block x, double complex tau, Block a, Block c) {
    multiply(-1, a, c, 1, x);
    block_scale(tau, x);
}

/* Brings column j of the panel up to date from row `top` on, and reduces it. */
static void reduce_column(Block h, const Panel *panel, int j) {
    const int rows = panel->v.rows;
    const Block v = block_columns(panel->v, 0, j);
    const Block w = block_columns(panel->w, 0, j);
    const Block y = block_columns(panel->y, 0, j);
    const Block column = block_part(h, panel->top, panel->top - 1 + j, rows, 1);
    if (j > 0) {
        subtract_outer(y, block_rows(v, j - 1, 1), column);
        multiply(-1, v, project(w, column, panel->spare), 1, column);
    }
    const Block x = block_rows(column, j, rows - j);
    const Block own = block_columns(panel->v, j, 1);
    double head = 0;
    const double complex tau = householder_make(x, &head).tau;
    block_zero(own);
    block_copy(x, block_rows(own, j, rows - j));
    const Block overlaps = project(v, own, panel->spare);
    block_copy(own, block_columns(panel->w, j, 1));
    finish_column(block_columns(panel->w, j, 1), tau, w, overlaps);
    dense_kernel()->multiply_vector(block_part(h, panel->top, panel->top + j, rows, rows - j),
                                    x.data, block_at(panel->y, 0, j));
    finish_column(block_columns(panel->y, j, 1), tau, y, overlaps);
    householder_store(x, head);
}

static void reduce_panel(Block h, const Panel *panel) {
    const int rows = panel->v.rows;
    const int width = panel->v.columns;
    for (int j = 0; j < width; j++)
        reduce_column(h, panel, j);
    const Block above = block_part(h, 0, panel->top, panel->top, rows);
    const Block image = block_rows(panel->spare, 0, panel->top);
    multiply(1, above, panel->w, 0, image);
    subtract_outer(image, panel->v, above);
    const Block rest = block_part(h, panel->top, panel->top - 1 + width, rows, rows + 1 - width);
    subtract_outer(panel->y, block_rows(panel->v, width - 1, rest.columns), rest);
    multiply(-1, panel->v, project(panel->w, rest, panel->spare), 1, rest);
}

/* Q is formed from the last panel to the first, which keeps to its trailing block. */
bool hessenberg_reduce(Block h, Block q, rfeast_error *error) {
    const int n = h.rows;
    const bool is_small = n <= MOST_UNBLOCKED_ORDER;
    Block room = {0};
    if (!block_create(&room, n, is_small ? 1 : 2 * (n + PANEL_COLUMNS), h.is_complex, error))
        return false;
    block_identity(q);
    int first = 0;
    if (is_small)
        hessenberg_reduce_corner(h, n, q, room.data);
    for (; first + 2 < n && !is_small; first += PANEL_COLUMNS) {
        const Panel panel = panel_at(room, first);
        reduce_panel(h, &panel);
    }
    while ((first -= PANEL_COLUMNS) >= 0) {
        const Panel panel = panel_at(room, first);
        const Block rest = block_part(q, panel.top, panel.top, panel.v.rows, panel.v.rows);
        multiply(-1, panel.w, project(panel.v, rest, panel.spare), 1, rest);
    }
    block_free(&room);
    return true;
}
