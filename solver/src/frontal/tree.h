/* The assembly tree of the multifrontal method (Duff and Reid): the order of elimination, its
 * dense fronts, and their shares for the threads. It serves any matrix on the pattern. */
#ifndef RFEAST_TREE_H
#define RFEAST_TREE_H

#include "frontal/graph.h"

enum { MOST_DOMAINS = 16 };

/* Step k eliminates unknown[k], unless pivoting puts it off. A front comes after its children. */
typedef struct {
    int n, fronts;
    int *unknown, *step_of;
    int *first_step;            /* size fronts + 1 */
    int *first_child, *sibling; /* -1 ends a list */
    /* The later steps that each front's pivots meet, in ascending order. A root has none. */
    int64_t *border_start;
    int *border;
    /* A domain is a set of whole subtrees, for one thread. The top, which is all the rest, comes
     * last and has the index `domains`. */
    int domains;
    int domain_start[MOST_DOMAINS + 2]; /* in fronts */
    /* For one triangle, if no pivot is put off. */
    double entries, multiplications;
    int largest_front;
} Tree;

/* Orders by minimum degree, and by nested dissection if the work is large enough to repay that. The
 * tree is safe to free after a failure. */
bool tree_create(Tree *tree, const Sparse matrices[2], bool is_hermitian, int threads,
                 rfeast_error *error);
void tree_free(Tree *tree);

/* What minimum degree alone would give for one triangle, without making the tree. */
bool tree_predict(const Sparse matrices[2], double *entries, double *multiplications,
                  rfeast_error *error);

static inline int tree_pivots(const Tree *tree, int front) {
    return tree->first_step[front + 1] - tree->first_step[front];
}

static inline int tree_border(const Tree *tree, int front) {
    return (int)(tree->border_start[front + 1] - tree->border_start[front]);
}

/* For one triangle of a front. */
static inline double front_multiplications(double pivots, double border) {
    return (pow(pivots + border, 3) - pow(border, 3)) / 6;
}

#endif
