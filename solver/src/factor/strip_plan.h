/* All that the pattern decides of a multifrontal elimination with diagonal pivots. */
#ifndef RFEAST_STRIP_PLAN_H
#define RFEAST_STRIP_PLAN_H

#include "frontal/tree.h"
#include "kernel/strip_kernel.h"

typedef struct {
    const Tree *tree; /* NULL until the plan is made */
    Strips strips;
    /* The fronts in postorder, so that the children's complements lie on top of a stack. That holds
     * at most `stack_entries`, and the first child's lies uppermost. */
    int *sequence;
    int64_t stack_entries;
    int *rows;            /* for each front, the unknowns of its pivots and of its border */
    int *places;          /* for each row of a border, its place in the parent */
    int64_t *entry_start; /* by front */
    FrontEntry *entries;
} StripPlan;

/* It is safe to free after a failure. */
bool strip_plan_create(StripPlan *plan, const Tree *tree, const Combination *matrix,
                       rfeast_error *error);
void strip_plan_free(StripPlan *plan);

/* The bytes of the plan, for a matrix with so many entries. */
double strip_plan_bytes(const Tree *tree, double entries);

static inline int *strip_plan_rows(const StripPlan *plan, int front) {
    return plan->rows + plan->tree->first_step[front] + plan->tree->border_start[front];
}

#endif
