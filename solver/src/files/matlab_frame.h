/* The outside of a MATLAB file, which matio does not check. */
#ifndef RFEAST_MATLAB_FRAME_H
#define RFEAST_MATLAB_FRAME_H

#include "files/source.h"

/* matio opens files by name, so a member or a pipe is copied to a file in memory. */
typedef struct {
    const char *path;
    char memory_path[40];
    int descriptor;    /* of the copy, or -1 */
    int64_t variables; /* 0 for version 7.3, whose frame is HDF5's */
    bool is_hdf5;
} MatlabFile;

/* Gives the source a name, and checks the lengths and checksums of its variables. `path` is that of
 * the file at the source's bottom. */
bool matlab_frame_open(MatlabFile *file, Source *source, const char *path,
                       const rfeast_read_options *options, rfeast_error *error);

void matlab_frame_close(const MatlabFile *file);

#endif
