/* What differs between rfeast and rfeast-mpi. Each links one file behind this header. */
#ifndef CLI_LAUNCH_H
#define CLI_LAUNCH_H

#include "arguments.h"

void launch_begin(void);

/* Returns the speaker's exit status on every process. */
int launch_end(int status);

/* Whether this is the one process that prints and writes files. */
bool launch_is_speaker(void);

/* Whether all processes are ok. If not, all get the first one's error. */
bool launch_agree(bool ok, rfeast_error *error);

/* There is a matrix for each path, and NULL for a B that has none. */
rfeast_code launch_solve(const Arguments *arguments, const rfeast_matrix *const *matrices,
                         rfeast_result **result, rfeast_error *error);

#endif
