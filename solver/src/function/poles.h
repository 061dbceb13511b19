/* The poles of the functions inside a region. The approximants propose them, and the functions
 * themselves confirm them. */
#ifndef RFEAST_POLES_H
#define RFEAST_POLES_H

#include "function/approximant.h"

/* Samples on a circle round a pole. */
enum { POLE_POINTS = 16 };

/* On that circle, a singular part below this part of the largest value on the boundary is rounding.
 */
#define LEAST_SINGULAR_PART 1e-9

typedef struct {
    double complex center;
    int order;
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

#endif
