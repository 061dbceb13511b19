#include "verify/census.h"

#include "frontal/signs.h"
#include "operator/shift_invert.h"
#include "support/memory.h"

#include <string.h>

/* In units of the largest row ratio. The search for the horizon starts where rounding in B would
 * weigh a hundredth of A, and comes inward. An infinite eigenvalue of index 2 stops it near 1e7. */
static const double FARTHEST_HORIZON = 1e14;
static const double HORIZON_STEP = 30;

/* Signs become certain some tens of roundings from an eigenvalue, times its condition. The steps
 * grow until they have passed a hundredth of the eigenvalues' scale. */
static const double FIRST_NUDGE_ROUNDINGS = 100;
static const double NUDGE_GROWTH = 10;
enum { MOST_NUDGES = 13 };

static const Sparse *matrices_of(const Census *census) {
    return census->parts[0].start ? census->parts : census->problem->pencil.matrices;
}

bool census_is_of_pencil(const Census *census) {
    return census->applies && pencil_is_hermitian(&census->problem->pencil);
}

/* The index of the first entry at or past x. */
static int place_of(const Census *census, double x) {
    int place = 0;
    while (place < census->count && census->entries[place].at < x)
        place++;
    return place;
}

static bool look_up(const Census *census, double x, int *below) {
    const int place = place_of(census, x);
    if (place == census->count)
        return false;
    *below = census->entries[place].below;
    return census->entries[place].at == x ||
           (place > 0 && census->entries[place - 1].below == *below);
}

/* A count that contradicts its neighbours is not certain. */
static bool insert(Census *census, CensusEntry entry, bool *is_certain, rfeast_error *error) {
    const int place = place_of(census, entry.at);
    *is_certain = (place == 0 || census->entries[place - 1].below <= entry.below) &&
                  (place == census->count || entry.below <= census->entries[place].below);
    if (!*is_certain || (place < census->count && census->entries[place].at == entry.at))
        return true;
    CensusEntry *entries = reallocate(census->entries, census->count + 1, sizeof *entries, error);
    if (!entries)
        return false;
    memmove(entries + place + 1, entries + place, (size_t)(census->count++ - place) * sizeof entry);
    entries[place] = entry;
    census->entries = entries;
    return true;
}

static int below_of(const Census *census, double x, int negatives) {
    const int positives = census->problem->pencil.n - negatives;
    if (census->definite == MATRIX_B)
        return census->sign > 0 ? positives : negatives;
    return (x < 0 ? -1 : 1) * (census->sign > 0 ? positives : negatives);
}

/* Where xB - A is definite and B is semidefinite, no eigenvalue lies farther out. */
static bool record(Census *census, double x, int below, bool *is_certain, rfeast_error *error) {
    const bool is_beyond =
        census->definite == MATRIX_B && (below == 0 || below == census->problem->pencil.n);
    return insert(census, (CensusEntry){x, below}, is_certain, error) &&
           (!*is_certain || !is_beyond ||
            insert(census, (CensusEntry){below == 0 ? -INFINITY : INFINITY, below}, is_certain,
                   error));
}

static bool find_tree(Census *census, const Tree **tree, rfeast_error *error) {
    Problem *problem = census->problem;
    if (!problem->is_ordered && census->request->team->agree == NULL && !census->parts[0].start &&
        !problem_order(problem, census->request, true, error))
        return false;
    const bool is_shared = frontal_tree(&problem->ordering) && !census->parts[0].start;
    *tree = is_shared ? frontal_tree(&problem->ordering) : &census->tree;
    if (is_shared || census->tree.n > 0 ||
        tree_create(&census->tree, matrices_of(census), true, parallel_threads(), error))
        return true;
    tree_free(&census->tree);
    census->tree = (Tree){0};
    return false;
}

static FrontalMatrix shifted_at(const Census *census, double x) {
    return (FrontalMatrix){.terms = matrices_of(census),
                           .weights = {-1, x},
                           .is_complex = census->problem->pencil.is_complex,
                           .is_hermitian = true,
                           .progress = census->request->progress};
}

static bool factor_at(Census *census, double x, int *below, bool *is_certain, rfeast_error *error) {
    const FrontalMatrix matrix = shifted_at(census, x);
    const Tree *tree = NULL;
    Factors factors = {0};
    double mark = clock_seconds();
    const bool ok = progress_step(census->request->progress, RFEAST_PHASE_FACTOR, error) &&
                    find_tree(census, &tree, error) &&
                    factors_create(&factors, tree, &matrix,
                                   census->problem->memory_limit - memory_resident(), error) &&
                    signs_are_certain(&factors, &matrix, is_certain, error);
    *below = below_of(census, x, factors.negatives);
    factors_free(&factors);
    census->factorizations++;
    clock_lap(&mark, &census->seconds);
    return ok && (!*is_certain || record(census, x, *below, is_certain, error));
}

/* With a semidefinite B each a_ii / b_ii is a Rayleigh quotient, so the horizon must lie beyond
 * them all. It may lie within the largest row ratio, where that is a penalty on the other side. In
 * buckling the same is asked only for a goal that ranks the farthest eigenvalues first. */
static bool find_horizon(Census *census, double side, rfeast_error *error) {
    const RowRatios ratios = census->problem->ratios;
    const Goal *goal = census->request->goal;
    const bool wants_farthest = goal->count > 0 && !goal_is_local(goal) && isinf(goal->start);
    const double outermost =
        census->definite == MATRIX_B || wants_farthest ? side * ratios.diagonal[side > 0] : 0;
    const double nearest = HORIZON_STEP * fmax(ratios.typical, outermost);
    int below = 0;
    bool is_certain = look_up(census, side * INFINITY, &below);
    for (double x = FARTHEST_HORIZON * ratios.largest; !is_certain && x > nearest;) {
        if (!factor_at(census, side * x, &below, &is_certain, error))
            return false;
        x = fmin(x / HORIZON_STEP, FARTHEST_HORIZON * nearest);
    }
    return !is_certain || insert(census, (CensusEntry){side * INFINITY, below}, &is_certain, error);
}

bool census_count(Census *census, double x, int *below, bool *is_certain, rfeast_error *error) {
    const double nearest_horizon = HORIZON_STEP * census->problem->ratios.largest;
    *is_certain = look_up(census, x, below);
    if (!*is_certain && !census->has_regular_b && fabs(x) > nearest_horizon) {
        if (!find_horizon(census, copysign(1, x), error))
            return false;
        *is_certain = look_up(census, x, below);
    }
    return *is_certain || isinf(x) || factor_at(census, x, below, is_certain, error);
}

bool census_count_near(Census *census, double *x, double direction, int *below,
                       rfeast_error *error) {
    const double given = *x;
    const double rounding = DBL_EPSILON * (fabs(given) + census->problem->ratios.low);
    bool is_certain = false;
    for (int k = 0; k <= MOST_NUDGES; k++) {
        if (!census_count(census, *x, below, &is_certain, error))
            return false;
        if (is_certain || isinf(given))
            break;
        *x = given + direction * FIRST_NUDGE_ROUNDINGS * pow(NUDGE_GROWTH, k) * rounding;
    }
    if (!is_certain && isinf(given))
        return FAIL(error, RFEAST_ERROR_UNDECIDED,
                    "rounding hides where the spectrum ends; ask for the eigenvalues nearest to a "
                    "point (--nearest K --center Z), or give a finite region");
    return is_certain || FAIL(error, RFEAST_ERROR_UNDECIDED,
                              "rounding hides how many eigenvalues lie on each side of %g", given);
}

/* A definite matrix factors stably, so its signs need no further check. */
static bool count_with_run(Census *census, Run *run, double x, bool *is_certain,
                           rfeast_error *error) {
    if (!shift_invert_set(&run->filter, x, error) || !shift_invert_hold(&run->filter, error))
        return false;
    const Factors *factors = frontal_factors(&run->filter.shifted);
    const FrontalMatrix matrix = shifted_at(census, x);
    *is_certain = !factors->is_singular && factors->negatives % run->pencil->n == 0;
    return (*is_certain || signs_are_certain(factors, &matrix, is_certain, error)) &&
           (!*is_certain ||
            record(census, x, below_of(census, x, factors->negatives), is_certain, error));
}

bool census_is_clear(Census *census, Run *run, double start, double x, bool *is_clear,
                     rfeast_error *error) {
    const bool shares =
        run->filter.shifted.backend == &frontal_backend && census_is_of_pencil(census);
    int below = 0;
    bool is_certain = look_up(census, x, &below);
    const bool ok = (is_certain || (shares ? count_with_run(census, run, x, &is_certain, error)
                                           : factor_at(census, x, &below, &is_certain, error))) &&
                    (!is_certain || census_count(census, start, &below, &is_certain, error));
    *is_clear = ok && is_certain && census_empty_until(census, fmin(start, x), 1) >= fmax(start, x);
    return ok;
}

double census_empty_until(const Census *census, double x, double direction) {
    int below = 0;
    double least = x;
    double most = x;
    if (!look_up(census, x, &below))
        return x;
    for (const CensusEntry *entry = census->entries; entry < census->entries + census->count;
         entry++)
        if (entry->below == below) {
            least = fmin(least, entry->at);
            most = fmax(most, entry->at);
        }
    if (!census_is_of_pencil(census) && isfinite(least) && isfinite(most))
        return x;
    return direction > 0 ? most : least;
}

static bool test_matrix(Census *census, WhichMatrix which, double sign, Definiteness *outcome,
                        rfeast_error *error) {
    Problem *problem = census->problem;
    const Sparse *matrix = &matrices_of(census)[which];
    if (which == MATRIX_B && sign > 0 && pencil_is_hermitian(&problem->pencil)) {
        const bool ok = problem_test_b(problem, B_TESTED_FULLY, error);
        *outcome = problem->of_b;
        return ok;
    }
    return definiteness_test_by_factors(matrix, sign, problem->memory_limit - memory_resident(),
                                        outcome, error);
}

/* A definite B has n finite eigenvalues, and a definite A has none at 0. */
static bool record_structure(Census *census, rfeast_error *error) {
    bool is_certain = false;
    if (census->definite == MATRIX_A)
        return insert(census, (CensusEntry){0, 0}, &is_certain, error);
    census->has_regular_b = true;
    return insert(census, (CensusEntry){-INFINITY, 0}, &is_certain, error) &&
           insert(census, (CensusEntry){INFINITY, census->problem->pencil.n}, &is_certain, error);
}

bool census_open(Census *census, rfeast_error *error) {
    const Pencil *pencil = &census->problem->pencil;
    if (census->is_open || isinf(pencil->asymmetry) || !pencil->is_congruent ||
        pencil_has_callbacks(pencil))
        return true;
    for (int which = 0; which < 2 && !pencil_is_hermitian(pencil); which++) {
        sparse_free(&census->parts[which]);
        if (!symmetry_hermitian_part(&census->parts[which], &pencil->matrices[which], error))
            return false;
    }
    Definiteness outcome = NOT_SHOWN;
    for (int k = 0; k < 4 && outcome == NOT_SHOWN; k++) {
        census->definite = k < 2 ? MATRIX_B : MATRIX_A;
        census->sign = k % 2 ? -1 : 1;
        if (!test_matrix(census, census->definite, census->sign, &outcome, error))
            return false;
    }
    census->is_open = true;
    census->applies = outcome != NOT_SHOWN;
    census->problem->has_definite_a =
        census->applies && census->definite == MATRIX_A && census->sign > 0;
    return outcome != DEFINITE || record_structure(census, error);
}

void census_free(Census *census) {
    free(census->entries);
    sparse_free(&census->parts[0]);
    sparse_free(&census->parts[1]);
    tree_free(&census->tree);
}
