/* From the locked Schur vectors of a Krylov sequence to eigenpairs of the pencil. */
#ifndef ENGINE_PRODUCTS_PAIRS_H
#define ENGINE_PRODUCTS_PAIRS_H

#include "engine/products_ritz.h"
#include "verify/ranked.h"

/* Sets the proposal's pairs, `is_definite` and `projections`, which the caller frees. The pairs
 * take over the sequence's vectors. */
bool products_pairs_extract(Sequence *sequence, const ProductsRitz *ritz, Run *run,
                            RankedProposal *proposal, rfeast_error *error);

#endif
