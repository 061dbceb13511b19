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

/* A move as a plain transposition of real numbers. Complex columns and a complex panel both
 * alternate real and imaginary parts, so they move as real ones of twice the length. */
typedef struct {
    double *vectors[2 * PANEL_WIDTH];
    int width, step, rows_per_row;
} Move;

static Move plan_move(const PanelMap *map, Panel panel) {
    const int merged = panel.parts == 2 && map->step == 2 ? 2 : 1;
    Move move = {.width = panel.parts * PANEL_WIDTH / merged,
                 .step = map->step / merged,
                 .rows_per_row = merged};
    for (int lane = 0; lane < move.width; lane++)
        move.vectors[lane] = lane < PANEL_WIDTH ? map->re[lane] : map->im[lane - PANEL_WIDTH];
    return move;
}

/* Where the vector code stops for the four lanes from `lane`. */
static int64_t vector_end(const Move *move, int lane, int64_t begin, int64_t end) {
    double *const *four = move->vectors + lane;
    const bool is_plain = move->step == 1 && four[0] && four[1] && four[2] && four[3];
    return is_plain ? end - (end - begin) % 4 : begin;
}

void panel_pack(const Kernel *kernel, const PanelMap *map, Panel panel) {
    const Move move = plan_move(map, panel);
    const int64_t rows = (int64_t)panel.rows * move.rows_per_row;
    for (int64_t begin = 0; begin < rows; begin += TILE)
        for (int lane = 0; lane < move.width; lane += 4) {
            const int64_t end = begin + TILE < rows ? begin + TILE : rows;
            const int64_t rest = vector_end(&move, lane, begin, end);
            kernel->gather(move.vectors + lane, begin, rest, panel.data + lane, move.width);
            for (int k = lane; k < lane + 4; k++)
                for (int64_t i = rest; i < end; i++)
                    panel.data[i * move.width + k] =
                        move.vectors[k] ? move.vectors[k][i * move.step] : 0;
        }
}

void panel_unpack(const Kernel *kernel, Panel panel, int first, int last, bool add,
                  const PanelMap *map) {
    const Move move = plan_move(map, panel);
    const int64_t rows = (int64_t)last * move.rows_per_row;
    for (int64_t begin = (int64_t)first * move.rows_per_row; begin < rows; begin += TILE)
        for (int lane = 0; lane < move.width; lane += 4) {
            const int64_t end = begin + TILE < rows ? begin + TILE : rows;
            const int64_t rest = vector_end(&move, lane, begin, end);
            kernel->scatter(panel.data + lane, move.width, begin, rest, add, move.vectors + lane);
            for (int k = lane; k < lane + 4; k++)
                for (int64_t i = rest; i < end && move.vectors[k]; i++) {
                    double *to = move.vectors[k] + i * move.step;
                    *to = panel.data[i * move.width + k] + (add ? *to : 0);
                }
        }
}
