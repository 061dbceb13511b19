/* What a factorization would cost, for much less than its ordering does. */
#ifndef FRONTAL_FORECAST_H
#define FRONTAL_FORECAST_H

#include "matrix/sparse.h"

/* For one triangle of the factors. */
typedef struct {
    double entries, multiplications;
    bool is_whole; /* of an ordering: it has reached the whole pattern */
    int depth;     /* of the breadth-first search: about the graph's diameter */
} Fill;

/* A guess from one breadth-first search, whose widest level is a separator. It is good on meshes
 * and on random graphs, and far too high on trees. */
bool forecast_by_levels(const Sparse *matrix, Fill *fill, rfeast_error *error);

/* Orders ever larger pieces of the pattern by minimum degree, and stops at the first that takes
 * more than `limit` multiplications. So an ordering with a huge fill is never paid for. */
bool forecast_by_ordering(const Sparse matrices[2], double limit, Fill *fill, rfeast_error *error);

#endif
