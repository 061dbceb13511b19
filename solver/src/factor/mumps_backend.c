/* The MUMPS back end: one instance for each slot, all with one nested-dissection order from METIS.
 *
 * MUMPS keeps state in Fortran modules, so calls to it take
 * turns across the process; the threads work in BLAS. In a group of ranks every call is collective,
 * and nothing between team_agree and a call may fail on one rank alone. */
#include "factor/shifted.h"

#include "frontal/graph.h"
#include "support/metis_guard.h"
#include "support/turns.h"

#include <zmumps_c.h>
#ifdef RFEAST_HAS_MPI
#include <mpi.h>
#endif

/* The user guide counts from 1. */
#define ICNTL(k) icntl[(k) - 1]
#define INFO(k) info[(k) - 1]
#define INFOG(k) infog[(k) - 1]
#define RINFOG(k) rinfog[(k) - 1]

enum { JOB_START = -1, JOB_END = -2, JOB_ANALYZE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
/* The margin on the workspace more than doubles in each retry, up to about 80 times the whole. */
enum { FIRST_MARGIN_PERCENT = 10, MOST_MARGIN_PERCENT = 7000 };

/* A slot that fails in its share of the memory is taken to need this much more. Each step costs a
 * failed factorization, and overstates the need by at most a quarter. */
static const double ROOM_GROWTH = 1.25;

typedef struct {
    MUMPS_INT *rows, *columns; /* from 1 */
    double complex *values;
    Block right_sides;
    bool is_symmetric; /* then only the lower triangle is passed */
    int64_t count;
    int communicator;
    int margin;  /* ICNTL(14): the workspace beyond the analysis's, in percent, as last needed */
    int started; /* instances */
    ZMUMPS_STRUC_C instances[MOST_SLOTS];
} State;

static int call(ZMUMPS_STRUC_C *instance, int job) {
    /* Only large dense blocks gain from threads. RINFOG(1) is the predicted work. */
    const int threads = parallel_threads();
    const bool is_threaded = job >= JOB_FACTOR && instance->RINFOG(1) > 5e9;
    const ParallelSettings former = parallel_enter(threads, is_threaded ? threads : 1);
    instance->job = job;
    turn_take(TURN_MUMPS_AND_METIS);
    if (job == JOB_ANALYZE) /* the one job in which a MUMPS that was built with METIS may call it */
        metis_guard_begin();
    zmumps_c(instance);
    if (job == JOB_ANALYZE)
        metis_guard_end();
    turn_release(TURN_MUMPS_AND_METIS);
    parallel_leave(former);
    return instance->INFOG(1);
}

static bool check(const ZMUMPS_STRUC_C *instance, rfeast_error *error) {
    const int code = instance->INFOG(1);
    if (code == -5 || code == -7 || code == -13)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory in MUMPS");
    return code >= 0 || FAIL(error, RFEAST_ERROR_NUMERICAL, "MUMPS failed with INFOG = %d, %d",
                             code, (int)instance->INFOG(2));
}

static bool dissect(const Pencil *pencil, MUMPS_INT *positions, rfeast_error *error) {
    Graph graph = {0};
    bool is_done = false;
    int *order = allocate(pencil->n, sizeof *order, error);
    const bool ok = order && graph_create(&graph, pencil->matrices, 1, error) &&
                    graph_dissect(&graph, order, &is_done, error);
    for (int k = 0; k < pencil->n && ok; k++)
        positions[order[k]] = k + 1;
    graph_free(&graph);
    free(order);
    return ok;
}

/* The state is the position of each unknown, from 1. MUMPS reads it on a group's leader alone. */
static bool order(Ordering *ordering, rfeast_error *error) {
    const FactorSettings *settings = &ordering->settings;
    MUMPS_INT *positions = ordering->state =
        allocate(settings->pencil->n, sizeof *positions, error);
    return positions && (!settings->team->is_leader || dissect(settings->pencil, positions, error));
}

static void free_order(void *positions) {
    free(positions);
}

static void form_matrix(const Combination *matrix, double complex z, State *state) {
    state->count = 0;
    for (int i = 0; i < matrix->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            if (!state->is_symmetric || matrix->column[p] <= i) {
                state->rows[state->count] = i + 1;
                state->columns[state->count] = matrix->column[p] + 1;
                state->values[state->count++] = z * matrix->b[p] - matrix->a[p];
            }
}

static bool start_instance(const Shifted *shifted, State *state, rfeast_error *error) {
    ZMUMPS_STRUC_C *instance = &state->instances[state->started];
    instance->par = 1;
    instance->sym = state->is_symmetric ? 2 : 0;
    instance->comm_fortran = state->communicator;
    if (call(instance, JOB_START) < 0)
        return check(instance, error);
    state->started++;
    instance->ICNTL(1) = instance->ICNTL(2) = instance->ICNTL(3) = instance->ICNTL(4) =
        0;                  /* silent */
    instance->ICNTL(6) = 0; /* no column matching: the order is for this pattern */
    instance->ICNTL(7) = 1; /* the order is given */
    instance->ICNTL(8) = shifted->ordering->settings.is_equilibrated ? 0 : 7; /* scaling */
    instance->ICNTL(14) = FIRST_MARGIN_PERCENT; /* INFOG(16) includes it */
    instance->ICNTL(27) = PANEL_WIDTH;
    instance->ICNTL(33) = shifted->use.wants_determinants;
    instance->n = shifted->matrix->n;
    instance->nnz = state->count;
    instance->irn = state->rows;
    instance->jcn = state->columns;
    instance->a = (ZMUMPS_COMPLEX *)state->values;
    instance->perm_in = shifted->ordering->state;
    call(instance, JOB_ANALYZE);
    return check(instance, error);
}

/* MUMPS gives a large count as a negative number of millions. */
static int64_t decode_count(MUMPS_INT count) {
    return count < 0 ? -(int64_t)count * 1000000 : count;
}

static bool find_communicator(const Team *team, int *communicator, rfeast_error *error) {
#ifdef RFEAST_HAS_MPI
    int is_running = 0;
    MPI_Initialized(&is_running);
    if (!is_running)
        return FAIL(error, RFEAST_ERROR_ARGUMENT, "MUMPS in librfeast_mpi needs MPI_Init first");
    *communicator = team->agree ? team->group_communicator : MPI_Comm_c2f(MPI_COMM_SELF);
#else
    (void)team;
    (void)error;
    *communicator = -987654; /* MUMPS's name for the world, which is this process */
#endif
    return true;
}

static bool create_state(Shifted *shifted, rfeast_error *error) {
    const int n = shifted->matrix->n;
    const int64_t count = shifted->matrix->start[n];
    State *state = shifted->state = allocate(1, sizeof *state, error);
    if (!state || !find_communicator(shifted->team, &state->communicator, error))
        return false;
    state->rows = allocate(count, sizeof *state->rows, error);
    state->columns = allocate(count, sizeof *state->columns, error);
    state->values = allocate(count, sizeof *state->values, error);
    state->margin = FIRST_MARGIN_PERCENT;
    state->is_symmetric = pencil_is_hermitian(shifted->pencil) && !shifted->pencil->is_complex;
    if (!state->rows || !state->columns || !state->values ||
        !block_create(&state->right_sides, n, PANEL_WIDTH, true, error))
        return false;
    form_matrix(shifted->matrix, 1, state);
    return true;
}

static bool start(Shifted *shifted, rfeast_error *error) {
    if (!create_state(shifted, error) || !team_agree(shifted->team, true, 0, error) ||
        !start_instance(shifted, shifted->state, error))
        return false;
    const ZMUMPS_STRUC_C *first = ((const State *)shifted->state)->instances;
    const double entries = (double)decode_count(first->INFOG(20));
    const double panel_bytes = 16.0 * PANEL_WIDTH * shifted->matrix->n;
    shifted->cost = (ShiftedCost){
        .entries = entries,
        .multiplications = first->RINFOG(1) / 2,
        .factors_at_once = 1,
        .times = cost_mumps(shifted->matrix->n, entries, first->RINFOG(1) / 2),
        .bytes = 1e6 * first->INFOG(16),   /* the most on any rank, with all working space */
        .shared_bytes = 2.5 * panel_bytes, /* right-hand sides, and MUMPS's copy of them */
    };
    return true;
}

/* Pivoting can outgrow the space that the analysis foresaw. The guide's remedy for these codes is a
 * larger ICNTL(14) and a new factorization. */
static bool lacks_workspace(int code) {
    return code == -8 || code == -9 || code == -17 || code == -20;
}

static bool met_zero_pivot(const ZMUMPS_STRUC_C *instance) {
    return instance->INFOG(1) == -10 || instance->INFOG(1) == -6;
}

/* MUMPS takes its main array from the caller if offered one, and ours has huge pages. It must stay
 * until the instance ends. Where none can be had, MUMPS allocates for itself. */
static void offer_workspace(ZMUMPS_STRUC_C *instance) {
    rfeast_error ignored;
    const int64_t size = decode_count(instance->INFO(8)) * (100 + instance->ICNTL(14)) / 100 + 1000;
    if (size <= instance->lwk_user)
        return;
    free(instance->wk_user);
    instance->wk_user =
        size <= INT32_MAX ? allocate_aligned(size, sizeof *instance->wk_user, &ignored) : NULL;
    instance->lwk_user = instance->wk_user ? (MUMPS_INT)size : 0;
}

static void end_instances(State *state, int kept) {
    while (state->started > kept) {
        ZMUMPS_STRUC_C *instance = &state->instances[--state->started];
        void *workspace = instance->wk_user;
        call(instance, JOB_END);
        free(workspace);
    }
}

/* Takes note that a slot has `needed` bytes, and gives up the last slots until all fit the budget.
 */
static bool fit_slots(Shifted *shifted, double needed, rfeast_error *error) {
    const double bytes = shifted->cost.bytes = fmax(shifted->cost.bytes, needed);
    shifted->filled = (int)fmin(shifted->filled, shifted->factor_budget / bytes);
    end_instances(shifted->state, shifted->filled);
    const double limit = shifted->ordering->settings.memory_limit;
    return shifted->filled > 0 ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "pivoting makes the factors larger than predicted: this needs at least %.0f MiB of "
                "memory, and the limit is %.0f MiB",
                ceil((limit + bytes - shifted->factor_budget) / 0x1p20), limit / 0x1p20);
}

/* The largest margin with which MUMPS, by its analysis, stays within `bytes`. */
static double affordable_margin(const ZMUMPS_STRUC_C *instance, double bytes) {
    const double analyzed = 1e6 * fmax(1, instance->INFOG(16));
    return fmax(FIRST_MARGIN_PERCENT, (100 + FIRST_MARGIN_PERCENT) * bytes / analyzed - 100);
}

/* Factors the matrix in hand, with more workspace until it has enough or the slot is given up.
 * INFOG(21) is the memory in use on the fullest rank. INFOG(18) would leave out our workspace. */
static bool factor_slot(Shifted *shifted, int slot, rfeast_error *error) {
    State *state = shifted->state;
    ZMUMPS_STRUC_C *instance = &state->instances[slot];
    while (slot < shifted->filled) {
        const double room = shifted->factor_budget / shifted->filled;
        const int margin = (int)fmin(state->margin, affordable_margin(instance, room));
        instance->ICNTL(14) = margin;
        offer_workspace(instance);
        if (!lacks_workspace(call(instance, JOB_FACTOR)) || margin > MOST_MARGIN_PERCENT)
            return instance->INFOG(1) < 0 || fit_slots(shifted, 1e6 * instance->INFOG(21), error);
        if (margin == state->margin)
            state->margin = 2 * margin + 20;
        else if (!fit_slots(shifted, ROOM_GROWTH * room, error))
            return false;
    }
    return true;
}

static bool factor(Shifted *shifted, int count, const double complex *shifts, rfeast_error *error) {
    State *state = shifted->state;
    end_instances(state, count);
    if (count > 0 && !fit_slots(shifted, 0, error))
        return false;
    for (int slot = 0; slot < shifted->filled; slot++) {
        form_matrix(shifted->matrix, shifts[slot], state);
        if ((slot == state->started && !start_instance(shifted, state, error)) ||
            !factor_slot(shifted, slot, error) ||
            (slot < shifted->filled && !met_zero_pivot(&state->instances[slot]) &&
             !check(&state->instances[slot], error)))
            return false;
    }
    shifted->entries = 0;
    shifted->is_singular = false;
    for (int slot = 0; slot < shifted->filled; slot++)
        if (met_zero_pivot(&state->instances[slot]))
            shifted->is_singular = true;
        else
            shifted->entries += decode_count(state->instances[slot].INFOG(29));
    return true;
}

static bool solve(const Shifted *shifted, int slot, Panel b, Panel x, rfeast_error *error) {
    State *state = shifted->state;
    ZMUMPS_STRUC_C *instance = &state->instances[slot];
    const PanelMap map = panel_map(state->right_sides, 0);
    if (b.parts == 1)
        block_zero(state->right_sides);
    panel_unpack(shifted->pencil->kernel, b, 0, b.rows, false, &map);
    instance->rhs = (ZMUMPS_COMPLEX *)state->right_sides.data;
    instance->nrhs = PANEL_WIDTH;
    instance->lrhs = state->right_sides.stride;
    call(instance, JOB_SOLVE);
    panel_pack(shifted->pencil->kernel, &map, x);
    return check(instance, error);
}

static double complex log_determinant(const Shifted *shifted, int slot) {
    const ZMUMPS_STRUC_C *instance = &((const State *)shifted->state)->instances[slot];
    if (instance->INFOG(1) < 0)
        return -INFINITY;
    return clog(complex_of(instance->RINFOG(12), instance->RINFOG(13))) +
           instance->INFOG(34) * log(2);
}

static void free_state(Shifted *shifted) {
    State *state = shifted->state;
    if (!state)
        return;
    end_instances(state, 0);
    free(state->rows);
    free(state->columns);
    free(state->values);
    block_free(&state->right_sides);
    free(state);
}

const Backend mumps_backend = {"mumps", false, order,           free_order, start,
                               factor,  solve, log_determinant, free_state};
