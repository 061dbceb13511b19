/* For many lowest or highest eigenvalues: an interval that holds them, and few more. It can be
 * split, which a request by number cannot. */
#ifndef RFEAST_ENCLOSE_H
#define RFEAST_ENCLOSE_H

#include "problem/run.h"

/* The interval starts beyond that end of the spectrum, which the inertia proves. *is_found is false
 * if no bound has about the right count. */
bool enclose_wanted(const Request *request, Region *interval, bool *is_found, rfeast_error *error);

#endif
