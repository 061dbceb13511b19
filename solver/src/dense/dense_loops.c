/* Householder reflectors, long and of order three. The build sets DENSE_SYMBOL.
 *
 * `parts` is 1 for real and 2 for complex entries. It is a constant wherever it is used, so the
 * real loops have no trace of imaginary parts. */
#include "dense/dense_kernel.h"
#include "dense/simd.h"

#include <float.h>

/* Columns that share one pass through a reflector. */
enum { TOGETHER = 4 };

/* Below this, the squares of a bulge's entries might underflow. */
static const double TINY = 1e-100;

INLINE double complex get(const double *entry, const int parts) {
    return complex_of(entry[0], parts == 2 ? entry[1] : 0);
}

INLINE void put(double *entry, double complex value, const int parts) {
    entry[0] = creal(value);
    if (parts == 2)
        entry[1] = cimag(value);
}

INLINE double complex times(double complex a, double complex b, const int parts) {
    return parts == 1 ? creal(a) * creal(b)
                      : complex_of(creal(a) * creal(b) - cimag(a) * cimag(b),
                                   creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* sum + factor x */
INLINE Vector add_times(Vector sum, double complex factor, Vector x, const int parts) {
    sum += creal(factor) * x;
    if (parts == 2)
        sum += cimag(factor) * vector_times_i(x);
    return sum;
}

/* Column j of a -= factors[j] x, for `count` columns. */
INLINE void subtract_multiples(const double *x, const double complex *factors, Block a,
                               const int count, const int parts) {
    const int doubles = parts * a.rows;
    const int64_t stride = (int64_t)parts * a.stride;
    int i = 0;
    for (; i + VECTOR_DOUBLES <= doubles; i += VECTOR_DOUBLES) {
        const Vector own = *(const Vector *)(x + i);
        for (int j = 0; j < count; j++) {
            Vector *to = (Vector *)(a.data + j * stride + i);
            *to = add_times(*to, -factors[j], own, parts);
        }
    }
    for (int j = 0; j < count && i < doubles; j++) {
        double *to = a.data + j * stride + i;
        vector_store_part(to, doubles - i,
                          add_times(vector_load_part(to, doubles - i), -factors[j],
                                    vector_load_part(x + i, doubles - i), parts));
    }
}

/* Im v^H x is the real product of i v and x. */
INLINE void reflect_columns(Reflector reflector, Block a, const int count, const int parts) {
    const int doubles = parts * a.rows;
    const int64_t stride = (int64_t)parts * a.stride;
    Vector re[TOGETHER] = {{0}};
    Vector im[TOGETHER] = {{0}};
    double complex factors[TOGETHER];
    for (int i = 0; i < doubles; i += VECTOR_DOUBLES) {
        const int taken = min_int(VECTOR_DOUBLES, doubles - i);
        const Vector v = vector_load_part(reflector.v + i, taken);
        for (int j = 0; j < count; j++) {
            const Vector x = vector_load_part(a.data + j * stride + i, taken);
            re[j] += v * x;
            im[j] += vector_times_i(v) * x;
        }
    }
    for (int j = 0; j < count; j++)
        factors[j] = times(reflector.tau, complex_of(vector_sum(re[j]), vector_sum(im[j])), parts);
    subtract_multiples(reflector.v, factors, a, count, parts);
}

INLINE void reflect_all_columns(Reflector reflector, Block a, const int parts) {
    int j = 0;
    for (; j + TOGETHER <= a.columns; j += TOGETHER)
        reflect_columns(reflector, block_columns(a, j, TOGETHER), TOGETHER, parts);
    for (; j < a.columns; j++)
        reflect_columns(reflector, block_columns(a, j, 1), 1, parts);
}

static void reflect_left(Reflector reflector, Block a) {
    if (a.is_complex)
        reflect_all_columns(reflector, a, 2);
    else
        reflect_all_columns(reflector, a, 1);
}

/* sum += a v, or = if `is_first`, for `count` columns. */
INLINE void add_columns(Block a, const double *v, bool is_first, double *sum, const int count,
                        const int parts) {
    const int doubles = parts * a.rows;
    double complex factors[2 * TOGETHER];
    for (int j = 0; j < count; j++)
        factors[j] = get(v + j * parts, parts);
    for (int i = 0; i < doubles; i += VECTOR_DOUBLES) {
        const int taken = min_int(VECTOR_DOUBLES, doubles - i);
        Vector own = is_first ? (Vector){0} : vector_load_part(sum + i, taken);
        for (int j = 0; j < count; j++)
            own = add_times(own, factors[j],
                            vector_load_part(a.data + (int64_t)j * parts * a.stride + i, taken),
                            parts);
        vector_store_part(sum + i, taken, own);
    }
}

INLINE void add_all_columns(Block a, const double *v, double *sum, const int parts) {
    int j = 0;
    for (; j + 2 * TOGETHER <= a.columns; j += 2 * TOGETHER)
        add_columns(block_columns(a, j, 2 * TOGETHER), v + j * parts, j == 0, sum, 2 * TOGETHER,
                    parts);
    for (; j < a.columns; j++)
        add_columns(block_columns(a, j, 1), v + j * parts, j == 0, sum, 1, parts);
}

static void multiply_vector(Block a, const double *x, double *y) {
    if (a.is_complex)
        add_all_columns(a, x, y, 2);
    else
        add_all_columns(a, x, y, 1);
}

/* The second pass starts with the columns that the first left in the cache. */
INLINE void reflect_all_rows(Reflector reflector, Block a, double *work, const int parts) {
    const int whole = a.columns / TOGETHER * TOGETHER;
    double complex factors[TOGETHER];
    multiply_vector(a, reflector.v, work);
    for (int j = a.columns - 1; j >= 0; j--) {
        factors[j % TOGETHER] =
            times(reflector.tau, conj(get(reflector.v + j * parts, parts)), parts);
        if (j >= whole)
            subtract_multiples(work, factors + j % TOGETHER, block_columns(a, j, 1), 1, parts);
        else if (j % TOGETHER == 0)
            subtract_multiples(work, factors, block_columns(a, j, TOGETHER), TOGETHER, parts);
    }
}

static void reflect_right(Reflector reflector, Block a, double *work) {
    if (a.is_complex)
        reflect_all_rows(reflector, a, work, 2);
    else
        reflect_all_rows(reflector, a, work, 1);
}

/* I - tau v v^H with v = (1, v1, v2) and a real tau, on three rows from `row` on. */
typedef struct {
    int row;
    double tau;
    double complex v1, v2;
} Bulge;

INLINE double *entry_of(Block a, int row, int column, const int parts) {
    return a.data + parts * (row + (int64_t)column * a.stride);
}

/* A multiple of the first column of (H - s0)(H - s1), scaled against underflow. */
INLINE void start_bulge(const Chase *chase, const double complex *shifts, double complex x[3],
                        const int parts) {
    double complex h[3][2];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 2; j++)
            h[i][j] = get(entry_of(chase->h, chase->first + i, chase->first + j, parts), parts);
    const double size = rough_modulus(h[0][0] - shifts[1]) + rough_modulus(h[1][0]);
    const double scale = size > DBL_MIN ? 1 / size : 0;
    const double complex below = scale * h[1][0];
    x[0] =
        times(h[0][0] - shifts[0], scale * (h[0][0] - shifts[1]), 2) + times(h[0][1], below, parts);
    x[1] = times(below, h[0][0] + h[1][1] - shifts[0] - shifts[1], parts);
    x[2] = times(below, h[2][1], parts);
    x[0] = parts == 1 ? creal(x[0]) : x[0];
}

INLINE double square_of(double complex z, const int parts) {
    return parts == 1 ? creal(z) * creal(z) : squared_modulus(z);
}

/* Returns the first entry of the reflected x. */
INLINE double complex make_reflector(double complex x[3], Bulge *bulge, const int parts) {
    const double tail = rough_modulus(x[1]) + rough_modulus(x[2]);
    const double size = rough_modulus(x[0]) + tail;
    *bulge = (Bulge){.row = bulge->row};
    if (tail < DBL_MIN)
        return x[0];
    for (int k = 0; k < 3 && size < TINY; k++)
        x[k] /= size;
    const double head_square = square_of(x[0], parts);
    const double head = parts == 1 ? fabs(creal(x[0])) : sqrt(head_square);
    const double length = sqrt(head_square + square_of(x[1], parts) + square_of(x[2], parts));
    const double complex phase = parts == 1              ? copysign(1, creal(x[0]))
                                 : head_square > DBL_MIN ? x[0] / head
                                                         : 1;
    const double inverse = 1 / (head + length);
    bulge->v1 = inverse * times(x[1], conj(phase), parts);
    bulge->v2 = inverse * times(x[2], conj(phase), parts);
    bulge->tau = (head + length) / length;
    return -(size < TINY ? size * length : length) * phase;
}

INLINE void make_bulge(const Chase *chase, int index, Bulge *bulge, const int parts) {
    double complex x[3];
    if (bulge->row == chase->first) {
        start_bulge(chase, chase->shifts + 2 * index, x, parts);
        make_reflector(x, bulge, parts);
        return;
    }
    double *column = entry_of(chase->h, bulge->row, bulge->row - 1, parts);
    for (int k = 0; k < 3; k++) {
        x[k] = get(column + k * parts, parts);
        put(column + k * parts, 0, parts);
    }
    put(column, make_reflector(x, bulge, parts), parts);
}

INLINE void reflect_three_rows(Bulge bulge, Block h, const int parts) {
    const double complex scaled[] = {bulge.tau * bulge.v1, bulge.tau * bulge.v2};
    double *x = entry_of(h, bulge.row, bulge.row, parts);
    for (int j = bulge.row; j < h.columns; j++, x += (int64_t)parts * h.stride) {
        const double complex own[] = {get(x, parts), get(x + parts, parts),
                                      get(x + 2 * parts, parts)};
        const double complex sum =
            own[0] + times(conj(bulge.v1), own[1], parts) + times(conj(bulge.v2), own[2], parts);
        put(x, own[0] - bulge.tau * sum, parts);
        put(x + parts, own[1] - times(scaled[0], sum, parts), parts);
        put(x + 2 * parts, own[2] - times(scaled[1], sum, parts), parts);
    }
}

INLINE void reflect_three_columns(Bulge bulge, Block a, int rows, const int parts) {
    const double complex scaled[] = {-bulge.tau * conj(bulge.v1), -bulge.tau * conj(bulge.v2)};
    Vector *x = (Vector *)entry_of(a, 0, bulge.row, parts);
    Vector *y = (Vector *)entry_of(a, 0, bulge.row + 1, parts);
    Vector *z = (Vector *)entry_of(a, 0, bulge.row + 2, parts);
    for (int i = 0; i * VECTOR_DOUBLES < parts * rows; i++) {
        const Vector own[] = {x[i], y[i], z[i]};
        const Vector sum =
            add_times(add_times(own[0], bulge.v1, own[1], parts), bulge.v2, own[2], parts);
        x[i] = own[0] - bulge.tau * sum;
        y[i] = add_times(own[1], scaled[0], sum, parts);
        z[i] = add_times(own[2], scaled[1], sum, parts);
    }
}

/* The bulges of one step are independent, so their square roots and quotients overlap. */
INLINE void chase_bulges(const Chase *chase, const int parts) {
    Bulge bulges[MOST_BULGES];
    for (int step = chase->begin; step < chase->end; step++) {
        int count = 0;
        for (int index = 0; index < chase->bulges; index++) {
            const int row = chase->first + step - BULGE_ROWS * index;
            if (row >= chase->first && row < chase->last) {
                bulges[count].row = row;
                make_bulge(chase, index, &bulges[count++], parts);
            }
        }
        for (int k = 0; k < count; k++)
            reflect_three_rows(bulges[k], chase->h, parts);
        for (int k = 0; k < count; k++)
            reflect_three_columns(bulges[k], chase->u, chase->u.rows, parts);
        for (int k = 0; k < count; k++)
            reflect_three_columns(bulges[k], chase->h,
                                  min_int(bulges[k].row + BULGE_ROWS + 1, chase->h.rows), parts);
    }
}

static void chase(const Chase *job) {
    if (job->h.is_complex)
        chase_bulges(job, 2);
    else
        chase_bulges(job, 1);
}

#ifdef PRODUCT_SYMBOL
const DenseKernel DENSE_SYMBOL = {PRODUCT_SYMBOL, multiply_vector, reflect_left, reflect_right,
                                  chase};
#else
const DenseKernel DENSE_SYMBOL = {NULL, multiply_vector, reflect_left, reflect_right, chase};
#endif
