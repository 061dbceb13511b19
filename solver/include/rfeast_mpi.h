/* rfeast over MPI. Link librfeast_mpi in place of librfeast: it has all of rfeast.h as well. */
#ifndef RFEAST_MPI_H
#define RFEAST_MPI_H

#include "rfeast.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/** As rfeast_solve, with the parts of the region, or else the quadrature nodes, shared among groups
 * of ranks.
 *
 * The call is collective. Every rank passes the same matrices, region and options, and gets the
 * same result. If one rank fails, all return its error. A monitor on any rank can cancel all.
 * `threads` = 0 shares a machine's cores among its ranks, and `memory_limit` is for each rank.
 * @param[in] group_size ranks that hold one factorization together; more than 1 needs MUMPS */
RFEAST_API rfeast_code rfeast_solve_mpi(MPI_Comm communicator, int group_size,
                                        const rfeast_matrix *a, const rfeast_matrix *b,
                                        const rfeast_region *region, const rfeast_options *options,
                                        rfeast_result **result, rfeast_error *error);

/** As rfeast_solve_nonlinear, and collective in the same way. The ranks share the parts of the
 * region. */
RFEAST_API rfeast_code rfeast_solve_nonlinear_mpi(MPI_Comm communicator, int64_t count,
                                                  const rfeast_matrix *const *matrices,
                                                  const rfeast_functions *functions,
                                                  const rfeast_region *region,
                                                  const rfeast_options *options,
                                                  rfeast_result **result, rfeast_error *error);

#ifdef __cplusplus
}
#endif

#endif
