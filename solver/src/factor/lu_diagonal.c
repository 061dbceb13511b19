/* Symbolic elimination with diagonal pivots: the Cholesky pattern of M + M^T. Row k of L is the
 * part of the elimination tree that is met on the way up to k from its earlier neighbours. */
#include "factor/lu.h"

#include <string.h>

/* For each step, the earlier steps that share an entry with it. */
typedef struct {
    int64_t *start; /* size n + 2 */
    int *step;
} Neighbours;

static bool find_neighbours(Neighbours *graph, const Combination *matrix, const int *step_of,
                            rfeast_error *error) {
    const int n = matrix->n;
    graph->start = allocate((int64_t)n + 2, sizeof *graph->start, error);
    graph->step = allocate(matrix->start[n], sizeof *graph->step, error);
    if (!graph->start || !graph->step)
        return false;
    for (int i = 0; i < n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            graph->start[max_int(step_of[i], step_of[matrix->column[p]]) + 2]++;
    for (int k = 0; k < n; k++)
        graph->start[k + 2] += graph->start[k + 1];
    for (int i = 0; i < n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int other = step_of[matrix->column[p]];
            graph->step[graph->start[max_int(step_of[i], other) + 1]++] =
                min_int(step_of[i], other);
        }
    return true;
}

/* Sets pattern->start. `parent` and `mark` have size n. */
static void count_entries(const Neighbours *graph, int *parent, int *mark,
                          const LuPattern *pattern) {
    const int n = pattern->n;
    int64_t *start = pattern->start;
    for (int k = 0; k < n; k++) {
        parent[k] = -1;
        mark[k] = k;
        for (int64_t p = graph->start[k]; p < graph->start[k + 1]; p++)
            for (int j = graph->step[p]; mark[j] != k; j = parent[j]) {
                parent[j] = parent[j] < 0 ? k : parent[j];
                mark[j] = k;
                start[k + 1]++;
                start[2 * n - j]++;
            }
    }
    for (int list = 0; list < 2 * n; list++)
        start[list + 1] += start[list];
}

/* Lists U from the tree, then L as its transpose, so that both come out in ascending order. */
static void list_entries(const Neighbours *graph, const int *parent, int *mark, int64_t *next,
                         const int *step_of, const LuPattern *pattern) {
    const int n = pattern->n;
    memcpy(next, pattern->start, 2 * (size_t)n * sizeof *next);
    for (int k = 0; k < n; k++) {
        mark[k] = k;
        for (int64_t p = graph->start[k]; p < graph->start[k + 1]; p++)
            for (int j = graph->step[p]; mark[j] != k; j = parent[j]) {
                mark[j] = k;
                pattern->index[next[2 * n - 1 - j]++] = pattern->unknown[k];
            }
    }
    for (int j = 0, list = 2 * n - 1; j < n; j++, list--)
        for (int64_t p = pattern->start[list]; p < pattern->start[list + 1]; p++)
            pattern->index[next[step_of[pattern->index[p]]]++] = pattern->unknown[j];
}

bool lu_diagonal_pattern(const KluAnalysis *analysis, const Combination *matrix, LuPattern *pattern,
                         int *step_of, rfeast_error *error) {
    const int n = matrix->n;
    Neighbours graph = {0};
    int *tree = allocate(2 * (int64_t)n, sizeof *tree, error);
    int64_t *next = allocate(2 * (int64_t)n, sizeof *next, error);
    bool ok = tree && next && lu_pattern_create(pattern, n, error);
    for (int k = 0; k < n && ok; k++) {
        pattern->equation[k] = pattern->unknown[k] = (int)analysis->symbolic->Q[k];
        step_of[pattern->unknown[k]] = k;
    }
    ok = ok && find_neighbours(&graph, matrix, step_of, error);
    if (ok) {
        count_entries(&graph, tree, tree + n, pattern);
        pattern->index = allocate_aligned(lu_entries(pattern), sizeof *pattern->index, error);
        ok = pattern->index != NULL;
    }
    if (ok)
        list_entries(&graph, tree, tree + n, next, step_of, pattern);
    free(graph.start);
    free(graph.step);
    free(tree);
    free(next);
    return ok;
}
