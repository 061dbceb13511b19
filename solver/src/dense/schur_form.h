/* The Schur form H = Z T Z^H of a small matrix, and its reordering. */
#ifndef RFEAST_SCHUR_FORM_H
#define RFEAST_SCHUR_FORM_H

#include "dense/block.h"

/* A real T has a block of order 2 for each conjugate couple. */
typedef struct {
    Block t, z;
    bool is_diagonal;
} SchurForm;

/* Of a Hermitian h, the lower triangle is read. What `form` held before is freed. */
bool schur_form_create(SchurForm *form, Block h, bool is_hermitian, rfeast_error *error);
bool schur_form_copy(SchurForm *copy, const SchurForm *form, rfeast_error *error);
void schur_form_free(SchurForm *form);

/* Whether rows k and k + 1 of a T hold a couple. */
static inline bool schur_starts_couple(Block t, int k) {
    return !t.is_complex && k + 1 < t.columns && *block_at(t, k + 1, k) != 0;
}

/* Eigenvalue k of a T. The first of a couple has the positive imaginary part. */
double complex schur_value(Block t, int k);

/* Moves the eigenvalues with is_first[k] to the front, in their order. Either half of a couple
 * takes both. *count is their number, or -1 if they are too close to others to be moved. */
bool schur_form_reorder(SchurForm *form, const bool *is_first, int *count, rfeast_error *error);

/* Makes a real form complex, and so triangular. The eigenvalues keep their places, and those of a
 * couple stay conjugate to the last bit. */
bool schur_form_make_complex(SchurForm *form, rfeast_error *error);

/* Creates the eigenvectors of a triangular T for its eigenvalues with is_chosen[k], in their order.
 */
bool schur_eigenvectors(Block t, const bool *is_chosen, Block *right, Block *left,
                        rfeast_error *error);

/* Column k of x becomes (shifts[k / width] - T)^-1 times itself, for a triangular T. */
void schur_solve_shifted(Block t, const double complex *shifts, int width, Block x);

#endif
