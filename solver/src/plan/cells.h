/* The geometry of parts. A region is covered by boxes, called cells, that meet only along cuts. A
 * part is a cell with a margin across its cuts, less what lies outside the region. */
#ifndef RFEAST_CELLS_H
#define RFEAST_CELLS_H

#include "problem/run.h"

typedef struct {
    double complex low, high;
    double margin;
    bool is_mirrored; /* it lies above the real axis, and stands for its mirror image too */
} Cell;

typedef struct {
    Region whole;
    Cell box;          /* round it */
    bool is_symmetric; /* both the region and the spectrum are their own mirror images */
} Cover;

typedef struct {
    int count;
    Cell *items;
} Cells;

/* An interval must come with its strip. */
Cover cover_of(const Region *whole, bool is_real_pencil);

/* Appends cells that cover what `cell` does of the region. */
bool cells_split(const Cover *cover, const Cell *cell, Advice advice, Cells *cells,
                 rfeast_error *error);

/* The cell with its margin. It is infinite on the sides that are no cuts. */
Cell cell_reach(const Cover *cover, const Cell *cell);

Region cell_region(const Cover *cover, const Cell *cell);

static inline double cell_size(const Cell *cell) {
    return fmax(creal(cell->high - cell->low), cimag(cell->high - cell->low));
}

#endif
