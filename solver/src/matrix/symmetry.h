/* The one test of whether a matrix is Hermitian. */
#ifndef RFEAST_SYMMETRY_H
#define RFEAST_SYMMETRY_H

#include "matrix/sparse.h"

#include <float.h>

/* Long sums of products leave an asymmetry of up to this many roundings. Below it a matrix is
 * Hermitian, and one triangle may stand for it. */
#define ASSEMBLY_ROUNDINGS 450.0
#define ROUNDING_ASYMMETRY (ASSEMBLY_ROUNDINGS * DBL_EPSILON)

/* Mirrored entries that were printed to six digits can differ by this. Below it a matrix is nearly
 * Hermitian: it is solved as it is given, and its Hermitian part only guides the search. */
#define PRINTED_ASYMMETRY 2e-5

/* The largest |m_ij - conj(m_ji)| over the scale of that entry, which is the larger of
 * sqrt |m_ii m_jj| and the smaller of the two rows' largest entries. So a penalty in one row hides
 * nothing in the others. It is infinite above PRINTED_ASYMMETRY. */
bool symmetry_measure(const Sparse *matrix, double *asymmetry, rfeast_error *error);

/* Creates (M + M^H) / 2. */
bool symmetry_hermitian_part(Sparse *part, const Sparse *matrix, rfeast_error *error);

#endif
