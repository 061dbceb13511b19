#include "pencil/callbacks.h"

#include "support/parallel.h"

enum { SAMPLED_ENTRIES = 255 };

const char *const ACTION_NAMES[] = {"the product with A", "the product with B", "the solve with B",
                                    "the solve with A - sigma B"};

/* One of the two functions is set, or neither for the identity. */
typedef struct {
    rfeast_action own;
    rfeast_product in_complex;
    bool is_complex;
} Callback;

static Callback callback_of(const rfeast_operator *callbacks, Action action) {
    const rfeast_action actions[] = {callbacks->apply_a, callbacks->apply_b, callbacks->solve_b,
                                     callbacks->solve_shifted};
    if (!actions[action])
        return (Callback){NULL, action == ACTION_A ? callbacks->multiply_a : callbacks->multiply_b,
                          true};
    return (Callback){actions[action], NULL,
                      callbacks->field == RFEAST_COMPLEX ||
                          (action == ACTION_SOLVE_SHIFTED && callbacks->shift.im != 0)};
}

/* The blocks have the callback's field, and no padding. */
static bool call(const rfeast_operator *callbacks, Action action, Callback callback, Block x,
                 Block y, rfeast_error *error) {
    const ParallelSettings ours = parallel_enter_callback();
    int status = 0;
    if (callback.own)
        status = callback.own(callbacks->context, x.columns, x.data, y.data);
    else if (callback.in_complex)
        status = callback.in_complex(callbacks->context, x.columns, (rfeast_complex *)x.data,
                                     (rfeast_complex *)y.data);
    parallel_leave(ours);
    if (status != 0)
        return FAIL(error, RFEAST_ERROR_CALLBACK, "%s returned %d", ACTION_NAMES[action], status);
    return isfinite(block_norm(y)) || !isfinite(block_norm(x)) ||
           FAIL(error, RFEAST_ERROR_ARGUMENT, "%s gave NaN, or a number that is infinite or huge",
                ACTION_NAMES[action]);
}

/* A real block with twice the columns holds the real parts, and then the imaginary ones. */
static void convert(Block from, Block to) {
    const int columns = min_int(from.columns, to.columns);
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < from.rows; i++) {
            const double complex entry = block_get(from, i, j);
            block_set(to, i, j,
                      from.columns > columns
                          ? complex_of(creal(entry), *block_at(from, i, columns + j))
                          : entry);
            if (to.columns > columns)
                block_set(to, i, columns + j, cimag(entry));
        }
}

bool callbacks_apply(const rfeast_operator *callbacks, Action action, Block x, Block y,
                     rfeast_error *error) {
    const Callback callback = callback_of(callbacks, action);
    if ((!callback.own && !callback.in_complex) || x.columns == 0) {
        block_copy(x, y);
        return true;
    }
    if (x.is_complex == callback.is_complex &&
        (x.columns == 1 || (x.stride == x.rows && y.stride == y.rows)))
        return call(callbacks, action, callback, x, y, error);
    const int columns = (x.is_complex && !callback.is_complex ? 2 : 1) * x.columns;
    Block both = {0};
    if (!block_create(&both, x.rows, 2 * columns, callback.is_complex, error))
        return false;
    both.stride = x.rows;
    convert(x, block_columns(both, 0, columns));
    const bool ok = call(callbacks, action, callback, block_columns(both, 0, columns),
                         block_columns(both, columns, columns), error);
    if (ok)
        convert(block_columns(both, columns, columns), y);
    block_free(&both);
    return ok;
}

static double median_entry(Block x) {
    double sizes[SAMPLED_ENTRIES];
    int count = 0;
    for (int i = 0; i < x.rows && count < SAMPLED_ENTRIES; i++) {
        sizes[count] = cabs(block_get(x, i, 0));
        if (sizes[count] > 0) {
            count++;
            i += x.rows / SAMPLED_ENTRIES;
        }
    }
    sort_numbers(count, sizes);
    return count > 0 ? sizes[count / 2] : 0;
}

/* For independent x and z with entries of variance 1, x^H K z is about |K x|. */
bool callbacks_sound(const rfeast_operator *callbacks, Action which, int steps, Sounding *sounding,
                     rfeast_error *error) {
    Block all = {0};
    Random random = random_start(0, STREAM_PROBES);
    if (!block_create(&all, (int)callbacks->n, 4, callbacks->field == RFEAST_COMPLEX, error))
        return false;
    all.stride = all.rows;
    const Block x = block_columns(all, 0, 1);
    const Block z = block_columns(all, 1, 1);
    const Block mx = block_columns(all, 2, 1);
    const Block mz = block_columns(all, 3, 1);
    block_random(block_columns(all, 0, 2), &random);
    bool ok = callbacks_apply(callbacks, which, block_columns(all, 0, 2), block_columns(all, 2, 2),
                              error);
    const double skew = ok ? cabs(block_dot(x, mz) - block_dot(mx, z)) / block_norm(x) : 0;
    if (ok)
        *sounding = (Sounding){block_norm(mx) / block_norm(x), median_entry(mx), 0};
    for (int step = 0; step < steps && ok && block_norm(mx) > 0; step++) {
        block_copy(mx, x);
        block_scale(1 / block_norm(x), x);
        ok = callbacks_apply(callbacks, which, x, mx, error);
        sounding->norm = fmax(sounding->norm, block_norm(mx));
    }
    if (ok && sounding->norm == 0)
        sounding->norm = sounding->typical; /* its square has underflowed */
    else if (ok && skew > 0)
        sounding->skew = skew / sounding->norm;
    block_free(&all);
    return ok;
}

bool callbacks_fail_as_skew(Action which, rfeast_error *error) {
    const char name = which == ACTION_A ? 'A' : 'B';
    return FAIL(error, RFEAST_ERROR_ARGUMENT,
                "the operator %c is not Hermitian as promised: x^H (%c y) differs from (%c x)^H y",
                name, name, name);
}
