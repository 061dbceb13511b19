/* What a caller asks for, and the checks on it. */
#ifndef RFEAST_REQUEST_H
#define RFEAST_REQUEST_H

#include "goal/goal.h"
#include "matrix/sparse.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/team.h"

typedef struct {
    const Sparse *a, *b;              /* b may be NULL */
    const rfeast_operator *callbacks; /* in place of the matrices, if not NULL */
    const rfeast_operator *adjoint;   /* of the callbacks; may be NULL */
    const Goal *goal;
    bool is_swapped; /* a is the caller's B, and b its A */
    rfeast_options options;

    struct Recall *recall; /* NULL unless it is a step of a sweep */
    Team *team;
    Progress *progress;
    bool may_assemble;  /* callbacks may give way to their matrices */
    bool is_unfactored; /* the problem is made for products alone */
    /* What a search by products has spent before it gave way, and where the wanted end of the
     * spectrum seemed to be. */
    int64_t products;
    double hint;
} Request;

/* The remedy for a goal that needs a real spectrum. */
#define ASK_OTHERWISE                                                                              \
    "ask for those nearest to a point (--nearest K --center Z), or give a finite region"

#define ASK_BY_REAL_PART "ask for the leftmost or the rightmost (--leftmost K), or " ASK_OTHERWISE

/* Takes the caller's options, which may be NULL or of an older size, checks the whole request, and
 * starts its progress. */
bool request_complete(Request *request, const rfeast_options *options, rfeast_error *error);

/* Whether no option forces an engine, or sets what only the contour has. */
bool request_leaves_engine(const Request *request);

int request_threads(const Request *request);

/* The bytes that this process may hold. */
double request_memory_limit(const Request *request);

/* Begins the call with as many threads as all members have room for. It is collective. */
bool request_begin_call(const Request *request, ParallelCall *call, rfeast_error *error);

/* The order, less the empty rows of B. */
int request_most_finite(const Request *request);

/* The part of that check which is about the matrices. */
bool request_check_sizes(const Request *request, rfeast_error *error);

/* Refuses a goal by number that the method or the sizes rule out. */
bool request_check_number(const Request *request, rfeast_error *error);

/* Copies a structure that starts with its size over the defaults in `own`. */
bool copy_versioned(void *own, size_t own_size, const void *callers, const char *name,
                    rfeast_error *error);

/* Copies and checks the caller's operator. */
bool request_check_operator(rfeast_operator *own, const rfeast_operator *callers,
                            rfeast_error *error);

/* Sets RFEAST_ERROR_SINGULAR_PENCIL, and is false. */
bool request_fail_as_singular(rfeast_error *error);

/* Whether any member's observer or monitor has cancelled. It is collective. */
bool request_is_cancelled(const Request *request, bool *is_cancelled, rfeast_error *error);

#endif
