/* On a box, each integral is a product of one-dimensional ones. With D(a,b) the integral of
 * d_a phi_i d_b phi_j, the stiffness between two nodes is lambda D + mu D^T + mu trace(D) I. */
/* Linear elasticity of a steel block of length 1 m, in SI units, with multilinear elements. The
 * eigenvalues are squared angular frequencies. */
#include "problems/family.h"

typedef struct {
    int axes;        /* 2 is plane stress */
    bool is_clamped; /* at one end; otherwise it is free, and has rigid-body modes */
    bool is_mass;    /* the consistent mass matrix, in place of the stiffness */
} Elastic;

static const double YOUNG_MODULUS = 210e9;
static const double POISSON_RATIO = 0.3;
static const double DENSITY = 7850;

/* The block lies askew to the axes of the displacements. That changes no eigenvalue, and fills
 * each node's entries as on a general mesh. Both are orthogonal. */
static const double FRAMES[2][3][3] = {
    {{0.8, -0.6}, {0.6, 0.8}},
    {{2.0 / 7, 3.0 / 7, 6.0 / 7}, {3.0 / 7, -6.0 / 7, 2.0 / 7}, {6.0 / 7, 2.0 / 7, -3.0 / 7}}};

typedef struct {
    Elastic kind;
    int64_t elements[3];
    double width; /* of an element */
} Mesh;

static int axes_of(const Mesh *mesh) {
    return mesh->kind.axes == 2 ? 2 : 3;
}

/* Of hat functions i and i + step along one axis, each differentiated or not. */
static double line_integral(const Mesh *mesh, int axis, int64_t i, int step, bool first,
                            bool second) {
    const int left = i > 0;
    const int right = i < mesh->elements[axis];
    if (first && second)
        return (step ? -1 : left + right) / mesh->width;
    if (!first && !second)
        return mesh->width * (step ? 1 : 2 * (left + right)) / 6;
    if (step == 0)
        return (left - right) / 2.0;
    return (first ? -step : step) / 2.0;
}

/* An axis of -1 stands for no derivative. */
static double integral(const Mesh *mesh, const int64_t *node, const int *steps, int a, int b) {
    double product = 1;
    for (int axis = 0; axis < axes_of(mesh); axis++)
        product *= line_integral(mesh, axis, node[axis], steps[axis], axis == a, axis == b);
    return product;
}

static void find_stiffness(const Mesh *mesh, const int64_t *node, const int *steps,
                           double block[3][3]) {
    const int axes = axes_of(mesh);
    const double mu = YOUNG_MODULUS / (2 * (1 + POISSON_RATIO));
    const double lambda = 2 * mu * POISSON_RATIO / (1 - (axes - 1) * POISSON_RATIO);
    for (int a = 0; a < axes; a++)
        for (int b = 0; b < axes; b++) {
            const double d = integral(mesh, node, steps, a, b);
            for (int p = 0; p < axes; p++)
                for (int q = 0; q < axes; q++) {
                    const double *row = FRAMES[axes - 2][p];
                    const double *column = FRAMES[axes - 2][q];
                    block[p][q] += d * (lambda * row[a] * column[b] + mu * row[b] * column[a] +
                                        (a == b && p == q ? mu : 0));
                }
        }
}

/* -1 for a node that is clamped or lies outside. */
static int64_t number_of(const Mesh *mesh, const int64_t *node, const int *steps) {
    int64_t number = 0;
    for (int axis = 0; axis < axes_of(mesh); axis++) {
        const int64_t first = axis == 0 && mesh->kind.is_clamped;
        const int64_t place = node[axis] + steps[axis];
        if (place < first || place > mesh->elements[axis])
            return -1;
        number = number * (mesh->elements[axis] + 1 - first) + place - first;
    }
    return number;
}

/* The lower triangle is mirrored, so that the matrix is symmetric to the last bit. */
static void add_node(Triplets *triplets, const Mesh *mesh, const int64_t *node) {
    const int axes = axes_of(mesh);
    const int64_t own = number_of(mesh, node, (const int[3]){0});
    for (int neighbour = 0; neighbour < (axes == 2 ? 9 : 27) && own >= 0; neighbour++) {
        const int steps[] = {neighbour % 3 - 1, neighbour / 3 % 3 - 1, neighbour / 9 - 1};
        const int64_t other = number_of(mesh, node, steps);
        if (other < 0 || other > own)
            continue;
        double block[3][3] = {{0}};
        for (int p = 0; p < axes && mesh->kind.is_mass; p++)
            block[p][p] = DENSITY * integral(mesh, node, steps, -1, -1);
        if (!mesh->kind.is_mass)
            find_stiffness(mesh, node, steps, block);
        for (int p = 0; p < axes; p++)
            for (int q = 0; q < (other == own ? p + 1 : axes); q++) {
                add(triplets, axes * own + p, axes * other + q, block[p][q]);
                if (other != own || q != p)
                    add(triplets, axes * other + q, axes * own + p, block[p][q]);
            }
        triplets->n = axes * (own + 1);
    }
}

/* The mesh has `size` elements along the block, and size / 2 across it in 2-D. In 3-D it has
 * 4/15 and 7/30 of `size` across. */
static void elasticity(Triplets *triplets, int64_t size, Elastic kind) {
    const bool is_solid = kind.axes == 3;
    const Mesh mesh = {kind,
                       {size, is_solid ? (4 * size + 14) / 15 : (size + 1) / 2,
                        is_solid ? (7 * size + 29) / 30 : 0},
                       1 / (double)size};
    /* A bound, until the nodes are numbered. */
    set_order(triplets, kind.axes * (double)(mesh.elements[0] + 1) *
                            (double)(mesh.elements[1] + 1) * (double)(mesh.elements[2] + 1));
    for (int64_t x = 0; x <= mesh.elements[0]; x++)
        for (int64_t y = 0; y <= mesh.elements[1]; y++)
            for (int64_t z = 0; z <= mesh.elements[2]; z++)
                add_node(triplets, &mesh, (const int64_t[]){x, y, z});
}

static void clamped_2d(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){2, true, false});
}

static void clamped_2d_mass(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){2, true, true});
}

static void clamped_3d(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){3, true, false});
}

static void clamped_3d_mass(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){3, true, true});
}

static void free_2d(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){2, false, false});
}

static void free_2d_mass(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){2, false, true});
}

static void free_3d(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){3, false, false});
}

static void free_3d_mass(Triplets *triplets, int64_t size) {
    elasticity(triplets, size, (Elastic){3, false, true});
}

const Family ELASTIC_FAMILIES[] = {
    {"clamped-2d", clamped_2d, NULL, NULL},
    {"clamped-2d-mass", clamped_2d_mass, NULL, NULL},
    {"clamped-3d", clamped_3d, NULL, NULL},
    {"clamped-3d-mass", clamped_3d_mass, NULL, NULL},
    {"free-2d", free_2d, NULL, NULL},
    {"free-2d-mass", free_2d_mass, NULL, NULL},
    {"free-3d", free_3d, NULL, NULL},
    {"free-3d-mass", free_3d_mass, NULL, NULL},
    {0},
};
