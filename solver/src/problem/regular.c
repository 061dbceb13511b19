/* Telling a singular pencil from a shift that happens to lie on an eigenvalue. */
#include "problem/run.h"

/* Rounding leaves a singular matrix with a condition of about 1 / (a few epsilon). */
static const double SINGULAR_CONDITION = 3e13;

/* A random right-hand side has a part of size 1 along each singular vector, so the length of its
 * solution is about that of the inverse. Every member of the team gets the same answer. */
static bool looks_singular(Run *run, double complex z, bool has_factors, bool *is_singular,
                           rfeast_error *error) {
    const Pencil *pencil = run->pencil;
    Filter *filter = &run->filter;
    double condition = filter->shifted.is_singular ? INFINITY : 0;
    if (!scratch_reserve(&run->workspace.scratch, panel_size(pencil->n, 3), error) ||
        !team_agree(filter->team, true, 0, error))
        return false;
    if (condition == 0 && has_factors) {
        double *cursor = run->workspace.scratch.data;
        const Panel b = panel_take(&cursor, pencil->n, 1);
        const Panel x = panel_take(&cursor, pencil->n, 2);
        const Random random = random_start(run->options.seed, STREAM_PROBES);
        for (int64_t k = 0; k < panel_size(b.rows, 1); k++)
            b.data[k] = random_number_at(random, (uint64_t)k);
        if (!filter->shifted.backend->solve(&filter->shifted, 0, b, x, error))
            return false;
        const Block entries = {2 * PANEL_WIDTH, x.rows, 2 * PANEL_WIDTH, false, x.data};
        condition = block_norm(entries) / sqrt(PANEL_WIDTH) *
                    (pencil->norm[MATRIX_A] + cabs(z) * pencil->norm[MATRIX_B]);
    }
    double verdict = filter->team->is_leader && !(condition < SINGULAR_CONDITION) ? -1 : 0;
    const bool ok = team_minimum(filter->team, &verdict, 1, error);
    *is_singular = verdict < 0;
    return ok;
}

bool run_check_regular(Run *run, rfeast_error *error) {
    Filter *filter = &run->filter;
    if (pencil_has_full_diagonal_b(run->pencil))
        return true;
    const double reach = problem_magnitude_for(run->problem, &run->goal);
    const double ratio = run->pencil->norm[MATRIX_A] / run->pencil->norm[MATRIX_B];
    const double scale = ratio > 0 && isfinite(ratio) ? ratio : reach;
    /* Points of no special meaning, at the scales of the pencil, the goal and the rows. */
    const double complex trials[] = {
        scale * complex_of(2.31, 2.17), scale * complex_of(-0.23, 0.31),
        reach * complex_of(0.83, -1.91), run->problem->ratios.typical * complex_of(0.41, 0.67)};
    bool is_singular = true;
    if (filter->quadrature.count > 0 &&
        !looks_singular(run, reach, filter->held_count > 0, &is_singular, error))
        return false;
    for (size_t k = 0; is_singular && k < sizeof trials / sizeof *trials; k++) {
        if (!filter_factor(filter, 1, &trials[k], error) ||
            !looks_singular(run, trials[k], true, &is_singular, error))
            return false;
    }
    return !is_singular || request_fail_as_singular(error);
}

static bool regular_task(Run *run, void *context, rfeast_error *error) {
    (void)context;
    const Demand demand = {true, 3 * PANEL_WIDTH, 0, 0, true};
    return filter_reserve(&run->filter, demand, error) && run_check_regular(run, error);
}

bool problem_check_regular(Problem *problem, const Request *request, rfeast_error *error) {
    return run_on(problem, request, PURPOSE_ONE_SHIFT, regular_task, NULL, error);
}
