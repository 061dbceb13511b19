/* The paper's claims, by topic. Judging one adds a row to a table: the claim, what the paper gives
 * for it, our measurement and the verdict. */
#ifndef HARNESS_CLAIMS_H
#define HARNESS_CLAIMS_H

#include "report/timing.h"
#include "report/verdict.h"

typedef struct {
    const char *title;
    void (*judge)(Table *table, const Results *results);
} Topic;

enum { TOPIC_COUNT = 8 };
extern const Topic TOPICS[TOPIC_COUNT];

/* Adds the first two cells of a row. */
void start_claim(Table *table, const char *claim, const char *paper);

/* The paper's problems that this run left out count as not measured. */
Tally start_tally(const Results *results, int cases_per_problem);

void claim_iteration_cost(Table *table, const Results *results);
void claim_speed(Table *table, const Results *results);

/* These add the last two cells. Res is over the filtered pairs, or over the s best. */
void judge_lead(Table *table, const Results *results, Threads threads);
void judge_monotone(Table *table, const Results *results, bool is_filtered);

/* Writes the table `claims`, and summary.md: ten lines that are made from its rows. */
void write_claims(const Results *results, const char *folder);

#endif
