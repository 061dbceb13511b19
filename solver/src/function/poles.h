/* The poles of the functions inside a region. The approximants propose them, and the functions
 * themselves confirm them. */
#ifndef RFEAST_POLES_H
#define RFEAST_POLES_H

#include "function/approximant.h"

typedef struct {
    double complex center;
    int order;     /* 0 for a point outside the region, where a function may be singular */
    double radius; /* of the circle within which nothing is told from the pole */
} Pole;

typedef struct {
    int count;
    int64_t capacity;
    Pole *items;
} Poles;

/* Two poles within one's circle are one, of the higher order. */
bool poles_add(Poles *poles, Pole pole, rfeast_error *error);
void poles_free(Poles *poles);

bool poles_cover(const Poles *poles, double complex z);

/* Adds those of an approximant that fits. It no longer fits if one of its poles stands for a
 * singularity of another kind, such as a short branch cut. */
bool poles_find(Poles *poles, Approximant *approximant, const Function *function,
                const Chart *chart, rfeast_error *error);

/* weights[k] becomes the term of function k with the pole's order, on its circle; or 0 if that is
 * rounding. */
bool pole_leading_part(const Pole *pole, const Functions *functions, double complex *weights,
                       rfeast_error *error);

#endif
