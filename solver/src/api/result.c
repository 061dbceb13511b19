/* The public view of a result. */
#include "problem/result.h"
#include "support/parallel.h"

#include <string.h>

rfeast_status rfeast_result_status(const rfeast_result *result) {
    switch (result->status.code) {
    case STATUS_CONVERGED:
        return RFEAST_CONVERGED;
    case STATUS_NOT_CONVERGED:
        return RFEAST_NOT_CONVERGED;
    case STATUS_CANCELLED:
        return RFEAST_CANCELLED;
    default:
        return RFEAST_INCOMPLETE;
    }
}

const char *rfeast_result_message(const rfeast_result *result) {
    return result->status.code == STATUS_UNVERIFIED ? "the pairs were never verified"
                                                    : result->status.message;
}

int64_t rfeast_result_count(const rfeast_result *result) {
    return result->count;
}

int64_t rfeast_result_count_certain(const rfeast_result *result) {
    return result->count_certain;
}

int64_t rfeast_result_copies_left(const rfeast_result *result) {
    return result->copies_left;
}

const rfeast_pair *rfeast_result_pair(const rfeast_result *result, int64_t index) {
    return index >= 0 && index < result->count ? &result->items[index].pair : NULL;
}

/* Moves the entries to the caller's own places, with zeros at the constrained unknowns. */
static void restore_rows(const Result *result, double *vector, int64_t parts) {
    int next = result->rows - 1;
    for (int i = result->order - 1; result->kept && i >= 0; i--) {
        const bool is_kept = next >= 0 && result->kept[next] == i;
        for (int part = 0; part < parts; part++)
            vector[parts * i + part] = is_kept ? vector[parts * next + part] : 0;
        next -= is_kept;
    }
}

rfeast_code rfeast_result_vector(const rfeast_result *result, int64_t index,
                                 rfeast_complex *vector) {
    if (!vector || !rfeast_result_pair(result, index))
        return RFEAST_ERROR_ARGUMENT;
    result_vector(result, (int)index, (double complex *)vector);
    restore_rows(result, (double *)vector, 2);
    return RFEAST_OK;
}

rfeast_code rfeast_result_left_vector(const rfeast_result *result, int64_t index,
                                      rfeast_complex *vector) {
    if (!vector || !rfeast_result_pair(result, index) || !result->left.data)
        return RFEAST_ERROR_ARGUMENT;
    for (int i = 0; i < result->left.rows; i++)
        vector[i] = complex_to_api(block_get(result->left, i, (int)index));
    restore_rows(result, (double *)vector, 2);
    return RFEAST_OK;
}

void rfeast_result_pairs(const rfeast_result *result, size_t pair_size, rfeast_pair *pairs) {
    for (int k = 0; k < result->count; k++)
        memcpy((char *)pairs + (size_t)k * pair_size, &result->items[k].pair,
               pair_size < sizeof *pairs ? pair_size : sizeof *pairs);
}

rfeast_field rfeast_result_field(const rfeast_result *result) {
    for (const ResultItem *item = result->items; item < result->items + result->count; item++) {
        const Pairs *pairs = &result->parts[item->part];
        if (pairs->vectors.is_complex || pairs_partner(pairs, item->index) != item->index)
            return RFEAST_COMPLEX;
    }
    return RFEAST_REAL;
}

typedef struct {
    const Result *result;
    rfeast_field field;
    double *vectors;
} Copy;

static bool copy_vector(void *context, int index, int thread, rfeast_error *error) {
    (void)thread, (void)error;
    const Copy *copy = context;
    const Result *result = copy->result;
    const int64_t parts = copy->field == RFEAST_COMPLEX ? 2 : 1;
    double *vector = copy->vectors + index * parts * (result->kept ? result->order : result->rows);
    if (parts == 2)
        result_vector(result, index, (double complex *)vector);
    else
        result_real_vector(result, index, vector);
    restore_rows(result, vector, parts);
    return true;
}

/* Much of the time goes into faults on the caller's fresh pages, which the solve's threads share.
 */
rfeast_code rfeast_result_vectors(const rfeast_result *result, rfeast_field field, double *vectors,
                                  rfeast_error *error) {
    rfeast_error outcome;
    Copy copy = {result, field, vectors};
    const int threads = max_int(1, (int)result->statistics.threads);
    const bool ok = (vectors || result->count == 0 ||
                     FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the output pointer is NULL")) &&
                    (field == RFEAST_COMPLEX || field == rfeast_result_field(result) ||
                     FAIL(&outcome, RFEAST_ERROR_ARGUMENT, "the eigenvectors are not all real")) &&
                    parallel_for(result->count, threads, copy_vector, &copy, &outcome);
    return error_return(ok, &outcome, error);
}

const char *rfeast_result_note(const rfeast_result *result, int64_t index) {
    return index >= 0 && index < result->note_count ? result->notes[index] : NULL;
}

const rfeast_region *rfeast_result_region(const rfeast_result *result) {
    return &result->goal;
}

int rfeast_result_is_b_orthonormal(const rfeast_result *result) {
    return result->is_b_orthonormal;
}

int rfeast_result_is_self_adjoint(const rfeast_result *result) {
    return result->is_b_orthonormal && result->is_self_adjoint;
}

int64_t rfeast_result_iterations(const rfeast_result *result) {
    return result->history.count;
}

const rfeast_iteration *rfeast_result_history(const rfeast_result *result, int64_t index) {
    return index >= 0 && index < result->history.count ? &result->history.states[index] : NULL;
}

const rfeast_statistics *rfeast_result_statistics(const rfeast_result *result) {
    return &result->statistics;
}

void rfeast_result_free(rfeast_result *result) {
    if (!result)
        return;
    free(result->items);
    for (int k = 0; k < result->part_count; k++)
        pairs_free(&result->parts[k]);
    free(result->parts);
    block_free(&result->left);
    free(result->kept);
    free(result->column_scale);
    free(result->history.states);
    free(result);
}
