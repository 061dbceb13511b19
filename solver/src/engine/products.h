/* The products engine: Krylov-Schur on single vectors, for a goal by number.
 *
 * It works in rounds. Each starts from a fresh random vector, deflated against the pairs so far. It
 * ends when better pairs have converged, which are then locked, or when its polynomial shows that
 * there are none. So the last round is the check, and the ones before find the copies. */
#ifndef ENGINE_PRODUCTS_H
#define ENGINE_PRODUCTS_H

#include "engine/engine.h"
#include "verify/ranked.h"

/* Times are by the cost model. What remains is a forecast that errs on the low side. */
typedef struct {
    double spent, remaining;
    double remaining_products;
    double edge; /* as in ProductsRitz */
} ProductsForecast;

typedef struct {
    Run *run;
    Operator *op;
    int64_t most_products; /* in the run's statistics */
    /* Sets *goes_on to false if another way is cheaper. It may be NULL. */
    bool (*review)(void *reviewer, const ProductsForecast *forecast, bool *goes_on,
                   rfeast_error *error);
    void *reviewer;
} ProductsTask;

/* The piece gets the best pairs, whether they pass or not, unless the review has declined. Then it
 * stays unverified. */
bool products_search(const ProductsTask *task, Piece *piece, rfeast_error *error);

#endif
