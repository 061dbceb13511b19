#include "dense/window.h"

#include "dense/dense_kernel.h"
#include "support/parallel.h"
#include "support/subnormal.h"

#include <float.h>
#include <string.h>

/* An eigenvalue takes two or three sweeps, and a defective one a few dozen. */
enum { MOST_SWEEPS = 60, SWEEPS_PER_EXCEPTIONAL = 10 };

/* Entries below this are negligible in a matrix that is scaled to a norm near 1. */
static const double NEGLIGIBLE = DBL_MIN / DBL_EPSILON;

/* Whole vectors, with at least one row of zeros. */
static int padded(int order) {
    return (order + 8) / 8 * 8;
}

bool window_create(Window *window, Block matrix, Block vectors, int largest, rfeast_error *error) {
    const int side = padded(largest);
    *window = (Window){.matrix = matrix, .vectors = vectors};
    return block_create(&window->room, side, 2 * side, matrix.is_complex, error) &&
           block_create(&window->spare, matrix.rows, 2 * side, matrix.is_complex, error);
}

void window_free(Window *window) {
    block_free(&window->room);
    block_free(&window->spare);
}

void window_open(Window *window, int corner, int order) {
    const Block room = {order, order, padded(order), window->room.is_complex, window->room.data};
    window->corner = corner;
    window->h = room;
    window->u = block_columns(room, order + 1, order);
    memset(room.data, 0,
           (size_t)(block_at(room, 0, 2 * order + 2) - room.data) * sizeof *room.data);
    block_copy(block_part(window->matrix, corner, corner, order, order), window->h);
    for (int k = 0; k < order; k++)
        *block_at(window->u, k, k) = 1;
}

static void multiply_from_right(Block a, Block u, Block spare) {
    const Block product = block_corner(spare, a.rows, a.columns);
    product_run(&(Product){.alpha = 1, .a = a, .b = u, .c = product});
    block_copy(product, a);
}

static void commit_matrix(const Window *window, Block spare) {
    const Block all = window->matrix;
    const int corner = window->corner;
    const int order = window->h.rows;
    const Block right =
        block_part(all, corner, corner + order, order, all.columns - corner - order);
    const Block product = {order, right.columns, order, right.is_complex, spare.data};
    block_copy(window->h, block_part(all, corner, corner, order, order));
    multiply_from_right(block_part(all, 0, corner, corner, order), window->u, spare);
    product_run(
        &(Product){.alpha = 1, .a = window->u, .b = right, .c = product, .takes_adjoint_a = true});
    block_copy(product, right);
}

/* One task takes H and the other Z, so that each matrix stays in one cache. Both flush subnormal
 * numbers, so the result does not depend on the thread. */
static bool commit_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Window *window = context;
    const int order = window->h.rows;
    const Block spare = block_columns(window->spare, index * window->spare.columns / 2, order);
    const unsigned mode = subnormal_flush();
    if (index == 0)
        commit_matrix(window, spare);
    else
        multiply_from_right(block_columns(window->vectors, window->corner, order), window->u,
                            spare);
    subnormal_restore(mode);
    return true;
}

void window_commit(const Window *window) {
    const double parts = block_parts(window->h);
    Window job = *window;
    rfeast_error unused;
    parallel_for(2, parallel_tasks(2 * parts * parts * job.h.rows * job.h.rows * job.matrix.rows),
                 commit_task, &job, &unused);
}

/* The test of Ahues and Tisseur, which keeps the small eigenvalues of a graded matrix accurate. */
bool subdiagonal_is_negligible(Block h, int k) {
    const double below = rough_modulus(block_get(h, k, k - 1));
    const double own = rough_modulus(block_get(h, k, k));
    const double complex before = block_get(h, k - 1, k - 1);
    double beside = rough_modulus(before) + own;
    if (beside == 0)
        beside = (k > 1 ? rough_modulus(block_get(h, k - 1, k - 2)) : 0) +
                 (k + 1 < h.rows ? rough_modulus(block_get(h, k + 1, k)) : 0);
    if (below > DBL_EPSILON * beside)
        return below <= NEGLIGIBLE;
    return below * rough_modulus(block_get(h, k - 1, k)) <=
           fmax(NEGLIGIBLE, DBL_EPSILON * own * rough_modulus(before - block_get(h, k, k)));
}

/* (x, y) becomes (c x + s y, conj(c) y - conj(s) x), at `count` places that lie `step` apart. */
static void rotate_pair(Block x, double *y, int count, int64_t step, double complex c,
                        double complex s) {
    for (int64_t k = 0; k < count && !x.is_complex; k++) {
        const double first = x.data[k * step];
        x.data[k * step] = creal(c) * first + creal(s) * y[k * step];
        y[k * step] = creal(c) * y[k * step] - creal(s) * first;
    }
    for (int64_t k = 0; k < count && x.is_complex; k++) {
        double complex *first = (double complex *)x.data + k * step;
        double complex *second = (double complex *)y + k * step;
        const double complex held = *first;
        *first = c * held + s * *second;
        *second = conj(c) * *second - conj(s) * held;
    }
}

/* The similarity on rows k and k + 1 whose first column is a multiple of (c, s). */
static void rotate(const Window *window, int k, double complex c, double complex s) {
    const Block h = window->h;
    const Block u = window->u;
    const double size = rough_modulus(c) + rough_modulus(s);
    const double length = size * sqrt(squared_modulus(c / size) + squared_modulus(s / size));
    c /= length;
    s /= length;
    rotate_pair(block_rows(block_columns(h, k, 1), k, 1), block_at(h, k + 1, k), h.columns - k,
                h.stride, conj(c), conj(s));
    rotate_pair(block_columns(h, k, 1), block_at(h, 0, k + 1), k + 2, 1, c, s);
    rotate_pair(block_columns(u, k, 1), block_at(u, 0, k + 1), u.rows, 1, c, s);
}

/* The eigenvalues of [a, b; c, d] at row k are d + offsets[j]. The first offset is the larger, so
 * (offsets[0], c) is an accurate eigenvector. */
static void find_offsets(Block h, int k, double complex offsets[2]) {
    const double complex half = (block_get(h, k, k) - block_get(h, k + 1, k + 1)) / 2;
    const double complex b = block_get(h, k, k + 1);
    const double complex c = block_get(h, k + 1, k);
    const double size = rough_modulus(half) + sqrt(rough_modulus(b)) * sqrt(rough_modulus(c));
    const double complex square =
        size > 0 ? (half / size) * (half / size) + (b / size) * (c / size) : 0;
    const double complex root = size * (h.is_complex         ? csqrt(square)
                                        : creal(square) >= 0 ? sqrt(creal(square))
                                                             : complex_of(0, sqrt(-creal(square))));
    const double sign = creal(conj(half) * root) < 0 ? -1 : 1;
    offsets[0] = half + sign * root;
    offsets[1] = half - sign * root;
}

/* Gives a real block equal entries on its diagonal, by the angle with tan 2t = (d - a) / (b + c).
 */
static void level_diagonal(const Window *window, int k) {
    double *first = block_at(window->h, k, k);
    double *second = block_at(window->h, k, k + 1);
    const double sum = second[0] + first[1];
    const double gap = second[1] - first[0];
    if (gap != 0)
        rotate(window, k, fabs(sum) + hypot(sum, gap), copysign(1, sum) * gap);
    first[0] = second[1] = (first[0] + second[1]) / 2;
}

/* Returns whether the block at row k stays a couple. */
static bool standardize(const Window *window, int k) {
    const Block h = window->h;
    double complex offsets[2];
    find_offsets(h, k, offsets);
    if (!h.is_complex && cimag(offsets[0]) != 0) {
        level_diagonal(window, k);
        find_offsets(h, k, offsets);
        if (cimag(offsets[0]) != 0)
            return true;
    }
    if (block_get(h, k + 1, k) != 0)
        rotate(window, k, offsets[0], block_get(h, k + 1, k));
    block_set(h, k + 1, k, 0);
    return false;
}

/* Francis's shifts. Of two real ones, that nearer to the corner is taken twice. Now and then a
 * couple off the spectrum breaks a cycle; its numbers are those of xLAHQR. */
static void choose_shifts(Block h, int last, int sweep, double complex shifts[2]) {
    find_offsets(h, last - 1, shifts);
    if (sweep % SWEEPS_PER_EXCEPTIONAL == 0) {
        shifts[0] = complex_of(0.75, 0.66) * (rough_modulus(block_get(h, last, last - 1)) +
                                              rough_modulus(block_get(h, last - 1, last - 2)));
        shifts[1] = conj(shifts[0]);
    } else if (!h.is_complex && cimag(shifts[0]) == 0) {
        shifts[0] = shifts[1];
    }
    for (int k = 0; k < 2; k++)
        shifts[k] += block_get(h, last, last);
}

int window_converge(const Window *window, int top, int last) {
    const Block h = window->h;
    for (int sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
        int first = last;
        while (first > top && !subdiagonal_is_negligible(h, first))
            first--;
        if (first > top)
            block_set(h, first, first - 1, 0);
        if (first + 1 >= last)
            return first < last && standardize(window, first) ? 2 : 1;
        double complex shifts[2];
        choose_shifts(h, last, sweep, shifts);
        dense_kernel()->chase(&(Chase){h, window->u, first, last, 0, last - first, 1, shifts});
    }
    return 0;
}
