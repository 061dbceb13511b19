/* Fields on a box that are coupled through one Laplacian. With its stiffness K and mass M,
 *     A = A0 (x) M + A1 (x) K + A2 (x) K^2,   B = B0 (x) M + B1 (x) K.
 * Each mode K u = mu M u leaves a pencil of the order of the fields, so the spectrum is known at
 * any size. K^2 needs finite differences, where M is the identity. */
#ifndef HARNESS_MODAL_H
#define HARNESS_MODAL_H

#include "problems/triplets.h"

enum { MOST_FIELDS = 4, POWERS = 3 };

typedef enum { DIRICHLET, NEUMANN, PERIODIC } Ends;

typedef struct {
    int axes;
    Ends ends;
    bool has_elements; /* multilinear finite elements, in place of finite differences */
    bool is_cube;      /* its symmetry makes eigenvalues multiple; else the sides differ */
} Box;

typedef double complex Coupling[POWERS][MOST_FIELDS][MOST_FIELDS];

typedef struct {
    const char *name;
    Box box;
    int fields;
    Coupling a, b;
    bool is_standard; /* B is the identity, and `b` is not used */
} Model;

/* NULL if there is none of that name. */
const Model *model_named(const char *name);

/* The box has `size` points a side. */
void modal_matrix(Triplets *triplets, const Model *model, int64_t size, bool is_b);

/* Infinite eigenvalues are INFINITY. */
void modal_spectrum(double complex *values, const Model *model, int64_t size);

#endif
