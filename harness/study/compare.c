/* The command compare: whether anything in a study got worse. */
#include "study/commands.h"
#include "study/text.h"
#include "study/view/outcomes.h"

#include <math.h>
#include <string.h>

/* Medians of cold runs on a shared machine differ by up to a fifth, and single runs by more. */
static const double SLACK = 0.25;
static const double SINGLE_SLACK = 0.5;
enum { ENOUGH_REPEATS = 3 };

/* Growth below this is the scheduler's, whatever share of the time it is. */
static const double LEAST_GROWTH[CLOCKS] = {0.05, 0.02};

typedef struct {
    Outcomes before, after;
    double slack;
    int compared, worse;
} Comparison;

/* It takes more than the slack, and every new repeat slower than every old one. */
static bool has_grown(const Outcome *before, const Outcome *after, Clock clock, double slack) {
    if (isnan(slack))
        slack = before->repeats < ENOUGH_REPEATS || after->repeats < ENOUGH_REPEATS ? SINGLE_SLACK
                                                                                    : SLACK;
    const Times then = before->times[clock];
    const Times now = after->times[clock];
    return now.least > then.largest && now.median > (1 + slack) * then.median &&
           now.median > then.median + LEAST_GROWTH[clock];
}

static bool was_skipped(const Csv *list, const char *kind, const char *name) {
    return *optional_text(list, csv_next(list, -1, (Where){{{kind, name}}}), "skipped");
}

/* What was right and now has no run is lost, unless the new study no longer lists it. */
static void note_absence(Comparison *c, const char *problem, const char *solver, Verdict verdict) {
    const Outcomes *after = &c->after;
    const bool is_listed =
        csv_next(&after->problem_list, -1, (Where){{{"problem", problem}}}) >= 0 &&
        csv_next(&after->solver_list, -1, (Where){{{"solver", solver}}}) >= 0;
    const bool is_skipped = was_skipped(&after->solver_list, "solver", solver) ||
                            was_skipped(&after->problem_list, "problem", problem);
    const bool is_worse = is_listed && verdict == RIGHT;
    printf("%s %s on %s: %s, and now %s\n", is_worse ? "WORSE " : "note  ", solver, problem,
           VERDICT_NAMES[verdict], is_listed && is_skipped ? "skipped" : "not run");
    c->worse += is_worse;
}

static void compare_pair(Comparison *c, const char *problem, const char *solver,
                         const Outcome *before, const Outcome *after) {
    c->compared++;
    if (after->verdict != before->verdict) {
        const char *reason = optional_text(&c->after.runs, after->row, "reason");
        printf("%s %s on %s: %s, and now %s%s%s\n",
               after->verdict > before->verdict ? "WORSE " : "better", solver, problem,
               VERDICT_NAMES[before->verdict], VERDICT_NAMES[after->verdict], *reason ? "; " : "",
               reason);
        c->worse += after->verdict > before->verdict;
        return;
    }
    bool is_slower = false;
    for (int k = 0; k < CLOCKS && after->verdict <= UNJUDGED; k++) {
        const bool has_risen = has_grown(before, after, (Clock)k, c->slack);
        if (has_risen || has_grown(after, before, (Clock)k, c->slack))
            printf("%s %s on %s: the %s was %.3g s, and is %.3g s\n",
                   has_risen ? "WORSE " : "better", solver, problem, CLOCK_TITLES[k],
                   before->times[k].median, after->times[k].median);
        is_slower |= has_risen;
    }
    c->worse += is_slower;
}

/* Prints the geometric mean of the speeds, which shows a drift that no single problem does. */
static void compare_solver(Comparison *c, int old_solver) {
    const char *solver = c->before.solvers.at[old_solver];
    const int new_solver = words_find(&c->after.solvers, solver);
    double sums[CLOCKS] = {0};
    int counts[CLOCKS] = {0};
    for (int k = 0; k < c->before.problems.count; k++) {
        const char *problem = c->before.problems.at[k];
        const int new_problem = words_find(&c->after.problems, problem);
        const Outcome *before = outcome_of(&c->before, k, old_solver);
        const Outcome *after = new_problem < 0 || new_solver < 0
                                   ? NULL
                                   : outcome_of(&c->after, new_problem, new_solver);
        if (before->repeats == 0)
            continue;
        if (!after || after->repeats == 0) {
            note_absence(c, problem, solver, before->verdict);
            continue;
        }
        compare_pair(c, problem, solver, before, after);
        for (int j = 0; j < CLOCKS; j++) {
            const double speed = right_seconds(before, (Clock)j) / right_seconds(after, (Clock)j);
            sums[j] += isnormal(speed) ? log(speed) : 0;
            counts[j] += isnormal(speed);
        }
    }
    for (int j = 0; j < CLOCKS; j++)
        if (counts[j] > 0)
            printf("mean   %s: %.2f times its former speed, by the %s (problems: %d)\n", solver,
                   exp(sums[j] / counts[j]), CLOCK_TITLES[j], counts[j]);
}

static char *processor_of(const char *folder) {
    char *path = format_text("%s/environment.txt", folder);
    char *text = text_excerpt(path, BUFSIZ);
    const char *line = strstr(text, "CPU: ");
    char *processor = format_text("%.*s", line ? (int)strcspn(line, "\n") : 0, line ? line : "");
    free(text);
    free(path);
    return processor;
}

static void note_differences(const Comparison *c) {
    static const char *const columns[] = {"a_sha256", "b_sha256", "request", "tolerance"};
    char *processors[] = {processor_of(c->before.folder), processor_of(c->after.folder)};
    if (strcmp(processors[0], processors[1]) != 0)
        puts("note   the processors differ, so the times may too");
    free(processors[0]);
    free(processors[1]);
    const Csv *before = &c->before.problem_list;
    const Csv *after = &c->after.problem_list;
    for (int row = 0; row < before->rows; row++) {
        const char *problem = csv_text(before, row, "problem");
        const int other = csv_next(after, -1, (Where){{{"problem", problem}}});
        bool differs = false;
        for (int k = 0; k < LENGTH(columns) && other >= 0; k++)
            differs |= strcmp(optional_text(before, row, columns[k]),
                              optional_text(after, other, columns[k])) != 0;
        if (differs)
            printf("note   the problem %s has changed\n", problem);
    }
}

int command_compare(const Options *options) {
    Comparison c = {.before = outcomes_read(options->operands.at[0]),
                    .after = outcomes_read(options->operands.at[1]),
                    .slack = options->slack};
    note_differences(&c);
    for (int solver = 0; solver < c.before.solvers.count; solver++)
        compare_solver(&c, solver);
    if (c.compared + c.worse == 0)
        die("the two folders have no solver on the same problem, so nothing was compared");
    printf("Compared: %d. Worse: %d.\n", c.compared, c.worse);
    outcomes_free(&c.before);
    outcomes_free(&c.after);
    return c.worse > 0 ? EXIT_WORSE : EXIT_SUCCESS;
}
