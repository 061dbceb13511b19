/* The poles of the functions inside a region. The approximants propose them, and the functions
 * themselves confirm them. */
#ifndef RFEAST_POLES_H
#define RFEAST_POLES_H

#include "function/approximant.h"

enum { HIGHEST_ORDER = 7 };

/* A pole that is farther outside, over the radius, varies slowly along the boundary. */
#define NEAR_POLE 0.1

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

/* Two poles within a third of the larger circle are one, of the higher order. */
bool poles_add(Poles *poles, Pole pole, rfeast_error *error);
void poles_free(Poles *poles);

bool poles_cover(const Poles *poles, double complex z);

/* Adds those of an approximant that fits. Those within `reach` outside the region are not
 * confirmed, and other near ones get the order 0. The approximant no longer fits if one of its
 * poles stands for a singularity of another kind, such as a short branch cut. */
bool poles_find(Poles *poles, Approximant *approximant, const Function *function,
                const Chart *chart, double reach, rfeast_error *error);

/* weights[j * functions->count + k] becomes the term of function k with the power -1 - j, on the
 * pole's circle, for each j below the order; or 0 if that is rounding. */
bool pole_principal_part(const Pole *pole, const Functions *functions, double complex *weights,
                         rfeast_error *error);

#endif
