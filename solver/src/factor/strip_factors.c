#include "factor/strip_factors.h"

#include "factor/lu.h"
#include "support/subnormal.h"

#include <string.h>

/* The largest front, and the complements that wait, in units of that front. */
static const double FRONTS_AT_PEAK = 3;

/* Returns the new top of the stack. */
static double *factor_front(const StripKernel *kernel, const StripPlan *plan, int index,
                            LaneFront *front, double *top) {
    const Tree *tree = plan->tree;
    const int64_t doubles = 2 * kernel->lanes;
    const int border = tree_border(tree, index);
    for (int child = tree->first_child[index]; child >= 0; child = tree->sibling[child]) {
        const int order = tree_border(tree, child);
        top -= doubles * order * order;
        kernel->add_complement(front, top, order, plan->places + tree->border_start[child]);
    }
    kernel->eliminate(front);
    for (int64_t j = front->pivots; j < front->order; j++, top += doubles * border)
        memcpy(top, front->matrix + doubles * (front->pivots + j * front->order),
               (size_t)(doubles * border) * sizeof *top);
    return top;
}

/* Lanes beyond `count` repeat the last shift. `work` holds the row sums, a front and the stack. */
static void factor_lanes(const StripKernel *kernel, const StripPlan *plan,
                         const Combination *matrix, int count, StripFactors *factors,
                         double *work) {
    const Tree *tree = plan->tree;
    const int64_t doubles = 2 * kernel->lanes;
    double complex shifts[FACTOR_LANES];
    LaneFront front = {.row_sums = work, .matrix = work + doubles * tree->n};
    double *top = front.matrix + doubles * tree->largest_front * tree->largest_front;
    memset(work, 0, (size_t)(doubles * tree->n) * sizeof *work);
    for (int lane = 0; lane < kernel->lanes; lane++) {
        const StripFactors *own = &factors[min_int(lane, count - 1)];
        shifts[lane] = own->shift;
        front.lower[lane] = own->entries;
        front.upper[lane] = own->entries + plan->strips.entries;
    }
    for (int k = 0; k < tree->fronts; k++) {
        const int index = plan->sequence[k];
        front.pivots = tree_pivots(tree, index);
        front.order = front.pivots + tree_border(tree, index);
        front.rows = strip_plan_rows(plan, index);
        kernel->assemble(&front, matrix, shifts, plan->entries + plan->entry_start[index],
                         plan->entry_start[index + 1] - plan->entry_start[index]);
        top = factor_front(kernel, plan, index, &front, top);
    }
    for (int lane = 0; lane < count; lane++) {
        double squares = 0;
        for (const double *sum = work + 2 * lane; sum < work + doubles * tree->n; sum += doubles)
            squares += (sum[0] + sum[1]) * (sum[0] + sum[1]);
        factors[lane].growth = sqrt(squares / tree->n);
    }
}

bool strip_factors_make(const StripKernel *kernel, const StripPlan *plan, const Combination *matrix,
                        int count, StripFactors *factors, rfeast_error *error) {
    const int64_t largest = plan->tree->largest_front;
    double *work = allocate_aligned(plan->tree->n + largest * largest + plan->stack_entries,
                                    (size_t)kernel->lanes * sizeof(double complex), error);
    if (!work)
        return false;
    const unsigned mode = subnormal_flush();
    for (int first = 0; first < count; first += kernel->lanes)
        factor_lanes(kernel, plan, matrix, min_int(kernel->lanes, count - first), factors + first,
                     work);
    subnormal_restore(mode);
    free(work);
    return true;
}

double strip_factors_transient(const Tree *tree) {
    return FACTOR_LANES * sizeof(double complex) *
           (tree->n + FRONTS_AT_PEAK * pow(tree->largest_front, 2));
}

/* The inverse pivots are the diagonal of a triangle that is packed by rows. */
double complex strip_factors_log_determinant(const StripPlan *plan, const double complex *entries) {
    LongProduct inverse = {1, 0};
    for (int k = 0; k < plan->strips.count; k++) {
        const Strip strip = plan->strips.strips[k];
        for (int j = 0; j < strip.width; j++)
            long_product_take(&inverse, entries[j * (j + 3) / 2]);
        entries += strip_entries(strip) + strip.width;
    }
    return -long_product_log(inverse);
}
