/* The Schur form by the small-bulge multishift QR algorithm with aggressive early deflation, after
 * Braman, Byers and Mathias, SIAM J. Matrix Anal. Appl. 23 (2002). */
#ifndef RFEAST_QR_ALGORITHM_H
#define RFEAST_QR_ALGORITHM_H

#include "dense/block.h"

/* The square t becomes Z^H t Z, in the form that xGEES gives, and z becomes Z. */
bool qr_algorithm(Block t, Block z, rfeast_error *error);

#endif
