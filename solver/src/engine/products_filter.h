/* The choice of a Chebyshev filter for a Hermitian operator. The Lanczos method on p(A) takes about
 * as many products as an unrestarted one on A, and orthogonalizes once for each `degree` of them.
 */
#ifndef ENGINE_PRODUCTS_FILTER_H
#define ENGINE_PRODUCTS_FILTER_H

#include "engine/products_ritz.h"

/* From the Ritz values of the unfiltered operator. The degree is 0 if no filter would pay.
 * `has_random_start` says that H is that of a random vector's first steps, with nothing locked. */
bool products_filter_choose(const ProductsRitz *ritz, const Sequence *sequence, const Goal *goal,
                            bool has_random_start, Chebyshev *filter, rfeast_error *error);

#endif
