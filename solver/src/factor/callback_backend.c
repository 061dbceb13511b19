/* The back end that is the caller's own solver. Its state is the shift of each slot. */
#include "factor/shifted.h"

/* Nothing is known of the caller's solver, except that it will outweigh the dense work. So it is
 * taken for one with this many entries in each row of its factors. */
static const double ASSUMED_FILL = 1000;

static bool start(Shifted *shifted, rfeast_error *error) {
    const double n = shifted->pencil->n;
    const double entries = ASSUMED_FILL * n;
    const double solve = cost_mumps(n, entries, entries).solve;
    shifted->cost = (ShiftedCost){.entries = entries,
                                  .multiplications = entries,
                                  .factors_at_once = 1,
                                  .times = {.factor = solve, .solve = solve}};
    shifted->state = allocate(MOST_SLOTS, sizeof(rfeast_complex), error);
    return shifted->state != NULL;
}

static bool factor(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error) {
    const rfeast_operator *callbacks = &shifted->pencil->callbacks;
    rfeast_complex *held = shifted->state;
    for (int slot = 0; slot < count; slot++) {
        held[slot] = complex_to_api(shifts[slot]);
        const ParallelSettings ours = parallel_enter_callback();
        const int status =
            callbacks->factor ? callbacks->factor(callbacks->context, slot, held[slot]) : 0;
        parallel_leave(ours);
        if (status != 0)
            return FAIL(error, RFEAST_ERROR_CALLBACK, "the factor callback returned %d", status);
    }
    return true;
}

static bool solve(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error) {
    const rfeast_operator *callbacks = &shifted->pencil->callbacks;
    const rfeast_complex *held = shifted->state;
    const Block blocks = shifted->pencil->callback_blocks;
    const PanelMap in = panel_map(blocks, 0);
    const PanelMap out = panel_map(blocks, 1);
    block_zero(blocks);
    panel_unpack(shifted->pencil->kernel, b, 0, b.rows, false, &in);
    const ParallelSettings ours = parallel_enter_callback();
    const int status = callbacks->solve(callbacks->context, slot, held[slot], PANEL_WIDTH,
                                        (rfeast_complex *)in.re[0], (rfeast_complex *)out.re[0]);
    parallel_leave(ours);
    panel_pack(shifted->pencil->kernel, &out, x);
    return status == 0 ||
           FAIL(error, RFEAST_ERROR_CALLBACK, "the solve callback returned %d", status);
}

static void free_state(Shifted *shifted) {
    free(shifted->state);
}

const Backend callback_backend = {"callbacks", false, NULL, NULL,      start,
                                  factor,      solve, NULL, free_state};
