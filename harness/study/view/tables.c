#include "study/view/tables.h"

#include <math.h>
#include <string.h>

const double MEAN_SHIFTS[CLOCKS] = {0.1, 0.01};

static double longest_limit(const Outcomes *outcomes, int problem) {
    double longest = 0;
    for (int solver = 0; solver < outcomes->solvers.count; solver++)
        longest = fmax(longest, outcome_of(outcomes, problem, solver)->limit);
    return longest;
}

/* A run that is not right counts as the problem's longest limit, so that failing gains nothing. */
static double shifted_mean(const Outcomes *outcomes, int solver, Clock clock) {
    double sum = 0;
    int count = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++) {
        const Outcome *outcome = outcome_of(outcomes, problem, solver);
        if (!is_scored(outcomes, problem))
            continue;
        const double seconds = right_seconds(outcome, clock);
        sum +=
            log((isnan(seconds) ? longest_limit(outcomes, problem) : seconds) + MEAN_SHIFTS[clock]);
        count++;
    }
    return count > 0 && is_ranked(outcomes, solver, clock) ? exp(sum / count) - MEAN_SHIFTS[clock]
                                                           : NAN;
}

Table summary_table(const Outcomes *outcomes) {
    Table table = table_start(
        "lrrrrrrrrrr", "Solver;Problems;Success;Right;Unjudged;Declined;Timeout;Crashed;Wrong;"
                       "Mean wall time (s);Mean own time (s)");
    for (int solver = 0; solver < outcomes->solvers.count; solver++) {
        int counts[VERDICT_COUNT] = {0};
        int all = 0;
        for (int problem = 0; problem < outcomes->problems.count; problem++) {
            const Outcome *outcome = outcome_of(outcomes, problem, solver);
            counts[outcome->verdict] += outcome->repeats > 0;
            all += outcome->repeats > 0;
        }
        table_text(&table, "%s", outcomes->solvers.at[solver]);
        table_text(&table, "%d", all);
        table_text(&table, "%d%%", all > 0 ? 100 * counts[RIGHT] / all : 0);
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
            table_text(&table, "%d", counts[verdict]);
        for (int clock = 0; clock < CLOCKS; clock++)
            table_rounded(&table, "", shifted_mean(outcomes, solver, (Clock)clock), "");
    }
    return table;
}

/* A limit bounds the process. It does not bound the solve, since reading the files takes time too.
 */
static void add_time(Table *table, const Outcome *outcome, Clock clock) {
    if (outcome->repeats == 0)
        table_text(table, "-");
    else if (outcome->verdict == TIMEOUT)
        table_text(table, clock == WALL ? "> %g" : "cut off at %g", outcome->limit);
    else if (outcome->verdict > UNJUDGED)
        table_text(table, "%s", VERDICT_NAMES[outcome->verdict]);
    else
        table_rounded(table, "", outcome->times[clock].median,
                      outcome->verdict == UNJUDGED ? " (unjudged)" : "");
}

/* The fastest rival that was right, or -1. */
static int best_rival(const Outcomes *outcomes, int problem, Clock clock) {
    const char *first = outcomes->solvers.at[0];
    int best = -1;
    double least = INFINITY;
    for (int solver = 1; solver < outcomes->solvers.count; solver++) {
        const char *name = outcomes->solvers.at[solver];
        const bool is_variant =
            strncmp(name, first, strlen(first)) == 0 && name[strlen(first)] == '/';
        const double seconds = right_seconds(outcome_of(outcomes, problem, solver), clock);
        if (!is_variant && seconds < least) {
            best = solver;
            least = seconds;
        }
    }
    return best;
}

Table lead_table(const Outcomes *outcomes, Clock clock) {
    const char *first = outcomes->solvers.at[0];
    Table table = table_start("lrrrlrr", "Problem;n;Wanted");
    table_text(&table, "%s, %s time (s)", first, clock == WALL ? "wall" : "own");
    table_text(&table, "Fastest other");
    table_text(&table, "Its time (s)");
    table_text(&table, "Its time / %s's", first);
    double sum = 0;
    int count = 0;
    int contests = 0;
    int losses = 0;
    for (int problem = 0; problem < outcomes->problems.count; problem++) {
        const int rival = best_rival(outcomes, problem, clock);
        const Outcome *own = outcome_of(outcomes, problem, 0);
        const double seconds =
            rival < 0 ? NAN : right_seconds(outcome_of(outcomes, problem, rival), clock);
        const double ratio = seconds / right_seconds(own, clock);
        table_text(&table, "%s", outcomes->problems.at[problem]);
        table_text(&table, "%s", problem_text(outcomes, problem, "n"));
        table_text(&table, "%s", problem_text(outcomes, problem, "wanted"));
        add_time(&table, own, clock);
        table_text(&table, "%s", rival < 0 ? "none" : outcomes->solvers.at[rival]);
        table_rounded(&table, "", seconds, "");
        table_number(&table, "%.2f", isnormal(ratio) ? ratio : NAN);
        sum += isnormal(ratio) ? log(ratio) : 0;
        count += isnormal(ratio);
        contests += own->repeats > 0 && rival >= 0;
        losses += own->repeats > 0 && rival >= 0 && !(ratio >= 1);
    }
    table_text(&table, "Geometric mean of the ratios");
    for (int k = 0; k < 3; k++)
        table_text(&table, "%s", "");
    table_text(&table, "others win %d of %d", losses, contests);
    table_text(&table, "%s", "");
    table_number(&table, "%.2f", count > 0 ? exp(sum / count) : NAN);
    return table;
}

/* `clock` is CLOCKS for the memory. */
static Table grid_table(const Outcomes *outcomes, const char *corner, Clock clock) {
    char *alignment = must_allocate(outcomes->solvers.count + 1, 1);
    memset(alignment, 'r', (size_t)outcomes->solvers.count + 1);
    alignment[0] = 'l';
    Table table = table_start(alignment, corner);
    free(alignment);
    for (int solver = 0; solver < outcomes->solvers.count; solver++)
        table_text(&table, "%s", outcomes->solvers.at[solver]);
    for (int problem = 0; problem < outcomes->problems.count; problem++) {
        table_text(&table, "%s", outcomes->problems.at[problem]);
        for (int solver = 0; solver < outcomes->solvers.count; solver++) {
            const Outcome *outcome = outcome_of(outcomes, problem, solver);
            if (clock == CLOCKS)
                table_number(&table, outcome->verdict > UNJUDGED ? "(%.0f)" : "%.0f",
                             outcome->repeats > 0 ? outcome->peak_mb : NAN);
            else
                add_time(&table, outcome, clock);
        }
    }
    return table;
}

Table times_table(const Outcomes *outcomes, Clock clock) {
    return grid_table(outcomes, clock == WALL ? "Wall time (s)" : "Own time (s)", clock);
}

Table memory_table(const Outcomes *outcomes) {
    return grid_table(outcomes, "Peak memory (MB)", CLOCKS);
}
