#include "engine/products_pairs.h"

#include "dense/eigen.h"
#include "subspace/definite.h"
#include "subspace/multiple.h"

/* Copies of an eigenvalue are coupled in T by no more than this many times their residuals' aim. */
static const double COUPLING_AIMS = 30;

/* The eigenpairs of T. */
static bool diagonalize(const Sequence *sequence, double noise, Pairs *small, rfeast_error *error) {
    const int count = sequence->locked;
    const Block t = block_rows(block_columns(sequence->h, 0, count), 0, count);
    const Region plane = region_ellipse(0, 2 * block_norm(t), 2 * block_norm(t));
    Block spare = {0};
    if (!block_create(&spare, count, count, t.is_complex, error))
        return false;
    block_copy(t, spare);
    bool ok = eigen_general(spare, NULL, small, NULL, error);
    block_identity(spare);
    ok = ok && (block_norm(t) == 0 || multiple_separate(small, t, spare, 0, &plane, noise, error));
    if (ok)
        pairs_normalize(small);
    block_free(&spare);
    return ok;
}

/* Each left vector y, with y^H x = 1, is followed back through the restarts to y^H p. A copy that
 * an exact goal leaves in H would make that 0 / 0, so theta is taken a little aside. */
static bool project_left(const Sequence *sequence, const ProductsRitz *ritz, const Pairs *small,
                         double noise, double *projections, rfeast_error *error) {
    const int count = small->count;
    const Restarts *restarts = &sequence->restarts;
    SchurForm whole = {0};
    Restart last = {0};
    double complex *thetas = allocate(count, sizeof *thetas, error);
    LeftVectors left = {.mu = thetas};
    for (int k = 0; thetas && k < count; k++)
        thetas[k] = small->values[k] + complex_of(noise, noise);
    const bool ok = thetas && block_create(&left.rows, count, count + 1, true, error) &&
                    pairs_invert(small, left.rows, error) &&
                    sequence_embed(sequence, &ritz->form, &whole, error) &&
                    restart_create(&last, restarts, restarts->count, &whole, sequence_c(sequence),
                                   count, error);
    for (int k = 0; k < count && ok; k++)
        projections[k] = block_norm(block_rows(left.rows, k, 1));
    const bool is_followed = ok && restarts_follow(restarts, restarts->count, &last, &left, error);
    for (int k = 0; k < count && is_followed; k++) {
        const double size = cabs(block_get(left.rows, k, 0));
        projections[k] = isfinite(size + projections[k]) ? fmax(size, projections[k]) : INFINITY;
    }
    schur_form_free(&whole);
    restart_free(&last);
    block_free(&left.rows);
    free(thetas);
    return is_followed;
}

/* A mirrored goal leaves two values for each theta, and the vector tells which. */
static bool choose_values(const Operator *op, const Pairs *pairs, rfeast_error *error) {
    Pairs images[2] = {{0}};
    const bool needs_guess = goal_is_mirrored(op->goal);
    bool ok = true;
    for (int which = 0; which < 2 && needs_guess; which++) {
        ok = ok &&
             pairs_create(&images[which], op->pencil->n, pairs->count, op->is_complex, error) &&
             pencil_multiply_vector(op->pencil, (WhichMatrix)which, pairs->vectors,
                                    images[which].vectors, error);
        images[which].singles = pairs->singles;
    }
    for (int k = 0; k < pairs->count && ok; k++) {
        const double complex guess = needs_guess
                                         ? pairs_dot(&images[MATRIX_B], k, &images[MATRIX_A], k) /
                                               pairs_dot(&images[MATRIX_B], k, &images[MATRIX_B], k)
                                         : 0;
        pairs->values[k] = operator_value(op, pairs->values[k], guess);
    }
    pairs_free(&images[MATRIX_A]);
    pairs_free(&images[MATRIX_B]);
    return ok;
}

static bool extract_general(const Sequence *sequence, const ProductsRitz *ritz,
                            RankedProposal *proposal, rfeast_error *error) {
    Pairs *pairs = &proposal->pairs;
    Pairs small = {0};
    const double noise = COUPLING_AIMS * ritz->locked_aim;
    proposal->projections = allocate(pairs->count, sizeof *proposal->projections, error);
    const bool ok = proposal->projections && diagonalize(sequence, noise, &small, error) &&
                    project_left(sequence, ritz, &small, noise, proposal->projections, error) &&
                    block_rotate(pairs->vectors, small.vectors, error);
    pairs->singles = small.singles;
    for (int k = 0; k < pairs->count && ok; k++)
        pairs->values[k] = small.values[k];
    pairs_free(&small);
    return ok && choose_values(sequence->op, pairs, error);
}

static void extract_hermitian(const Sequence *sequence, const Pairs *pairs) {
    const Operator *op = sequence->op;
    for (int k = 0; k < pairs->count; k++) {
        pairs->values[k] = operator_value(op, creal(block_get(sequence->h, k, k)), 0);
        for (int i = 0; i < op->pencil->n && op->weights; i++)
            block_set(pairs->vectors, i, k, op->weights[i] * block_get(pairs->vectors, i, k));
    }
}

/* A Hermitian pencil is definite on the span in B, or as in buckling in A, or else it is general.
 */
static bool extract_definite(Run *run, RankedProposal *proposal, rfeast_error *error) {
    Pairs rotated = {0};
    bool ok = true;
    for (int inner = MATRIX_B; inner >= MATRIX_A && ok && !proposal->is_definite; inner--)
        ok = definite_rotate(&run->workspace, &proposal->pairs, (WhichMatrix)inner, &rotated,
                             &proposal->is_definite, error);
    if (ok && proposal->is_definite) {
        pairs_free(&proposal->pairs);
        proposal->pairs = rotated;
    } else {
        pairs_free(&rotated);
    }
    return ok;
}

bool products_pairs_extract(Sequence *sequence, const ProductsRitz *ritz, Run *run,
                            RankedProposal *proposal, rfeast_error *error) {
    const int count = sequence->locked;
    Pairs *pairs = &proposal->pairs;
    block_release(block_columns(sequence->v, count, sequence->v.columns - count));
    *pairs = (Pairs){count, count, allocate(count, sizeof *pairs->values, error),
                     block_columns(sequence->v, 0, count)};
    sequence->v = (Block){0};
    proposal->is_definite = sequence->op->is_hermitian || count == 0;
    if (pairs->values && proposal->is_definite)
        extract_hermitian(sequence, pairs);
    return pairs->values &&
           (proposal->is_definite || !pencil_is_hermitian(run->pencil) ||
            extract_definite(run, proposal, error)) &&
           (proposal->is_definite || extract_general(sequence, ritz, proposal, error));
}
