#include "problem/scaled_sum.h"

#include "pencil/equilibrate.h"

/* Borrows the joint pattern, so only `re` is to be freed. With `sizes`, it sums the moduli. */
static bool combine(const Sum *sum, const Sparse *matrices, const double complex *weights,
                    const double *sizes, bool is_complex, Sparse *total, rfeast_error *error) {
    *total = sum->pattern[0];
    const int64_t entries = total->start[sum->n];
    total->re = allocate((1 + is_complex) * entries, sizeof *total->re, error);
    if (!total->re)
        return false;
    total->im = is_complex ? total->re + entries : NULL;
    for (int k = 0; k < sum->functions.count; k++) {
        const Sparse *own = &matrices[k];
        for (int i = 0; i < sum->n; i++)
            for (int64_t p = own->start[i], q = total->start[i]; p < own->start[i + 1]; p++) {
                while (total->column[q] != own->column[p])
                    q++;
                const double complex entry = sizes ? sizes[k] * rough_modulus(sparse_value(own, p))
                                                   : weights[k] * sparse_value(own, p);
                total->re[q] += creal(entry);
                if (is_complex)
                    total->im[q] += cimag(entry);
            }
    }
    return true;
}

static bool find_scaling(const ScaledSum *scaled, const double *sizes, rfeast_error *error) {
    const Sum *sum = scaled->sum;
    Sparse total = {0};
    for (int i = 0; i < sum->n; i++)
        scaled->rows[i] = scaled->columns[i] = 1;
    const bool ok =
        combine(sum, sum->matrices, NULL, sizes, false, &total, error) &&
        equilibrate(&total, sum->is_hermitian, SCALING_QUICK, scaled->rows, scaled->columns, error);
    free(total.re);
    return ok;
}

static int64_t doubles_of(const Sparse *matrix) {
    return (matrix->im ? 2 : 1) * matrix->start[matrix->n];
}

bool scaled_sum_create(ScaledSum *scaled, const Sum *sum, const double *sizes,
                       rfeast_error *error) {
    const int count = sum->functions.count;
    int64_t doubles = 0;
    for (int k = 0; k < count; k++)
        doubles += doubles_of(&sum->matrices[k]);
    *scaled = (ScaledSum){.sum = sum,
                          .kernel = kernel_choose(),
                          .count = count,
                          .matrices = allocate(count, sizeof *scaled->matrices, error),
                          .norms = allocate(count, sizeof *scaled->norms, error),
                          .rows = allocate_unset(sum->n, sizeof *scaled->rows, error),
                          .columns = allocate_unset(sum->n, sizeof *scaled->columns, error),
                          .values = allocate_aligned(doubles, sizeof *scaled->values, error)};
    double *work = allocate_unset(sum->n, sizeof *work, error);
    const bool ok = scaled->matrices && scaled->norms && scaled->rows && scaled->columns &&
                    scaled->values && work && find_scaling(scaled, sizes, error);
    double *next = scaled->values;
    for (int k = 0; k < count && ok; k++) {
        Sparse *own = &scaled->matrices[k];
        double bounds[2];
        *own = sum->matrices[k];
        own->re = next;
        own->im = own->im ? next + own->start[sum->n] : NULL;
        sparse_scale_values(&sum->matrices[k], scaled->rows, scaled->columns, own->re, own->im);
        sparse_bound_norm(own, work, bounds);
        scaled->norms[k] = sum->norms[k] > 0 ? bounds[1] : 0;
        next += doubles_of(own);
    }
    free(work);
    return ok;
}

void scaled_sum_free(ScaledSum *scaled) {
    free(scaled->matrices);
    free(scaled->norms);
    free(scaled->rows);
    free(scaled->columns);
    free(scaled->values);
    *scaled = (ScaledSum){0};
}

void scaled_sum_multiply(const ScaledSum *scaled, const double complex *weights, Narrow x, Narrow y,
                         Narrow work) {
    for (int k = 0; k < scaled->count; k++) {
        narrow_multiply(&scaled->matrices[k], x, work);
        narrow_add(weights[k], work, k > 0, y);
    }
}

double sum_factor_bytes(const Sum *sum, bool is_complex) {
    const double entries = (double)sum->pattern[0].start[sum->n];
    /* The combination and its adjoint, and the workspace of a solve. */
    const double beside = entries * (is_complex ? 36 : 20) + 2.0 * sizeof(double[NARROW]) * sum->n;
    return factors_predict_bytes(&sum->tree, is_complex, sum->is_hermitian && !is_complex) +
           factors_predict_transient(&sum->tree, is_complex) + beside;
}

bool scaled_sum_factor(const ScaledSum *scaled, const double complex *weights, Factoring kind,
                       double budget, Progress *progress, SumFactors *own, rfeast_error *error) {
    const Sum *sum = scaled->sum;
    Sparse total = {0};
    Sparse adjoint = {0};
    bool is_hermitian = sum->is_hermitian && kind != FACTOR_GENERAL;
    for (int k = 0; k < scaled->count; k++)
        is_hermitian &= kind == FACTOR_REAL || cimag(weights[k]) == 0;
    sum_factors_free(own);
    bool ok = progress_step(progress, RFEAST_PHASE_FACTOR, error) &&
              combine(sum, scaled->matrices, weights, NULL, kind != FACTOR_REAL, &total, error) &&
              (kind != FACTOR_ADJOINT || sparse_adjoint(&adjoint, &total, error));
    const Sparse terms[] = {kind == FACTOR_ADJOINT ? adjoint : total, sum->pattern[1]};
    const FrontalMatrix matrix = {.terms = terms,
                                  .weights = {1, 0},
                                  .is_complex = kind != FACTOR_REAL,
                                  .is_hermitian = is_hermitian,
                                  .progress = progress};
    ok = ok && factors_create(&own->factors, &sum->tree, &matrix, budget, error);
    free(total.re);
    sparse_free(&adjoint);
    if (!ok || own->factors.is_singular)
        return ok;
    own->work =
        allocate_aligned(NARROW * factors_work_rows(&own->factors), sizeof *own->work, error);
    return own->work != NULL;
}

void sum_factors_free(SumFactors *own) {
    factors_free(&own->factors);
    free(own->work);
    own->work = NULL;
}
