#include "problem/recall.h"

#include <string.h>

static bool are_equal(const Sparse *a, const Sparse *b) {
    if (!a->im != !b->im || !sparse_same_pattern(a, b))
        return false;
    const size_t entries = (size_t)a->start[a->n];
    return memcmp(a->re, b->re, entries * sizeof *a->re) == 0 &&
           (!a->im || memcmp(a->im, b->im, entries * sizeof *a->im) == 0);
}

void recall_test_of_b(const Recall *recall, const Request *request, Problem *problem) {
    if (!request->b || !pencil_is_hermitian(&problem->pencil) || !are_equal(&recall->b, request->b))
        return;
    problem->b_test = recall->b_test;
    problem->of_b = recall->of_b;
}

static bool keep_test_of_b(Recall *recall, const Problem *problem, const Sparse *b,
                           rfeast_error *error) {
    if (!b || problem->b_test == B_UNTESTED)
        return true;
    recall->b_test = problem->b_test;
    recall->of_b = problem->of_b;
    if (are_equal(&recall->b, b))
        return true;
    sparse_free(&recall->b);
    if (sparse_copy(&recall->b, b, error))
        return true;
    sparse_free(&recall->b);
    recall->b = (Sparse){0};
    return false;
}

static bool keep_scales(Recall *recall, const Problem *problem, rfeast_error *error) {
    const Pencil *pencil = &problem->pencil;
    const int64_t n = pencil->n;
    free(recall->scales);
    recall->scales = NULL;
    if (problem->scaling.kind != SCALING_QUICK)
        return true;
    recall->scales = allocate_unset(2 * n, sizeof *recall->scales, error);
    for (int64_t i = 0; recall->scales && i < n; i++) {
        recall->scales[i] = pencil->least_row_scale / pencil->row_weight[i];
        recall->scales[n + i] = pencil->column_scale[i];
    }
    return recall->scales != NULL;
}

/* Mode k goes into column k mod sums, so that close eigenvalues start in different vectors. */
static bool keep_modes(Recall *recall, const Pencil *pencil, const Result *result,
                       rfeast_error *error) {
    const int sums = min_int(result->count, narrow_lanes(pencil->is_complex));
    block_free(&recall->mode_sums);
    if (!result->is_b_orthonormal || result->rows != pencil->n || sums == 0)
        return true;
    if (!block_create(&recall->mode_sums, pencil->n, sums, pencil->is_complex, error))
        return false;
    block_zero(recall->mode_sums);
    for (int k = 0; k < result->count; k++) {
        const Block x = result->parts[result->items[k].part].vectors;
        for (int i = 0; i < pencil->n; i++)
            block_set(recall->mode_sums, i, k % sums,
                      block_get(recall->mode_sums, i, k % sums) +
                          result->column_scale[i] * block_get(x, i, result->items[k].index));
    }
    return true;
}

/* The first solve is the start's. */
static int count_steps(const Result *result) {
    const rfeast_statistics *done = &result->statistics;
    return done->factorizations == 1 && result->part_count > 0
               ? (int)(done->solves / narrow_lanes(result->parts[0].vectors.is_complex)) - 1
               : 0;
}

bool recall_keep(Recall *recall, const Problem *problem, const Request *request,
                 const Result *result, rfeast_error *error) {
    recall->n = problem->pencil.n;
    recall->is_warm = true;
    recall->steps[1] = recall->steps[0];
    recall->steps[0] = count_steps(result);
    const bool ok = keep_scales(recall, problem, error) &&
                    keep_test_of_b(recall, problem, request->b, error) &&
                    keep_modes(recall, &problem->pencil, result, error);
    if (!ok)
        recall_forget(recall);
    return ok;
}

void recall_forget(Recall *recall) {
    free(recall->scales);
    sparse_free(&recall->b);
    block_free(&recall->mode_sums);
    *recall = (Recall){.tree = recall->tree, .solves = recall->solves};
}

void recall_free(Recall *recall) {
    recall_forget(recall);
    kept_tree_free(&recall->tree);
}
