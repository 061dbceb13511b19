/* The scale of a spectrum, from single rows. Units and penalties in a few rows hardly change it. */
#ifndef RFEAST_ROW_RATIOS_H
#define RFEAST_ROW_RATIOS_H

#include "matrix/sparse.h"

typedef struct {
    /* Of the sums of a row of |A| over that of |B|, where neither is empty: the least, the lowest
     * decile, the median and the largest. All are 1 if there is no such row. */
    double least, low, typical, largest;
    double diagonal[2]; /* the least and the largest a_ii / b_ii, for b_ii > 0 */
} RowRatios;

RowRatios row_ratios(const Sparse matrices[2]);

#endif
