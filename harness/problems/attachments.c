/* What is attached to the built-in membrane, on its grid, to make it nonlinear in lambda. None
 * commutes with its stiffness, so those problems do not separate. */
#include "problems/family.h"

#include <math.h>

static int64_t node_near(int64_t size, double x, double y) {
    return (int64_t)(y * (double)size) * size + (int64_t)(x * (double)size);
}

/* The lumped mass of a round patch off the centre, with a weight that falls to 0 at its rim. */
static void patch(Triplets *triplets, int64_t size) {
    const double complex center = 0.35 + 0.58 * I;
    const double radius = 0.3;
    const double h = 1 / (double)(size + 1);
    set_order(triplets, pow((double)size, 2));
    for (int64_t row = 0; row < size; row++)
        for (int64_t column = 0; column < size; column++) {
            const double complex place = h * ((double)(column + 1) + (double)(row + 1) * I);
            const double weight = 1 - pow(cabs(place - center) / radius, 2);
            if (weight > 0)
                add(triplets, row * size + column, row * size + column, weight * h * h);
        }
}

/* Unit springs at three points. */
static void springs(Triplets *triplets, int64_t size) {
    const int64_t nodes[] = {node_near(size, 0.23, 0.31), node_near(size, 0.71, 0.44),
                             node_near(size, 0.41, 0.83)};
    set_order(triplets, pow((double)size, 2));
    for (int k = 0; k < LENGTH(nodes); k++)
        add(triplets, nodes[k], nodes[k], 1);
}

const Family ATTACHMENT_FAMILIES[] = {
    {"patch", patch, NULL, NULL}, {"springs", springs, NULL, NULL}, {NULL, NULL, NULL, NULL}};
