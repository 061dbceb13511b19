#include "study/judge/sizes.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A backward-stable method leaves this much of a row's norm in its residual. */
static const double ROW_ROUNDING = 100 * DBL_EPSILON;

/* A penalty is at least this many times a typical row. It magnifies an error of x that is within
 * the tolerance, which the other rows would not show. */
static const double PENALTY_FACTOR = 1e6;

/* A computed 0 is within so many times the rounding. That of a pencil that is not Hermitian may be
 * ill-conditioned, as a power grid's is. */
static const double HERMITIAN_ZERO = 10;
static const double GENERAL_ZERO = 1e5;

static double norm_of(const Rows *rows, double *row_norms) {
    double *column_norms = must_allocate(rows->n, sizeof *column_norms);
    double largest[2] = {0};
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            const double size = cabs(complex_of(rows->value[p]));
            largest[0] = fmax(largest[0], row_norms[i] += size);
            largest[1] = fmax(largest[1], column_norms[rows->column[p]] += size);
        }
    free(column_norms);
    return sqrt(largest[0]) * sqrt(largest[1]);
}

/* The columns of a row ascend. */
static double complex entry_of(const Rows *rows, int64_t i, int64_t j) {
    int64_t low = rows->start[i];
    for (int64_t high = rows->start[i + 1]; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (rows->column[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low < rows->start[i + 1] && rows->column[low] == j ? complex_of(rows->value[low]) : 0;
}

static bool equals_adjoint(const Rows *rows, const double *row_norms) {
    for (int64_t i = 0; i < rows->n; i++)
        for (int64_t p = rows->start[i]; p < rows->start[i + 1]; p++) {
            const int64_t j = rows->column[p];
            if (cabs(complex_of(rows->value[p]) - conj(entry_of(rows, j, i))) >
                ROW_ROUNDING * fmin(row_norms[i], row_norms[j]))
                return false;
        }
    return true;
}

/* The sum of |weights[k]| times each term's norm, or that of its row. */
static double weigh(const Sizes *sizes, const double complex *weights, int64_t row) {
    double sum = 0;
    for (int k = 0; k < sizes->terms; k++)
        sum += cabs(weights[k]) * (row < 0 ? sizes->norms[k] : sizes->row_norms[k][row]);
    return sum;
}

Sizes sizes_of(const Problem *pencil, double complex z, double scale) {
    const int terms = problem_terms(pencil);
    const bool is_pencil = pencil->terms.count == 0;
    Sizes sizes = {terms, must_allocate(terms, sizeof(double)),
                   (double **)must_allocate(terms, sizeof(double *)), scale,
                   .is_hermitian = is_pencil};
    for (int k = 0; k < terms; k++) {
        sizes.row_norms[k] = must_allocate(pencil->n, sizeof(double));
        sizes.norms[k] = norm_of(problem_rows(pencil, k), sizes.row_norms[k]);
        sizes.is_hermitian =
            sizes.is_hermitian && equals_adjoint(problem_rows(pencil, k), sizes.row_norms[k]);
    }
    double complex *weights = problem_weights(pencil, is_pencil ? 0 : z, scale);
    double *ratios = must_allocate(pencil->n, sizeof *ratios);
    int count = 0;
    for (int64_t i = 0; i < pencil->n; i++) {
        const double own[] = {weigh(&sizes, weights, i), weigh(&sizes, weights + terms, i)};
        sizes.is_hermitian =
            sizes.is_hermitian && (creal(entry_of(&pencil->b_rows, i, i)) > 0 || own[1] == 0);
        if (own[0] > 0 && own[1] > 0)
            ratios[count++] = own[0] / own[1];
    }
    sizes.typical = count > 0 ? median(ratios, count) : 1;
    sizes.rounding = ROW_ROUNDING * sizes.typical;
    memcpy(ratios, sizes.row_norms[0], (size_t)pencil->n * sizeof *ratios);
    const double middle = median(ratios, (int)pencil->n);
    sizes.penalty = middle > 0 ? PENALTY_FACTOR * middle : INFINITY;
    free(ratios);
    free(weights);
    return sizes;
}

void sizes_free(Sizes *sizes) {
    for (int k = 0; k < sizes->terms; k++)
        free(sizes->row_norms[k]);
    free((void *)sizes->row_norms);
    free(sizes->norms);
}

Residual residual_of(const Problem *pencil, const Sizes *sizes, double tolerance,
                     double complex lambda, const double complex *x) {
    double complex *weights = problem_weights(pencil, lambda, sizes->scale);
    const double complex *slopes = weights + sizes->terms;
    /* The sums are of entries over these, so that no square overflows. */
    const double whole = fmax(weigh(sizes, weights, -1), DBL_MIN);
    const double mass = fmax(weigh(sizes, slopes, -1), DBL_MIN);
    double largest = 0;
    double length = 0;
    for (int64_t i = 0; i < pencil->n; i++) {
        largest = fmax(largest, squared_modulus(x[i]));
        length += squared_modulus(x[i]);
    }
    double sums[3] = {0};
    double complex along = 0;
    for (int64_t i = 0; i < pencil->n; i++) {
        double complex r = 0;
        double complex bx = 0;
        for (int k = 0; k < sizes->terms; k++) {
            const double complex product = row_times(problem_rows(pencil, k), i, x);
            r += weights[k] * product;
            bx += slopes[k] * product;
        }
        r /= whole;
        const double allowed =
            ROW_ROUNDING * weigh(sizes, weights, i) +
            tolerance * cabs(weights[0]) * fmax(0, sizes->row_norms[0][i] - sizes->penalty);
        const double beyond = sqrt(squared_modulus(r)) - allowed / whole * sqrt(largest);
        sums[0] += squared_modulus(r);
        sums[1] += beyond > 0 ? beyond * beyond : 0;
        sums[2] += squared_modulus(bx / mass);
        along += conj(bx / mass) * r;
    }
    free(weights);
    const double excess = whole / mass * sqrt(sums[1] / sums[2]);
    return (Residual){.backward = sqrt(sums[0] / length),
                      .shift = whole / mass * sqrt(sums[0] / sums[2]),
                      .excess = excess,
                      .drift = fmin(excess, whole / mass * cabs(along) / sums[2]),
                      .mass = mass * sqrt(sums[2] / length)};
}

double unit_of(const Sizes *sizes, const double complex *values, int64_t count, double tolerance) {
    double largest = 0;
    for (int64_t k = 0; k < count; k++)
        largest = fmax(largest, cabs(values[k]));
    /* An outlier among the values does not make the others 0. */
    const double negligible =
        fmax((sizes->is_hermitian ? HERMITIAN_ZERO : GENERAL_ZERO) * sizes->rounding,
             sqrt(tolerance) * fmin(largest, sizes->typical));
    double unit = INFINITY;
    for (int64_t k = 0; k < count; k++)
        if (cabs(values[k]) > negligible)
            unit = fmin(unit, cabs(values[k]));
    return isinf(unit) ? sqrt(tolerance) * sizes->typical : unit;
}
