/* A family of built-in matrices that has functions of its own. */
#ifndef HARNESS_FAMILY_H
#define HARNESS_FAMILY_H

#include "problems/triplets.h"

typedef struct {
    const char *name; /* NULL ends a list */
    void (*build)(Triplets *triplets, int64_t size);
    /* Of the pencil with this matrix as A and `partner` (NULL: the identity) as B. The values start
     * as 0, and infinite ones are INFINITY. NULL without a formula. */
    void (*spectrum)(double complex *values, int64_t size);
    const char *partner;
} Family;

extern const Family STENCIL_FAMILIES[];
extern const Family LATTICE_FAMILIES[];
extern const Family CONSTRAINED_FAMILIES[];
extern const Family ELASTIC_FAMILIES[];
extern const Family ATTACHMENT_FAMILIES[];

#endif
