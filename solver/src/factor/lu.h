/* Sparse LU factors in the layout that the panel kernel sweeps, from a factorization with pivoting:
 * the multifrontal one, or KLU's. */
#ifndef RFEAST_LU_H
#define RFEAST_LU_H

#include "frontal/factors.h"
#include "kernel/kernel.h"

#include <klu.h>

/* `index` is left for the caller to allocate, once `start` is known. */
bool lu_pattern_create(LuPattern *pattern, int n, rfeast_error *error);
void lu_pattern_free(LuPattern *pattern);

bool lu_values_create(LuValues *values, const LuPattern *pattern, rfeast_error *error);
void lu_values_free(LuValues *values);

static inline int64_t lu_entries(const LuPattern *pattern) {
    return pattern->start[2 * (int64_t)pattern->n] + pattern->n;
}

/* Values laid out in lu_entries numbers at `memory`. */
static inline LuValues lu_values_at(double complex *memory, const LuPattern *pattern) {
    return (LuValues){memory, memory + lu_entries(pattern) - pattern->n};
}

/* A product that cannot overflow: mantissa * 2^exponent. */
typedef struct {
    double complex mantissa;
    double exponent;
} LongProduct;

void long_product_take(LongProduct *product, double complex factor);

static inline double complex long_product_log(LongProduct product) {
    return clog(product.mantissa) + product.exponent * log(2);
}

double complex lu_log_determinant(const LuPattern *pattern, const LuValues *values);

/* Of complex factors that are neither Hermitian nor singular. */
bool lu_from_fronts(const Factors *factors, LuPattern *pattern, LuValues *values,
                    rfeast_error *error);

/* KLU's analysis. It reads our rows as its columns, and so factors the transpose. The columns of
 * its factors are then the rows of ours, which is how the kernel wants them. */
typedef struct {
    SuiteSparse_long *start, *index;
    klu_l_symbolic *symbolic;
} KluAnalysis;

bool klu_analysis_create(KluAnalysis *analysis, const Combination *matrix, rfeast_error *error);
void klu_analysis_free(KluAnalysis *analysis);

klu_l_common klu_settings(void);

/* KLU's own factors of zB - A; NULL if a pivot is zero. */
bool klu_factor_shift(const KluAnalysis *analysis, const Combination *matrix, double complex z,
                      klu_l_numeric **numeric, rfeast_error *error);

/* Factors zB - A by KLU, with threshold pivoting. Several threads may share an analysis. */
bool lu_factor_pivoted(const KluAnalysis *analysis, const Combination *matrix, double complex z,
                       LuPattern *pattern, LuValues *values, bool *is_singular,
                       rfeast_error *error);

#endif
