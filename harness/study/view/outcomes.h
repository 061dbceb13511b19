/* A result folder's runs, with the repeats of each solver on each problem taken together. */
#ifndef STUDY_OUTCOMES_H
#define STUDY_OUTCOMES_H

#include "study/verdict.h"
#include "support/csv.h"
#include "support/words.h"

/* The process's time as the harness saw it, and the solver's own figure for its solve. */
typedef enum { WALL, SOLVE, CLOCKS } Clock;
extern const char *const CLOCK_NAMES[CLOCKS];
extern const char *const CLOCK_TITLES[CLOCKS];

typedef struct {
    double median, least, largest; /* NaN unless every repeat has one */
} Times;

typedef struct {
    int repeats;     /* 0 if the solver did not run on the problem */
    int row;         /* of runs.csv: the first repeat with the worst verdict */
    Verdict verdict; /* the worst */
    Times times[CLOCKS];
    double peak_mb; /* the largest */
    double limit;   /* the time limit, or else the time at which it was cut off */
} Outcome;

typedef struct {
    const char *folder;
    Csv runs, problem_list, solver_list, histories; /* all but the first may be empty */
    Words problems, solvers;                        /* those with runs, in their order */
    Outcome *all;
} Outcomes;

Outcomes outcomes_read(const char *folder);
void outcomes_free(Outcomes *outcomes);

static inline const Outcome *outcome_of(const Outcomes *outcomes, int problem, int solver) {
    return &outcomes->all[problem * outcomes->solvers.count + solver];
}

static inline bool outcome_is(const Outcome *outcome, Verdict verdict) {
    return outcome->repeats > 0 && outcome->verdict == verdict;
}

/* The median time if it is right; otherwise NaN. */
double right_seconds(const Outcome *outcome, Clock clock);

/* A column that a file may lack gives "" and NaN. */
const char *optional_text(const Csv *csv, int row, const char *column);
double optional_number(const Csv *csv, int row, const char *column);

/* The first value that a problem's runs have in a column, or "". */
const char *problem_text(const Outcomes *outcomes, int problem, const char *column);

/* Whether the solver has that time for all its right runs, and for at least one run. */
bool has_clock(const Outcomes *outcomes, int solver, Clock clock);
bool anyone_has_clock(const Outcomes *outcomes, Clock clock);

/* False if an answer went unjudged and none was right. Means and profiles leave such a problem out.
 */
bool is_scored(const Outcomes *outcomes, int problem);

/* Whether the solver ran on every scored problem and has that time, so that it can be ranked. */
bool is_ranked(const Outcomes *outcomes, int solver, Clock clock);

#endif
