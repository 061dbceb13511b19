/* Moving vectors between blocks and panels. */
#ifndef RFEAST_PANEL_H
#define RFEAST_PANEL_H

#include "dense/block.h"
#include "kernel/kernel.h"

/* Where the vectors of a panel lie in memory. A lane with no `re` is unused. */
typedef struct {
    double *re[PANEL_WIDTH], *im[PANEL_WIDTH];
    int step; /* doubles from one row to the next */
} PanelMap;

static inline int panel_count(int columns) {
    return (columns + PANEL_WIDTH - 1) / PANEL_WIDTH;
}

void panel_map_column(PanelMap *map, int lane, Block block, int column);

/* Maps the columns of panel `index`, as far as the block goes. */
PanelMap panel_map(Block block, int index);

/* Unused lanes, and missing imaginary parts, become zero. */
void panel_pack(const Kernel *kernel, const PanelMap *map, Panel panel);

/* Stores or adds rows `first` to `last` - 1. */
void panel_unpack(const Kernel *kernel, Panel panel, int first, int last, bool add,
                  const PanelMap *map);

/* The next panel of a workspace, whose cursor moves past it. */
static inline Panel panel_take(double **cursor, int rows, int parts) {
    const Panel panel = {rows, parts, *cursor};
    *cursor += panel_size(rows, parts);
    return panel;
}

#endif
