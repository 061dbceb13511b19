/* Joins the pieces, so that no eigenvalue is lost or doubled where they overlap.
 *
 * Eigenvalues whose errors overlap form a cluster, whichever pieces found them. A piece has all of
 * any cluster that lies within its region. Each cluster is taken from one such piece, and all such
 * pieces must agree on its size. */
#ifndef RFEAST_MERGE_H
#define RFEAST_MERGE_H

#include "verify/evidence.h"

/* The `part` of an eigenvalue of the triangular part. Its index is as in triangular_value. */
enum { PART_TRIANGULAR = -1 };

typedef struct {
    int count;
    ResultItem *items;
    int core_count;    /* those of the pieces, which come first */
    bool has_conflict; /* the pieces disagree near this point */
    double complex conflict;
    Neighbours neighbours; /* of the triangular part */
} Listing;

/* Lists each eigenvalue of the pieces once, and then those of the triangular part that the goal may
 * want. The caller frees the items. */
bool merge_evidence(Listing *listing, const Evidence *evidence, const Goal *goal,
                    rfeast_error *error);

#endif
