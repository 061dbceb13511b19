#include "problem/sum.h"

#include "matrix/symmetry.h"
#include "problem/recall.h"
#include "support/memory.h"

#include <limits.h>

/* What the joint pattern, its ordering and one scaled copy take. */
static const double ENTRY_BYTES = 48;
static const double ROW_BYTES = 160;

static void add_term(Sum *sum, Sparse matrix, Function function) {
    sum->matrices[sum->functions.count] = matrix;
    sum->functions.items[sum->functions.count++] = function;
}

static bool constrain(Sum *sum, rfeast_error *error) {
    bool *is_used = allocate(sum->n, sizeof *is_used, error);
    if (!is_used)
        return false;
    for (const Sparse *own = sum->matrices; own < sum->matrices + sum->functions.count; own++)
        for (int i = 0; i < sum->n; i++)
            for (int64_t p = own->start[i]; p < own->start[i + 1]; p++)
                is_used[i] = is_used[own->column[p]] = true;
    for (int i = 0; i < sum->n; i++)
        sum->constrained += !is_used[i];
    Sparse *identity = &sum->constraint;
    const bool ok =
        sum->constrained == 0 || sparse_allocate(identity, sum->n, sum->constrained, false, error);
    for (int i = 0, next = 0; ok && sum->constrained > 0 && i < sum->n; identity->start[++i] = next)
        if (!is_used[i]) {
            identity->column[next] = i;
            identity->re[next++] = 1;
        }
    if (ok && sum->constrained > 0)
        add_term(sum, *identity, (Function){0});
    free(is_used);
    return ok;
}

static bool find_structure(Sum *sum, rfeast_error *error) {
    double *work = allocate_unset(sum->n, sizeof *work, error);
    bool ok = work != NULL;
    sum->is_hermitian = true;
    for (int k = 0; k < sum->functions.count && ok; k++) {
        const Function *function = &sum->functions.items[k];
        double bounds[2];
        double asymmetry = INFINITY;
        sparse_bound_norm(&sum->matrices[k], work, bounds);
        sum->norms[k] = bounds[0];
        ok = !sum->is_hermitian || symmetry_measure(&sum->matrices[k], &asymmetry, error);
        sum->is_hermitian = asymmetry <= ROUNDING_ASYMMETRY;
        sum->is_complex |= sum->matrices[k].im != NULL;
        sum->has_callbacks |= function->callback != NULL;
        sum->degree = sum->degree == NO_POLYNOMIAL || function->degree == NO_POLYNOMIAL
                          ? NO_POLYNOMIAL
                          : max_int(sum->degree, function->degree);
    }
    if (ok && sum->constrained > 0)
        sum->norms[sum->functions.count - 1] = 0;
    free(work);
    return ok;
}

static double row_sum(const Sparse *matrix, int i) {
    double total = 0;
    for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
        total += rough_modulus(sparse_value(matrix, p));
    return total;
}

/* By rows, so that a penalty in one makes no term look small in the others. */
static bool find_ratios(Sum *sum, rfeast_error *error) {
    const int count = sum->functions.count;
    double *sums = allocate(count, sizeof *sums, error);
    sum->ratios = allocate((int64_t)count * count, sizeof *sum->ratios, error);
    const bool ok = sums && sum->ratios;
    for (int k = 0; k < count * count && ok; k++)
        sum->ratios[k] = DBL_MAX;
    for (int i = 0; i < sum->n && ok && sum->degree == NO_POLYNOMIAL; i++) {
        for (int k = 0; k < count; k++)
            sums[k] = row_sum(&sum->matrices[k], i);
        for (int k = 0; k < count; k++)
            for (int j = 0;
                 j < count && sums[k] > 0 && sum->functions.items[k].degree == NO_POLYNOMIAL; j++)
                sum->ratios[k * count + j] = fmin(sum->ratios[k * count + j], sums[j] / sums[k]);
    }
    free(sums);
    return ok;
}

/* Writes the joint columns of row i, and returns their end. next[k] walks through matrix k. */
static int *merge_row(const Sum *sum, int i, int64_t *next, int *columns) {
    for (int last = -1;; *columns++ = last) {
        int least = INT_MAX;
        for (int k = 0; k < sum->functions.count; k++) {
            const Sparse *own = &sum->matrices[k];
            next[k] += next[k] < own->start[i + 1] && own->column[next[k]] == last;
            least = next[k] < own->start[i + 1] ? min_int(least, own->column[next[k]]) : least;
        }
        if (least == INT_MAX)
            return columns;
        last = least;
    }
}

/* Room that is never touched costs no memory. */
static bool find_pattern(Sum *sum, int64_t entries, rfeast_error *error) {
    Sparse *joint = &sum->pattern[0];
    int64_t *next = allocate(sum->functions.count, sizeof *next, error);
    *joint = (Sparse){.n = sum->n,
                      .start = allocate((int64_t)sum->n + 1, sizeof *joint->start, error),
                      .column =
                          allocate_unset(entries + sum->constrained, sizeof *joint->column, error)};
    const bool ok = next && joint->start && joint->column &&
                    sparse_allocate(&sum->pattern[1], sum->n, 0, false, error);
    for (int i = 0; i < sum->n && ok; i++)
        joint->start[i + 1] =
            merge_row(sum, i, next, joint->column + joint->start[i]) - joint->column;
    free(next);
    return ok;
}

bool sum_create(Sum *sum, int count, const Sparse *const *matrices, const Functions *functions,
                const Request *request, rfeast_error *error) {
    const double started = clock_seconds();
    *sum = (Sum){.n = matrices[0]->n,
                 .functions.items = allocate((int64_t)count + 1, sizeof(Function), error),
                 .matrices = allocate((int64_t)count + 1, sizeof *sum->matrices, error),
                 .norms = allocate((int64_t)count + 1, sizeof *sum->norms, error),
                 .memory_limit = request_memory_limit(request)};
    if (!sum->functions.items || !sum->matrices || !sum->norms)
        return false;
    int64_t entries = 0;
    for (int k = 0; k < count; k++) {
        entries += matrices[k]->start[sum->n];
        if (matrices[k]->start[sum->n] > 0)
            add_term(sum, *matrices[k],
                     functions ? functions->items[k] : (Function){.number = k + 1, .degree = k});
    }
    const bool ok =
        (entries > 0 || FAIL(error, RFEAST_ERROR_SINGULAR_PENCIL,
                             "all the matrices are zero, so the eigenvalues are not defined")) &&
        progress_step(request->progress, RFEAST_PHASE_PREPARE, error) &&
        memory_has_room(sum->memory_limit, ENTRY_BYTES * (double)entries + ROW_BYTES * sum->n,
                        "just to order the matrices and predict the rest", error) &&
        constrain(sum, error) && find_structure(sum, error) && find_ratios(sum, error) &&
        find_pattern(sum, entries, error) &&
        kept_tree_take(request->recall ? &request->recall->tree : NULL, &sum->tree, sum->pattern,
                       sum->is_hermitian, parallel_threads(), error);
    sum->seconds = clock_seconds() - started;
    return ok;
}

void sum_free(Sum *sum) {
    free(sum->functions.items);
    free(sum->matrices);
    free(sum->norms);
    free(sum->ratios);
    sparse_free(&sum->constraint);
    sparse_free(&sum->pattern[0]);
    sparse_free(&sum->pattern[1]);
    tree_free(&sum->tree);
    *sum = (Sum){0};
}

bool sum_evaluate(const Sum *sum, double complex z, double scale, double complex *values,
                  double complex *slopes, rfeast_error *error) {
    bool ok = true;
    for (int k = 0; k < sum->functions.count && ok; k++) {
        const Function *function = &sum->functions.items[k];
        ok = function_evaluate(function, 1, &z, &values[k], error) &&
             (!slopes || function_slope(function, z, scale, &slopes[k], error));
    }
    return ok;
}

/* The two halves of a real function differ by the rounding of its evaluation. */
enum { MIRROR_POINTS = 12 };
static const double MIRROR_ROUNDINGS = 16;

bool sum_is_real_at(const Sum *sum, double complex z, bool *is_real, rfeast_error *error) {
    const double complex points[] = {z, conj(z)};
    double complex values[2];
    for (int k = 0; k < sum->functions.count && *is_real; k++) {
        const Function *function = &sum->functions.items[k];
        if (!function->callback)
            continue;
        if (!function_evaluate(function, 2, points, values, error))
            return false;
        *is_real =
            !(cabs(values[1] - conj(values[0])) > MIRROR_ROUNDINGS * DBL_EPSILON * cabs(values[0]));
    }
    return true;
}

bool sum_has_real_functions(const Sum *sum, const Region *region, bool *are_real,
                            rfeast_error *error) {
    bool ok = true;
    *are_real = cimag(region->center) == 0;
    for (int k = 0; k < sum->functions.count; k++) {
        const Expression *expression = &sum->functions.items[k].expression;
        for (int j = 0; j < expression->count; j++)
            *are_real &= cimag(expression->instructions[j].number) == 0;
    }
    for (int j = 0; j < MIRROR_POINTS && ok; j++)
        ok = sum_is_real_at(sum, region_boundary(region, (j + 1 / PI) / (2 * MIRROR_POINTS)),
                            are_real, error);
    return ok;
}
