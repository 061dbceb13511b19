/* What every method starts from: a checked request, its pencil and an analysed filter. */
#ifndef RFEAST_RUN_H
#define RFEAST_RUN_H

#include "subspace/filter.h"

typedef struct {
    const Sparse *a, *b;              /* b may be NULL */
    const rfeast_operator *callbacks; /* in place of the matrices, if not NULL */
    const Region *region;
    const rfeast_options *options; /* may be NULL */
    Team *team;
} Request;

typedef enum { PURPOSE_SOLVE, PURPOSE_ESTIMATE, PURPOSE_DETERMINANTS } Purpose;

typedef struct {
    rfeast_options options;
    Region region;
    Pencil pencil;
    Filter filter;
    rfeast_statistics statistics;
    double started;
    ParallelSettings callers_settings;
} Run;

/* Call run_end afterwards, whether this succeeds or not. */
bool run_begin(Run *run, const Request *request, Purpose purpose, rfeast_error *error);

/* Returns whether all members of the team are ok. */
bool run_end(Run *run, bool ok, rfeast_error *error);

/* Copies a structure that starts with its size over the defaults in `own`. */
bool copy_versioned(void *own, size_t own_size, const void *callers, const char *name,
                    rfeast_error *error);

/* Fails if det(zB - A) vanishes everywhere. It costs one solve, with the factors in slot 0, unless
 * those look singular; then it tries other shifts, and the nodes must be factored again. */
bool run_check_regular(Run *run, rfeast_error *error);

#endif
