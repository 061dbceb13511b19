/* Whether products or factors are cheaper: before either starts, and as the products go on. */
#ifndef PLAN_CONTEST_H
#define PLAN_CONTEST_H

#include "engine/products.h"

typedef struct {
    Request *request;     /* it is told what the products have learnt */
    const Run *run;       /* of the products, once they start */
    double factored_time; /* of matrices: the other way's, by the cost model */
    double ordered_up_to; /* that time is known to be at least this */
} Contest;

/* Sets factored_time from the patterns alone, and says whether products should be faster. */
bool contest_open(Contest *contest, bool *is_promising, rfeast_error *error);

/* The review of a ProductsTask, with a Contest as its reviewer. */
bool contest_review(void *reviewer, const ProductsForecast *forecast, bool *goes_on,
                    rfeast_error *error);

/* For callbacks, factors need the assembled matrices. */
bool contest_can_assemble(const Request *request);
bool contest_assembles_at_once(const Request *request);

#endif
