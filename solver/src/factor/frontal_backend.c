/* The multifrontal back end, for the Krylov engine. It holds one shift, in real arithmetic where it
 * can, and as L D L^H where zB - A is Hermitian. */
#include "factor/shifted.h"

typedef struct {
    Factors factors;
    Scratch work;
} State;

static bool order(Ordering *ordering, rfeast_error *error) {
    Tree *tree = ordering->state = allocate(1, sizeof *tree, error);
    return tree && ordering_take_tree(ordering, tree, error);
}

static void free_order(void *tree) {
    tree_free(tree);
    free(tree);
}

Tree *frontal_tree(const Ordering *ordering) {
    return ordering->backend == &frontal_backend ? ordering->state : NULL;
}

static bool start(Shifted *shifted, rfeast_error *error) {
    const Tree *tree = shifted->ordering->state;
    const bool is_off_axis = shifted->use.is_off_axis;
    const bool is_complex = shifted->pencil->is_complex || is_off_axis;
    const bool is_hermitian = pencil_is_hermitian(shifted->pencil) && !is_off_axis;
    shifted->cost = (ShiftedCost){
        .entries = 2 * tree->entries,
        .multiplications = 2 * tree->multiplications,
        .factors_at_once = 1,
        .bytes = factors_predict_bytes(tree, is_complex, is_hermitian),
        .shared_bytes = sizeof(double[NARROW]) * (double)tree->n,
        .transient_bytes = factors_predict_transient(tree, is_complex),
    };
    shifted->state = allocate(1, sizeof(State), error);
    return shifted->state != NULL;
}

static bool factor(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error) {
    State *state = shifted->state;
    const Pencil *pencil = shifted->pencil;
    factors_free(&state->factors);
    shifted->filled = min_int(count, 1);
    shifted->entries = 0;
    shifted->is_singular = false;
    if (count == 0)
        return true;
    const FrontalMatrix matrix = {.terms = pencil->matrices,
                                  .weights = {-1, shifts[0]},
                                  .is_complex = pencil->is_complex || cimag(shifts[0]) != 0,
                                  .is_hermitian =
                                      pencil_is_hermitian(pencil) && cimag(shifts[0]) == 0,
                                  .progress = shifted->ordering->settings.progress,
                                  .is_strict = shifted->is_strict};
    if (!factors_create(&state->factors, shifted->ordering->state, &matrix, shifted->factor_budget,
                        error))
        return false;
    if (is_worth_releasing(state->factors.bytes))
        release_freed();
    shifted->entries = state->factors.entries;
    shifted->is_singular = state->factors.is_singular;
    shifted->cost.bytes = state->factors.bytes;
    return shifted->is_singular ||
           scratch_reserve(&state->work, NARROW * factors_work_rows(&state->factors), error);
}

const Factors *frontal_factors(const Shifted *shifted) {
    return &((const State *)shifted->state)->factors;
}

void frontal_solve(const Shifted *shifted, Narrow b, Narrow x) {
    const State *state = shifted->state;
    factors_solve(&state->factors, b, x, state->work.data);
}

/* Returns whether any of those lanes is not zero. */
static bool take_lanes(Panel from, int first, Narrow to) {
    const Block lanes = narrow_transpose(to);
    bool is_used = false;
    for (int i = 0; i < from.rows; i++)
        for (int lane = 0; lane < lanes.rows; lane++) {
            const double *entry = panel_row(from, i) + first + lane;
            const double complex value =
                complex_of(*entry, from.parts == 2 ? entry[PANEL_WIDTH] : 0);
            block_set(lanes, lane, i, value);
            is_used |= value != 0;
        }
    return is_used;
}

static bool solve(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error) {
    (void)slot;
    Narrow part = {0};
    if (!narrow_create(&part, shifted->pencil->kernel->narrow, b.rows,
                       b.parts == 2 || frontal_factors(shifted)->is_complex, error))
        return false;
    const Block lanes = narrow_transpose(part);
    for (int first = 0; first < PANEL_WIDTH; first += lanes.rows) {
        if (take_lanes(b, first, part))
            frontal_solve(shifted, part, part);
        for (int i = 0; i < x.rows; i++)
            for (int lane = 0; lane < lanes.rows; lane++) {
                panel_row(x, i)[first + lane] = creal(block_get(lanes, lane, i));
                panel_row(x, i)[PANEL_WIDTH + first + lane] = cimag(block_get(lanes, lane, i));
            }
    }
    narrow_free(&part);
    return true;
}

static void free_state(Shifted *shifted) {
    State *state = shifted->state;
    if (!state)
        return;
    factors_free(&state->factors);
    scratch_free(&state->work);
    free(state);
}

const Backend frontal_backend = {"frontal", false, order, free_order, start,
                                 factor,    solve, NULL,  free_state};
