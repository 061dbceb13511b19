/* libFuzzer's entry point: any bytes must give a sound matrix, or an error with a message. */
#include "matrix/sparse.h"

#include <stdio.h>
#include <unistd.h>

static bool is_sound(const Sparse *matrix) {
    bool ok = matrix->n > 0 && matrix->start[0] == 0;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            ok = ok && matrix->column[p] > (p > matrix->start[i] ? matrix->column[p - 1] : -1) &&
                 matrix->column[p] < matrix->n && isfinite(matrix->re[p]) &&
                 sparse_value(matrix, p) != 0;
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static FILE *file;
    char path[64];
    file = file ? file : tmpfile();
    if (!file || pwrite(fileno(file), data, size, 0) != (ssize_t)size ||
        ftruncate(fileno(file), (off_t)size) != 0)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    const rfeast_code code = rfeast_matrix_read(path, &matrix, &error);
    if (code == RFEAST_OK ? !is_sound(matrix)
                          : code != RFEAST_ERROR_FORMAT || matrix || !*error.message)
        abort();
    rfeast_matrix_free(matrix);
    return 0;
}
