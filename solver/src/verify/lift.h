/* The vectors of the roots at their full length, and their true residuals. */
#ifndef RFEAST_LIFT_H
#define RFEAST_LIFT_H

#include "verify/roots.h"

/* Creates the wanted pairs, and measures them in full. */
bool roots_lift(Roots *roots, rfeast_error *error);

/* The same for a root whose value and vector have changed. */
bool roots_measure_again(Roots *roots, int k, rfeast_error *error);

#endif
