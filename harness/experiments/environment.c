/* What only a linked program can tell of the environment. scripts/environment.sh adds the rest. */
#include "experiments/experiments.h"

#include <SuiteSparse_config.h>
#include <cblas.h>

void print_environment(void) {
    const int64_t origin = 0;
    const double one = 1;
    rfeast_error error;
    Problem problem = {.name = "a 1 by 1 problem"};
    require(
        rfeast_matrix_from_triplets(1, 1, &origin, &origin, &one, RFEAST_REAL, &problem.a, &error),
        &error);
    require(rfeast_region_interval(0, 2, &problem.region, &error), &error);
    rfeast_result *result = solve_with(&problem, NULL);
    const rfeast_statistics *statistics = rfeast_result_statistics(result);
    printf("rfeast: %s\ncompiler: %s\nflags: %s\n", rfeast_version(), HARNESS_COMPILER,
           HARNESS_FLAGS);
    printf("BLAS: %s\nBLAS kernel: %s\n", openblas_get_config(), openblas_get_corename());
    printf("SuiteSparse: %d.%d.%d\n", SUITESPARSE_MAIN_VERSION, SUITESPARSE_SUB_VERSION,
           SUITESPARSE_SUBSUB_VERSION);
    printf("panel kernel: %s\nthreads: %lld\n", statistics->kernel, (long long)statistics->threads);
    rfeast_result_free(result);
    problem_unload(&problem);
}
