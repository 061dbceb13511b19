/* Forged proposals and forged evidence, each of which the verifier must refuse. Each test first
 * shows that the honest version passes. */
#include "support.h"

#include "engine/engine.h"
#include "verify/answer.h"
#include "verify/ranked.h"
#include "verify/verify.h"

#include <string.h>

enum { N = 200, MOST_PIECES = 3 };

typedef enum { HERMITIAN, DRIFTING, COMPLEX } Kind;

static Model string_model(Kind kind) {
    Model model = {.n = N};
    put_tridiagonal(&model.a, N, kind == DRIFTING ? -1.001 : -1, 2, -1);
    if (kind == COMPLEX)
        put(&model.a, 0, 0, 1e-3 * I);
    return model;
}

static double mode(int k) {
    return 2 - 2 * cos(PI * (k + 1) / (N + 1));
}

/* Halfway between the modes k - 1 and k. */
static double before(int k) {
    return (mode(k - 1) + mode(k)) / 2;
}

static void with_problem(Kind kind, Goal goal, ProblemTask task, void *context) {
    Model model = string_model(kind);
    rfeast_error error;
    Team team = team_of_one();
    Progress progress;
    rfeast_matrix *a = matrix_of(N, &model.a);
    const Request request = {.a = a,
                             .goal = &goal,
                             .options = rfeast_options_default(),
                             .team = &team,
                             .progress = &progress};
    progress_start(&progress, &request.options);
    if (!problem_task(&request, SCALING_QUICK, task, context, &error))
        fail_msg("%s", error.message);
    rfeast_matrix_free(a);
    model_free(&model);
}

/* Proposals ------------------------------------------------------------------------------------ */

typedef enum { HONEST, DROPPED, DOUBLED, ADDED, MOVED, NOISY, POOR_SOLVES, FORGERIES } Forgery;

typedef struct {
    const Engine *engine;
    Forgery forgery;
    StatusCode code;
} Trial;

static void copy_pair(Proposal *proposal, int from, int to) {
    const Block x = proposal->pairs.vectors;
    proposal->pairs.values[to] = proposal->pairs.values[from];
    block_copy(block_columns(x, from, 1), block_columns(x, to, 1));
    memmove(proposal->coefficients + (int64_t)to * PROBES,
            proposal->coefficients + (int64_t)from * PROBES,
            PROBES * sizeof *proposal->coefficients);
}

/* The victim is the pair nearest to a mode well inside, and its neighbour the next mode's. */
static void forge(Proposal *proposal, Forgery forgery) {
    Pairs *pairs = &proposal->pairs;
    int nearest[2] = {0};
    for (int j = 0; j < 2; j++)
        for (int k = 0; k < pairs->count; k++)
            if (cabs(pairs->values[k] - mode(100 + j)) <
                cabs(pairs->values[nearest[j]] - mode(100 + j)))
                nearest[j] = k;
    const int victim = nearest[0];
    if (forgery == DROPPED) {
        assert_int_equal(pairs->singles, pairs->count);
        copy_pair(proposal, pairs->count - 1, victim);
        pairs->vectors.columns = pairs->singles = --pairs->count;
    } else if (forgery == DOUBLED) {
        copy_pair(proposal, nearest[1], victim);
    } else if (forgery == ADDED) {
        /* It replaces the farthest pair, which only the Krylov engine has inside. */
        int farthest = 0;
        for (int k = 0; k < pairs->count; k++)
            farthest =
                cabs(pairs->values[k] - mode(100)) > cabs(pairs->values[farthest] - mode(100))
                    ? k
                    : farthest;
        copy_pair(proposal, victim, farthest);
    } else if (forgery == MOVED) {
        pairs->values[victim] += 1e-7;
    } else if (forgery == NOISY) {
        *block_at(pairs->vectors, 7, victim) +=
            1e-6 * block_norm(block_columns(pairs->vectors, victim, 1));
    } else if (forgery == POOR_SOLVES) {
        proposal->probes.solve_residual = 1;
    }
}

static bool always_go_on(void *reviewer, const Run *run, const Forecast *forecast) {
    (void)reviewer, (void)run, (void)forecast;
    return true;
}

static bool propose_task(Run *run, void *context, rfeast_error *error) {
    Trial *trial = context;
    Task task = {.run = run, .review = always_go_on};
    void *state = allocate(1, trial->engine->state_size, error);
    Proposal proposal;
    Verification verification = {0};
    Piece piece = {0};
    assert_int_equal(trial->engine->propose(state, &task, &proposal, error), ENGINE_PROPOSED);
    forge(&proposal, trial->forgery);
    const bool ok = verify_proposal(&verification, run, &proposal, error) &&
                    verify_conclude(&verification, run, true, &piece, error);
    trial->code = piece.status.code;
    piece_free(&piece);
    verification_free(&verification);
    trial->engine->free(state);
    free(state);
    return ok;
}

static bool trial_task(Problem *problem, const Request *request, void *trial, rfeast_error *error) {
    return run_on(problem, request, ((Trial *)trial)->engine->purpose, propose_task, trial, error);
}

static void forged_proposals_do_not_pass(void **state) {
    const Engine *const engines[] = {&krylov_engine, &contour_engine, &dense_engine};
    const Goal goal = goal_of_region(region_ellipse(mode(100), 0.11, 0.11));
    for (int k = 0; k < 3 * FORGERIES; k++) {
        Trial trial = {engines[k / FORGERIES], (Forgery)(k % FORGERIES), STATUS_UNVERIFIED};
        /* A Hermitian pencil would get its values back from the vectors. */
        with_problem(DRIFTING, goal, trial_task, &trial);
        if ((trial.code == STATUS_PASSED) != (trial.forgery == HONEST))
            fail_msg("forgery %d of %s has the status %d", trial.forgery, trial.engine->name,
                     trial.code);
    }
    (void)state;
}

/* Proposals by rank ---------------------------------------------------------------------------- */

typedef enum {
    FAIR,
    TWICE,
    SHIFTED,
    UNCHECKED,
    WEAK,
    ROOT_IN_ZONE,
    RANKED_FORGERIES
} RankedForgery;

typedef struct {
    RankedForgery forgery;
    StatusCode code;
} RankedTrial;

/* The two lowest modes from their formula, with a polynomial that clears what lies before the
 * third. */
static bool ranked_task(Run *run, void *context, rfeast_error *error) {
    RankedTrial *trial = context;
    const RankedForgery forgery = trial->forgery;
    Operator op = {.pencil = run->pencil, .goal = &run->goal, .statistics = &run->statistics};
    double complex root = forgery == ROOT_IN_ZONE ? -1 : before(2) + 1;
    const Polynomial polynomial = {1, &root, log(MISS_CHANCE) + (forgery == WEAK ? 1 : -1)};
    RankedProposal proposal = {.is_definite = true,
                               .op = &op,
                               .polynomial = forgery == UNCHECKED ? NULL : &polynomial,
                               .levels = {before(2), before(2)}};
    Pairs *pairs = &proposal.pairs;
    Piece piece = {0};
    bool is_inaccurate = false;
    if (!operator_start(&op, INFINITY, run->filter.progress, error) ||
        !pairs_create(pairs, N, 2, false, error))
        return false;
    pairs->singles = 2;
    for (int j = 0; j < 2; j++) {
        const int k = forgery == TWICE ? 0 : j;
        pairs->values[j] = mode(k) + (forgery == SHIFTED ? 1e-9 : 0);
        for (int i = 0; i < N; i++)
            block_set(pairs->vectors, i, j,
                      sqrt(2.0 / (N + 1)) * sin(PI * (k + 1) * (i + 1) / (N + 1)));
    }
    const bool ok = verify_ranked(run, &proposal, &piece, &is_inaccurate, error);
    trial->code = piece.status.code;
    pairs_free(pairs);
    piece_free(&piece);
    operator_free(&op);
    return ok;
}

static bool ranked_trial_task(Problem *problem, const Request *request, void *trial,
                              rfeast_error *error) {
    (void)problem;
    return run_task(request, PURPOSE_DENSE, SCALING_NONE, ranked_task, trial, error);
}

static void forged_rankings_do_not_pass(void **state) {
    for (RankedForgery forgery = FAIR; forgery < RANKED_FORGERIES; forgery++) {
        RankedTrial trial = {.forgery = forgery};
        with_problem(HERMITIAN, goal_walk(2, -INFINITY, 1), ranked_trial_task, &trial);
        assert_int_equal(trial.code == STATUS_PASSED, forgery == FAIR);
    }
    (void)state;
}

/* Evidence ------------------------------------------------------------------------------------- */

/* A piece that lists the modes from `first` to `end` - 1. Its vectors are not read. */
typedef struct {
    Region region;
    int first, end;
    bool is_unverified, is_mirrored, has_open_tie;
    double error, residual; /* of its last pair */
} Claim;

typedef struct {
    Claim claims[MOST_PIECES];
    int counted; /* the census is taken at so many of these points */
    double points[2];
    rfeast_status status;
    int count;
} Case;

static Piece piece_of(const Claim *claim) {
    rfeast_error error;
    rfeast_pair described[N] = {0};
    Pairs pairs = {0};
    Piece piece = {.status.code = claim->is_unverified ? STATUS_UNVERIFIED : STATUS_PASSED,
                   .region = claim->region,
                   .is_mirrored = claim->is_mirrored,
                   .tie = {claim->has_open_tie, mode(claim->first), 1e-12}};
    assert_true(pairs_create(&pairs, N, claim->end - claim->first, false, &error));
    for (int k = 0; k < pairs.count; k++) {
        const bool is_last = k == pairs.count - 1;
        pairs.values[k] = mode(claim->first + k);
        described[k] = (rfeast_pair){.error = 1e-12 + is_last * claim->error,
                                     .residual = is_last * claim->residual};
    }
    assert_true(piece_take_pairs(&piece, &pairs, described, NULL, &error));
    return piece;
}

typedef struct {
    Case *own;
    Evidence evidence;
} Hearing;

static bool answer_task(Run *run, void *context, rfeast_error *error) {
    Hearing *hearing = context;
    Result *result = allocate(1, sizeof *result, error);
    assert_int_equal(rfeast_result_status(result), RFEAST_INCOMPLETE);
    const bool ok = verify_answer(run, &hearing->evidence, result, error);
    hearing->own->status = rfeast_result_status(result);
    hearing->own->count = result->count;
    rfeast_result_free(result);
    return ok;
}

static bool hearing_task(Problem *problem, const Request *request, void *context,
                         rfeast_error *error) {
    Case *own = context;
    Piece pieces[MOST_PIECES];
    const Triangular none = {0};
    Hearing hearing = {own,
                       {problem,
                        0,
                        pieces,
                        {.problem = problem, .request = request},
                        .triangular = &none,
                        .is_real = !problem->pencil.is_complex}};
    Evidence *evidence = &hearing.evidence;
    for (; evidence->count < MOST_PIECES && own->claims[evidence->count].region.half_width > 0;
         evidence->count++)
        pieces[evidence->count] = piece_of(&own->claims[evidence->count]);
    assert_true(census_open(&evidence->census, error));
    for (int k = 0, below = 0; k < own->counted; k++)
        assert_true(census_count_near(&evidence->census, &own->points[k], 1, &below, error));
    const bool ok = run_on(problem, request, PURPOSE_DENSE, answer_task, &hearing, error);
    for (int k = 0; k < evidence->count; k++)
        piece_free(&pieces[k]);
    census_free(&evidence->census);
    return ok;
}

static int accepted(Kind kind, Goal goal, Case own) {
    with_problem(kind, goal, hearing_task, &own);
    return own.status == RFEAST_CONVERGED ? own.count : -1;
}

static Region stretch(double low, double high) {
    return region_box(SHAPE_INTERVAL, low, high);
}

static Claim modes(int first, int end) {
    return (Claim){stretch(before(first), before(end)), first, end, false, false, false, 0, 0};
}

static void pieces_must_pass_cover_and_agree(void **state) {
    const Goal goal = goal_of_region(modes(10, 30).region);
    assert_int_equal(accepted(HERMITIAN, goal, (Case){.claims = {modes(10, 22), modes(19, 30)}}),
                     20);
    assert_int_equal(accepted(HERMITIAN, goal, (Case){.counted = 0}), -1);
    assert_int_equal(accepted(HERMITIAN, goal, (Case){.claims = {modes(10, 19), modes(20, 30)}}),
                     -1);
    assert_int_equal(accepted(HERMITIAN, goal, (Case){.claims = {modes(10, 29)}}), -1);
    for (int forgery = 0; forgery < 5; forgery++) {
        Claim first = modes(10, 22);
        first.is_unverified = forgery == 0;
        first.end -= forgery == 1;
        first.error = forgery == 2 ? 0.01 : 0;
        first.has_open_tie = forgery == 3;
        first.residual = forgery == 4 ? 1e-8 : 0;
        assert_int_equal(accepted(HERMITIAN, goal, (Case){.claims = {first, modes(19, 30)}}), -1);
    }
    (void)state;
}

static void the_inertia_overrules_a_piece(void **state) {
    const Goal goal = goal_of_region(modes(10, 30).region);
    Case own = {{modes(10, 30)}, 2, {before(10), before(30)}, 0, 0};
    assert_int_equal(accepted(HERMITIAN, goal, own), 20);
    own.claims[0].end--;
    assert_int_equal(accepted(HERMITIAN, goal, own), -1);
    (void)state;
}

static void a_large_error_excuses_no_pair(void **state) {
    for (int is_far = 0; is_far < 2; is_far++) {
        Claim claim = modes(10, 30);
        claim.region = stretch(-1e20, mode(29) - (is_far ? 1e-3 : 1e-13));
        claim.error = is_far ? 1e5 : 0;
        claim.first = 0;
        assert_int_equal(
            accepted(HERMITIAN, goal_of_region(claim.region), (Case){.claims = {claim}}),
            is_far ? -1 : 30);
    }
    (void)state;
}

static void nothing_may_lie_before_the_last(void **state) {
    const Goal lowest = goal_walk(5, -INFINITY, 1);
    Claim claim = modes(0, 7);
    claim.region = stretch(-1, before(7));
    assert_int_equal(accepted(HERMITIAN, lowest, (Case){{claim}, 1, {-0.5}, 0, 0}), 5);
    assert_int_equal(accepted(HERMITIAN, lowest, (Case){.claims = {claim}}), -1);
    assert_int_equal(accepted(HERMITIAN, lowest, (Case){{modes(1, 7)}, 1, {before(1)}, 0, 0}), -1);
    assert_int_equal(accepted(DRIFTING, lowest, (Case){.claims = {claim}}), -1);
    claim.has_open_tie = true;
    Goal exact = lowest;
    exact.is_exact = true;
    assert_int_equal(accepted(HERMITIAN, exact, (Case){{claim}, 1, {-0.5}, 0, 0}), -1);

    const Goal nearest = goal_nearest(5, mode(100));
    const double radius = before(103) - mode(100);
    claim = (Claim){.region = region_ellipse(mode(100), radius, radius), .first = 98, .end = 103};
    assert_int_equal(accepted(DRIFTING, nearest, (Case){.claims = {claim}}), 5);
    claim.error = radius;
    assert_int_equal(accepted(DRIFTING, nearest, (Case){.claims = {claim}}), -1);
    assert_int_equal(accepted(HERMITIAN, nearest, (Case){.claims = {modes(100, 106)}}), -1);
    (void)state;
}

static void a_cover_needs_the_structure_that_it_assumes(void **state) {
    const Region line = modes(10, 30).region;
    const Goal disk =
        goal_of_region(region_ellipse(line.center, line.half_width / 2, line.half_width / 2));
    Claim claim = {.region = line, .first = 18, .end = 20};
    assert_int_equal(accepted(HERMITIAN, disk, (Case){.claims = {claim}}), 2);
    assert_int_equal(accepted(DRIFTING, disk, (Case){.claims = {claim}}), -1);

    const Goal box = goal_of_region(region_box(SHAPE_RECTANGLE, line.low - I, line.high + I));
    const Claim middle = {.region =
                              region_box(SHAPE_RECTANGLE, line.low - 0.1 * I, line.high + 0.1 * I)};
    claim = (Claim){.region = region_box(SHAPE_RECTANGLE, line.low + 0.09 * I, line.high + I),
                    .is_mirrored = true};
    assert_int_equal(accepted(DRIFTING, box, (Case){.claims = {middle, claim}}), 0);
    assert_int_equal(accepted(COMPLEX, box, (Case){.claims = {middle, claim}}), -1);
    claim.region = region_box(SHAPE_RECTANGLE, line.low + 0.11 * I, line.high + I);
    assert_int_equal(accepted(DRIFTING, box, (Case){.claims = {middle, claim}}), -1);
    (void)state;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forged_proposals_do_not_pass),
        cmocka_unit_test(forged_rankings_do_not_pass),
        cmocka_unit_test(pieces_must_pass_cover_and_agree),
        cmocka_unit_test(the_inertia_overrules_a_piece),
        cmocka_unit_test(a_large_error_excuses_no_pair),
        cmocka_unit_test(nothing_may_lie_before_the_last),
        cmocka_unit_test(a_cover_needs_the_structure_that_it_assumes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
