/* Makes one quadrature weight wrong by 10%, to show that the regression notices. */
#include "contour/quadrature.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
bool __real_quadrature_create(Quadrature *quadrature, const Region *contour, rfeast_quadrature rule,
                              int total, bool fold, rfeast_error *error);

bool __wrap_quadrature_create(Quadrature *quadrature, const Region *contour, rfeast_quadrature rule,
                              int total, bool fold, rfeast_error *error) {
    if (!__real_quadrature_create(quadrature, contour, rule, total, fold, error))
        return false;
    /* The prediction uses the unfolded rule, and stays true. */
    if (fold)
        quadrature->nodes[quadrature->count / 2].weight *= 1.1;
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier) */
