#include "pencil/row_ratios.h"

enum { SAMPLES = 255 };

static double row_sum(const Sparse *matrix, int i) {
    double sum = 0;
    for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
        sum += rough_modulus(sparse_value(matrix, p));
    return sum;
}

/* 0 if there is none. */
static double ratio_of(const Sparse *matrices, int i) {
    const double ratio = row_sum(&matrices[0], i) / row_sum(&matrices[1], i);
    return isfinite(ratio) ? ratio : 0;
}

static RowRatios sample_quantiles(const Sparse matrices[2]) {
    const int n = matrices[0].n;
    double ratios[SAMPLES];
    int count = 0;
    for (int i = 0; i < n && count < SAMPLES; i++) {
        ratios[count] = ratio_of(matrices, i);
        if (ratios[count] > 0) {
            count++;
            i += n / SAMPLES;
        }
    }
    sort_numbers(count, ratios);
    const double median = count > 0 ? ratios[count / 2] : 1;
    const double low = count > 0 ? ratios[count / 10] : 1;
    return (RowRatios){low, low, median, median, {INFINITY, -INFINITY}};
}

RowRatios row_ratios(const Sparse matrices[2]) {
    RowRatios ratios = sample_quantiles(matrices);
    for (int i = 0; i < matrices[0].n; i++) {
        const int64_t in_a = sparse_find(&matrices[0], i, i);
        const int64_t in_b = sparse_find(&matrices[1], i, i);
        const double ratio = ratio_of(matrices, i);
        ratios.least = ratio > 0 ? fmin(ratios.least, ratio) : ratios.least;
        ratios.largest = fmax(ratios.largest, ratio);
        if (in_b < 0 || !(matrices[1].re[in_b] > 0))
            continue;
        const double quotient = in_a < 0 ? 0 : matrices[0].re[in_a] / matrices[1].re[in_b];
        ratios.diagonal[0] = fmin(ratios.diagonal[0], quotient);
        ratios.diagonal[1] = fmax(ratios.diagonal[1], quotient);
    }
    return ratios;
}
