/* The operator S = (sigma B - A)^-1 B on narrow panels. It is the filter of one node, and has the
 * eigenvalues theta = 1 / (sigma - lambda). Any back end serves; the multifrontal one is made for
 * it. */
#ifndef RFEAST_SHIFT_INVERT_H
#define RFEAST_SHIFT_INVERT_H

#include "operator/filter.h"

static inline double complex shift_invert_shift(const Filter *filter) {
    return filter->quadrature.nodes[0].point;
}

/* Nothing is factored until it is needed, and factors of the same shift stay. */
bool shift_invert_set(Filter *filter, double complex sigma, rfeast_error *error);

/* Factors the shift on every member of the team. It is for the multifrontal back end. */
bool shift_invert_hold(Filter *filter, rfeast_error *error);

/* Has later factors pivot strictly, and drops the present ones. False if that would change nothing.
 */
bool shift_invert_tighten(Filter *filter);

/* x = (sigma B - A)^-1 b, which is not finite if sigma is an eigenvalue. x may be b. */
bool shift_invert_solve(Filter *filter, Narrow b, Narrow x, rfeast_error *error);

/* y = A x or B x */
bool shift_invert_multiply(Filter *filter, WhichMatrix which, Narrow x, Narrow y,
                           rfeast_error *error);

/* b -= (sigma B - A) x. `work` is overwritten. */
bool shift_invert_residual(Filter *filter, Narrow x, Narrow b, Narrow work, rfeast_error *error);

#endif
