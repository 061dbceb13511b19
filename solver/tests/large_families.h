/* Sparse pencils of order 500 to 3000 with exact spectra, and changes to them that must not change
 * an answer. At these orders the plan splits, counts and rescales. */
#ifndef TEST_LARGE_FAMILIES_H
#define TEST_LARGE_FAMILIES_H

#include "families.h"

typedef struct {
    Model model;
    int finite; /* eigenvalues, with room for two more */
    double complex *truth;
    double unit;      /* the size of the eigenvalues, which the region's numbers take too */
    bool is_real;     /* the spectrum is, and the solver can know that */
    bool is_buckling; /* A is the definite matrix, and B is indefinite */
} Large;

extern const char *const LARGE_NAMES[];
extern const int LARGE_COUNT;

Large large_draw(int index, Random *random);
void large_free(Large *drawn);

/* The last leaves the pencil as it is, and moves the request's far bound. */
typedef enum { NEW_UNITS, PERMUTED, MASSLESS, PENALISED, OUTLIER, FARTHER, CHANGES } Change;
extern const char *const CHANGE_NAMES[];

void large_change(Large *drawn, Change change, Random *random);

#endif
