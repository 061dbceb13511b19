#include "dense/schur_vectors.h"

#include "dense/schur_form.h"

#include <float.h>

/* The rows go in bands from the last up. A matrix product brings in all that lies below a band. */
enum { BAND_ROWS = 12 };

/* A pivot is raised to eps |lambda|, as in xTREVC, and to LEAST_PIVOT |T|. With a vector scaled
 * down whenever an entry passes LARGEST_ENTRY, nothing can then overflow. */
static const double LEAST_PIVOT = 1e-60;
static const double LARGEST_ENTRY = 1e20;

/* One vector's part in a band. Its rows that are not solved yet hold T x of the others. */
typedef struct {
    Block t;       /* the band's square on the diagonal */
    Block columns; /* the whole vector, from the band's first row to its own last */
    double complex value;
    double least_pivot;
    double complex x[BAND_ROWS + 1];
} Substitution;

static double complex divide(const Substitution *own, double complex a, double complex pivot) {
    if (rough_modulus(pivot) < own->least_pivot)
        return a / own->least_pivot;
    return cimag(pivot) == 0 ? a / creal(pivot) : a / pivot;
}

/* Rows i and i + 1 of (lambda - T) x = r for a couple's block, with partial pivoting. */
static void solve_couple(Substitution *own, int i) {
    const double complex gap = own->value - block_get(own->t, i, i);
    const double complex rows[2][3] = {{gap, -block_get(own->t, i, i + 1), own->x[i]},
                                       {-block_get(own->t, i + 1, i), gap, own->x[i + 1]}};
    const int best = rough_modulus(rows[1][0]) > rough_modulus(gap);
    const double complex *pivot = rows[best];
    const double complex *other = rows[1 - best];
    const double complex factor = divide(own, other[0], pivot[0]);
    own->x[i + 1] = divide(own, other[2] - factor * pivot[2], other[1] - factor * pivot[1]);
    own->x[i] = divide(own, pivot[2] - pivot[1] * own->x[i + 1], pivot[0]);
}

/* Passes the solved rows from `first` to `end` - 1 on to those above. */
static void pass_on(Substitution *own, int first, int end) {
    const double size = rough_modulus(own->x[first]) + rough_modulus(own->x[end - 1]);
    if (size > LARGEST_ENTRY) {
        block_scale(1 / size, own->columns);
        for (int i = 0; i < own->t.rows; i++)
            own->x[i] /= size;
    }
    for (int k = first; k < end; k++) {
        const double *column = block_at(own->t, 0, k);
        for (int i = 0; i < first && !own->t.is_complex; i++)
            own->x[i] += column[i] * own->x[k];
        for (int i = 0; i < first && own->t.is_complex; i++)
            own->x[i] += block_get(own->t, i, k) * own->x[k];
    }
}

/* The block [a, p; q, a] has the eigenvector (p, i w) for its eigenvalue a + i w. */
static void start_vector(Substitution *own, int row) {
    own->x[row] = 1;
    if (own->columns.columns == 2) {
        const double above = *block_at(own->t, row, row + 1);
        const double size = fabs(above) + cimag(own->value);
        own->x[row] = above / size;
        own->x[row + 1] = complex_of(0, cimag(own->value) / size);
    }
    pass_on(own, row, row + own->columns.columns);
}

static void substitute(Substitution *own) {
    const Block x = own->columns;
    const int rows = min_int(own->t.rows, x.rows);
    int end = rows;
    for (int i = 0; i < rows; i++)
        own->x[i] = block_get(x, i, 0) + complex_of(0, x.columns == 2 ? *block_at(x, i, 1) : 0);
    if (x.rows <= own->t.rows)
        start_vector(own, end -= x.columns);
    while (end > 0) {
        const int first = end > 1 && schur_starts_couple(own->t, end - 2) ? end - 2 : end - 1;
        if (first + 1 < end)
            solve_couple(own, first);
        else
            own->x[first] =
                divide(own, own->x[first], own->value - block_get(own->t, first, first));
        pass_on(own, first, end);
        end = first;
    }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < x.columns; j++)
            block_set(x, i, j, j == 0 ? own->x[i] : cimag(own->x[i]));
}

void schur_right_vectors(Block t, Block x) {
    const int n = t.rows;
    const double least = fmax(LEAST_PIVOT * block_largest_part(t), DBL_MIN);
    block_zero(x);
    for (int end = n; end > 0;) {
        int first = max_int(0, end - BAND_ROWS);
        first -= first > 0 && schur_starts_couple(t, first - 1);
        const int rows = end - first;
        block_multiply(1, block_part(t, first, end, rows, n - end),
                       block_part(x, end, end, n - end, n - end), 0,
                       block_part(x, first, end, rows, n - end));
        for (int k = first, width = 1; k < n; k += width) {
            width = schur_starts_couple(t, k) ? 2 : 1;
            const double complex value = schur_value(t, k);
            substitute(&(Substitution){block_part(t, first, first, rows, rows),
                                       block_part(x, first, k, k + width - first, width),
                                       value,
                                       fmax(least, DBL_EPSILON * rough_modulus(value)),
                                       {0}});
        }
        end = first;
    }
}

/* With J reversing the order, J T^H J is a Schur form whose right vectors are J y. For a real T
 * they are J conj(y), since the first of a couple has the positive imaginary part in both. */
bool schur_left_vectors(Block t, Block y, rfeast_error *error) {
    const int n = t.rows;
    Block x = {0};
    if (!block_create(&x, n, n, t.is_complex, error))
        return false;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            block_set(y, i, j, i > j + 1 ? 0 : conj(block_get(t, n - 1 - j, n - 1 - i)));
    schur_right_vectors(y, x);
    for (int k = 0, width = 1; k < n; k += width) {
        width = schur_starts_couple(t, k) ? 2 : 1;
        for (int j = 0; j < width; j++)
            for (int i = 0; i < n; i++)
                block_set(y, i, k + j, (j ? -1 : 1) * block_get(x, n - 1 - i, n - width - k + j));
    }
    block_free(&x);
    return true;
}
