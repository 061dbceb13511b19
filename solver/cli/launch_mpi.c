#include "launch.h"

#include "rfeast_mpi.h"

static int own_rank(void) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

void launch_begin(void) {
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
}

int launch_end(int status) {
    MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}

bool launch_is_speaker(void) {
    return own_rank() == 0;
}

bool launch_agree(bool ok, rfeast_error *error) {
    int first_failure = ok ? INT32_MAX : own_rank();
    MPI_Allreduce(MPI_IN_PLACE, &first_failure, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failure < INT32_MAX)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first_failure, MPI_COMM_WORLD);
    return first_failure == INT32_MAX;
}

rfeast_code launch_solve(const Arguments *arguments, const rfeast_matrix *const *matrices,
                         rfeast_result **result, rfeast_error *error) {
    if (arguments->has_terms)
        return rfeast_solve_nonlinear_mpi(MPI_COMM_WORLD, arguments->path_count, matrices,
                                          arguments->functions, arguments->region,
                                          &arguments->options, result, error);
    return rfeast_solve_mpi(MPI_COMM_WORLD, (int)arguments->group_size, matrices[0], matrices[1],
                            arguments->region, &arguments->options, result, error);
}
