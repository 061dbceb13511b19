/* All but the last stage works on the graph's nodes, numbered by a postorder of the elimination
 * tree. The tuned numbers were chosen on `make bench` and `make bench-large`. */
#include "frontal/tree.h"

#include "frontal/domains.h"
#include "kernel/narrow_kernel.h"

#include <cs.h>

/* Nested dissection takes about as long as this many multiplications for each edge and for each
 * node. It is tried if the factorization takes longer, since it then about halves that. */
static const double DISSECTION_PER_EDGE = 2000;
static const double DISSECTION_PER_NODE = 60000;

/* A front joins its parent if the zeros that this stores are at most this part of the entries, plus
 * this many. Each front has a cost of its own, which is worth about those. */
static const double ZEROS_PART = 0.04;
static const double ZEROS_PER_FRONT = 12;

/* In multiplications: an entry's moves and solves, and what is worth a thread. */
static const double ENTRY_WORK = 300;
static const double THREAD_WORK = 1e7;

typedef struct {
    int *node;   /* that goes k-th */
    int *parent; /* -1 for a root */
    int *border; /* nodes below the diagonal in column k of L */
    double multiplications;
} Elimination;

static void elimination_free(Elimination *elimination) {
    free(elimination->node);
    *elimination = (Elimination){0};
}

/* The earlier neighbours of each node, as CXSparse wants them. */
static void list_earlier(const Graph *graph, const int *order, int *position, cs_di *upper) {
    for (int k = 0; k < graph->nodes; k++)
        position[order[k]] = k;
    upper->p[0] = 0;
    for (int k = 0, next = 0; k < graph->nodes; upper->p[++k] = next)
        for (int p = graph->start[order[k]]; p < graph->start[order[k] + 1]; p++)
            if (position[graph->neighbour[p]] < k)
                upper->i[next++] = position[graph->neighbour[p]];
}

static bool eliminate(Elimination *made, const Graph *graph, const int *order,
                      rfeast_error *error) {
    const int n = graph->nodes;
    int *position = allocate(n, sizeof *position, error);
    int *all = allocate(3 * (int64_t)n, sizeof *all, error);
    *made = (Elimination){all, all ? all + n : NULL, all ? all + 2 * (int64_t)n : NULL, 0};
    cs_di *upper = position && all ? cs_di_spalloc(n, n, graph->start[n] / 2, 0, 0) : NULL;
    if (upper)
        list_earlier(graph, order, position, upper);
    int *parent = cs_di_etree(upper, 0);
    int *post = cs_di_post(parent, n);
    int *counts = cs_di_counts(upper, parent, post, 0);
    const bool ok = upper && parent && post && counts;
    for (int k = 0; k < n && ok; k++)
        position[post[k]] = k;
    for (int k = 0; k < n && ok; k++) {
        made->node[k] = order[post[k]];
        made->parent[k] = parent[post[k]] < 0 ? -1 : position[parent[post[k]]];
        made->border[k] = counts[post[k]] - 1;
        made->multiplications += (double)counts[post[k]] * counts[post[k]] / 2;
    }
    made->multiplications *= pow(graph->group, 3);
    cs_di_spfree(upper);
    cs_di_free(parent);
    cs_di_free(post);
    cs_di_free(counts);
    free(position);
    return ok || FAIL(error, RFEAST_ERROR_MEMORY, "out of memory while ordering the pencil");
}

static bool order_by_degree(Elimination *made, const Graph *graph, rfeast_error *error) {
    int *order = allocate(graph->nodes, sizeof *order, error);
    const bool ok =
        order && graph_order_by_degree(graph, order, error) && eliminate(made, graph, order, error);
    free(order);
    return ok;
}

static bool choose_order(Elimination *best, const Graph *graph, bool is_hermitian,
                         rfeast_error *error) {
    int *order = allocate(graph->nodes, sizeof *order, error);
    Elimination other = {0};
    bool is_dissected = false;
    bool ok = order && order_by_degree(best, graph, error);
    if (ok &&
        (is_hermitian ? 1 : 2) * best->multiplications >
            DISSECTION_PER_EDGE * graph->start[graph->nodes] + DISSECTION_PER_NODE * graph->nodes)
        ok = graph_dissect(graph, order, &is_dissected, error) &&
             (!is_dissected || eliminate(&other, graph, order, error));
    if (ok && is_dissected && other.multiplications < best->multiplications) {
        const Elimination former = *best;
        *best = other;
        other = former;
    }
    elimination_free(&other);
    free(order);
    return ok;
}

/* The arrays have a place for each node. */
typedef struct {
    int count;
    int *front_of;                 /* by node */
    int *pivots, *border, *parent; /* by front; the first two count nodes */
    int *owner, *rank;             /* its domain, and its final number */
    double *numbers;
} Fronts;

/* Relaxed supernodes (Ashcraft and Grimes). A front is known by its last node until all are found.
 */
static void amalgamate(Fronts *fronts, const Elimination *elimination, const Graph *graph) {
    const double area = graph->group * graph->group;
    double *zeros = fronts->numbers;
    int *pivots = fronts->pivots;
    for (int k = 0; k < graph->nodes; k++)
        pivots[k] = 1;
    for (int k = 0; k < graph->nodes; k++) {
        const int parent = elimination->parent[k];
        if (parent >= 0) {
            const int order = pivots[parent] + elimination->border[parent];
            const double added = area * pivots[k] * (order - elimination->border[k]);
            const double entries =
                area * (double)front_entries(pivots[k] + pivots[parent], pivots[k] + order);
            if (added == 0 ||
                zeros[k] + zeros[parent] + added <= ZEROS_PART * entries + ZEROS_PER_FRONT) {
                pivots[parent] += pivots[k];
                zeros[parent] += zeros[k] + added;
                fronts->front_of[k] = -1;
                continue;
            }
        }
        pivots[fronts->count] = pivots[k];
        fronts->border[fronts->count] = elimination->border[k];
        fronts->front_of[k] = fronts->count++;
    }
    for (int k = graph->nodes - 1; k >= 0; k--) {
        const int above =
            elimination->parent[k] < 0 ? -1 : fronts->front_of[elimination->parent[k]];
        if (fronts->front_of[k] < 0)
            fronts->front_of[k] = above;
        else
            fronts->parent[fronts->front_of[k]] = above;
    }
}

static bool share_out(Tree *tree, const Fronts *fronts, int group, int threads,
                      rfeast_error *error) {
    double *work = fronts->numbers;
    for (int f = 0; f < fronts->count; f++) {
        const int pivots = group * fronts->pivots[f];
        const int order = pivots + group * fronts->border[f];
        const double entries = (double)front_entries(pivots, order) + pivots;
        const double multiplications = front_multiplications(pivots, order - pivots);
        work[f] = multiplications + ENTRY_WORK * entries;
        tree->entries += entries;
        tree->multiplications += multiplications;
        tree->largest_front = max_int(tree->largest_front, order);
    }
    const double total = tree->multiplications + ENTRY_WORK * tree->entries;
    const int wanted = (int)fmin(min_int(threads, MOST_DOMAINS), total / THREAD_WORK);
    tree->domains = wanted > 1 ? wanted : 0;
    if (tree->domains > 0 &&
        !domains_assign(fronts->count, fronts->parent, work, wanted, fronts->owner, error))
        return false;
    for (int domain = 0, next = 0; domain <= tree->domains; tree->domain_start[++domain] = next)
        for (int f = 0; f < fronts->count; f++)
            if (fronts->owner[f] == domain)
                fronts->rank[f] = next++;
    return true;
}

static bool number_steps(Tree *tree, const Fronts *fronts, const Elimination *elimination,
                         int group, rfeast_error *error) {
    const int count = tree->fronts = fronts->count;
    tree->unknown = allocate(2 * (int64_t)tree->n + 3 * (int64_t)count + 2, sizeof(int), error);
    tree->border_start = allocate((int64_t)count + 2, sizeof *tree->border_start, error);
    if (!tree->unknown || !tree->border_start)
        return false;
    tree->step_of = tree->unknown + tree->n;
    tree->first_child = tree->step_of + tree->n;
    tree->sibling = tree->first_child + count;
    tree->first_step = tree->sibling + count;
    /* Each list is filled from the start of the next, which leaves the usual offsets behind. */
    for (int f = 0; f < count; f++) {
        tree->first_child[f] = -1;
        tree->first_step[fronts->rank[f] + 2] = group * fronts->pivots[f];
        tree->border_start[fronts->rank[f] + 2] = (int64_t)group * fronts->border[f];
    }
    for (int f = 0; f < count; f++) {
        tree->first_step[f + 2] += tree->first_step[f + 1];
        tree->border_start[f + 2] += tree->border_start[f + 1];
        if (fronts->parent[f] >= 0) {
            int *first = &tree->first_child[fronts->rank[fronts->parent[f]]];
            tree->sibling[fronts->rank[f]] = *first;
            *first = fronts->rank[f];
        }
    }
    for (int k = 0; k < tree->n; k++) {
        const int step = tree->first_step[fronts->rank[fronts->front_of[k / group]] + 1]++;
        tree->unknown[step] = group * elimination->node[k / group] + k % group;
        tree->step_of[tree->unknown[step]] = step;
    }
    tree->border = allocate_aligned(tree->border_start[count + 1], sizeof *tree->border, error);
    return tree->border != NULL;
}

/* A node lies on the border of each front on the way up from an earlier neighbour to its own. */
static void list_borders(const Tree *tree, const Graph *graph, const Fronts *fronts) {
    const int group = graph->group;
    int *front_of = fronts->front_of;
    int *parent = fronts->parent;
    int *mark = fronts->owner;
    for (int f = 0; f < tree->fronts; f++) {
        mark[f] = -1;
        for (int child = tree->first_child[f]; child >= 0; child = tree->sibling[child])
            parent[child] = f;
        for (int step = tree->first_step[f]; step < tree->first_step[f + 1]; step += group)
            front_of[tree->unknown[step] / group] = f;
    }
    for (int step = 0; step < tree->n; step += group) {
        const int node = tree->unknown[step] / group;
        for (int p = graph->start[node]; p < graph->start[node + 1]; p++)
            for (int f = front_of[graph->neighbour[p]]; f < front_of[node] && mark[f] != node;
                 f = parent[f]) {
                mark[f] = node;
                for (int k = 0; k < group; k++)
                    tree->border[tree->border_start[f + 1]++] = step + k;
            }
    }
}

static bool build(Tree *tree, const Graph *graph, const Elimination *elimination, int threads,
                  rfeast_error *error) {
    const int64_t n = graph->nodes;
    int *all = allocate(6 * n, sizeof *all, error);
    double *numbers = allocate(n, sizeof *numbers, error);
    bool ok = all && numbers;
    if (ok) {
        Fronts fronts = {0,           all,         all + n,     all + 2 * n,
                         all + 3 * n, all + 4 * n, all + 5 * n, numbers};
        amalgamate(&fronts, elimination, graph);
        ok = share_out(tree, &fronts, graph->group, threads, error) &&
             number_steps(tree, &fronts, elimination, graph->group, error);
        if (ok)
            list_borders(tree, graph, &fronts);
    }
    free(all);
    free(numbers);
    return ok;
}

bool tree_create(Tree *tree, const Sparse matrices[2], bool is_hermitian, int threads,
                 rfeast_error *error) {
    Graph graph = {0};
    Elimination elimination = {0};
    *tree = (Tree){.n = matrices[0].n};
    const bool ok = graph_create(&graph, matrices, graph_find_group(matrices), error) &&
                    choose_order(&elimination, &graph, is_hermitian, error) &&
                    build(tree, &graph, &elimination, threads, error);
    graph_free(&graph);
    elimination_free(&elimination);
    return ok;
}

bool tree_predict(const Sparse matrices[2], double *entries, double *multiplications,
                  rfeast_error *error) {
    Graph graph = {0};
    Elimination elimination = {0};
    const bool ok =
        graph_create(&graph, matrices, 1, error) && order_by_degree(&elimination, &graph, error);
    *entries = 0;
    for (int k = 0; k < graph.nodes && ok; k++)
        *entries += elimination.border[k] + 1;
    *multiplications = elimination.multiplications;
    graph_free(&graph);
    elimination_free(&elimination);
    return ok;
}

void tree_free(Tree *tree) {
    free(tree->unknown);
    free(tree->border_start);
    free(tree->border);
    *tree = (Tree){0};
}
