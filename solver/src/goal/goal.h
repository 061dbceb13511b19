/* What is wanted: every eigenvalue in a region, or the `count` of least rank.
 *
 * A goal by number is met once `count` eigenvalues are known, and the level set {z: rank(z) <= t}
 * holds no other, where t is the rank of the last one. */
#ifndef RFEAST_GOAL_H
#define RFEAST_GOAL_H

#include "contour/region.h"

typedef enum {
    MEASURE_MODULUS,
    MEASURE_REAL,
    MEASURE_IMAGINARY,
    MEASURE_ABSOLUTE_IMAGINARY
} Measure;

/* By number, the rank grows with sign * measure(transform(lambda)). */
typedef struct rfeast_region {
    int64_t count; /* 0 for a region */
    Region region;
    rfeast_transform transform;
    double complex sigma;
    Measure measure;
    double sign;
    double start;      /* of a walk, which ranks only what lies past it; it may be infinite */
    bool is_two_ended; /* half of the count goes to the opposite sign */
    bool is_exact;     /* eigenvalues that tie with the last one need not be found */
    bool is_hermitian; /* the goal is refused on any other pencil */
    /* A result's goal may be settled: it then stands for its level set, and `region` for the
     * boundary to draw. No finite eigenvalue is expected beyond the reach. */
    bool is_settled;
    double level, reach;
} Goal;

/* It lies beyond every eigenvalue, and its square does not overflow. */
#define WHOLE_PLANE 1e100

Goal goal_of_region(Region region);
Goal goal_nearest(int64_t count, double complex center);

/* A walk: the first `count` on the real line past `start`, in the direction 1 or -1. */
Goal goal_walk(int64_t count, double start, double direction);

Goal goal_ranked(int64_t count, rfeast_which which, rfeast_transform transform,
                 double complex sigma);

/* These are the two goals by number that the Krylov engine takes. The plan reduces the others to
 * them. */
bool goal_is_nearest(const Goal *goal);
bool goal_is_walk(const Goal *goal);

/* Whether it asks for the largest modulus, which is the nearest to 0 of the pencil (B, A). */
bool goal_is_largest(const Goal *goal);

/* Whether it asks for the rightmost or the leftmost. The level set is then this rectangle, as far
 * as `reach`. */
bool goal_is_half_plane(const Goal *goal);
Region goal_half_plane(const Goal *goal, double level, double reach);

/* Whether a level set of `a`, or of one of its halves, is one of `b`. */
bool goal_ranks_alike(const Goal *a, const Goal *b);

/* The buckling and Cayley transforms do, far from sigma. */
bool goal_tends_to_one(const Goal *goal);

/* A two-ended goal has two halves, and any other is its own one. A half's count may be 0. */
static inline int goal_halves(const Goal *goal) {
    return goal->is_two_ended ? 2 : 1;
}
Goal goal_half(const Goal *goal, int index);

/* The goal for the adjoint pencil, whose eigenvalues are the conjugates. */
Goal goal_conjugate(const Goal *goal);

/* Smaller is better, and INFINITY is never wanted. */
double goal_rank(const Goal *goal, double complex z);

/* The least and the largest rank within `radius` of z. */
typedef struct {
    double least, most;
} RankRange;
RankRange goal_rank_range(const Goal *goal, double complex z, double radius);

/* Whether more copies of values[k] could be left out: the goal is exact, and already has its count
 * among the values that rank no worse than that one does within `radius`. */
bool goal_spares_copies(const Goal *goal, int count, const double complex *values, int k,
                        double radius);

/* The radius of a disk round sigma that holds the level set, together with its mirror image if
 * goal_is_mirrored. It is infinite if there is none. */
double goal_level_radius(const Goal *goal, double level);
bool goal_is_mirrored(const Goal *goal);

/* Whether a tight enough level set fits in such a disk. */
bool goal_is_local(const Goal *goal);

#endif
