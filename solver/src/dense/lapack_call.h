/* LAPACK's two-step calls: ask for the workspace, then run. LAPACKE's own allocating forms would
 * print when memory runs out.
 *
 *     LapackCall call = lapack_call(...);
 *     while (lapack_next(&call, error))
 *         call.info = LAPACKE_xxx_work(..., call.work, call.size);
 *     return call.ok;
 */
#ifndef RFEAST_LAPACK_CALL_H
#define RFEAST_LAPACK_CALL_H

#include "support/support.h"

#include <lapacke.h>

typedef struct {
    const char *routine;
    int step;
    bool ok;
    lapack_int info, size;
    void *work;
    double complex query;
} LapackCall;

static inline LapackCall lapack_call(const char *routine) {
    return (LapackCall){.routine = routine};
}

bool lapack_next(LapackCall *call, rfeast_error *error);
bool lapack_check(const char *routine, lapack_int info, rfeast_error *error);

static inline double complex *as_complex(double *data) {
    return (double complex *)data;
}

#endif
