#include "pencil/assembly.h"

#include "matrix/symmetry.h"
#include "pencil/callbacks.h"
#include "support/parallel.h"

enum { COLUMNS_AT_ONCE = 32 };

/* A product with a random vector may differ from the matrix's by this part, whatever its precision.
 * Finite differences leave about 1e-7. */
static const double MOST_NONLINEARITY = 1e-4;

/* x and y have COLUMNS_AT_ONCE columns. */
static bool list_entries(const rfeast_operator *callbacks, Action which, Progress *progress,
                         Block x, Block y, EntryList *entries, rfeast_error *error) {
    bool ok = true;
    for (int first = 0; first < x.rows && ok; first += COLUMNS_AT_ONCE) {
        const Block units = block_columns(x, 0, min_int(COLUMNS_AT_ONCE, x.rows - first));
        block_zero(units);
        block_identity(block_rows(units, first, units.columns));
        ok = progress_step(progress, RFEAST_PHASE_PREPARE, error) &&
             callbacks_apply(callbacks, which, units, block_columns(y, 0, units.columns), error);
        for (int j = 0; j < units.columns; j++)
            for (int i = 0; i < y.rows && ok; i++)
                ok = block_get(y, i, j) == 0 ||
                     entries_add(entries, i, first + j, block_get(y, i, j), error);
    }
    return ok;
}

static bool check_linear(const rfeast_operator *callbacks, Action which, const EntryList *entries,
                         Block x, Block y, rfeast_error *error) {
    Random random = random_start(0, STREAM_PROBES);
    double squares = 0;
    block_random(x, &random);
    if (!callbacks_apply(callbacks, which, x, y, error))
        return false;
    for (const Entry *entry = entries->items; entry < entries->items + entries->count; entry++) {
        block_set(y, entry->row, 0,
                  block_get(y, entry->row, 0) - entry->value * block_get(x, entry->column, 0));
        squares += squared_modulus(entry->value);
    }
    return block_norm(y) <= MOST_NONLINEARITY * sqrt(squares) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "%s is not linear", ACTION_NAMES[which]);
}

/* The promise stands for the Hermitian part, where only the operator's rounding is in the way. */
static bool keep_promise(const rfeast_operator *callbacks, Action which, Sparse *matrix,
                         rfeast_error *error) {
    double asymmetry = 0;
    Sparse part = {0};
    if (!symmetry_measure(matrix, &asymmetry, error))
        return false;
    if (isinf(asymmetry))
        return callbacks_fail_as_skew(which, error);
    if (asymmetry <= ROUNDING_ASYMMETRY || asymmetry > ASSEMBLY_ROUNDINGS * callbacks->roundoff)
        return true;
    const bool ok = symmetry_hermitian_part(&part, matrix, error);
    sparse_free(matrix);
    *matrix = part;
    return ok;
}

static bool assemble(const rfeast_operator *callbacks, Action which, Progress *progress,
                     Sparse **matrix, rfeast_error *error) {
    const int n = (int)callbacks->n;
    Block both = {0};
    EntryList entries = {0};
    *matrix = allocate(1, sizeof **matrix, error);
    bool ok = *matrix && block_create(&both, n, 2 * COLUMNS_AT_ONCE,
                                      callbacks->field == RFEAST_COMPLEX, error);
    both.stride = n;
    ok = ok &&
         list_entries(callbacks, which, progress, block_columns(both, 0, COLUMNS_AT_ONCE),
                      block_columns(both, COLUMNS_AT_ONCE, COLUMNS_AT_ONCE), &entries, error) &&
         check_linear(callbacks, which, &entries, block_columns(both, 0, 1),
                      block_columns(both, 1, 1), error) &&
         sparse_from_entries(*matrix, n, &entries, error) &&
         (!callbacks->is_hermitian || keep_promise(callbacks, which, *matrix, error));
    block_free(&both);
    free(entries.items);
    return ok;
}

bool assembly_create(const rfeast_operator *callbacks, Progress *progress, Sparse *matrices[2],
                     rfeast_error *error) {
    matrices[0] = matrices[1] = NULL;
    if (callbacks->assemble) {
        const int status = callbacks->assemble(callbacks->context, &matrices[0], &matrices[1]);
        if (status != 0)
            return FAIL(error, RFEAST_ERROR_CALLBACK, "the assemble callback returned %d", status);
        return (matrices[0] && matrices[0]->n == callbacks->n) ||
               FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "the assembled A does not have the operator's order");
    }
    const ParallelCall call = parallel_begin_call(1);
    const bool ok = assemble(callbacks, ACTION_A, progress, &matrices[0], error) &&
                    (!callbacks_have_b(callbacks) ||
                     assemble(callbacks, ACTION_B, progress, &matrices[1], error));
    parallel_end_call(call);
    return ok;
}
