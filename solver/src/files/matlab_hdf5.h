/* MATLAB's version 7.3, through HDF5 itself. matio gives up on such a file at the first function
 * handle or object, and cannot pass over it. */
#ifndef RFEAST_MATLAB_HDF5_H
#define RFEAST_MATLAB_HDF5_H

#include "files/source.h"
#include "files/stored_matrix.h"

/* As matlab_read, for a file of its own. Only a build with RFEAST_HAS_HDF5 has it. */
bool matlab_hdf5_read(Source *source, const char *path, const char **wanted, StoredMatrix *stored,
                      rfeast_error *error);

#endif
