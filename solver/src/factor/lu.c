#include "factor/lu.h"

bool lu_pattern_create(LuPattern *pattern, int n, rfeast_error *error) {
    lu_pattern_free(pattern);
    *pattern = (LuPattern){
        .n = n,
        .equation = allocate(n, sizeof *pattern->equation, error),
        .unknown = allocate(n, sizeof *pattern->unknown, error),
        .start = allocate(2 * (int64_t)n + 1, sizeof *pattern->start, error),
    };
    return pattern->equation && pattern->unknown && pattern->start;
}

void lu_pattern_free(LuPattern *pattern) {
    free(pattern->equation);
    free(pattern->unknown);
    free(pattern->start);
    free(pattern->index);
    *pattern = (LuPattern){0};
}

bool lu_values_create(LuValues *values, const LuPattern *pattern, rfeast_error *error) {
    lu_values_free(values);
    values->entries = allocate_aligned(lu_entries(pattern), sizeof *values->entries, error);
    if (values->entries)
        *values = lu_values_at(values->entries, pattern);
    return values->entries != NULL;
}

void lu_values_free(LuValues *values) {
    free(values->entries);
    *values = (LuValues){0};
}

/* Walks each cycle once, marking its entries by their complement, and then restores them. */
static bool is_odd(int *permutation, int n) {
    bool odd = false;
    for (int first = 0; first < n; first++)
        for (int k = first; permutation[k] >= 0;) {
            const int next = permutation[k];
            permutation[k] = ~next;
            odd ^= next != first;
            k = next;
        }
    for (int k = 0; k < n; k++)
        permutation[k] = ~permutation[k];
    return odd;
}

void long_product_take(LongProduct *product, double complex factor) {
    product->mantissa *= factor;
    const double size = rough_modulus(product->mantissa);
    if (size > 0x1p100 || size < 0x1p-100) {
        int shift = 0;
        frexp(size, &shift);
        product->mantissa *= ldexp(1, -shift);
        product->exponent += shift;
    }
}

double complex lu_log_determinant(const LuPattern *pattern, const LuValues *values) {
    const bool flips =
        is_odd(pattern->equation, pattern->n) != is_odd(pattern->unknown, pattern->n);
    LongProduct inverse = {flips ? -1 : 1, 0};
    for (int k = 0; k < pattern->n; k++)
        long_product_take(&inverse, values->inverse_pivots[k]);
    return -long_product_log(inverse);
}
