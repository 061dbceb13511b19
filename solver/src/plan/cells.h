/* The geometry of parts. A region is covered by boxes, called cells, that meet only along cuts. A
 * part is a cell with a margin across its cuts, less what lies outside the region. */
#ifndef RFEAST_CELLS_H
#define RFEAST_CELLS_H

#include "contour/region.h"

typedef struct {
    double complex low, high;
    double margin;
    bool is_mirrored; /* it lies above the real axis, and stands for its mirror image too */
} Cell;

typedef struct {
    Region whole;
    Cell box;          /* round it */
    bool is_symmetric; /* both the region and the spectrum are their own mirror images */
} Tiling;

typedef struct {
    int count;
    Cell *items;
} Cells;

typedef struct {
    double
        pieces; /* the parts that the eigenvalues inside would fill; 0 if that is not the point */
    /* Rings go round this point, from this radius on; 0 for even cells. */
    double complex focus;
    double radius;
    bool is_in_thirds; /* the even cells are, with no regard for the real axis */
} Split;

/* The margin of a cell, as a part of its shorter side. It is no round number. */
#define MARGIN_PART 0.0113

/* An interval must come with its strip. */
Tiling tiling_of(const Region *whole, bool is_real_pencil);

bool cells_append(Cells *cells, Cell cell, rfeast_error *error);

/* Appends cells that cover what `cell` does of the region. */
bool cells_split(const Tiling *tiling, const Cell *cell, Split split, Cells *cells,
                 rfeast_error *error);

/* Keeps the tiling within the square of this half-width round 0. False if nothing is left. */
bool tiling_clip(Tiling *tiling, double radius);

Region cell_region(const Tiling *tiling, const Cell *cell);

static inline double cell_size(const Cell *cell) {
    return fmax(creal(cell->high - cell->low), cimag(cell->high - cell->low));
}

#endif
