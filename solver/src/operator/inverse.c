#include "operator/inverse.h"

#include "pencil/callbacks.h"

#include <float.h>

/* A direct solver leaves a backward error of up to so many roundings. */
static const double DIRECT_ROUNDINGS = 30;

/* Refining stops when a step leaves more than this part of the residual. */
static const double LEAST_PROGRESS = 0.5;
enum { MOST_REFINEMENTS = 16 };

/* Where refining stalls, the backward error must be within so many roundings, or the residual
 * within this part of b. Otherwise the solver may drop an eigenvector, as a pseudo-inverse does. */
static const double STALLED_ROUNDINGS = 1e3;
static const double STALLED_RESIDUAL = 1e-9;

enum { RESIDUAL, CORRECTION, WORK_COLUMNS };

static Action action_of(const Inverse *inverse) {
    return inverse->is_shifted ? ACTION_SOLVE_SHIFTED : ACTION_SOLVE_B;
}

static bool factor(Inverse *inverse, double budget, Progress *progress, rfeast_error *error) {
    const Pencil *pencil = inverse->pencil;
    const bool is_hermitian = pencil_is_hermitian(pencil) && cimag(inverse->shift) == 0;
    const FrontalMatrix matrix = {.terms = inverse->terms,
                                  .weights = {1, -inverse->shift},
                                  .is_complex = inverse_is_complex(inverse),
                                  .is_hermitian = is_hermitian,
                                  .progress = progress};
    double mark = clock_seconds();
    inverse->terms[0] = pencil->matrices[inverse->is_shifted ? MATRIX_A : MATRIX_B];
    inverse->terms[1] = pencil->matrices[MATRIX_B];
    const bool ok =
        progress_step(progress, RFEAST_PHASE_FACTOR, error) &&
        tree_create(&inverse->tree, inverse->terms, is_hermitian, parallel_threads(), error) &&
        factors_create(&inverse->factors, &inverse->tree, &matrix, budget, error) &&
        (!inverse->factors.is_singular ||
         FAIL(error, RFEAST_ERROR_NUMERICAL, "%s is singular, so products cannot serve",
              inverse->is_shifted ? "A - sigma B" : "B")) &&
        narrow_create(&inverse->lanes, pencil->kernel->narrow, pencil->n, matrix.is_complex,
                      error) &&
        scratch_reserve(&inverse->scratch, NARROW * factors_work_rows(&inverse->factors), error);
    inverse->statistics->factorizations++;
    inverse->statistics->factor_entries = inverse->factors.entries;
    clock_lap(&mark, &inverse->statistics->seconds_factor);
    return ok;
}

bool inverse_start(Inverse *inverse, double budget, Progress *progress, rfeast_error *error) {
    return block_create(&inverse->work, inverse->pencil->n, WORK_COLUMNS,
                        inverse_is_complex(inverse), error) &&
           (pencil_has_callbacks(inverse->pencil) || factor(inverse, budget, progress, error));
}

void inverse_free(Inverse *inverse) {
    block_free(&inverse->work);
    factors_free(&inverse->factors);
    tree_free(&inverse->tree);
    narrow_free(&inverse->lanes);
    scratch_free(&inverse->scratch);
}

static bool solve_once(Inverse *inverse, Block b, Block x, rfeast_error *error) {
    inverse->statistics->solves++;
    if (pencil_has_callbacks(inverse->pencil))
        return callbacks_apply(&inverse->pencil->callbacks, action_of(inverse), b, x, error);
    narrow_pack(b, inverse->lanes);
    factors_solve(&inverse->factors, inverse->lanes, inverse->lanes, inverse->scratch.data);
    narrow_unpack(inverse->lanes, x);
    return true;
}

/* Leaves b - M x in its column of the workspace. */
static bool find_residual(Inverse *inverse, Block b, Block x, rfeast_error *error) {
    const Block residual = block_columns(inverse->work, RESIDUAL, 1);
    const Block image = block_columns(inverse->work, CORRECTION, 1);
    const double complex weights[] = {-1, inverse->is_shifted ? inverse->shift : -1};
    block_copy(b, residual);
    for (int which = inverse->is_shifted ? MATRIX_A : MATRIX_B; which <= MATRIX_B; which++) {
        if (!pencil_multiply_vector(inverse->pencil, (WhichMatrix)which, x, image, error))
            return false;
        block_add(weights[which], image, residual);
    }
    return true;
}

bool inverse_solve(Inverse *inverse, Block b, Block x, rfeast_error *error) {
    const Pencil *pencil = inverse->pencil;
    const Block residual = block_columns(inverse->work, RESIDUAL, 1);
    const Block correction = block_columns(inverse->work, CORRECTION, 1);
    const double norm = inverse->is_shifted
                            ? pencil->norm[MATRIX_A] + cabs(inverse->shift) * pencil->norm[MATRIX_B]
                            : pencil->norm[MATRIX_B];
    if (!solve_once(inverse, b, x, error))
        return false;
    double before = INFINITY;
    for (int step = 0; !inverse->is_exact && block_norm(b) > 0; step++) {
        if (!find_residual(inverse, b, x, error))
            return false;
        const double length = block_norm(residual);
        const double backward = length / (norm * block_norm(x) + block_norm(b));
        const bool is_done = backward <= DIRECT_ROUNDINGS * pencil_roundoff(pencil);
        inverse->is_exact = is_done && step == 0;
        if (is_done || !(length < LEAST_PROGRESS * before) || step == MOST_REFINEMENTS)
            return backward <= STALLED_ROUNDINGS * pencil_roundoff(pencil) ||
                   length <= STALLED_RESIDUAL * block_norm(b) ||
                   FAIL(error,
                        pencil_has_callbacks(pencil) ? RFEAST_ERROR_ARGUMENT
                                                     : RFEAST_ERROR_NUMERICAL,
                        "%s does not fit the products: it leaves a relative residual of %.0e",
                        ACTION_NAMES[action_of(inverse)], length / block_norm(b));
        before = length;
        if (!solve_once(inverse, residual, correction, error))
            return false;
        block_add(1, correction, x);
    }
    return true;
}
