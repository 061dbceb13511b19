/* Limits on the address space, as `ulimit -v` and `ulimit -d` set them.
 *
 * OpenBLAS maps a large buffer for each thread that calls it, and tries for ever if that fails. So
 * under such a limit the buffers are claimed first, while a failure can still be reported. */
#ifndef RFEAST_ADDRESS_SPACE_H
#define RFEAST_ADDRESS_SPACE_H

#include "support/support.h"

/* The size of one buffer on x86-64, which is the largest of any processor. */
#define BLAS_BUFFER_BYTES (129.0 * 0x1p20)

/* What can still be mapped, to within a MiB. It is infinite without a limit. */
double address_space_free(void);

/* Claims buffers for up to *threads, and lowers that to the number that leave room for the work. */
bool address_space_claim(int *threads, rfeast_error *error);

#endif
