#include "report/verdict.h"

#include <math.h>
#include <stdarg.h>

void tally_case(Tally *tally, bool is_measured, bool agrees) {
    tally->agreeing += is_measured && agrees;
    tally->disagreeing += is_measured && !agrees;
    tally->unmeasured += !is_measured;
}

Tally tally_of(bool is_measured, bool agrees) {
    Tally tally = {0};
    tally_case(&tally, is_measured, agrees);
    return tally;
}

void table_verdict(Table *table, Tally tally, const char *format, ...) {
    const int measured = tally.agreeing + tally.disagreeing;
    if (measured == 0) {
        table_text(table, "-");
        table_text(table, "not run");
        return;
    }
    char measurement[TABLE_CELL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(measurement, sizeof measurement, format, arguments);
    va_end(arguments);
    const char *joint = *measurement ? "; " : "";
    if (tally.unmeasured)
        table_text(table, "%s%strue in %d of %d, and %d more not measured", measurement, joint,
                   tally.agreeing, measured, tally.unmeasured);
    else if (measured > 1 || !*measurement)
        table_text(table, "%s%strue in %d of %d", measurement, joint, tally.agreeing, measured);
    else
        table_text(table, "%s", measurement);
    if (tally.disagreeing)
        table_text(table, "does not hold");
    else
        table_text(table, "holds%s", tally.unmeasured ? " where measured" : "");
}

Range range_start(void) {
    return (Range){NAN, NAN};
}

void range_widen(Range *range, double value) {
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

bool is_within_factor(double value, double other, double factor) {
    return fabs(log(value / other)) <= log(factor);
}
