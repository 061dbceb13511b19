/* PETSc does not record its precision. A complex single has the size of a real double, and a real
 * __float128 that of a complex double, so only the values can tell them apart. */
#ifndef RFEAST_PRECISION_H
#define RFEAST_PRECISION_H

#include "matrix/sparse.h"

typedef enum { PRECISION_DOUBLE, PRECISION_PROBABLY_DOUBLE, PRECISION_OTHER } Precision;

/* The entries were read as big-endian doubles, real or complex. Compares them with the other
 * reading of the same bits. */
Precision precision_judge(const EntryList *entries, bool is_complex);

#endif
