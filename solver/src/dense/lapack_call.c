#include "dense/lapack_call.h"

bool lapack_check(const char *routine, lapack_int info, rfeast_error *error) {
    return info == 0 ||
           FAIL(error, RFEAST_ERROR_NUMERICAL,
                "LAPACK's %s failed with info = %d; try another seed", routine, (int)info);
}

bool lapack_next(LapackCall *call, rfeast_error *error) {
    switch (call->step++) {
    case 0:
        call->work = &call->query;
        call->size = -1;
        return true;
    case 1:
        if (!lapack_check(call->routine, call->info, error))
            return false;
        call->size = (lapack_int)creal(call->query) + 1;
        call->work = allocate(call->size, sizeof(double complex), error);
        return call->work != NULL;
    default:
        free(call->work);
        call->ok = lapack_check(call->routine, call->info, error);
        return false;
    }
}
