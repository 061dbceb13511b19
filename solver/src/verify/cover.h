/* Whether the evidence is complete within a set: the pieces that passed, their mirror images, and
 * what the census and the exterior test show to be empty. */
#ifndef RFEAST_COVER_H
#define RFEAST_COVER_H

#include "verify/evidence.h"

/* How far along the real line it is complete from x on, in the direction 1 or -1. */
double cover_line_until(const Evidence *evidence, double x, double direction);

/* The ends of a region's part of the real line, if no other part can hold a wanted eigenvalue. They
 * are out of order if it has none. */
bool cover_is_on_line(const Evidence *evidence, const Region *region, double ends[2]);

/* If the region is not covered, *hole is a point of it that is left out. */
bool cover_region(const Evidence *evidence, const Region *region, bool *is_covered,
                  double complex *hole, rfeast_error *error);

#endif
