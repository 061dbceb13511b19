#include "dense/singular.h"

#include "dense/lapack_call.h"

/* OpenBLAS 0.3.21's zgemv reads one entry past its vector, which for a reflector that is stored in
 * a row lies in the next column. So both blocks have a spare column. */
bool singular_least_vector(Block given, double complex *x, rfeast_error *error) {
    const int n = given.columns;
    Block a = {0};
    Block rows = {0};
    double *numbers = allocate(6 * (int64_t)n, sizeof *numbers, error);
    bool ok = numbers && block_create(&a, given.rows, n + 1, given.is_complex, error) &&
              block_create(&rows, n, n + 1, given.is_complex, error);
    if (ok)
        block_copy(given, block_columns(a, 0, n));
    for (int j = 0; j < n && ok; j++) {
        const double length = block_norm(block_columns(a, j, 1));
        x[j] = length > 0 ? 1 / length : 1;
        block_scale(creal(x[j]), block_columns(a, j, 1));
        ok = isfinite(length) ||
             FAIL(error, RFEAST_ERROR_NUMERICAL, "a least-squares problem overflowed");
    }
    LapackCall call = lapack_call("xGESVD");
    while (ok && lapack_next(&call, error))
        call.info =
            a.is_complex
                ? LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', a.rows, n, as_complex(a.data),
                                      a.stride, numbers, NULL, 1, as_complex(rows.data),
                                      rows.stride, call.work, call.size, numbers + n)
                : LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'A', a.rows, n, a.data, a.stride,
                                      numbers, NULL, 1, rows.data, rows.stride, call.work,
                                      call.size);
    ok = ok && call.ok;
    for (int j = 0; j < n && ok; j++)
        x[j] *= conj(block_get(rows, n - 1, j));
    block_free(&a);
    block_free(&rows);
    free(numbers);
    return ok;
}
