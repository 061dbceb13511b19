#include "subspace/definite.h"

#include "dense/eigen.h"

/* Orthogonality suffers by the squared condition of the vectors, which a multiple eigenvalue can
 * make large. Past this, a second round restores it. */
static const double REPEAT_CONDITION = 1e3;

static bool project(Workspace *workspace, WhichMatrix which, Block x, Block product, Block *small,
                    rfeast_error *error) {
    if (!block_create(small, x.columns, x.columns, x.is_complex, error) ||
        !pencil_multiply(workspace, which, x, product, error))
        return false;
    block_project(x, product, *small);
    return true;
}

/* *condition is the largest squared length of a column of the rotation, for B-normalized input. x
 * may be the vectors of `rotated`. */
static bool rotate_once(Workspace *workspace, Block x, WhichMatrix inner, Pairs *rotated,
                        bool *is_definite, double *condition, rfeast_error *error) {
    Block product = {0};
    Block a = {0};
    Block b = {0};
    Pairs small = {0};
    double *masses = allocate(x.columns, sizeof *masses, error);
    bool ok = masses && block_create(&product, x.rows, x.columns, x.is_complex, error) &&
              project(workspace, inner == MATRIX_B ? MATRIX_A : MATRIX_B, x, product, &a, error) &&
              project(workspace, inner, x, product, &b, error);
    for (int k = 0; k < x.columns && ok; k++)
        masses[k] = creal(block_get(b, k, k));
    ok = ok && eigen_definite(a, b, &small, is_definite, error);
    *condition = 0;
    if (ok && *is_definite) {
        block_multiply(1, x, small.vectors, 0, product);
        for (int j = 0; j < x.columns; j++) {
            double sum = 0;
            for (int k = 0; k < x.columns; k++)
                sum += masses[k] * squared_modulus(block_get(small.vectors, k, j));
            *condition = fmax(*condition, sum);
        }
        block_swap(&small.vectors, &product);
        const Pairs former = *rotated;
        *rotated = small;
        small = former;
    }
    free(masses);
    block_free(&product);
    block_free(&a);
    block_free(&b);
    pairs_free(&small);
    return ok;
}

/* The pairs are those of (B, A), with x^H A x = 1. Returns whether all are finite in (A, B). */
static bool invert(const Pairs *pairs) {
    bool are_finite = true;
    for (int k = 0; k < pairs->count && are_finite; k++) {
        const double value = 1 / creal(pairs->values[k]);
        are_finite = isfinite(value);
        pairs->values[k] = value;
        block_scale(sqrt(fabs(value)), block_columns(pairs->vectors, k, 1));
    }
    return are_finite;
}

bool definite_rotate(Workspace *workspace, const Pairs *pairs, WhichMatrix inner, Pairs *rotated,
                     bool *is_definite, rfeast_error *error) {
    double condition = 0;
    const bool ok =
        rotate_once(workspace, pairs->vectors, inner, rotated, is_definite, &condition, error) &&
        (condition <= REPEAT_CONDITION ||
         rotate_once(workspace, rotated->vectors, inner, rotated, is_definite, &condition, error));
    if (ok && *is_definite && inner == MATRIX_A)
        *is_definite = invert(rotated);
    return ok;
}
