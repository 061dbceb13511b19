/* An assembly tree that is kept with its pattern, for the next matrices that have the same. */
#ifndef RFEAST_KEPT_TREE_H
#define RFEAST_KEPT_TREE_H

#include "frontal/tree.h"

typedef struct {
    Sparse patterns[2]; /* without values */
    int threads;
    Tree tree;
} KeptTree;

/* As tree_create, but by a copy if the kept one serves. If it does not, the new one is kept in its
 * place. `kept` may be NULL. */
bool kept_tree_take(KeptTree *kept, Tree *tree, const Sparse matrices[2], bool is_hermitian,
                    int threads, rfeast_error *error);
void kept_tree_free(KeptTree *kept);

#endif
