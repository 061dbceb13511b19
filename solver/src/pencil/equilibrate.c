/* Sinkhorn and Knopp's iteration, in Ruiz's simultaneous form. */
#include "pencil/equilibrate.h"

#include <string.h>

enum { MOST_SWEEPS = 30 };
static const double BALANCED = 2;

/* Rounding both scales to powers of two doubles that, and the entries may then drift by as much. */
static const double STILL_BALANCED = 8;

/* `sums` gets the n rows, then the n columns. */
static void find_sums(const Sparse *sizes, const double *rows, const double *columns,
                      double *sums) {
    double *column_sums = sums + sizes->n;
    memset(column_sums, 0, (size_t)sizes->n * sizeof *sums);
    for (int i = 0; i < sizes->n; i++) {
        const double row = rows[i];
        double sum = 0;
        for (int64_t p = sizes->start[i]; p < sizes->start[i + 1]; p++) {
            const double size = sizes->re[p] * row * columns[sizes->column[p]];
            sum += size;
            column_sums[sizes->column[p]] += size;
        }
        sums[i] = sum;
    }
}

/* Returns whether the sums were balanced already. */
static bool update_scale(int n, const double *sums, double *scale) {
    bool is_balanced = true;
    for (int i = 0; i < n; i++)
        if (sums[i] > 0 && isfinite(sums[i])) {
            is_balanced &= sums[i] < BALANCED && sums[i] > 1 / BALANCED;
            scale[i] /= sqrt(sums[i]);
        }
    return is_balanced;
}

static void balance_sums(const Sparse *sizes, double *rows, double *columns, double *sums) {
    bool is_balanced = false;
    for (int sweep = 0; sweep < MOST_SWEEPS && !is_balanced; sweep++) {
        find_sums(sizes, rows, columns, sums);
        is_balanced = update_scale(sizes->n, sums, rows);
        is_balanced &= update_scale(sizes->n, sums + sizes->n, columns);
    }
}

static double nearest_power_of_two(double x) {
    int exponent = 0;
    frexp(x * sqrt(0.5), &exponent);
    return ldexp(1, exponent);
}

static bool balance(const Sparse *sizes, bool is_symmetric, Scaling scaling, double *rows,
                    double *columns, double *sums, rfeast_error *error) {
    balance_sums(sizes, rows, columns, sums);
    bool has_changed = false;
    const bool ok = is_symmetric || remove_grading(sizes, rows, columns, &has_changed, error);
    if (has_changed)
        balance_sums(sizes, rows, columns, sums);
    return ok && (is_symmetric || scaling != SCALING_THOROUGH ||
                  settle_scaling(sizes, rows, columns, error));
}

bool equilibrate(const Sparse *sizes, bool is_symmetric, Scaling scaling, double *rows,
                 double *columns, rfeast_error *error) {
    const int n = sizes->n;
    double *sums = allocate_aligned(2 * (int64_t)n, sizeof *sums, error);
    if (!sums)
        return false;
    bool ok = true;
    if (scaling == SCALING_BY_VECTORS) {
        find_sums(sizes, rows, columns, sums);
        for (int i = 0; i < n; i++)
            rows[i] = sums[i] > 0 && isfinite(sums[i]) ? 1 / sums[i] : 1;
    } else {
        ok = balance(sizes, is_symmetric, scaling, rows, columns, sums, error);
    }
    for (int i = 0; i < n; i++) {
        rows[i] = nearest_power_of_two(rows[i]);
        columns[i] = is_symmetric ? rows[i] : nearest_power_of_two(columns[i]);
    }
    free(sums);
    return ok;
}

bool equilibrate_as_before(const Sparse *sizes, bool is_symmetric, const double *former,
                           double *rows, double *columns, bool *is_kept, rfeast_error *error) {
    const int64_t n = sizes->n;
    double *sums = allocate_aligned(2 * n, sizeof *sums, error);
    if (!sums)
        return false;
    find_sums(sizes, former, former + n, sums);
    *is_kept = true;
    for (int64_t i = 0; i < n; i++)
        *is_kept &= fmax(sums[i], sums[n + i]) < STILL_BALANCED &&
                    fmin(sums[i], sums[n + i]) > 1 / STILL_BALANCED &&
                    (!is_symmetric || former[i] == former[n + i]);
    if (*is_kept) {
        memcpy(rows, former, (size_t)n * sizeof *rows);
        memcpy(columns, former + n, (size_t)n * sizeof *columns);
    }
    free(sums);
    return true;
}
