/* Row and column scaling that takes the caller's units out of a pencil. */
#ifndef RFEAST_EQUILIBRATE_H
#define RFEAST_EQUILIBRATE_H

#include "matrix/sparse.h"

/* The last takes the columns from the sizes of some eigenvectors. A pencil in companion form has a
 * wide range of scalings with sums near 1, and its entries do not show which makes it near normal.
 */
typedef enum { SCALING_NONE, SCALING_QUICK, SCALING_THOROUGH, SCALING_BY_VECTORS } Scaling;

/* Finds powers of two with which every row and column of M = `sizes` sums to about 1, and M
 * is not needlessly far from symmetric. Powers of two scale without rounding. A symmetric scaling
 * is kept symmetric. `rows` and `columns` have size n, and come in as ones, but
 * for the columns of SCALING_BY_VECTORS. */
bool equilibrate(const Sparse *sizes, bool is_symmetric, Scaling scaling, double *rows,
                 double *columns, rfeast_error *error);

/* Takes the `former` scales of rows and then columns, if the sums are still near 1 with them. */
bool equilibrate_as_before(const Sparse *sizes, bool is_symmetric, const double *former,
                           double *rows, double *columns, bool *is_kept, rfeast_error *error);

/* Sums are blind to a similarity D^-1 M D whose D changes slowly, yet it can make every eigenvalue
 * ill-conditioned. If one of wide range is present in the scaled `sizes`, this takes it out. */
bool remove_grading(const Sparse *sizes, double *rows, double *columns, bool *has_changed,
                    rfeast_error *error);

/* Carries a scaling with sums near 1 on to the one with sums of just 1. */
bool settle_scaling(const Sparse *sizes, double *rows, double *columns, rfeast_error *error);

#endif
