/* The filter F = sum_j w_j (z_j B - A)^-1 B, which multiplies each eigenvector by f(lambda).
 *
 * It keeps the factors of as many nodes as memory allows, and factors the others again as needed.
 */
#ifndef RFEAST_FILTER_H
#define RFEAST_FILTER_H

#include "operator/sweep.h"
#include "support/progress.h"

/* The memory that the method needs beside the filter. */
typedef struct {
    bool is_complex;
    double columns; /* of n rows each, at the peak */
    double reduced; /* order of the projected problem */
    int moments;
    bool is_narrow; /* the multifrontal back end solves, with no sweeps */
} Demand;

typedef struct {
    const Pencil *pencil;
    Workspace *workspace;
    Team *team;
    Progress *progress;
    rfeast_statistics *statistics;
    Shifted shifted;
    Quadrature quadrature;
    double memory_limit, memory_held; /* held: by the process, before any factors or blocks */
    ShiftedCost planned_cost;         /* this and the next are the team's worst */
    double spare_bytes;
    int first, last; /* this group has the nodes from first to last - 1 */
    int slots;       /* how many factorizations it may hold */
    int held_first, held_count;
    Demand demand;         /* the last one reserved */
    double solve_residual; /* the largest of the last pass that measured, over the whole team */
} Filter;

/* Whether blocks must be complex. */
static inline bool filter_is_complex(const Filter *filter) {
    return !filter->quadrature.is_folded;
}

static inline bool filter_can_fold(const Filter *filter, const Region *contour,
                                   rfeast_quadrature rule, int total) {
    return !filter->pencil->is_complex && quadrature_can_fold(contour, rule, total);
}

/* Nothing is factored until it is needed. */
bool filter_set_contour(Filter *filter, const Region *contour, rfeast_quadrature rule, int total,
                        rfeast_error *error);

/* Exchanges the filter's rule with another. No node stays factored. */
void filter_swap_rule(Filter *filter, Quadrature *rule);

/* Lets all members plan with the same numbers. */
bool filter_agree_on_memory(Filter *filter, rfeast_error *error);

/* The most factorizations that fit beside `demand`, as last agreed; may be 0. */
int filter_count_slots(const Filter *filter, Demand demand);

/* Makes room for `demand`, or fails with the amount needed. It must come before filter_apply. */
bool filter_reserve(Filter *filter, Demand demand, rfeast_error *error);

/* Drops factors that were made without pivoting and have lost digits by it. Later ones are pivoted.
 * *has_changed says whether any member had such factors. */
bool filter_insist_on_pivoting(Filter *filter, bool *has_changed, rfeast_error *error);

/* Puts `count` shifts in the slots, in place of any nodes. Where the factors prove larger than
 * predicted, `slots` falls and only that many are held. */
bool filter_factor(Filter *filter, int count, const double complex *shifts, rfeast_error *error);

/* Has the slots hold so many nodes from `first` on, unless they do. */
bool filter_hold_nodes(Filter *filter, int first, int count, rfeast_error *error);

/* `out` is not finite if a node lies on an eigenvalue. */
bool filter_pass(Filter *filter, Pass pass, Block in, Block out, rfeast_error *error);

static inline bool filter_apply(Filter *filter, Block in, Block out, rfeast_error *error) {
    return filter_pass(filter, (Pass){.moments = 1}, in, out, error);
}

/* block = F^passes block */
bool filter_repeat(Filter *filter, Block *block, int passes, rfeast_error *error);

void filter_free(Filter *filter);

#endif
