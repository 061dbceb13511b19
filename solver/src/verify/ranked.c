#include "verify/ranked.h"

#include "dense/cholesky.h"
#include "kernel/vector.h"
#include "verify/completeness.h"
#include "verify/standing.h"

#include <float.h>

/* The tie is the larger of so many roundings in double precision and in the operator's own. */
static const double TIE_ROUNDINGS = 5e4;
static const double OWN_TIE_ROUNDINGS = 30;

/* Rounding excuses a residual of up to FLOOR_ROUNDINGS in double precision, and up to this in the
 * operator's own. */
static const double OWN_FLOOR_ROUNDINGS = 100;

/* Covers the scatter of a condition that one probe measures, and the level of rounding. */
static const double ERROR_SAFETY = 10;

/* An error must be below standing_largest_excuse, or this many of the operator's own roundings. */
static const double COARSEST_ERROR_ROUNDINGS = 1e4;

/* In the largest entry of X^H B X - I. A duplicate has 1. */
static const double ORTHONORMAL = 1e-7;

/* Unit vectors with a smaller pivot would have conditions that no error passes with. */
static const double LEAST_PIVOT = 1e-6;

/* Callbacks take blocks, which a dense matrix multiplies for the cost of one vector. These two
 * blocks may hold so many entries. */
static const double MOST_IMAGE_ENTRIES = 2e6;

double ranked_tie_roundings(const Pencil *pencil) {
    return fmax(TIE_ROUNDINGS * DBL_EPSILON, OWN_TIE_ROUNDINGS * pencil_roundoff(pencil));
}

double ranked_largest_error(const Run *run, double complex value) {
    const double part = fmax(ERROR_SAFETY * run->options.tolerance,
                             COARSEST_ERROR_ROUNDINGS * pencil_roundoff(run->pencil));
    return fmax(standing_largest_excuse(run->problem, value),
                part * problem_scale_at(run->problem, value));
}

typedef struct {
    Run *run;
    const RankedProposal *proposal;
    double norm; /* of A */
    Block images[2];
    Block gram; /* X^H B X for definite pairs, and X^H X for others */
    Residual *residuals;
} Judge;

/* ax and bx are the images of the pair's one or two columns, and `own` is those. */
static Residual residual_of(const Judge *judge, double complex value, Block own, Block ax,
                            Block bx) {
    const Pencil *pencil = judge->run->pencil;
    const int64_t step = block_parts(own);
    const bool is_real = step == 1 && own.columns == 1;
    const int64_t im[] = {step == 2 ? 1 : own.stride, step == 2 ? 1 : ax.stride};
    PairNorms squares = {0};
    for (int64_t i = 0; i < own.rows; i++) {
        const int64_t at = step * i;
        const double complex a = complex_of(ax.data[at], is_real ? 0 : ax.data[at + im[1]]);
        const double complex b = complex_of(bx.data[at], is_real ? 0 : bx.data[at + im[1]]);
        const double x =
            squared_modulus(complex_of(own.data[at], is_real ? 0 : own.data[at + im[0]]));
        const double residual =
            squared_modulus(a - creal(value) * b - cimag(value) * complex_of(-cimag(b), creal(b)));
        const double weight = pencil->row_weight[i] * pencil->row_weight[i];
        squares.residual += residual;
        squares.bx += squared_modulus(b);
        squares.x += x;
        squares.weighted_residual += weight * residual;
        squares.weighted_ax += weight * squared_modulus(a);
        squares.weighted_bx += weight * squared_modulus(b);
        squares.weighted_x += pencil->column_scale[i] * pencil->column_scale[i] * x;
    }
    Residual residual = residual_from_squares(pencil, value, &squares);
    residual.rounding = pencil_roundoff(pencil) *
                        (judge->norm + cabs(value) * pencil->norm[MATRIX_B]) * residual.length /
                        residual.b_length;
    return residual;
}

static bool measure(Judge *judge, rfeast_error *error) {
    const Pairs *pairs = &judge->proposal->pairs;
    const Block x = pairs->vectors;
    for (int first = 0, count = 0; first < pairs->count; first += count) {
        count = min_int(judge->images->columns, pairs->count - first);
        count -= pairs_partner(pairs, first + count - 1) >= first + count;
        const Block some = block_columns(x, first, count);
        const Block ax = block_columns(judge->images[MATRIX_A], 0, count);
        const Block bx = block_columns(judge->images[MATRIX_B], 0, count);
        if (!pencil_multiply_vector(judge->run->pencil, MATRIX_A, some, ax, error) ||
            !pencil_multiply_vector(judge->run->pencil, MATRIX_B, some, bx, error))
            return false;
        judge->run->statistics.products += count;
        block_project(x, judge->proposal->is_definite ? bx : some,
                      block_columns(judge->gram, first, count));
        for (int j = 0, width = 1; j < count; j += width) {
            width = first + j < pairs->singles ? 1 : 2;
            judge->residuals[first + j] = judge->residuals[first + j + width - 1] =
                residual_of(judge, pairs->values[first + j], block_columns(some, j, width),
                            block_columns(ax, j, width), block_columns(bx, j, width));
        }
    }
    return true;
}

/* The Gram matrix is overwritten. */
static bool check_independent(const Judge *judge, Piece *piece, bool *answer, rfeast_error *error) {
    const Block gram = judge->gram;
    const bool is_definite = judge->proposal->is_definite;
    *answer = true;
    piece->is_b_orthonormal = is_definite;
    for (int j = 0; j < gram.columns && is_definite; j++) {
        piece->is_b_orthonormal &= creal(block_get(gram, j, j)) > 0;
        for (int i = 0; i < gram.rows; i++)
            *answer &= fabs(cabs(block_get(gram, i, j)) - (i == j)) <= ORTHONORMAL;
    }
    if (is_definite || gram.rows == 0)
        return true;
    if (!cholesky_factor(gram, answer, error))
        return false;
    for (int j = 0; j < gram.columns && *answer; j++)
        *answer =
            cabs(block_get(gram, j, j)) >= LEAST_PIVOT * block_norm(block_columns(gram, j, 1));
    return true;
}

static rfeast_pair describe(const Judge *judge, int k, double largest, double *shortfall) {
    const Run *run = judge->run;
    const RankedProposal *proposal = judge->proposal;
    const Residual *residual = &judge->residuals[k];
    const double complex value = proposal->pairs.values[k];
    const double tolerance = run->options.tolerance;
    const double roundoff = pencil_roundoff(run->pencil);
    const double floor = fmax(FLOOR_ROUNDINGS * DBL_EPSILON, OWN_FLOOR_ROUNDINGS * roundoff);
    const double scale = cabs(value) + ranked_size(run->problem, value, largest);
    const double own = fmax(fmax(residual->paper, residual->backward),
                            residual->distance > 0 ? residual->distance / scale : 0);
    const bool is_at_floor = residual->distance * roundoff <= floor * residual->rounding &&
                             isfinite(residual->distance) &&
                             residual->backward <= fmax(tolerance, floor);
    rfeast_pair pair = {.residual = residual->paper};
    /* Rounding in a few huge entries would show in the residual, if it reached this pair. */
    const double rounding =
        fmin(residual->rounding, roundoff * problem_scale_at(run->problem, value));
    pair.error = proposal->is_definite ? residual->length * residual->b_length *
                                             fmax(residual->distance, ERROR_SAFETY * rounding)
                                       : ERROR_SAFETY * fmax(1, proposal->projections[k]) *
                                             fmax(residual->distance, rounding);
    if (!(own <= tolerance) && !is_at_floor) {
        pair.flags = RFEAST_PAIR_NOT_CONVERGED;
        *shortfall = fmax(*shortfall, own);
    } else if (pair.residual > tolerance) {
        pair.flags = RFEAST_PAIR_AT_FLOOR;
    }
    return pair;
}

/* The deflated operator has the other eigenvalues of a pencil that differs from the true one by the
 * residuals. So each level falls short by their joint length, and for an exact goal the last pairs
 * must stand for all that ties with them. Returns whether the proposal's tie is a fair one. */
static bool set_levels(const Judge *judge, rfeast_pair *described, Piece *piece) {
    const RankedProposal *proposal = judge->proposal;
    const Run *run = judge->run;
    const Pairs *pairs = &proposal->pairs;
    double leak = 0;
    bool is_fair = true;
    for (int k = 0; k < pairs->count; k++)
        leak = hypot(leak, judge->residuals[k].distance);
    piece->ranking = run->goal;
    for (int index = 0; index < goal_halves(&run->goal); index++) {
        const Goal half = goal_half(&run->goal, index);
        const double level = proposal->levels[index];
        double loss = 0;
        for (int k = 0; k < pairs->count; k++) {
            const double complex value = pairs->values[k];
            const Residual *residual = &judge->residuals[k];
            const RankRange near = goal_rank_range(&half, value, CLEARANCE * proposal->tie);
            if (half.is_exact && (near.least > level || goal_rank(&half, value) <= level))
                continue;
            loss = fmax(loss, goal_rank(&half, value) - goal_rank_range(&half, value, leak).least);
            if (!half.is_exact)
                continue;
            described[k].error = fmax(described[k].error,
                                      tie_error(run->problem, value, 2 * (proposal->tie + leak)));
            is_fair &= proposal->tie <= problem_last_digits(run->problem, value) +
                                            CLEARANCE * ranked_tie_roundings(run->pencil) *
                                                residual->rounding / pencil_roundoff(run->pencil);
        }
        piece->levels[half.sign > 0] = level - loss;
    }
    return is_fair;
}

static bool is_complete(const RankedProposal *proposal, const Goal *goal) {
    bool answer = proposal->polynomial != NULL;
    for (int index = 0; index < goal_halves(goal) && answer; index++) {
        const Goal half = goal_half(goal, index);
        answer = polynomial_clears(proposal->polynomial,
                                   operator_zone(proposal->op, &half, proposal->levels[index]),
                                   proposal->op->is_hermitian);
    }
    return answer;
}

static bool conclude(const Judge *judge, rfeast_pair *described, Piece *piece, bool *is_inaccurate,
                     rfeast_error *error) {
    const Run *run = judge->run;
    const Pairs *pairs = &judge->proposal->pairs;
    double largest = 0;
    double shortfall = 0;
    int imprecise = -1;
    bool are_independent = false;
    for (int k = 0; k < pairs->count; k++)
        largest = fmax(largest, cabs(pairs->values[k]));
    for (int k = 0; k < pairs->count; k++)
        described[k] = describe(judge, k, largest, &shortfall);
    const bool is_fair = set_levels(judge, described, piece);
    for (int k = 0; k < pairs->count; k++) {
        if (!(described[k].error <= ranked_largest_error(run, pairs->values[k])))
            imprecise = k;
    }
    if (!check_independent(judge, piece, &are_independent, error))
        return false;
    Status *status = &piece->status;
    *is_inaccurate = shortfall > 0 || imprecise >= 0;
    if (shortfall > 0)
        status_set(status, STATUS_NOT_CONVERGED,
                   "some pairs miss the tolerance, by a factor of %.0e",
                   shortfall / fmax(run->options.tolerance, DBL_EPSILON));
    else if (imprecise >= 0)
        status_set(
            status, STATUS_INCOMPLETE,
            "the eigenvalue %.10g%+.3gi may be off by %.0e: it is too ill-conditioned, or too "
            "small beside the largest, to be found by products",
            creal(pairs->values[imprecise]), cimag(pairs->values[imprecise]),
            described[imprecise].error);
    else if (!are_independent)
        status_set(status, STATUS_INCOMPLETE, "the eigenvectors are not independent");
    else if (!is_fair || !is_complete(judge->proposal, &run->goal))
        status_set(status, STATUS_INCOMPLETE,
                   "the products do not show that no better eigenvalue is missing");
    else
        status->code = STATUS_PASSED;
    return true;
}

bool verify_ranked(Run *run, RankedProposal *proposal, Piece *piece, bool *is_inaccurate,
                   rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    const Block x = proposal->pairs.vectors;
    const int width = (int)fmax(1 + (proposal->pairs.singles < x.columns),
                                fmin(x.columns, MOST_IMAGE_ENTRIES / (2.0 * x.rows)));
    /* The norm of callbacks is only a lower bound, which the Ritz values improve. */
    Judge judge = {
        .run = run,
        .proposal = proposal,
        .norm = fmax(pencil->norm[MATRIX_A],
                     pencil_has_callbacks(pencil) ? proposal->radius * pencil->norm[MATRIX_B] : 0),
        .residuals = allocate(x.columns, sizeof(Residual), error)};
    rfeast_pair *described = allocate(x.columns, sizeof *described, error);
    double mark = clock_seconds();
    *piece = (Piece){0};
    const bool ok = judge.residuals && described &&
                    progress_step(run->filter.progress, RFEAST_PHASE_VERIFY, error) &&
                    block_create(&judge.images[MATRIX_A], x.rows, width, x.is_complex, error) &&
                    block_create(&judge.images[MATRIX_B], x.rows, width, x.is_complex, error) &&
                    block_create(&judge.gram, x.columns, x.columns, x.is_complex, error) &&
                    measure(&judge, error) &&
                    conclude(&judge, described, piece, is_inaccurate, error) &&
                    piece_take_pairs(piece, &proposal->pairs, described, NULL, error);
    block_free(&judge.images[MATRIX_A]);
    block_free(&judge.images[MATRIX_B]);
    block_free(&judge.gram);
    free(judge.residuals);
    free(described);
    clock_lap(&mark, &run->statistics.seconds_residuals);
    return ok;
}
