/* The level set of a goal by number, in the plane of an operator's eigenvalues. Moebius maps take
 * disks and half-planes to disks and half-planes, so these shapes serve every transform. */
#ifndef GOAL_ZONE_H
#define GOAL_ZONE_H

#include "goal/goal.h"

/* ZONE_PLANE stands for any set that has none of the other shapes. */
typedef enum { ZONE_PLANE, ZONE_EMPTY, ZONE_HALF_PLANE, ZONE_INSIDE, ZONE_OUTSIDE } ZoneShape;

typedef struct {
    ZoneShape shape;
    double complex point;  /* the circle's centre, or a point of the line */
    double complex normal; /* of the line: it has length 1, and points into the zone */
    double radius;
} Zone;

/* {w: rank <= level}, for a goal with one end. Here w is lambda if the goal has no transform, the
 * transform itself if that is mirrored, and otherwise 1 / (lambda - sigma). Of a set that is
 * symmetric in the real axis, this may give the upper half alone. */
Zone zone_of_level(const Goal *goal, double level);

/* The image under w -> 1 / (w - pole). */
Zone zone_invert(Zone zone, double complex pole);

/* The distance from z to the zone. It is negative inside. */
double zone_gap(Zone zone, double complex z);

/* The points at which the boundary crosses the real axis, for a zone that is symmetric in it.
 * Returns their number. */
int zone_real_ends(Zone zone, double ends[2]);

/* The zone of the same shape with these ends. */
Zone zone_with_ends(Zone zone, const double ends[2]);

#endif
