/* The method auto. Variants: told, untold, and told with klu or mumps. Built with MPI, any other
 * name is told, on all ranks. */
#include "bench/contender.h"

#include <string.h>
#ifdef BENCH_MPI
#include "rfeast_mpi.h"
#endif

static const Problem *problem;
static rfeast_options options;
static rfeast_result *result;

void contender_load(const Problem *loaded, const char *variant) {
#ifdef BENCH_MPI
    MPI_Init(NULL, NULL);
#endif
    problem = loaded;
    options = rfeast_options_default();
    options.tolerance = BENCH_TOLERANCE;
    if (strcmp(variant, "untold") != 0)
        options.count = problem->count;
    if (strcmp(variant, "klu") == 0)
        options.backend = RFEAST_BACKEND_KLU;
    if (strcmp(variant, "mumps") == 0)
        options.backend = RFEAST_BACKEND_MUMPS;
}

bool contender_solve(void) {
    rfeast_error error;
#ifdef BENCH_MPI
    require(rfeast_solve_mpi(MPI_COMM_WORLD, 1, problem->a, problem->b, problem->region, &options,
                             &result, &error),
            &error);
#else
    require(rfeast_solve(problem->a, problem->b, problem->region, &options, &result, &error),
            &error);
#endif
    return rfeast_result_status(result) == RFEAST_CONVERGED;
}

bool contender_pair(int k, double complex *value, double complex *x) {
    if (rfeast_result_vector(result, k, (rfeast_complex *)x) != RFEAST_OK)
        return false;
    *value = complex_of(rfeast_result_pair(result, k)->value);
    return true;
}

const rfeast_statistics *contender_statistics(void) {
    return rfeast_result_statistics(result);
}

void contender_reset(void) {
    rfeast_result_free(result);
    result = NULL;
}

bool contender_finish(void) {
    int rank = 0;
#ifdef BENCH_MPI
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Finalize();
#endif
    return rank == 0;
}
