#include "problem/result.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static int compare_items(const void *left, const void *right) {
    const ResultItem *a = left;
    const ResultItem *b = right;
    if (a->pair.value.re != b->pair.value.re)
        return a->pair.value.re < b->pair.value.re ? -1 : 1;
    if (a->pair.value.im != b->pair.value.im)
        return a->pair.value.im < b->pair.value.im ? -1 : 1;
    return a->part != b->part ? a->part - b->part : a->index - b->index;
}

void result_sort(Result *result) {
    if (result->count > 0)
        qsort(result->items, (size_t)result->count, sizeof *result->items, compare_items);
}

rfeast_iteration result_summary(const Result *result, int64_t subspace) {
    rfeast_iteration state = {1, subspace, result->count, result->count, NAN, NAN};
    for (int k = 0; k < result->count; k++)
        state.res = state.res_filtered = fmax(state.res, result->items[k].pair.residual);
    return state;
}

/* Returns the largest part of any entry. */
static double unscale(const Result *result, const ResultItem *item, double *vector) {
    const Pairs *pairs = &result->parts[item->part];
    const int partner = pairs_partner(pairs, item->index);
    const int64_t step = block_parts(pairs->vectors);
    const double *re = block_at(pairs->vectors, 0, min_int(item->index, partner));
    const double *im =
        step == 2 ? re + 1 : block_at(pairs->vectors, 0, max_int(item->index, partner));
    const double sign = step == 1 && partner == item->index             ? 0
                        : (partner < item->index) == item->is_conjugate ? 1
                                                                        : -1;
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int64_t i = 0; i < result->rows; i++) {
        const double x = result->column_scale[i] * re[i * step];
        const double y = sign * result->column_scale[i] * im[i * step] + 0.0;
        const double size = fabs(x) > fabs(y) ? fabs(x) : fabs(y);
        vector[2 * i] = x;
        vector[2 * i + 1] = y;
        largest = size > largest ? size : largest;
    }
    return largest;
}

/* In a symmetric mode several entries are the largest but for the solver's error, which lies far
 * below this. The first of them counts. */
static const double TIED_ENTRIES = 1e-6;

void result_vector(const Result *result, int index, double complex *vector) {
    const int64_t n = result->rows;
    double *parts = (double *)vector;
    /* Squares are taken on this scale, where they neither overflow nor underflow. */
    const double unit = 1 / unscale(result, &result->items[index], parts);
    double squares = 0;
    double most = 0;
#pragma omp simd reduction(+ : squares) reduction(max : most)
    for (int64_t i = 0; i < n; i++) {
        const double x = unit * parts[2 * i];
        const double y = unit * parts[2 * i + 1];
        squares += x * x + y * y;
        most = x * x + y * y > most ? x * x + y * y : most;
    }
    int64_t largest = 0;
    while (largest < n - 1 && squared_modulus(unit * vector[largest]) < (1 - TIED_ENTRIES) * most)
        largest++;
    /* The largest entry becomes real and positive, so that the phase does not depend on the seed.
     */
    const double complex factor = conj(vector[largest]) / cabs(vector[largest]) *
                                  (result->is_b_orthonormal ? 1 : unit / sqrt(squares));
#pragma omp simd
    for (int64_t i = 0; i < n; i++) {
        const double x = parts[2 * i];
        const double y = parts[2 * i + 1];
        parts[2 * i] = x * creal(factor) - y * cimag(factor);
        parts[2 * i + 1] = x * cimag(factor) + y * creal(factor);
    }
}

void result_real_vector(const Result *result, int index, double *vector) {
    const ResultItem *item = &result->items[index];
    const double *scaled = block_at(result->parts[item->part].vectors, 0, item->index);
    const int64_t n = result->rows;
    double most = 0;
#pragma omp simd reduction(max : most)
    for (int64_t i = 0; i < n; i++) {
        vector[i] = result->column_scale[i] * scaled[i];
        most = fabs(vector[i]) > most ? fabs(vector[i]) : most;
    }
    const double unit = 1 / most;
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (int64_t i = 0; i < n; i++)
        squares += unit * vector[i] * (unit * vector[i]);
    int64_t largest = 0;
    while (largest < n - 1 && unit * vector[largest] * (unit * vector[largest]) < 1 - TIED_ENTRIES)
        largest++;
    const double factor =
        copysign(result->is_b_orthonormal ? 1 : unit / sqrt(squares), vector[largest]);
#pragma omp simd
    for (int64_t i = 0; i < n; i++)
        vector[i] *= factor;
}

void result_add_note(Result *result, const char *format, ...) {
    if (result->note_count == MOST_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result->notes[result->note_count++], sizeof *result->notes, format, arguments);
    va_end(arguments);
}
