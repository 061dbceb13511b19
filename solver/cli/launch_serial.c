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

rfeast_code launch_solve(const Arguments *arguments, const rfeast_matrix *const *matrices,
                         rfeast_result **result, rfeast_error *error) {
    if (arguments->has_terms)
        return rfeast_solve_nonlinear(arguments->path_count, matrices, arguments->functions,
                                      arguments->region, &arguments->options, result, error);
    if (arguments->group_size == 1)
        return rfeast_solve(matrices[0], matrices[1], arguments->region, &arguments->options,
                            result, error);
    *error = (rfeast_error){RFEAST_ERROR_ARGUMENT, "--group-size needs rfeast-mpi"};
    return error->code;
}
