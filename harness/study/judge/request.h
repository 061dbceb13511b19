/* The geometry of a request, by none of the solver's code. */
#ifndef STUDY_REQUEST_H
#define STUDY_REQUEST_H

#include "study/study.h"

static inline bool request_is_by_number(const Request *request) {
    return request->count > 0;
}

/* A request by number wants the values of least rank. */
double request_rank(const Request *request, double complex z);

/* The region of all values up to a rank, for the nearest or for a real spectrum. */
Request request_up_to(const Request *request, double rank);

/* The distance of z from a region's boundary, positive inside. An interval takes z as real if its
 * imaginary part is within `rounding`. */
double request_depth(const Request *region, double complex z, double rounding);

/* Moves a region's boundary inward, by `relative` of its distance from 0 and by `absolute`. False
 * if nothing is left. */
bool request_shrink(Request *region, double relative, double absolute);

/* Half a region's least extent. It is infinite for a request by number. */
double request_half_width(const Request *request);

/* The modulus of the region's nearest bound other than 0, or of its centre. 0 if it has none. */
double request_scale(const Request *request);

/* A point of a region, or beside the centre of a request by number, that is no round number. */
double complex request_point(const Request *request);

#endif
