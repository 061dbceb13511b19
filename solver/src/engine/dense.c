/* The dense engine: all eigenpairs by LAPACK. Its probes need no filter. The vectors B x span the
 * space, so each random p is B z for a sum z of the pairs, and y^H B z = y^H p for any y. */
#include "dense/eigen.h"
#include "dense/qr.h"
#include "engine/engine.h"
#include "subspace/multiple.h"

/* The matrices, the vectors, LAPACK's workspace and the verifier's copies, in n^2 entries. */
static const double HELD_SQUARES = 7;

typedef struct {
    Run *run;
    Block probes;
} State;

static bool check_room(const Run *run, rfeast_error *error) {
    const double bytes = HELD_SQUARES * (run_is_complex(run) ? 16 : 8) * pow(run->pencil->n, 2);
    return problem_has_room(run->problem, bytes, "for the dense engine", error);
}

static bool expand(const Pencil *pencil, WhichMatrix which, Block *dense, rfeast_error *error) {
    const Sparse *matrix = &pencil->matrices[which];
    if (!block_create(dense, pencil->n, pencil->n, pencil->is_complex, error))
        return false;
    block_zero(*dense);
    for (int i = 0; i < pencil->n; i++)
        for (int64_t p = matrix->start[i]; p < matrix->start[i + 1]; p++)
            block_set(*dense, i, matrix->column[p], sparse_value(matrix, p));
    return true;
}

/* m becomes D^row m D^column, for the diagonal D of B. */
static void scale_by_b(const Pencil *pencil, double row, double column, Block m,
                       double complex *work) {
    const Sparse *b = &pencil->matrices[MATRIX_B];
    for (int i = 0; i < m.rows; i++)
        work[i] = row == -1 ? 1 / sparse_value(b, i) : pow(b->re[i], row);
    for (int j = 0; j < m.columns; j++) {
        const double factor = column == 0 ? 1 : pow(b->re[j], column);
        for (int i = 0; i < m.rows; i++)
            block_set(m, i, j, factor * work[i] * block_get(m, i, j));
    }
}

static bool solve_hermitian(const Pencil *pencil, Pairs *pairs, bool *is_definite,
                            rfeast_error *error) {
    const int n = pencil->n;
    Block a = {0};
    Block b = {0};
    double *values = allocate(n, sizeof *values, error);
    bool ok = values && expand(pencil, MATRIX_A, &a, error);
    const bool is_standard = pencil_has_positive_diagonal_b(pencil);
    *is_definite = is_standard;
    ok = ok && (is_standard ? pairs_create(pairs, 0, n, a.is_complex, error)
                            : expand(pencil, MATRIX_B, &b, error) &&
                                  eigen_definite(a, b, pairs, is_definite, error));
    if (ok && is_standard) {
        scale_by_b(pencil, -0.5, -0.5, a, pairs->values);
        ok = eigen_hermitian(a, values, error);
        scale_by_b(pencil, -0.5, 0, a, pairs->values);
        block_swap(&a, &pairs->vectors);
        for (int k = 0; k < n; k++)
            pairs->values[k] = values[k];
    }
    free(values);
    block_free(&a);
    block_free(&b);
    return ok;
}

/* LAPACK overwrites the matrices, and the vectors of a multiple eigenvalue need them again. */
static bool solve_general(const Run *run, Pairs *pairs, rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    const bool is_standard = pencil_has_full_diagonal_b(pencil);
    Block a = {0};
    Block b = {0};
    double complex *work = allocate(pencil->n, sizeof *work, error);
    bool ok = work && expand(pencil, MATRIX_A, &a, error) &&
              (is_standard || expand(pencil, MATRIX_B, &b, error));
    if (ok && is_standard)
        scale_by_b(pencil, -1, 0, a, work);
    ok = ok && eigen_general(a, is_standard ? NULL : &b, pairs, NULL, error);
    for (int k = 0; k < pairs->count && ok; k++)
        ok = isfinite(cabs(pairs->values[k])) ||
             FAIL(error, RFEAST_ERROR_NUMERICAL,
                  "the dense engine cannot verify a pencil with a singular B; use another engine");
    if (ok)
        pairs_normalize(pairs);
    ok = ok && expand(pencil, MATRIX_A, &a, error) && expand(pencil, MATRIX_B, &b, error) &&
         multiple_separate(pairs, a, b, 0, &run->region, 0, error);
    free(work);
    block_free(&a);
    block_free(&b);
    return ok;
}

/* Creates the c with B X c = p. */
static bool find_coordinates(Run *run, Block x, Block p, bool is_definite, Block *c,
                             rfeast_error *error) {
    const int n = x.rows;
    Block work = {0};
    if (!block_create(c, n, PROBES, x.is_complex, error))
        return false;
    if (is_definite) {
        block_project(x, p, *c);
        return true;
    }
    bool ok = block_create(&work, n, n + PROBES, x.is_complex, error) &&
              pencil_multiply(&run->workspace, MATRIX_B, x, block_columns(work, 0, n), error);
    if (ok)
        block_copy(p, block_columns(work, n, PROBES));
    ok = ok && qr_reduce(work, n, error);
    if (ok) {
        block_copy(block_columns(work, n, PROBES), *c);
        block_solve_left(work, *c);
    }
    block_free(&work);
    return ok;
}

/* For a couple, a Re x + b Im x = c x + conj(c x) with c = (a - ib) / 2. */
static double complex coefficient_of(const Pairs *pairs, Block c, int k, int probe) {
    const int partner = pairs_partner(pairs, k);
    if (partner == k)
        return block_get(c, k, probe);
    const double complex first = complex_of(creal(block_get(c, min_int(k, partner), probe)) / 2,
                                            -creal(block_get(c, max_int(k, partner), probe)) / 2);
    return k < partner ? first : conj(first);
}

static bool make_probes(State *own, bool is_definite, Proposal *proposal, rfeast_error *error) {
    Run *run = own->run;
    const Block x = proposal->pairs.vectors;
    Random random = random_start(run->options.seed, STREAM_PROBES);
    Block p = {0};
    Block c = {0};
    proposal->coefficients =
        allocate((int64_t)x.columns * PROBES, sizeof *proposal->coefficients, error);
    bool ok = proposal->coefficients && block_create(&p, x.rows, PROBES, x.is_complex, error) &&
              block_create(&own->probes, x.rows, PROBES, x.is_complex, error);
    if (ok)
        block_random(p, &random);
    ok = ok && find_coordinates(run, x, p, is_definite, &c, error);
    for (int k = 0; k < x.columns * PROBES && ok; k++)
        proposal->coefficients[k] = coefficient_of(&proposal->pairs, c, k / PROBES, k % PROBES);
    if (ok)
        block_multiply(1, x, c, 0, own->probes);
    ok = ok && pencil_multiply(&run->workspace, MATRIX_B, own->probes, c, error);
    if (ok) {
        block_add(-1, c, p);
        proposal->probes.solve_residual = block_norm(p) / sqrt(PROBES);
    }
    block_free(&p);
    block_free(&c);
    return ok;
}

/* A region off the axis may hold one half of a couple. */
static bool make_complex(Pairs *pairs, Block *probes, rfeast_error *error) {
    Pairs whole = {0};
    Block z = {0};
    const bool ok = pairs_create(&whole, probes->rows, pairs->count, true, error) &&
                    block_create(&z, probes->rows, PROBES, true, error);
    for (int k = 0; k < pairs->count && ok; k++) {
        whole.values[k] = pairs->values[k];
        for (int i = 0; i < z.rows; i++)
            block_set(whole.vectors, i, k, pairs_entry(pairs, i, k));
    }
    for (int k = 0; k < PROBES * z.rows && ok; k++)
        block_set(z, k / PROBES, k % PROBES, block_get(*probes, k / PROBES, k % PROBES));
    pairs_free(pairs);
    block_free(probes);
    *pairs = whole;
    *probes = z;
    return ok;
}

/* LAPACK's vectors of a defective eigenvalue are all that there is. */
static bool find_subspace(void *state, int count, const double complex *values, Block *basis,
                          rfeast_error *error) {
    (void)state;
    (void)count;
    (void)values;
    (void)basis;
    (void)error;
    return true;
}

static EngineOutcome propose(void *state, Task *task, Proposal *proposal, rfeast_error *error) {
    State *own = state;
    Run *run = own->run = task->run;
    Pairs *pairs = &proposal->pairs;
    bool is_definite = false;
    double mark = clock_seconds();
    *proposal = (Proposal){.probes = {.scale = 1, .least_filter = 1},
                           .subspace = run->pencil->n,
                           .is_most_accurate = true,
                           .is_last = true,
                           .find_subspace = find_subspace};
    const bool ok = check_room(run, error) &&
                    progress_step(run->filter.progress, RFEAST_PHASE_EXTRACT, error) &&
                    (!pencil_is_hermitian(run->pencil) ||
                     solve_hermitian(run->pencil, pairs, &is_definite, error)) &&
                    (is_definite || solve_general(run, pairs, error)) &&
                    make_probes(own, is_definite, proposal, error) &&
                    (pairs->singles == pairs->count || cimag(run->region.center) == 0 ||
                     make_complex(pairs, &own->probes, error));
    proposal->probes.vectors = own->probes;
    if (!ok) {
        pairs_free(pairs);
        free(proposal->coefficients);
    }
    run->statistics.subspace = run->pencil->n;
    clock_lap(&mark, &run->statistics.seconds_reduced);
    return task_outcome(task, ok);
}

static void free_state(void *state) {
    block_free(&((State *)state)->probes);
}

const Engine dense_engine = {"dense", PURPOSE_DENSE, sizeof(State), propose, NULL, free_state};
