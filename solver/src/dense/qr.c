#include "dense/qr.h"

#include "dense/householder.h"
#include "support/parallel.h"

#include <cblas.h>
#include <float.h>

/* The reflectors of a step act together, as I - V T V^H (Schreiber and Van Loan). */
enum { QR_STEP = 32 };

/* V lies in `a`, with its ones and zeros, until the step's triangle of R is put back. */
typedef struct {
    Block a;
    Block t, triangles; /* each step's T, and its triangle of R */
    Block work;         /* 2 QR_STEP rows; a task uses the columns that match its own */
    Block q;
    int first; /* the step in hand */
    int tasks;
} Householder;

static int step_width(const Householder *h, int first) {
    return min_int(QR_STEP, h->t.columns - first);
}

static Block step_part(Block block, int first_row, int first_column, int columns) {
    return block_part(block, first_row, first_column, block.rows - first_row, columns);
}

static Block step_square(const Householder *h, Block squares, int first) {
    return block_part(squares, 0, first, step_width(h, first), step_width(h, first));
}

/* Column j of T is -tau T V^H v above the diagonal. */
static void factor_step(const Householder *h, int first) {
    const Block v = step_part(h->a, first, first, step_width(h, first));
    const Block t = step_square(h, h->t, first);
    const Block triangle = step_square(h, h->triangles, first);
    const Block gram = step_square(h, h->work, first);
    block_zero(t);
    for (int j = 0; j < v.columns; j++) {
        double head = 0;
        const Reflector reflector = householder_make(step_part(v, j, j, 1), &head);
        dense_kernel()->reflect_left(householder_adjoint(reflector),
                                     step_part(v, j, j + 1, v.columns - j - 1));
        block_copy(block_part(v, 0, j, j, 1), block_columns(triangle, j, 1));
        block_zero(block_part(v, 0, j, j, 1));
        block_set(triangle, j, j, head);
        block_set(t, j, j, reflector.tau);
    }
    product_run(&(Product){.alpha = 1, .a = v, .b = v, .c = gram, .takes_adjoint_a = true});
    for (int j = 1; j < v.columns; j++) {
        dense_kernel()->multiply_vector(block_corner(t, j, j), block_at(gram, 0, j),
                                        block_at(t, 0, j));
        block_scale(-block_get(t, j, j), block_part(t, 0, j, j, 1));
    }
}

/* Applies one step's reflectors, or their adjoint, to some columns of `target`. */
static void apply_step(const Householder *h, int first, bool is_adjoint, Block target, int column,
                       int columns) {
    const Block v = step_part(h->a, first, first, step_width(h, first));
    const Block c = step_part(target, first, column, columns);
    const Block along = block_part(h->work, 0, column, v.columns, columns);
    const Block scaled = block_part(h->work, QR_STEP, column, v.columns, columns);
    product_run(&(Product){.alpha = 1, .a = v, .b = c, .c = along, .takes_adjoint_a = true});
    product_run(&(Product){.alpha = 1,
                           .a = step_square(h, h->t, first),
                           .b = along,
                           .c = scaled,
                           .takes_adjoint_a = is_adjoint});
    product_run(&(Product){.alpha = -1, .beta = 1, .a = v, .b = scaled, .c = c});
}

/* The first task also factors the next step while the others still update, so it gets fewer
 * columns. */
static bool update_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Householder *h = context;
    const int next = h->first + step_width(h, h->first);
    const int ahead = step_width(h, next);
    const int load = h->a.columns - next + ahead;
    const int begin = index ? next + max_int(ahead, load * index / h->tasks - ahead) : next;
    const int end = next + max_int(ahead, load * (index + 1) / h->tasks - ahead);
    apply_step(h, h->first, true, h->a, begin, end - begin);
    if (index == 0 && ahead > 0)
        factor_step(h, next);
    return true;
}

static bool factor(Householder *h, int reflectors, rfeast_error *error) {
    bool ok = block_create(&h->t, QR_STEP, reflectors, h->a.is_complex, error) &&
              block_create(&h->triangles, QR_STEP, reflectors, h->a.is_complex, error) &&
              block_create(&h->work, 2 * QR_STEP, h->a.columns, h->a.is_complex, error);
    if (ok && reflectors > 0)
        factor_step(h, 0);
    for (h->first = 0; h->first < reflectors && ok; h->first += QR_STEP) {
        h->tasks =
            parallel_tasks((double)QR_STEP * (h->a.rows - h->first) * (h->a.columns - h->first));
        ok = parallel_for(h->tasks, h->tasks, update_task, h, error);
    }
    return ok;
}

static void householder_free(Householder *h) {
    block_free(&h->t);
    block_free(&h->triangles);
    block_free(&h->work);
    block_free(&h->q);
}

/* Later reflectors leave a column of the identity alone. The costliest columns go first. */
static bool form_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Householder *h = context;
    const int column = (h->tasks - 1 - index) * QR_STEP;
    const int columns = step_width(h, column);
    block_zero(block_columns(h->q, column, columns));
    for (int j = column; j < column + columns; j++)
        block_set(h->q, j, j, 1);
    for (int first = column; first >= 0; first -= QR_STEP)
        apply_step(h, first, false, h->q, column, columns);
    return true;
}

/* Puts R in the place of V. */
static void store_triangle(const Householder *h) {
    for (int j = 0; j < h->t.columns; j++) {
        const int first = j / QR_STEP * QR_STEP;
        const Block column = step_part(h->a, first, j, 1);
        block_zero(column);
        block_copy(block_part(h->triangles, 0, j, j + 1 - first, 1), column);
    }
}

bool qr_orthonormalize(Block *a, rfeast_error *error) {
    double least_pivot = 1;
    return qr_orthonormalize_checked(a, &least_pivot, error);
}

bool qr_orthonormalize_checked(Block *a, double *least_pivot, rfeast_error *error) {
    Householder h = {.a = *a};
    bool ok = factor(&h, a->columns, error) &&
              block_create(&h.q, a->rows, a->columns, a->is_complex, error);
    h.tasks = (a->columns + QR_STEP - 1) / QR_STEP;
    ok = ok && parallel_for(h.tasks, parallel_tasks((double)a->rows * a->columns * a->columns),
                            form_task, &h, error);
    if (ok)
        store_triangle(&h);
    *least_pivot = 1;
    for (int j = 0; j < a->columns && ok; j++) {
        const double length = block_norm(block_rows(block_columns(*a, j, 1), 0, j + 1));
        *least_pivot = fmin(*least_pivot, length > 0 ? cabs(block_get(*a, j, j)) / length : 0);
    }
    if (ok)
        block_swap(a, &h.q);
    householder_free(&h);
    return ok;
}

bool qr_reduce(Block a, int columns, rfeast_error *error) {
    Householder h = {.a = a};
    const bool ok = factor(&h, min_int(a.rows, columns), error);
    if (ok)
        store_triangle(&h);
    householder_free(&h);
    return ok;
}

/* The squared length of a column's rows that are not reduced yet, and what that was when it was
 * last summed. */
typedef struct {
    double square, summed;
} Length;

static Length length_of(Block column) {
    const double square = creal(block_dot(column, column));
    return (Length){square, square};
}

static void bring_longest_to(Block a, int k, int columns, Length *lengths, int *pivots) {
    int longest = k;
    for (int j = k + 1; j < columns; j++)
        longest = lengths[j].square > lengths[longest].square ? j : longest;
    const int pivot = pivots[longest];
    pivots[longest] = pivots[k];
    pivots[k] = pivot;
    lengths[longest] = lengths[k];
    if (longest != k)
        cblas_dswap(a.rows * block_parts(a), block_at(a, 0, k), 1, block_at(a, 0, longest), 1);
}

/* A length is summed anew once the downdates have cancelled half of its digits (Drmac and
 * Bujanovic). The block is scaled so that the squares stay in range. */
bool qr_reduce_pivoted(Block a, int columns, int *pivots, rfeast_error *error) {
    Length *lengths = allocate(columns, sizeof *lengths, error);
    if (!lengths)
        return false;
    const double scale = block_unit_scale(block_columns(a, 0, columns));
    block_scale(scale, block_columns(a, 0, columns));
    for (int j = 0; j < columns; j++) {
        pivots[j] = j;
        lengths[j] = length_of(block_columns(a, j, 1));
    }
    for (int k = 0; k < min_int(a.rows, columns); k++) {
        double head = 0;
        bring_longest_to(a, k, columns, lengths, pivots);
        const Reflector reflector = householder_make(step_part(a, k, k, 1), &head);
        dense_kernel()->reflect_left(householder_adjoint(reflector),
                                     step_part(a, k, k + 1, a.columns - k - 1));
        householder_store(step_part(a, k, k, 1), head);
        for (int j = k + 1; j < columns; j++) {
            lengths[j].square -= squared_modulus(block_get(a, k, j));
            if (lengths[j].square < sqrt(DBL_EPSILON) * lengths[j].summed)
                lengths[j] = length_of(step_part(a, k + 1, j, 1));
        }
    }
    block_scale(1 / scale, block_columns(a, 0, columns));
    free(lengths);
    return true;
}
