/* The test that a Krylov decomposition misses no eigenvalue of the region. It takes no further
 * solve. docs/method.md has the argument.
 *
 * The start vectors are z = (sigma B - A)^-1 p for random p. Let lambda be a missing eigenvalue
 * with the left vector y of length 1, and mu = 1 / (sigma - lambda). Then y^H B z = mu y^H p. Since
 * y^H B x = 0 for the returned vectors, following y back through the restarts gives
 *
 *     mu y^H p = y^H B V+ G(mu),
 *
 * where G has its poles at the other Ritz values. With none in the region, |G / mu| peaks on the
 * boundary. If that peak is small, either nothing is missing or all y^H p were small. */
#ifndef RFEAST_KRYLOV_BOUND_H
#define RFEAST_KRYLOV_BOUND_H

#include "contour/region.h"
#include "subspace/restarts.h"

/* S V = V H + V+ C as it stood when the pairs were taken. */
typedef struct {
    double complex shift;
    SchurForm form; /* of H */
    Block c;
    const Restarts *restarts;
    int stages;        /* of those, which came before */
    double image_norm; /* |B V+| */
    double error;      /* of the decomposition, as arnoldi_measure_error has it */
    /* The eigenvalues that were locked before p was drawn. */
    int locked_count;
    const double complex *locked;
} KrylovEvidence;

/* The eigenvalue of the pencil for the eigenvalue theta of S. */
static inline double complex krylov_eigenvalue(const KrylovEvidence *evidence,
                                               double complex theta) {
    return theta == 0 ? INFINITY : evidence->shift - 1 / theta;
}

/* Both are the fourth root of the chance that something missing would go unseen, like the bound of
 * four probes. They are infinite if the evidence shows nothing. */
typedef struct {
    double elsewhere;     /* an eigenvalue apart from the returned ones */
    double copies;        /* one more copy of a returned one */
    double spared_copies; /* the same, of those whose copies the goal does not need */
} KrylovBound;

/* A returned eigenvalue, within whose radius any other counts as its copy. */
typedef struct {
    double radius;
    bool is_spared; /* by goal_spares_copies */
} Copies;

bool krylov_bound(const KrylovEvidence *evidence, const Region *region, int count,
                  const double complex *values, const Copies *copies, KrylovBound *bound,
                  rfeast_error *error);

#endif
