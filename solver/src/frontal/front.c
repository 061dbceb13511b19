/* Blocked on two levels. A candidate column is brought up to date from the pivots of its panel, in
 * `work`, so that the front is unchanged if it is refused. A panel updates the rest of its window,
 * and a window the rest of the front. For a Hermitian front `work` keeps the window's L D. */
#include "frontal/front.h"

#include "dense/dense_kernel.h"
#include "support/parallel.h"
#include "support/subnormal.h"

#include <cblas.h>
#include <string.h>

/* No entry of L exceeds the inverse of the first. Below the second, a better pivot is looked for
 * among the candidates. These are the usual thresholds of sparse solvers. */
static const double LEAST_PIVOT = 0.01;
static const double GOOD_PIVOT = 0.1;

/* A strict L U takes this in place of LEAST_PIVOT. Above it, a mesh gains little. */
static const double STRICT_PIVOT = 0.3;

/* Wider panels spend too long in matrix-vector products. An update goes in strips of columns, which
 * skip most of a Hermitian front's upper triangle. */
enum { PANEL_PIVOTS = 16, NARROWEST_STRIP = 32, WIDEST_STRIP = 192, STRIPS = 8 };

typedef struct {
    Front *front;
    int window, panel; /* their first pivots */
    int end;           /* the candidates from here on are refused, or beyond the window */
} Stage;

static void swap_entries(Block a, int row, int column, int other_row, int other_column,
                         bool conjugates) {
    const double complex held = block_get(a, row, column);
    const double complex other = block_get(a, other_row, other_column);
    block_set(a, row, column, conjugates ? conj(other) : other);
    block_set(a, other_row, other_column, conjugates ? conj(held) : held);
}

static void swap_names(int *names, int i, int j) {
    const int held = names[i];
    names[i] = names[j];
    names[j] = held;
}

static void swap_rows(Block a, int i, int j) {
    for (int c = 0; c < a.columns && i != j; c++)
        swap_entries(a, i, c, j, c, false);
}

static void swap_columns(Block a, int i, int j) {
    cblas_dswap(a.rows * block_parts(a), block_at(a, 0, i), 1, block_at(a, 0, j), 1);
}

/* Rows and columns i < j of a Hermitian front, and the rows of the first `used` columns of work. */
static void swap_both(Front *front, int i, int j, int used) {
    const Block a = front->matrix;
    if (i == j)
        return;
    swap_rows(block_columns(a, 0, i), i, j);
    swap_rows(block_columns(front->work, 0, used), i, j);
    swap_entries(a, i, i, j, j, false);
    block_set(a, j, i, conj(block_get(a, j, i)));
    for (int k = i + 1; k < j; k++)
        swap_entries(a, k, i, j, k, true);
    swap_columns(block_rows(a, j + 1, a.rows - j - 1), i, j);
    swap_names(front->rows, i, j);
}

/* The largest real or imaginary part in rows `first` to `end` - 1 of a column. */
static double largest_in(Block a, int column, int first, int end) {
    const double *entries = block_at(a, first, column);
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int k = 0; k < (end - first) * block_parts(a); k++)
        largest = fabs(entries[k]) > largest ? fabs(entries[k]) : largest;
    return largest;
}

static int row_of_largest(Block a, int column, int first, int end) {
    const int parts = block_parts(a);
    return first + (int)cblas_idamax((end - first) * parts, block_at(a, first, column), 1) / parts;
}

/* c -= a b, or a b^H. */
static void subtract_product(Block a, Block b, bool takes_adjoint, Block c) {
    product_run(&(Product){
        .alpha = -1, .beta = 1, .a = a, .b = b, .c = c, .takes_adjoint_b = takes_adjoint});
}

/* u = l^-1 u for a unit lower triangle, by halves, which leaves most of the work to products. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the order. */
static void solve_lower(Block l, Block u) {
    const int half = u.rows / 2;
    const int rest = u.rows - half;
    if (u.rows > PANEL_PIVOTS) {
        solve_lower(l, block_rows(u, 0, half));
        subtract_product(block_rows(block_columns(l, 0, half), half, rest), block_rows(u, 0, half),
                         false, block_rows(u, half, rest));
        solve_lower(block_rows(block_columns(l, half, rest), half, rest),
                    block_rows(u, half, rest));
        return;
    }
    for (int c = 0; c < u.columns; c++)
        for (int j = 0; j + 1 < u.rows; j++) {
            double *column = block_at(u, 0, c);
            const double *factors = block_at(l, 0, j);
            for (int i = j + 1; i < u.rows && !u.is_complex; i++)
                column[i] -= factors[i] * column[j];
            for (int i = j + 1; i < u.rows && u.is_complex; i++)
                block_set(u, i, c, block_get(u, i, c) - block_get(l, i, j) * block_get(u, j, c));
        }
}

/* Applies the pivots from `first` on to `target`, which stands for the columns from `column` on. */
static void update(const Stage *stage, int first, int column, Block target) {
    const Front *front = stage->front;
    const int count = front->pivots - first;
    const int top = front->is_hermitian ? column : front->pivots;
    const Block l = block_columns(front->matrix, first, count);
    const Block right = front->is_hermitian
                            ? block_rows(block_columns(front->work, first - stage->window, count),
                                         column, target.columns)
                            : block_rows(target, first, count);
    if (!front->is_hermitian)
        solve_lower(block_rows(l, first, count), right);
    subtract_product(block_rows(l, top, l.rows - top), right, front->is_hermitian,
                     block_rows(target, top, l.rows - top));
}

typedef struct {
    const Stage *stage;
    int first, begin, end, width;
} Strips;

static bool strip_task(void *context, int index, int thread, rfeast_error *error) {
    (void)thread;
    (void)error;
    const Strips *strips = context;
    const int column = strips->begin + index * strips->width;
    const unsigned mode = subnormal_flush();
    update(strips->stage, strips->first, column,
           block_columns(strips->stage->front->matrix, column,
                         min_int(strips->width, strips->end - column)));
    subnormal_restore(mode);
    return true;
}

static void update_columns(const Stage *stage, int first, int begin, int end) {
    const Front *front = stage->front;
    const double work =
        (double)(front->pivots - first) * (end - begin) * (front->matrix.rows - begin);
    const int threads = front->threads > 1 ? parallel_tasks(work) : 1;
    const int wanted = front->is_hermitian ? (front->matrix.rows - begin) / STRIPS : WIDEST_STRIP;
    const int fair = min_int(min_int(wanted, WIDEST_STRIP), (end - begin + threads - 1) / threads);
    const int width = max_int(NARROWEST_STRIP, (fair + 7) / 8 * 8);
    rfeast_error unused;
    if (work > 0)
        parallel_for((end - begin + width - 1) / width, threads, strip_task,
                     &(Strips){stage, first, begin, end, width}, &unused);
}

/* Column `column` of the front, up to date, in column `slot` of work. */
static Block fetch(const Stage *stage, int column, int slot) {
    const Front *front = stage->front;
    const Block fetched = block_columns(front->work, slot, 1);
    const int top = front->is_hermitian ? column : stage->panel;
    block_copy(block_rows(block_columns(front->matrix, column, 1), top, fetched.rows - top),
               block_rows(fetched, top, fetched.rows - top));
    update(stage, stage->panel, column, fetched);
    return fetched;
}

/* Rows `first` on of the front's column = factor x, or += if `adds`. */
static void set_multipliers(const Front *front, int column, int first, double complex factor,
                            Block x, bool adds) {
    const Block a = front->matrix;
    double *to = block_at(a, 0, column);
    const double real = creal(factor);
    if (a.is_complex || adds) {
        for (int i = first; i < a.rows; i++)
            block_set(a, i, column,
                      factor * block_get(x, i, 0) + (adds ? block_get(a, i, column) : 0));
        return;
    }
#pragma omp simd
    for (int i = first; i < a.rows; i++)
        to[i] = real * x.data[i];
}

static void record_pivot(Front *front, double complex inverse, double complex below) {
    const Block inverses = {2, front->candidates, 2, front->matrix.is_complex, front->inverse};
    block_set(inverses, 0, front->pivots, inverse);
    block_set(inverses, 1, front->pivots++, below);
}

/* The pivot [a, conj(b); b, c] with the largest candidate, if it is stable (Duff and Reid). */
static bool try_double_pivot(const Stage *stage, Block first, int window_end) {
    Front *front = stage->front;
    const int k = front->pivots;
    const int slot = k - stage->window;
    if (k + 1 == window_end)
        return false;
    const int partner = row_of_largest(first, 0, k + 1, window_end);
    swap_both(front, k + 1, partner, slot + 1);
    const Block second = fetch(stage, k + 1, slot + 1);
    const double a = creal(block_get(first, k, 0));
    const double c = creal(block_get(second, k + 1, 0));
    const double complex b = block_get(first, k + 1, 0);
    const double determinant = a * c - squared_modulus(b);
    const double beside[] = {largest_in(first, 0, k + 2, first.rows),
                             largest_in(second, 0, k + 2, first.rows)};
    const double multiplier =
        fmax(fabs(c) * beside[0] + cabs(b) * beside[1], cabs(b) * beside[0] + fabs(a) * beside[1]);
    /* Where the determinant cancels, the diagonal has the better pivot. */
    if (!(fabs(determinant) > fmax(LEAST_PIVOT * multiplier, squared_modulus(b) / 2))) {
        swap_both(front, k + 1, partner, slot + 1);
        return false;
    }
    set_multipliers(front, k, k + 2, c / determinant, first, false);
    set_multipliers(front, k, k + 2, -b / determinant, second, true);
    set_multipliers(front, k + 1, k + 2, -conj(b) / determinant, first, false);
    set_multipliers(front, k + 1, k + 2, a / determinant, second, true);
    block_set(front->matrix, k + 1, k, 0);
    record_pivot(front, c / determinant, -b / determinant);
    record_pivot(front, a / determinant, 0);
    front->negatives += determinant < 0 ? 1 : 2 * (a < 0);
    return true;
}

static bool try_hermitian_pivot(const Stage *stage, int window_end) {
    Front *front = stage->front;
    const int k = front->pivots;
    const Block column = fetch(stage, k, k - stage->window);
    const double pivot = creal(block_get(column, k, 0));
    const double beside = largest_in(column, 0, k + 1, column.rows);
    if (!(fabs(pivot) > GOOD_PIVOT * beside)) {
        if (k + 2 <= stage->window + front->work.columns &&
            try_double_pivot(stage, column, window_end))
            return true;
        if (!(fabs(pivot) > LEAST_PIVOT * beside))
            return false;
    }
    set_multipliers(front, k, k + 1, 1 / pivot, column, false);
    record_pivot(front, 1 / pivot, 0);
    front->negatives += pivot < 0;
    return true;
}

/* These give -1 if no candidate row is stable. */
static int threshold_row(const Front *front, Block column, double largest) {
    const int k = front->pivots;
    const int row = 2 * largest_in(column, 0, k, k + 1) > largest
                        ? k
                        : row_of_largest(column, 0, k, front->candidates);
    const double threshold = front->pivoting == PIVOTING_STRICT ? STRICT_PIVOT : LEAST_PIVOT;
    return largest_in(column, 0, row, row + 1) > threshold * largest ? row : -1;
}

static int partial_row(const Front *front, Block column) {
    int row = -1;
    double largest = 0;
    for (int i = front->pivots; i < column.rows; i++) {
        const double modulus = cabs(block_get(column, i, 0));
        row = modulus > largest ? i : row;
        largest = fmax(largest, modulus);
    }
    return row < front->candidates ? row : -1;
}

static bool try_general_pivot(const Stage *stage) {
    Front *front = stage->front;
    const Block a = front->matrix;
    const int k = front->pivots;
    const Block column = fetch(stage, k, 0);
    const double largest = largest_in(column, 0, k, a.rows);
    const int row = front->pivoting == PIVOTING_PARTIAL ? partial_row(front, column)
                                                        : threshold_row(front, column, largest);
    front->largest = fmax(front->largest, largest);
    if (row < 0) {
        if (isnan(block_norm(block_rows(column, k, a.rows - k))))
            front->largest = INFINITY;
        return false;
    }
    swap_rows(a, k, row);
    swap_rows(column, k, row);
    swap_names(front->rows, k, row);
    block_copy(block_rows(column, stage->panel, k + 1 - stage->panel),
               block_rows(block_columns(a, k, 1), stage->panel, k + 1 - stage->panel));
    const double complex pivot = block_get(column, k, 0);
    const double complex inverse = a.is_complex ? 1 / pivot : 1 / creal(pivot);
    set_multipliers(front, k, k + 1, inverse, column, false);
    record_pivot(front, inverse, 0);
    return true;
}

static void refuse(Stage *stage) {
    Front *front = stage->front;
    const int last = --stage->end;
    if (front->is_hermitian) {
        swap_both(front, front->pivots, last, front->pivots - stage->window);
    } else if (last != front->pivots) {
        swap_columns(front->matrix, front->pivots, last);
        swap_names(front->columns, front->pivots, last);
    }
}

/* Tries each candidate up to `window_end` once, as far as there is room in work. */
static void factor_window(Front *front, int window_end) {
    Stage stage = {front, front->pivots, front->pivots, window_end};
    while (front->pivots < min_int(stage.end, stage.window + FRONT_WINDOW)) {
        if (!(front->is_hermitian ? try_hermitian_pivot(&stage, window_end)
                                  : try_general_pivot(&stage)))
            refuse(&stage);
        if (front->pivots - stage.panel >= PANEL_PIVOTS) {
            update_columns(&stage, stage.panel, front->pivots, window_end);
            stage.panel = front->pivots;
        }
    }
    update_columns(&stage, stage.panel, front->pivots, window_end);
    update_columns(&stage, stage.window, window_end, front->matrix.rows);
}

/* Refused candidates stay in the next window, where later pivots may have made them good. */
void front_factor(Front *front) {
    front->pivots = front->negatives = 0;
    front->largest = 0;
    for (int window_end = 0, before = -1;
         front->pivots < front->candidates &&
         (window_end < front->candidates || front->pivots > before);) {
        before = front->pivots;
        window_end = min_int(window_end + FRONT_WINDOW, front->candidates);
        factor_window(front, window_end);
    }
}
