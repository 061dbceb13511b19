#include "problems/fingerprint.h"

#include "problems/problem.h"

#include <math.h>

bool fingerprint_matches(const char *path, const double expected[FINGERPRINT_SIZE]) {
    static const char *const names[FINGERPRINT_SIZE] = {"order", "number of nonzeros", "norm",
                                                        "weighted sum"};
    static const double tolerances[FINGERPRINT_SIZE] = {0, 0, 1e-6, 1e-6};
    rfeast_matrix *matrix = NULL;
    rfeast_error error;
    require(rfeast_matrix_read(path, &matrix, &error), &error);
    Rows rows = rows_of(matrix);
    double found[FINGERPRINT_SIZE] = {(double)rows.n, (double)rows.start[rows.n], 0, 0};
    for (int64_t i = 0; i < rows.n; i++)
        for (int64_t p = rows.start[i]; p < rows.start[i + 1]; p++) {
            const double size = cabs(complex_of(rows.value[p]));
            found[2] = hypot(found[2], size);
            found[3] += (double)(i + 1) * size;
        }
    rows_free(&rows);
    rfeast_matrix_free(matrix);
    for (int k = 0; k < FINGERPRINT_SIZE; k++)
        if (!(fabs(found[k] - expected[k]) <= tolerances[k] * expected[k])) {
            fprintf(stderr, "wrong fingerprint: the %s is %.9g, not %.9g\n", names[k], found[k],
                    expected[k]);
            return false;
        }
    return true;
}
