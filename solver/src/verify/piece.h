/* The pairs that one run has found, and the region within which they are complete. */
#ifndef RFEAST_PIECE_H
#define RFEAST_PIECE_H

#include "problem/result.h"

/* Eigenvalues that are left out of an interval, and lie close to it. */
typedef struct {
    int count;
    double complex nearest;
} Neighbours;

/* For an exact goal: an eigenvalue that ties with the last one, and may have further copies. */
typedef struct {
    bool exists;
    double complex value;
    double radius;
} OpenTie;

/* All but the last two fields can be sent to another process as they are. */
typedef struct {
    Region region;
    /* In place of a region: no other eigenvalue has a rank up to levels[sign > 0], for this goal or
     * its half of that sign. Its count is 0 if there is none. */
    Goal ranking;
    double levels[2];
    OpenTie tie;
    Neighbours neighbours;
    Status status;       /* it is complete only if that is STATUS_PASSED */
    bool is_mirrored;    /* the conjugates are complete within the mirror image too */
    bool has_all_finite; /* the pencil has no other eigenvalue that is finite to working accuracy */
    bool is_b_orthonormal, is_defective;
    bool has_collapsed; /* copies are independent on the scaled pencil alone */
    int count;
    ResultItem *items;
    Pairs pairs; /* on the scaled pencil; it may hold more than `items` lists */
} Piece;

/* Takes over `pairs`, and lists those with keep[k], or all if that is NULL, as described[k]. */
bool piece_take_pairs(Piece *piece, Pairs *pairs, const rfeast_pair *described, const bool *keep,
                      rfeast_error *error);

/* Multiplies row i of the vectors by factors[i]. */
void piece_scale_rows(const Piece *piece, const double *factors);

/* Sends the last two fields from one group to all. It is collective. */
bool piece_share(Piece *piece, Team *team, int group, rfeast_error *error);

void piece_free(Piece *piece);

/* Counts `value` if it lies over an interval, and close to it. */
void neighbours_note(Neighbours *neighbours, const Region *region, double complex value);

#endif
