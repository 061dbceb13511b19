/* The one way in which a report draws a conclusion. A statement is tried on some cases, each case
 * is tallied, and the verdict follows from the tally alone. */
#ifndef HARNESS_VERDICT_H
#define HARNESS_VERDICT_H

#include "report/table.h"

typedef struct {
    int agreeing, disagreeing;
    int unmeasured; /* not run, or run with nothing to judge by */
} Tally;

void tally_case(Tally *tally, bool is_measured, bool agrees);

/* For a statement with a single case. */
Tally tally_of(bool is_measured, bool agrees);

/* Adds two cells: the measurement, with the tally if there are several cases, and the verdict. One
 * case against makes it "does not hold", and no measured case "not run". Otherwise it "holds", or
 * "holds where measured". */
void table_verdict(Table *table, Tally tally, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The least and the largest of some values, to be shown beside a tally. It leaves out NaN. */
typedef struct {
    double low, high;
} Range;

Range range_start(void);
void range_widen(Range *range, double value);

/* False for NaN. */
bool is_within_factor(double value, double other, double factor);

#endif
