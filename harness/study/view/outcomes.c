#include "study/view/outcomes.h"

#include "study/text.h"

#include <math.h>

const char *const CLOCK_NAMES[CLOCKS] = {"wall", "solve"};
const char *const CLOCK_TITLES[CLOCKS] = {"wall time of the process", "solver's own time"};

static const char *const CLOCK_COLUMNS[CLOCKS] = {"seconds", "solve_seconds"};

const char *optional_text(const Csv *csv, int row, const char *column) {
    return csv_has_column(csv, column) ? csv_text(csv, row, column) : "";
}

double optional_number(const Csv *csv, int row, const char *column) {
    return csv_has_column(csv, column) ? csv_number(csv, row, column) : NAN;
}

static Times times_of(const Csv *runs, const int *rows, int count, Clock clock) {
    double *values = must_allocate(count, sizeof *values);
    bool is_whole = true;
    for (int k = 0; k < count; k++) {
        values[k] = optional_number(runs, rows[k], CLOCK_COLUMNS[clock]);
        is_whole &= isfinite(values[k]) && values[k] >= 0;
    }
    Times times = {NAN, NAN, NAN};
    if (is_whole) {
        times.median = median(values, count);
        times.least = values[0];
        times.largest = values[count - 1];
    }
    free(values);
    return times;
}

static Outcome combine(const Csv *runs, const int *rows, int count) {
    Outcome outcome = {.repeats = count, .row = rows[0], .peak_mb = NAN};
    for (int k = 0; k < count; k++) {
        const char *name = csv_text(runs, rows[k], "verdict");
        const Verdict verdict = verdict_named(name);
        if (verdict == VERDICT_COUNT)
            die("%s: line %d: '%s' is no verdict", runs->path, rows[k] + 2, name);
        if (verdict > outcome.verdict) {
            outcome.verdict = verdict;
            outcome.row = rows[k];
        }
        outcome.peak_mb = fmax(outcome.peak_mb, optional_number(runs, rows[k], "peak_mb"));
    }
    for (int clock = 0; clock < CLOCKS; clock++)
        outcome.times[clock] = times_of(runs, rows, count, (Clock)clock);
    outcome.limit = optional_number(runs, outcome.row, "limit");
    if (isnan(outcome.limit))
        outcome.limit = outcome.times[WALL].largest;
    return outcome;
}

static int index_of(Words *names, const Csv *runs, int row, const char *column) {
    const char *name = csv_text(runs, row, column);
    if (!text_is_printable(name))
        die("%s: line %d: a name has a control character, or is not UTF-8", runs->path, row + 2);
    if (words_find(names, name) < 0)
        words_add(names, name);
    return words_find(names, name);
}

Outcomes outcomes_read(const char *folder) {
    Outcomes o = {.folder = folder,
                  .runs = csv_read(folder, "runs.csv"),
                  .problem_list = csv_read(folder, "problems.csv"),
                  .solver_list = csv_read(folder, "solvers.csv"),
                  .histories = csv_read(folder, "histories.csv")};
    if (!o.runs.text)
        die("%s is no result folder of a study: it has no runs.csv", folder);
    /* A solver that starts on a later problem keeps its place in solvers.txt. */
    for (int row = 0; row < o.solver_list.rows; row++)
        if (csv_next(&o.runs, -1, (Where){{{"solver", csv_text(&o.solver_list, row, "solver")}}}) >=
            0)
            index_of(&o.solvers, &o.solver_list, row, "solver");
    for (int row = 0; row < o.runs.rows; row++) {
        index_of(&o.problems, &o.runs, row, "problem");
        index_of(&o.solvers, &o.runs, row, "solver");
    }
    o.all = must_allocate((int64_t)o.problems.count * o.solvers.count, sizeof *o.all);
    int *cells = must_allocate(o.runs.rows, sizeof *cells);
    int *rows = must_allocate(o.runs.rows, sizeof *rows);
    for (int row = 0; row < o.runs.rows; row++)
        cells[row] = index_of(&o.problems, &o.runs, row, "problem") * o.solvers.count +
                     index_of(&o.solvers, &o.runs, row, "solver");
    for (int first = 0; first < o.runs.rows; first++) {
        if (o.all[cells[first]].repeats > 0)
            continue;
        int count = 0;
        for (int row = first; row < o.runs.rows; row++)
            if (cells[row] == cells[first])
                rows[count++] = row;
        o.all[cells[first]] = combine(&o.runs, rows, count);
    }
    free(cells);
    free(rows);
    return o;
}

void outcomes_free(Outcomes *outcomes) {
    csv_free(&outcomes->runs);
    csv_free(&outcomes->problem_list);
    csv_free(&outcomes->solver_list);
    csv_free(&outcomes->histories);
    words_free(&outcomes->problems);
    words_free(&outcomes->solvers);
    free(outcomes->all);
}

double right_seconds(const Outcome *outcome, Clock clock) {
    return outcome_is(outcome, RIGHT) ? outcome->times[clock].median : NAN;
}

const char *problem_text(const Outcomes *outcomes, int problem, const char *column) {
    for (int solver = 0; solver < outcomes->solvers.count; solver++) {
        const Outcome *outcome = outcome_of(outcomes, problem, solver);
        if (outcome->repeats > 0 && *optional_text(&outcomes->runs, outcome->row, column))
            return csv_text(&outcomes->runs, outcome->row, column);
    }
    return "";
}

bool has_clock(const Outcomes *outcomes, int solver, Clock clock) {
    bool has_any = false;
    for (int problem = 0; problem < outcomes->problems.count; problem++) {
        const Outcome *outcome = outcome_of(outcomes, problem, solver);
        if (outcome_is(outcome, RIGHT) && isnan(outcome->times[clock].median))
            return false;
        has_any |= outcome->repeats > 0 && !isnan(outcome->times[clock].median);
    }
    return has_any;
}

bool anyone_has_clock(const Outcomes *outcomes, Clock clock) {
    for (int solver = 0; solver < outcomes->solvers.count; solver++)
        if (has_clock(outcomes, solver, clock))
            return true;
    return false;
}

bool is_scored(const Outcomes *outcomes, int problem) {
    bool has_unjudged = false;
    for (int solver = 0; solver < outcomes->solvers.count; solver++) {
        if (outcome_is(outcome_of(outcomes, problem, solver), RIGHT))
            return true;
        has_unjudged |= outcome_is(outcome_of(outcomes, problem, solver), UNJUDGED);
    }
    return !has_unjudged;
}

bool is_ranked(const Outcomes *outcomes, int solver, Clock clock) {
    for (int problem = 0; problem < outcomes->problems.count; problem++)
        if (is_scored(outcomes, problem) && outcome_of(outcomes, problem, solver)->repeats == 0)
            return false;
    return has_clock(outcomes, solver, clock);
}
