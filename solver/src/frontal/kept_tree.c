#include "frontal/kept_tree.h"

#include <string.h>

static void *duplicate(const void *from, int64_t count, size_t size, rfeast_error *error) {
    void *copy = allocate_unset(count, size, error);
    return copy && count > 0 ? memcpy(copy, from, (size_t)count * size) : copy;
}

static bool copy_tree(Tree *to, const Tree *from, rfeast_error *error) {
    const int64_t indices = from->first_step + from->fronts + 1 - from->unknown;
    *to = *from;
    to->unknown = duplicate(from->unknown, indices, sizeof(int), error);
    to->border_start = duplicate(from->border_start, from->fronts + 1, sizeof(int64_t), error);
    to->border = duplicate(from->border, from->border_start[from->fronts], sizeof(int), error);
    if (!to->unknown || !to->border_start || !to->border)
        return false;
    to->step_of = to->unknown + (from->step_of - from->unknown);
    to->first_child = to->unknown + (from->first_child - from->unknown);
    to->sibling = to->unknown + (from->sibling - from->unknown);
    to->first_step = to->unknown + (from->first_step - from->unknown);
    return true;
}

static bool copy_pattern(Sparse *to, const Sparse *from, rfeast_error *error) {
    *to = (Sparse){.n = from->n,
                   .start = duplicate(from->start, (int64_t)from->n + 1, sizeof *to->start, error),
                   .column =
                       duplicate(from->column, from->start[from->n], sizeof *to->column, error)};
    return to->start && to->column;
}

static bool kept_tree_serves(const KeptTree *kept, const Sparse matrices[2]) {
    return sparse_same_pattern(&kept->patterns[0], &matrices[0]) &&
           sparse_same_pattern(&kept->patterns[1], &matrices[1]);
}

bool kept_tree_take(KeptTree *kept, Tree *tree, const Sparse matrices[2], bool is_hermitian,
                    int threads, rfeast_error *error) {
    if (kept && kept->threads == threads && kept_tree_serves(kept, matrices))
        return copy_tree(tree, &kept->tree, error);
    const bool ok = tree_create(tree, matrices, is_hermitian, threads, error);
    if (!ok || !kept)
        return ok;
    kept_tree_free(kept);
    kept->threads = threads;
    if (copy_tree(&kept->tree, tree, error) &&
        copy_pattern(&kept->patterns[0], &matrices[0], error) &&
        copy_pattern(&kept->patterns[1], &matrices[1], error))
        return true;
    kept_tree_free(kept);
    return false;
}

void kept_tree_free(KeptTree *kept) {
    sparse_free(&kept->patterns[0]);
    sparse_free(&kept->patterns[1]);
    tree_free(&kept->tree);
    *kept = (KeptTree){0};
}
