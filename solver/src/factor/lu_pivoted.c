/* KLU's analysis and factorization, and the copy of its factors into the kernel's layout. */
#include "factor/lu.h"

/* A diagonal pivot stands if it is this share of the largest candidate. KLU's default, 0.001, is
 * tuned for circuits and costs digits here. */
static const double PIVOT_THRESHOLD = 0.01;

typedef SuiteSparse_long Long;

/* One triangle as KLU hands it out, by columns and with the diagonal. */
typedef struct {
    Long *start, *index;
    double *re, *im;
} Triangle;

klu_l_common klu_settings(void) {
    klu_l_common common;
    klu_l_defaults(&common);
    common.btf = 0; /* one block, so that L and U are the whole factorization */
    common.tol = PIVOT_THRESHOLD;
    return common;
}

static bool klu_failure(const klu_l_common *common, rfeast_error *error) {
    if (common->status == KLU_OUT_OF_MEMORY || common->status == KLU_TOO_LARGE)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory in KLU");
    return FAIL(error, RFEAST_ERROR_NUMERICAL, "KLU failed with status %d", (int)common->status);
}

bool klu_analysis_create(KluAnalysis *analysis, const Combination *matrix, rfeast_error *error) {
    const int n = matrix->n;
    analysis->start = allocate((int64_t)n + 1, sizeof(Long), error);
    analysis->index = allocate(matrix->start[n], sizeof(Long), error);
    if (!analysis->start || !analysis->index)
        return false;
    for (int i = 0; i <= n; i++)
        analysis->start[i] = matrix->start[i];
    for (int64_t p = 0; p < matrix->start[n]; p++)
        analysis->index[p] = matrix->column[p];
    klu_l_common common = klu_settings();
    analysis->symbolic = klu_l_analyze(n, analysis->start, analysis->index, &common);
    return analysis->symbolic || klu_failure(&common, error);
}

void klu_analysis_free(KluAnalysis *analysis) {
    klu_l_common common = klu_settings();
    klu_l_free_symbolic(&analysis->symbolic, &common);
    free(analysis->start);
    free(analysis->index);
    *analysis = (KluAnalysis){0};
}

static bool triangle_create(Triangle *triangle, int n, int64_t entries, rfeast_error *error) {
    triangle->start = allocate_aligned(n + 1 + entries, sizeof(Long), error);
    triangle->re = allocate_aligned(2 * entries, sizeof(double), error);
    if (!triangle->start || !triangle->re)
        return false;
    triangle->index = triangle->start + n + 1;
    triangle->im = triangle->re + entries;
    return true;
}

/* KLU gives R^-1 P M^T Q = L U, with R in pivot order. So Q^T M P^T = (U^T R) (R^-1 L^T R), and the
 * two brackets are our lower and upper factor. */
static void copy_factors(const Triangle *l, const Triangle *u, const double *scale,
                         const LuPattern *pattern, const LuValues *values) {
    const int n = pattern->n;
    int64_t next = 0;
    for (int list = 0; list < 2 * n; list++) {
        const bool is_lower = list < n;
        const int k = is_lower ? list : 2 * n - 1 - list;
        const Triangle *from = is_lower ? u : l;
        const double row_scale = is_lower ? 1 : 1 / scale[k];
        for (Long p = from->start[k]; p < from->start[k + 1]; p++) {
            const Long j = from->index[p];
            const double complex value =
                complex_of(from->re[p], from->im[p]) * (scale[j] * row_scale);
            if (j != k) {
                pattern->index[next] = pattern->unknown[j];
                values->entries[next++] = value;
            } else if (is_lower) {
                values->inverse_pivots[k] = 1 / value;
            }
        }
        pattern->start[list + 1] = next;
    }
}

static bool extract(klu_l_symbolic *symbolic, klu_l_numeric *numeric, LuPattern *pattern,
                    LuValues *values, rfeast_error *error) {
    const int n = (int)symbolic->n;
    const int64_t entries = numeric->lnz + numeric->unz - 2 * (int64_t)n;
    klu_l_common common = klu_settings();
    Triangle l = {0};
    Triangle u = {0};
    Long *order = allocate(2 * (int64_t)n, sizeof *order, error);
    double *scale = allocate(n, sizeof *scale, error);
    bool ok = order && scale && triangle_create(&l, n, numeric->lnz, error) &&
              triangle_create(&u, n, numeric->unz, error) && lu_pattern_create(pattern, n, error);
    if (ok) {
        pattern->start[2 * (int64_t)n] = entries;
        pattern->index = allocate_aligned(entries, sizeof *pattern->index, error);
        ok =
            pattern->index && lu_values_create(values, pattern, error) &&
            (klu_zl_extract(numeric, symbolic, l.start, l.index, l.re, l.im, u.start, u.index, u.re,
                            u.im, NULL, NULL, NULL, NULL, order, order + n, scale, NULL, &common) ||
             klu_failure(&common, error));
    }
    if (ok) {
        for (int k = 0; k < n; k++) {
            pattern->unknown[k] = (int)order[k];
            pattern->equation[k] = (int)order[n + k];
        }
        copy_factors(&l, &u, scale, pattern, values);
    }
    free(l.start);
    free(l.re);
    free(u.start);
    free(u.re);
    free(order);
    free(scale);
    return ok;
}

bool klu_factor_shift(const KluAnalysis *analysis, const Combination *matrix, double complex z,
                      klu_l_numeric **numeric, rfeast_error *error) {
    const int64_t count = matrix->start[matrix->n];
    double complex *entries = allocate_aligned(count, sizeof *entries, error);
    if (!entries)
        return false;
    for (int64_t p = 0; p < count; p++)
        entries[p] = z * matrix->b[p] - matrix->a[p];
    klu_l_common common = klu_settings();
    *numeric = klu_zl_factor(analysis->start, analysis->index, (double *)entries,
                             analysis->symbolic, &common);
    free(entries);
    return *numeric || common.status == KLU_SINGULAR || klu_failure(&common, error);
}

bool lu_factor_pivoted(const KluAnalysis *analysis, const Combination *matrix, double complex z,
                       LuPattern *pattern, LuValues *values, bool *is_singular,
                       rfeast_error *error) {
    klu_l_numeric *numeric = NULL;
    klu_l_common common = klu_settings();
    const bool ok = klu_factor_shift(analysis, matrix, z, &numeric, error) &&
                    (!numeric || extract(analysis->symbolic, numeric, pattern, values, error));
    *is_singular = !numeric;
    klu_zl_free_numeric(&numeric, &common);
    return ok;
}
