/* The plan's log, for the option `explain`. */
#ifndef RFEAST_EXPLAIN_H
#define RFEAST_EXPLAIN_H

#include "operator/operator.h"
#include "plan/plan.h"

void explain_line(const Request *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A step that has run. */
void explain_step(const Plan *plan, const Step *step);

/* A search by products that has ended. */
void explain_products(const Request *request, const Operator *op, const Piece *piece,
                      double seconds);

#endif
