#include "factor/shifted.h"

#include "support/memory.h"

static void free_state(Ordering *ordering) {
    if (ordering->state)
        ordering->backend->free_order(ordering->state);
    ordering->state = NULL;
}

static bool order_with(Ordering *ordering, const Backend *backend, rfeast_error *error) {
    free_state(ordering);
    ordering->backend = backend;
    return !backend->order || backend->order(ordering, error);
}

#ifdef RFEAST_HAS_MUMPS
/* MUMPS factors in matrix products, but its solves cost more than the panel kernel's for each
 * entry, and far more for each row. `make bench-large` measures where the two cross: at this many
 * multiplications for each entry of the factors, plus this many for each row. */
static const double CROSSOVER_PER_ENTRY = 75;
static const double CROSSOVER_PER_ROW = 26000;

/* Bytes for each row that the blocks of a solve for about a hundred eigenvalues take. */
static const double USUAL_BLOCK_BYTES = 6000;

/* A zero on the diagonal, as in a saddle point, forces a pivot off it. KLU, which factors a pencil
 * that is not scaled, then leaves its order and fills. That outweighs MUMPS's slower solves once
 * this part of the diagonal is zero, on a mesh with so many multiplications for each entry. */
static const double SADDLE_PART = 0.02;
static const double MESH_MULTIPLICATIONS = 20;

static bool would_fill(const Pencil *pencil, const ShiftedCost *cost) {
    int zeros = 0;
    for (int i = 0; i < pencil->n; i++)
        zeros += sparse_find(&pencil->matrices[MATRIX_A], i, i) < 0 &&
                 sparse_find(&pencil->matrices[MATRIX_B], i, i) < 0;
    return zeros > SADDLE_PART * pencil->n &&
           cost->multiplications > MESH_MULTIPLICATIONS * cost->entries;
}

/* MUMPS also needs less memory while it factors, and is quicker where shifts must be factored one
 * at a time. `cost` is that of the back end klu. */
static bool is_for_mumps(const FactorSettings *settings, const ShiftedCost *cost) {
    const double n = settings->pencil->n;
    return (!settings->is_equilibrated && would_fill(settings->pencil, cost)) ||
           cost->multiplications > CROSSOVER_PER_ENTRY * cost->entries + CROSSOVER_PER_ROW * n ||
           cost->shared_bytes + cost->transient_bytes + FACTOR_LANES * cost->bytes +
                   USUAL_BLOCK_BYTES * n >
               settings->memory_limit - memory_resident();
}

static bool order_matrices(Ordering *ordering, rfeast_backend choice, rfeast_error *error) {
    const FactorSettings *settings = &ordering->settings;
    if (choice == RFEAST_BACKEND_MUMPS || settings->team->group_size > 1)
        return order_with(ordering, &mumps_backend, error);
    Shifted trial = {0};
    const bool ok = order_with(ordering, &klu_backend, error) &&
                    shifted_start(&trial, ordering, (ShiftedUse){0}, error);
    double keeps_klu = choice == RFEAST_BACKEND_KLU || !is_for_mumps(settings, &trial.cost);
    shifted_free(&trial);
    return ok && team_minimum(settings->team, &keeps_klu, 1, error) &&
           (keeps_klu == 1 || order_with(ordering, &mumps_backend, error));
}
#else
static bool order_matrices(Ordering *ordering, rfeast_backend choice, rfeast_error *error) {
    if (choice == RFEAST_BACKEND_MUMPS || ordering->settings.team->group_size > 1)
        return FAIL(error, RFEAST_ERROR_ARGUMENT,
                    "this build has no MUMPS; install MUMPS and METIS, and build again");
    return order_with(ordering, &klu_backend, error);
}
#endif

static bool order(Ordering *ordering, rfeast_backend choice, rfeast_error *error) {
    const FactorSettings *settings = &ordering->settings;
    if (pencil_has_callbacks(settings->pencil))
        return order_with(ordering, &callback_backend, error);
    if (settings->is_frontal)
        return order_with(ordering, &frontal_backend, error);
    if (choice == RFEAST_BACKEND_KLU && settings->team->group_size > 1)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "only MUMPS can factor on a group of ranks");
    return combination_create(&ordering->joint, settings->pencil, error) &&
           order_matrices(ordering, choice, error);
}

bool ordering_create(Ordering *ordering, const FactorSettings *settings, rfeast_backend choice,
                     rfeast_error *error) {
    Ordering next = {.settings = *settings};
    Tree *former = frontal_tree(ordering);
    if (former) {
        next.former = *former;
        *former = (Tree){0};
    }
    ordering_free(ordering);
    *ordering = next;
    const bool ok = order(ordering, choice, error);
    tree_free(&ordering->former);
    ordering->former = (Tree){0};
    if (!ok)
        ordering_free(ordering);
    return ok;
}

bool ordering_take_tree(Ordering *ordering, Tree *tree, rfeast_error *error) {
    const FactorSettings *settings = &ordering->settings;
    if (!ordering->former.unknown)
        return kept_tree_take(settings->kept, tree, settings->pencil->matrices,
                              pencil_is_hermitian(settings->pencil), parallel_threads(), error);
    *tree = ordering->former;
    ordering->former = (Tree){0};
    return true;
}

void ordering_free(Ordering *ordering) {
    free_state(ordering);
    combination_free(&ordering->joint);
    *ordering = (Ordering){0};
}

bool shifted_start(Shifted *shifted, const Ordering *ordering, ShiftedUse use,
                   rfeast_error *error) {
    const FactorSettings *settings = &ordering->settings;
    *shifted = (Shifted){.ordering = ordering,
                         .pencil = settings->pencil,
                         .team = settings->team,
                         .threads = settings->threads,
                         .shares_pivots = settings->is_equilibrated,
                         .use = use,
                         .matrix = &ordering->joint,
                         .backend = ordering->backend,
                         .factor_budget = INFINITY};
    return shifted->backend->start(shifted, error);
}

void shifted_free(Shifted *shifted) {
    if (shifted->backend)
        shifted->backend->free(shifted);
}
