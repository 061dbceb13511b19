/* A study's tables. */
#ifndef STUDY_TABLES_H
#define STUDY_TABLES_H

#include "report/table.h"
#include "study/view/outcomes.h"

/* Added to each time in a geometric mean, so that the noise of short runs does not rule it. A
 * process that starts an interpreter takes a tenth of a second. */
extern const double MEAN_SHIFTS[CLOCKS];

/* For each solver: its verdicts, and its shifted geometric means. */
Table summary_table(const Outcomes *outcomes);

/* The first solver against the fastest of the others. A variant of it, whose name is its own with a
 * slash and more, is no rival. */
Table lead_table(const Outcomes *outcomes, Clock clock);

/* A row for each problem, and a column for each solver. */
Table times_table(const Outcomes *outcomes, Clock clock);
Table memory_table(const Outcomes *outcomes);

#endif
