#include "kernel/panel.h"

/* Rows moved at a time, so that the strided side stays in the first-level cache. */
enum { TILE = 64 };

void panel_map_column(PanelMap *map, int lane, Block block, int column) {
    map->step = block_parts(block);
    map->re[lane] = block_at(block, 0, column);
    map->im[lane] = block.is_complex ? map->re[lane] + 1 : NULL;
}

PanelMap panel_map(Block block, int index) {
    PanelMap map = {0};
    for (int lane = 0; lane < PANEL_WIDTH && index * PANEL_WIDTH + lane < block.columns; lane++)
        panel_map_column(&map, lane, block, index * PANEL_WIDTH + lane);
    return map;
}

static double *lane_start(const PanelMap *map, int lane) {
    return lane < PANEL_WIDTH ? map->re[lane] : map->im[lane - PANEL_WIDTH];
}

void panel_pack(const PanelMap *map, Panel panel) {
    static const double zero = 0;
    const int64_t width = (int64_t)panel.parts * PANEL_WIDTH;
    for (int begin = 0; begin < panel.rows; begin += TILE)
        for (int lane = 0; lane < width; lane++) {
            const double *from = lane_start(map, lane);
            const int64_t step = from ? map->step : 0;
            const int end = min_int(begin + TILE, panel.rows);
            from = from ? from : &zero;
            for (int64_t i = begin; i < end; i++)
                panel.data[i * width + lane] = from[i * step];
        }
}

void panel_unpack(Panel panel, int begin, int end, bool add, const PanelMap *map) {
    const int64_t width = (int64_t)panel.parts * PANEL_WIDTH;
    const int64_t step = map->step;
    for (; begin < end; begin += TILE)
        for (int lane = 0; lane < width; lane++) {
            double *to = lane_start(map, lane);
            const int stop = to ? min_int(begin + TILE, end) : begin;
            for (int64_t i = begin; i < stop; i++)
                to[i * step] = panel.data[i * width + lane] + (add ? to[i * step] : 0);
        }
}
