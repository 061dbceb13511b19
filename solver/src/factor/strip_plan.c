#include "factor/strip_plan.h"

#include <string.h>

static int64_t square(int order) {
    return (int64_t)order * order;
}

/* A preorder, written from the end, is a postorder in which each first child comes last. `waiting`
 * has room for all fronts. */
static void list_fronts(StripPlan *plan, int *waiting) {
    const Tree *tree = plan->tree;
    int next = tree->fronts;
    for (int root = 0; root < tree->fronts; root++) {
        int count = 0;
        if (tree_border(tree, root) == 0)
            waiting[count++] = root;
        while (count > 0) {
            const int front = plan->sequence[--next] = waiting[--count];
            if (front != root && tree->sibling[front] >= 0)
                waiting[count++] = tree->sibling[front];
            if (tree->first_child[front] >= 0)
                waiting[count++] = tree->first_child[front];
        }
    }
}

/* Each entry goes to the front that has the earlier of its row and its column as a pivot. */
static void sort_entries(const StripPlan *plan, const Combination *matrix, int *front_of) {
    const Tree *tree = plan->tree;
    for (int front = 0; front < tree->fronts; front++)
        for (int step = tree->first_step[front]; step < tree->first_step[front + 1]; step++)
            front_of[tree->unknown[step]] = front;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            plan->entry_start[min_int(front_of[i], front_of[matrix->column[p]]) + 2]++;
    for (int front = 0; front < tree->fronts; front++)
        plan->entry_start[front + 2] += plan->entry_start[front + 1];
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++) {
            const int j = matrix->column[p];
            plan->entries[plan->entry_start[min_int(front_of[i], front_of[j]) + 1]++] =
                (FrontEntry){p, i, j};
        }
}

/* Turns the unknowns of the front's entries, and of its children's borders, into places. */
static void lay_out(StripPlan *plan, int front, int *place, int64_t *stacked) {
    const Tree *tree = plan->tree;
    const int pivots = tree_pivots(tree, front);
    const int order = pivots + tree_border(tree, front);
    int *rows = strip_plan_rows(plan, front);
    for (int k = 0; k < order; k++) {
        rows[k] = tree->unknown[k < pivots ? tree->first_step[front] + k
                                           : tree->border[tree->border_start[front] + k - pivots]];
        place[rows[k]] = k;
    }
    for (int64_t p = plan->entry_start[front]; p < plan->entry_start[front + 1]; p++) {
        plan->entries[p].row = place[plan->entries[p].row];
        plan->entries[p].column = place[plan->entries[p].column];
    }
    for (int child = tree->first_child[front]; child >= 0; child = tree->sibling[child]) {
        for (int64_t p = tree->border_start[child]; p < tree->border_start[child + 1]; p++)
            plan->places[p] = place[tree->unknown[tree->border[p]]];
        *stacked -= square(tree_border(tree, child));
    }
    *stacked += square(order - pivots);
    plan->stack_entries = *stacked > plan->stack_entries ? *stacked : plan->stack_entries;
    for (int first = 0; first < pivots; first += STRIP_WIDTH) {
        const Strip strip = {min_int(STRIP_WIDTH, pivots - first), order - first, rows + first, 0};
        plan->strips.strips[plan->strips.count++] = strip;
        plan->strips.entries += 2 * strip_entries(strip) + strip.width;
    }
}

/* `is_met` has size n. */
static void list_arrivals(const Strips *strips, int n, int *is_met) {
    int next = 0;
    memset(is_met, 0, (size_t)n * sizeof *is_met);
    for (Strip *strip = strips->strips; strip < strips->strips + strips->count; strip++)
        for (const int *row = strip->rows; row < strip->rows + strip->count; row++)
            if (!is_met[*row]) {
                is_met[*row] = 1;
                strips->arrivals[next++] = *row;
                strip->fresh++;
            }
}

bool strip_plan_create(StripPlan *plan, const Tree *tree, const Combination *matrix,
                       rfeast_error *error) {
    const int64_t borders = tree->border_start[tree->fronts];
    *plan =
        (StripPlan){.strips.strips = allocate_unset((int64_t)tree->fronts + tree->n / STRIP_WIDTH,
                                                    sizeof(Strip), error),
                    .strips.arrivals = allocate((int64_t)tree->n + ROWS_AHEAD, sizeof(int), error),
                    .sequence = allocate(tree->fronts, sizeof(int), error),
                    .rows = allocate_unset(tree->n + borders, sizeof(int), error),
                    .places = allocate_unset(borders, sizeof(int), error),
                    .entry_start = allocate((int64_t)tree->fronts + 2, sizeof(int64_t), error),
                    .entries = allocate_unset(matrix->start[matrix->n], sizeof(FrontEntry), error)};
    int *spare = allocate(tree->n, sizeof *spare, error);
    const bool ok = spare && plan->strips.strips && plan->strips.arrivals && plan->sequence &&
                    plan->rows && plan->places && plan->entry_start && plan->entries;
    if (ok) {
        int64_t stacked = 0;
        plan->tree = tree;
        list_fronts(plan, spare);
        sort_entries(plan, matrix, spare);
        for (int k = 0; k < tree->fronts; k++)
            lay_out(plan, plan->sequence[k], spare, &stacked);
        list_arrivals(&plan->strips, tree->n, spare);
    }
    free(spare);
    return ok;
}

void strip_plan_free(StripPlan *plan) {
    free(plan->strips.strips);
    free(plan->strips.arrivals);
    free(plan->sequence);
    free(plan->rows);
    free(plan->places);
    free(plan->entry_start);
    free(plan->entries);
    *plan = (StripPlan){0};
}

double strip_plan_bytes(const Tree *tree, double entries) {
    const double indices = 2 * ((double)tree->border_start[tree->fronts] + tree->n) + tree->fronts;
    const double strips = tree->fronts + (double)tree->n / STRIP_WIDTH;
    return sizeof(FrontEntry) * entries + sizeof(int) * indices + sizeof(Strip) * strips;
}
