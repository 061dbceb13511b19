#include "launch.h"

void launch_begin(void) {
}

int launch_end(int status) {
    return status;
}

bool launch_is_speaker(void) {
    return true;
}

bool launch_agree(bool ok, rfeast_error *error) {
    (void)error;
    return ok;
}

rfeast_code launch_solve(const Arguments *arguments, const rfeast_matrix *a, const rfeast_matrix *b,
                         rfeast_result **result, rfeast_error *error) {
    if (arguments->group_size == 1)
        return rfeast_solve(a, b, arguments->region, &arguments->options, result, error);
    *error = (rfeast_error){RFEAST_ERROR_ARGUMENT, "--group-size needs rfeast-mpi"};
    return error->code;
}
