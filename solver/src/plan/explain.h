/* The plan's log, for the option `explain`. */
#ifndef RFEAST_EXPLAIN_H
#define RFEAST_EXPLAIN_H

#include "engine/toar.h"
#include "operator/operator.h"
#include "plan/plan.h"

void explain_line(const Request *request, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A step that has run. */
void explain_step(const Plan *plan, const Step *step);

/* A search by products that has ended. */
void explain_products(const Request *request, const Operator *op, const Piece *piece,
                      double seconds);

/* A search of a nonlinear problem that has ended. */
void explain_toar(const Request *request, const Piece *piece, const ToarReport *report);

#endif
