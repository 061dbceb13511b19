/* Random pencils of the kinds that trouble eigensolvers, each with its spectrum and a region. */
#ifndef TEST_FAMILIES_H
#define TEST_FAMILIES_H

#include "support.h"

#include "contour/region.h"

typedef struct {
    Model model;
    double complex *truth; /* size model.n; INFINITY for an infinite eigenvalue */
    double slack;          /* how far the truth itself may be off; 0 where it is exact */
    Region region;
    bool is_definite;  /* Hermitian-definite */
    bool is_defective; /* in some finite eigenvalue */
    bool is_graded;    /* the angles between its vectors depend on units */
} Case;

typedef struct {
    const char *name;
    Case (*draw)(Random *random);
} Family;

extern const Family FAMILIES[];
extern const int FAMILY_COUNT;

/* Sparse random entries, with the truth from dense QZ. */
Case draw_random_entries(Random *random);

/* Both parts lie in (-1, 1). */
double complex draw_value(Random *random, bool is_complex);

/* Off-diagonal entries, in a band or anywhere. */
void scatter(EntryList *entries, Random *random, int n, double size, bool is_complex,
             bool is_hermitian);

/* Near one of the values, and reaching to about the nearest of a few others; times `factor`. */
Region draw_region(Random *random, int n, const double complex *values, double factor);

void case_free(Case *drawn);

/* From 0 to choices - 1. */
int pick(Random *random, int choices);

#endif
