#include "engine/products.h"

#include "engine/products_filter.h"
#include "engine/products_pairs.h"
#include "factor/cost.h"

/* These numbers were chosen on graphs, spin chains and meshes. They steer the cost, and bear on no
 * verdict. */

/* Beside the K locked vectors, a round has max(K + SPARE_COLUMNS, LEAST_COLUMNS) columns. */
enum { SPARE_COLUMNS = 8, LEAST_COLUMNS = 22 };

/* Restarts cost a general operator more than a Hermitian one, which has its filter. So its basis
 * grows by GROWTH after every GROWING_RESTARTS, up to MOST_GROWTH times, while it has fewer than
 * MOST_GROWN_ENTRIES. */
enum { GROWING_RESTARTS = 25 };
static const double GROWTH = 1.4;
static const double MOST_GROWTH = 5;
static const double MOST_GROWN_ENTRIES = 4e6;

/* A restart keeps the due Schur vectors, and this part of the others. */
static const double KEPT_PART = 0.45;

/* A look at the Ritz values costs so many times their eigenproblem. */
static const double LOOK_COST = 2;

/* A filter is set if the search is forecast to need so many more steps. A check that is under way
 * begins again with one only after so many restarts. */
static const double FILTER_STEPS = 60;
enum { USUAL_CHECK_RESTARTS = 4 };

/* The operator and the verifier hold so many vectors of their own. */
enum { OTHER_COLUMNS = 8 };

typedef struct {
    const ProductsTask *task;
    Run *run;
    Operator *op;
    Sequence sequence;
    ProductsRitz ritz;
    Random random;
    int restarts;   /* in this round */
    bool is_random; /* this round's start */
    bool is_clear;  /* its polynomial has shown that nothing is missing */
    bool has_declined;
    double spent, round_start; /* by the cost model */
} Search;

static int degree_of(const Search *search) {
    return max_int(1, search->op->filter.degree);
}

static double step_time(const Search *search) {
    const Sequence *sequence = &search->sequence;
    return degree_of(search) * operator_time(search->op) +
           cost_orthogonalize(sequence->v.rows, sequence->size, search->op->is_complex);
}

static bool is_spent(const Search *search) {
    return search->run->statistics.products + degree_of(search) > search->task->most_products;
}

static bool make_room(Search *search, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    const int64_t count = search->run->goal.count;
    const double n = search->run->pencil->n;
    const double usual = fmax((double)count + SPARE_COLUMNS, LEAST_COLUMNS);
    const double growth =
        pow(GROWTH, operator_takes_filter(search->op) ? 0 : search->restarts / GROWING_RESTARTS);
    const double least =
        floor(fmax(usual, fmin(usual * fmin(growth, MOST_GROWTH), MOST_GROWN_ENTRIES / n)));
    /* One more than K may be locked, as the other half of a couple, and ties may add any number. */
    const double locked = sequence->locked > count + 1 ? 1.5 * sequence->locked : (double)count;
    if (sequence->v.data && sequence_capacity(sequence) >= fmin(n, sequence->locked + least - 1))
        return true;
    const double columns = fmin(n, locked + least);
    search->run->statistics.subspace = (int64_t)columns;
    return problem_has_room(search->run->problem,
                            (search->op->is_complex ? 16 : 8) * n * (columns + OTHER_COLUMNS),
                            "for the Krylov basis", error) &&
           sequence_reserve(sequence, (int)columns, error);
}

static bool begin_round(Search *search, bool is_random, rfeast_error *error) {
    if (is_random)
        block_random(sequence_next(&search->sequence), &search->random);
    search->op->inverse.is_exact = false; /* only a random vector tests the whole solver */
    search->is_random = is_random;
    search->restarts = 0;
    search->round_start = search->spent;
    return sequence_begin(&search->sequence, error);
}

/* A real operator takes the sum of the two parts. A start of zeros gives way to a random one. */
static bool begin_first_round(Search *search, rfeast_error *error) {
    const rfeast_complex *given = search->run->options.start;
    const Block start = sequence_next(&search->sequence);
    for (int i = 0; i < start.rows && given; i++) {
        const double complex entry =
            start.is_complex ? complex_from_api(given[i]) : given[i].re + given[i].im;
        block_set(start, i, 0, entry / (search->op->weights ? search->op->weights[i] : 1));
    }
    return begin_round(search, !given || !isnormal(block_norm(start)), error);
}

static double look_time(const Search *search) {
    const Sequence *sequence = &search->sequence;
    return LOOK_COST * cost_dense_eigen(sequence->size - sequence->locked, search->op->is_complex,
                                        search->op->is_hermitian);
}

/* In a round that takes the time T, looks of the time L waste least if they come every sqrt(2 L T).
 * The round is taken to be half done. */
static bool extend(Search *search, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    const bool is_check = search->is_random && sequence->locked >= search->run->goal.count;
    const int64_t least = is_check ? sequence->locked : search->run->goal.count + 1;
    for (double spent = 0; sequence->size < sequence_capacity(sequence) &&
                           !sequence_is_invariant(sequence) && !is_spent(search);) {
        if (!progress_step(search->run->filter.progress, RFEAST_PHASE_SOLVE, error) ||
            !sequence_step(sequence, error))
            return false;
        spent += step_time(search);
        search->spent += step_time(search);
        if (sequence->size >= least &&
            spent * spent >= 4 * look_time(search) * (search->spent - search->round_start))
            break;
    }
    return true;
}

static bool look(Search *search, rfeast_error *error) {
    double mark = clock_seconds();
    const bool ok = products_ritz_find(&search->ritz, &search->sequence, search->run, error);
    search->spent += look_time(search);
    clock_lap(&mark, &search->run->statistics.seconds_reduced);
    return ok;
}

/* Creates the whole polynomial of the sequence. */
static bool complete_polynomial(const Search *search, Polynomial *whole, rfeast_error *error) {
    const Polynomial *discarded = &search->sequence.polynomial;
    const Block t = search->ritz.form.t;
    *whole = (Polynomial){discarded->degree + t.rows,
                          allocate(discarded->degree + t.rows, sizeof *whole->roots, error),
                          discarded->log_scale};
    for (int k = 0; whole->roots && k < whole->degree; k++)
        whole->roots[k] = k < t.rows ? schur_value(t, k) : discarded->roots[k - t.rows];
    return whole->roots != NULL;
}

static bool test_clear(Search *search, rfeast_error *error) {
    const ProductsRitz *ritz = &search->ritz;
    Polynomial polynomial = {0};
    double mark = clock_seconds();
    if (!search->is_random || ritz->wanted > 0 || !ritz->has_enough)
        return true;
    if (!complete_polynomial(search, &polynomial, error))
        return false;
    search->is_clear = true;
    for (int index = 0; index < goal_halves(&search->run->goal) && search->is_clear; index++)
        search->is_clear =
            polynomial_clears(&polynomial, ritz->zones[index], search->op->is_hermitian);
    free(polynomial.roots);
    clock_lap(&mark, &search->run->statistics.seconds_residuals);
    return true;
}

/* Locks the first `count` Schur vectors of H, and drops the locked ones that these displace. */
static bool lock(Search *search, int count, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    SchurForm whole = {0};
    bool *is_kept = allocate(sequence->size, sizeof *is_kept, error);
    for (int k = 0; is_kept && k < sequence->size; k++)
        is_kept[k] =
            k < sequence->locked ? search->ritz.values[k].is_wanted : k < sequence->locked + count;
    search->ritz.locked_aim = fmax(search->ritz.locked_aim, search->ritz.aim);
    const bool ok = is_kept && sequence_embed(sequence, &search->ritz.form, &whole, error) &&
                    sequence_lock(sequence, &whole, is_kept, error);
    schur_form_free(&whole);
    free(is_kept);
    return ok;
}

/* Chebyshev polynomials gain 2 sqrt(gap / width) in each step. The gap is taken to the middle of
 * what a restart keeps. Within a real spectrum they gain only gap / width, and the gaps between the
 * Ritz values say nothing of those between the n eigenvalues. */
static bool forecast_steps(const Search *search, int kept, double *steps, rfeast_error *error) {
    const ProductsRitz *ritz = &search->ritz;
    const Sequence *sequence = &search->sequence;
    const Zone zone = ritz->zones[0];
    double gap = 0;
    double width = 0;
    int sides[2] = {0};
    if (!products_ritz_gap(ritz, sequence, (ritz->due + kept) / 2, &gap, error) ||
        !products_ritz_gap(ritz, sequence, ritz->form.t.rows - 1, &width, error))
        return false;
    for (int k = 0; k < sequence->size && zone.shape == ZONE_INSIDE; k++)
        sides[creal(ritz->values[k].theta) > creal(zone.point)] += ritz->values[k].gap > gap;
    const double digits = ritz->shortfall - (ritz->wanted > 0 ? log(MISS_CHANCE) : 0);
    *steps = search->op->is_hermitian && sides[0] > 0 && sides[1] > 0 ? sequence->v.rows
             : gap > 0 && width > 0 ? digits / acosh(1 + 2 * gap / width)
                                    : 0;
    return true;
}

/* The sum of the Ritz vectors that the filter passes starts a new round. */
static bool set_filter(Search *search, Chebyshev filter, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    const ProductsRitz *ritz = &search->ritz;
    const int active = ritz->form.t.rows;
    const Block sum = block_rows(block_columns(sequence->coefficients, 0, 1), 0, active);
    const bool is_check = ritz->wanted == 0;
    block_zero(sum);
    for (int k = 0; k < active; k++)
        if (chebyshev_rate(filter, creal(ritz->values[sequence->locked + k].theta)) > 0)
            block_add(1, block_columns(ritz->form.z, k, 1), sum);
    block_multiply(1, block_columns(sequence->v, sequence->locked, active), sum, 0,
                   sequence_next(sequence));
    if (!lock(search, 0, error))
        return false;
    search->op->filter = filter;
    for (int k = 0; k < sequence->locked; k++)
        block_set(sequence->h, k, k, chebyshev_value(filter, creal(block_get(sequence->h, k, k))));
    return begin_round(search, is_check, error);
}

static bool review(Search *search, double steps, rfeast_error *error) {
    const double products = steps * degree_of(search);
    const ProductsForecast forecast = {search->spent, products * operator_time(search->op),
                                       products, search->ritz.edge};
    bool goes_on = true;
    const bool ok = !search->task->review ||
                    search->task->review(search->task->reviewer, &forecast, &goes_on, error);
    search->has_declined = !goes_on;
    return ok;
}

static bool restart(Search *search, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    ProductsRitz *ritz = &search->ritz;
    const int active = ritz->form.t.rows;
    int kept = min_int(active - 2, ritz->due + (int)(KEPT_PART * (active - ritz->due)));
    double steps = 0;
    Chebyshev filter = {0};
    const bool is_first = search->restarts++ == 0 && search->is_random && sequence->locked == 0;
    if (!forecast_steps(search, kept, &steps, error) || !review(search, steps, error))
        return false;
    const bool is_slow =
        ritz->wanted > 0 ? steps > FILTER_STEPS : search->restarts == USUAL_CHECK_RESTARTS;
    if (operator_takes_filter(search->op) && search->op->filter.degree == 0 && is_slow &&
        !products_filter_choose(ritz, sequence, &search->run->goal, is_first, &filter, error))
        return false;
    if (filter.degree > 0)
        return set_filter(search, filter, error);
    return products_ritz_sort(ritz, sequence, &kept, error) &&
           sequence_restart(sequence, &ritz->form, kept, error) && make_room(search, error);
}

static bool has_root_in_zone(const Search *search) {
    const Polynomial *discarded = &search->sequence.polynomial;
    for (int index = 0; index < goal_halves(&search->run->goal); index++)
        for (int k = 0; k < discarded->degree; k++)
            if (!(zone_gap(search->ritz.zones[index], discarded->roots[k]) > 0))
                return true;
    return false;
}

/* It ends with the Ritz values of the sequence as it stands. */
static bool iterate(Search *search, rfeast_error *error) {
    Sequence *sequence = &search->sequence;
    const ProductsRitz *ritz = &search->ritz;
    while (!search->has_declined) {
        if (!extend(search, error) || !look(search, error) || !test_clear(search, error))
            return false;
        const bool is_invariant = sequence_is_invariant(sequence);
        const bool is_full = sequence->size == sequence_capacity(sequence);
        if (search->is_clear || is_spent(search) ||
            (is_invariant && search->is_random && ritz->due == 0))
            return true;
        /* No check can pass once a restart has discarded a Ritz value in its zone. */
        const bool is_over = ritz->due > 0
                                 ? ritz->shortfall == 0
                                 : !search->is_random || (is_full && has_root_in_zone(search));
        if (is_over ? !(review(search, 0, error) && lock(search, ritz->due, error) &&
                        make_room(search, error) && begin_round(search, true, error))
                    : is_full && !restart(search, error))
            return false;
    }
    return true;
}

static bool propose(Search *search, Piece *piece, bool *is_inaccurate, rfeast_error *error) {
    const ProductsRitz *ritz = &search->ritz;
    Polynomial polynomial = {0};
    RankedProposal proposal = {.op = search->op,
                               .polynomial = search->is_clear ? &polynomial : NULL,
                               .levels = {ritz->levels[0], ritz->levels[1]},
                               .tie = ritz->tie,
                               .radius = search->op->is_inverted ? 0 : ritz->radius};
    const bool ok =
        (search->is_clear ? complete_polynomial(search, &polynomial, error)
                          : lock(search, ritz->due, error) && begin_round(search, true, error) &&
                                look(search, error)) &&
        products_pairs_extract(&search->sequence, ritz, search->run, &proposal, error) &&
        verify_ranked(search->run, &proposal, piece, is_inaccurate, error);
    pairs_free(&proposal.pairs);
    free(proposal.projections);
    free(polynomial.roots);
    return ok;
}

static bool attempt(Search *search, double tolerance, Piece *piece, bool *is_inaccurate,
                    rfeast_error *error) {
    search->sequence = (Sequence){.op = search->op};
    search->ritz = (ProductsRitz){.tolerance = tolerance};
    search->is_clear = false;
    search->op->filter = (Chebyshev){0};
    piece_free(piece);
    const bool ok = make_room(search, error) && begin_first_round(search, error) &&
                    iterate(search, error) &&
                    (search->has_declined || propose(search, piece, is_inaccurate, error));
    sequence_free(&search->sequence);
    products_ritz_free(&search->ritz);
    return ok;
}

/* The residual estimates miss what B and a pencil's conditioning add. If that matters, a second
 * attempt goes on to the level of rounding. */
bool products_search(const ProductsTask *task, Piece *piece, rfeast_error *error) {
    Run *run = task->run;
    Search search = {.task = task,
                     .run = run,
                     .op = task->op,
                     .random = random_start(run->options.seed, STREAM_START)};
    bool is_inaccurate = false;
    if (!attempt(&search, run->options.tolerance, piece, &is_inaccurate, error) ||
        (is_inaccurate && search.is_clear && !is_spent(&search) &&
         !attempt(&search, 0, piece, &is_inaccurate, error)))
        return false;
    if (is_spent(&search) && !search.is_clear && !search.has_declined)
        status_set(&piece->status, is_inaccurate ? STATUS_NOT_CONVERGED : STATUS_INCOMPLETE,
                   "%lld products were too few %s; allow more, or ask for a number of eigenvalues "
                   "after which the spectrum has a gap",
                   (long long)task->most_products,
                   is_inaccurate ? "for the pairs to converge"
                                 : "to show that no better eigenvalue is missing");
    else if (is_inaccurate && piece->status.code == STATUS_NOT_CONVERGED)
        status_add(&piece->status, ", and more products gain nothing; if the operator is inexact, "
                                   "loosen the tolerance");
    return true;
}

const Engine products_engine = {.name = "products", .purpose = PURPOSE_DENSE};
