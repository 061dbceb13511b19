/* Nested dissection by METIS. It has one random generator, and MUMPS may use it too, so calls take
 * turns. */
#include "frontal/graph.h"

#ifdef RFEAST_HAS_MUMPS
#include "support/metis_guard.h"
#include "support/turns.h"

#include <metis.h>

bool graph_dissect(const Graph *graph, int *order, bool *is_done, rfeast_error *error) {
    idx_t n = graph->nodes;
    idx_t *start = allocate(3 * (int64_t)n + 1 + graph->start[n], sizeof *start, error);
    if (!start)
        return false;
    idx_t *sequence = start + n + 1;
    idx_t *position = sequence + n;
    idx_t *neighbour = position + n;
    for (idx_t i = 0; i <= n; i++)
        start[i] = graph->start[i];
    for (idx_t p = 0; p < start[n]; p++)
        neighbour[p] = graph->neighbour[p];
    turn_take(TURN_MUMPS_AND_METIS);
    metis_guard_begin();
    const int status = METIS_NodeND(&n, start, neighbour, NULL, NULL, sequence, position);
    metis_guard_end();
    turn_release(TURN_MUMPS_AND_METIS);
    for (int k = 0; k < graph->nodes; k++)
        order[k] = (int)sequence[k];
    free(start);
    *is_done = true;
    return status == METIS_OK ||
           FAIL(error, status == METIS_ERROR_MEMORY ? RFEAST_ERROR_MEMORY : RFEAST_ERROR_NUMERICAL,
                "METIS failed with status %d", status);
}
#else
bool graph_dissect(const Graph *graph, int *order, bool *is_done, rfeast_error *error) {
    (void)error;
    for (int k = 0; k < graph->nodes; k++)
        order[k] = k;
    *is_done = false;
    return true;
}
#endif
