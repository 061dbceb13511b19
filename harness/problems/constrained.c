/* Problems on the unit square, of `size` cells a side, whose constraints leave a null space,
 * infinite eigenvalues or spurious ones beside those of the Laplacian. */
#include "problems/family.h"

#include <math.h>

/* The five-point Laplacian's eigenvalue with these numbers of half waves. */
static double laplace_mode(int64_t i, int64_t j, int64_t size) {
    const double cells = (double)size;
    return pow(2 * cells * sin(PI * (double)i / (2 * cells)), 2) +
           pow(2 * cells * sin(PI * (double)j / (2 * cells)), 2);
}

/* Those with zeros on the boundary come first. The other values get `rest`. */
static void dirichlet_modes(double complex *values, int64_t size, int64_t n, double rest) {
    const int64_t inner = size - 1;
    for (int64_t k = 0; k < n; k++)
        values[k] = k < inner * inner ? laplace_mode(k % inner + 1, k / inner + 1, size) : rest;
}

static int64_t count_faces(int64_t size) {
    return 2 * size * (size - 1);
}

/* On a staggered grid: the face before the cell `along` of an axis, or -1 on the boundary. */
static int64_t face(int axis, int64_t along, int64_t across, int64_t size) {
    return along > 0 && along < size ? (axis * size + across) * (size - 1) + along - 1 : -1;
}

/* A difference over four faces is their sum with these signs, over the spacing. */
static const double SIGNS[] = {1, -1, 1, -1};

static void add_squared_difference(Triplets *triplets, const int64_t faces[4], int64_t size) {
    for (int p = 0; p < 4; p++)
        for (int q = 0; q < 4; q++)
            if (faces[p] >= 0 && faces[q] >= 0)
                add(triplets, faces[p], faces[q], SIGNS[p] * SIGNS[q] * (double)(size * size));
}

static void cell_faces(int64_t cell, int64_t size, int64_t faces[4]) {
    const int64_t x = cell % size;
    const int64_t y = cell / size;
    faces[0] = face(0, x + 1, y, size);
    faces[1] = face(0, x, y, size);
    faces[2] = face(1, y + 1, x, size);
    faces[3] = face(1, y, x, size);
}

/* Yee's curl curl in a conducting box, which is grad div of the field turned by a right angle.
 * Every gradient is in its null space, which is about half of all. */
static void maxwell(Triplets *triplets, int64_t size) {
    set_order(triplets, (double)count_faces(size));
    for (int64_t cell = 0; cell < size * size; cell++) {
        int64_t faces[4];
        cell_faces(cell, size, faces);
        add_squared_difference(triplets, faces, size);
    }
}

static void maxwell_spectrum(double complex *values, int64_t size) {
    for (int64_t k = 1; k < size * size; k++)
        values[k - 1] = laplace_mode(k % size, k / size, size);
}

/* The first cell has no pressure, which would be free up to a constant. */
static int64_t stokes_order(int64_t size) {
    return count_faces(size) + size * size - 1;
}

/* Stokes flow between slippery walls. The vector Laplacian is grad div plus curl curl, and the
 * finite eigenvalues are those of the stream function. */
static void stokes(Triplets *triplets, int64_t size) {
    maxwell(triplets, size);
    set_order(triplets, (double)stokes_order(size));
    for (int64_t cell = 1; cell < size * size; cell++) {
        const int64_t x = cell % size;
        const int64_t y = cell / size;
        int64_t faces[4];
        cell_faces(cell, size, faces);
        for (int p = 0; p < 4; p++)
            if (faces[p] >= 0)
                add_pair(triplets, faces[p], count_faces(size) + cell - 1, SIGNS[p] * (double)size);
        if (x > 0 && y > 0)
            add_squared_difference(triplets,
                                   (const int64_t[]){face(1, y, x, size), face(1, y, x - 1, size),
                                                     face(0, x, y - 1, size), face(0, x, y, size)},
                                   size);
    }
}

static void stokes_mass(Triplets *triplets, int64_t size) {
    set_order(triplets, (double)stokes_order(size));
    for (int64_t k = 0; k < count_faces(size); k++)
        add(triplets, k, k, 1);
}

static void stokes_spectrum(double complex *values, int64_t size) {
    dirichlet_modes(values, size, stokes_order(size), INFINITY);
}

/* The Laplacian on all vertices, with `diagonal` for those on the boundary. */
static void with_boundary(Triplets *triplets, int64_t size, double diagonal, bool is_symmetric) {
    const int64_t side = size + 1;
    const int64_t steps[] = {-1, 1, -side, side};
    set_order(triplets, pow((double)side, 2));
    for (int64_t k = 0; k < triplets->n; k++) {
        const bool is_inner = k % side % size != 0 && k / side % size != 0;
        add(triplets, k, k, is_inner ? 4 * (double)(size * size) : diagonal);
        for (int p = 0; p < LENGTH(steps) && is_inner; p++) {
            const int64_t other = k + steps[p];
            add(triplets, k, other, -(double)(size * size));
            if (is_symmetric && (other % side % size == 0 || other / side % size == 0))
                add(triplets, other, k, -(double)(size * size));
        }
    }
}

/* Boundary rows that were replaced without their columns. Each adds the eigenvalue 1. */
static void unit_rows(Triplets *triplets, int64_t size) {
    with_boundary(triplets, size, 1, false);
}

static void unit_rows_spectrum(double complex *values, int64_t size) {
    dirichlet_modes(values, size, (size + 1) * (size + 1), 1);
}

/* So large that the eigenvalues are those of the inner points to the last digit. */
static const double PENALTY = 1e30;

static void penalty(Triplets *triplets, int64_t size) {
    with_boundary(triplets, size, PENALTY, true);
}

static void penalty_spectrum(double complex *values, int64_t size) {
    dirichlet_modes(values, size, (size + 1) * (size + 1), PENALTY);
}

const Family CONSTRAINED_FAMILIES[] = {
    {"maxwell", maxwell, maxwell_spectrum, NULL},
    {"stokes", stokes, stokes_spectrum, "stokes-mass"},
    {"stokes-mass", stokes_mass, NULL, NULL},
    {"unit-rows", unit_rows, unit_rows_spectrum, NULL},
    {"penalty", penalty, penalty_spectrum, NULL},
    {0},
};
