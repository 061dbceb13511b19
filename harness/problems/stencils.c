/* Problems from three-point stencils, and the pencil on which FEAST fails. */
#include "problems/family.h"

#include <math.h>

/* A tridiagonal Toeplitz matrix. */
typedef struct {
    double below, diagonal, above;
} Stencil;

/* Adds row i of a stencil on `points` points, which lie `stride` apart around `column`. */
static void add_stencil(Triplets *triplets, Stencil stencil, int64_t i, int64_t points, int64_t row,
                        int64_t column, int64_t stride) {
    if (i > 0)
        add(triplets, row, column - stride, stencil.below);
    add(triplets, row, column, stencil.diagonal);
    if (i + 1 < points)
        add(triplets, row, column + stride, stencil.above);
}

static double mode_cosine(int64_t k, int64_t points) {
    return cos(PI * (double)(k + 1) / (double)(points + 1));
}

/* The Olmstead model: T (x) [0.1 0.9; 0 0] + I (x) [4.7 0; 0.5 -0.5], where T is the second
 * difference on `size` points of (0, pi). */
static void olmstead(Triplets *triplets, int64_t size) {
    const double d = pow((double)(size + 1) / PI, 2);
    triplets->n = 2 * size;
    for (int64_t i = 0; i < size; i++) {
        add_stencil(triplets, (Stencil){0.1 * d, 4.7 - 0.2 * d, 0.1 * d}, i, size, 2 * i, 2 * i, 2);
        add_stencil(triplets, (Stencil){0.9 * d, -1.8 * d, 0.9 * d}, i, size, 2 * i, 2 * i + 1, 2);
        add(triplets, 2 * i + 1, 2 * i, 0.5);
        add(triplets, 2 * i + 1, 2 * i + 1, -0.5);
    }
}

/* Each eigenvalue tau of T gives the block [0.1 tau + 4.7, 0.9 tau; 0.5, -0.5]. */
static void olmstead_spectrum(double complex *values, int64_t size) {
    const double h = PI / (double)(size + 1);
    for (int64_t k = 0; k < size; k++) {
        const double tau = -pow(2 * sin((double)(k + 1) * h / 2) / h, 2);
        const double half_trace = (0.1 * tau + 4.2) / 2;
        const double determinant = -0.5 * (0.1 * tau + 4.7) - 0.45 * tau;
        const double complex root = csqrt(half_trace * half_trace - determinant);
        values[2 * k] = half_trace + copysign(1, half_trace) * root;
        values[2 * k + 1] = determinant / values[2 * k];
    }
}

/* Linear finite elements for -u'' + c u' = lambda u on (0, 1), with u = 0 at both ends. */
static const double FEM_CONVECTION = 4;

static Stencil fem_stiffness_stencil(int64_t size) {
    const double d = (double)(size + 1);
    return (Stencil){-d - FEM_CONVECTION / 2, 2 * d, -d + FEM_CONVECTION / 2};
}

static Stencil fem_mass_stencil(int64_t size) {
    const double h = 1 / (double)(size + 1);
    return (Stencil){h / 6, 4 * h / 6, h / 6};
}

static void fem_stiffness(Triplets *triplets, int64_t size) {
    triplets->n = size;
    for (int64_t i = 0; i < size; i++)
        add_stencil(triplets, fem_stiffness_stencil(size), i, size, i, i, 1);
}

static void fem_mass(Triplets *triplets, int64_t size) {
    triplets->n = size;
    for (int64_t i = 0; i < size; i++)
        add_stencil(triplets, fem_mass_stencil(size), i, size, i, i, 1);
}

/* A - lambda B is tridiagonal Toeplitz, and singular where diagonal^2 = 4 c^2 below above, with c
 * a mode's cosine. That is a quadratic in lambda, whose roots belong to c and -c. */
static void fem_spectrum(double complex *values, int64_t size) {
    const Stencil a = fem_stiffness_stencil(size);
    const Stencil b = fem_mass_stencil(size);
    const double d = (double)(size + 1);
    const double drift = FEM_CONVECTION * FEM_CONVECTION / 4;
    for (int64_t k = 0; k < size; k++) {
        const double c = mode_cosine(k, size);
        const double square = b.diagonal * b.diagonal - 4 * c * c * b.above * b.above;
        const double half_linear = a.diagonal * b.diagonal + 4 * c * c * d * b.above;
        /* The discriminant over 4 c^2, in a form that does not cancel. */
        const double reduced = pow(a.diagonal * b.above + d * b.diagonal, 2) - drift * square;
        values[k] = (half_linear - 2 * c * sqrt(reduced)) / square;
    }
}

/* The pencil on which FEAST's projection vanishes: both matrices are antidiagonal. */
static const double ANTIDIAGONAL[] = {5, 2, 0.5, 0.2};

static void antidiagonal(Triplets *triplets, int64_t size) {
    if (size != LENGTH(ANTIDIAGONAL))
        die("builtin:antidiagonal has only size %d", LENGTH(ANTIDIAGONAL));
    triplets->n = size;
    for (int64_t i = 0; i < size; i++)
        add(triplets, i, size - 1 - i, ANTIDIAGONAL[i]);
}

static void antidiagonal_spectrum(double complex *values, int64_t size) {
    for (int64_t k = 0; k < size && k < LENGTH(ANTIDIAGONAL); k++)
        values[k] = ANTIDIAGONAL[k];
}

static void exchange(Triplets *triplets, int64_t size) {
    triplets->n = size;
    for (int64_t i = 0; i < size; i++)
        add(triplets, i, size - 1 - i, 1);
}

/* Central differences for -div grad u + c . grad u on a box with `size` points a side. The sides
 * differ in length, which keeps the eigenvalues simple. */
static Stencil convection_stencil(int axis, int64_t size) {
    static const double length[] = {1, 1.1892, 1.3591};
    static const double velocity[] = {3, 2, 1};
    const double d = (double)(size + 1) / length[axis];
    const double drift = velocity[axis] * d / 2;
    return (Stencil){-d * d - drift, 2 * d * d, -d * d + drift};
}

static void convection(Triplets *triplets, int64_t size, int axes) {
    set_order(triplets, pow((double)size, axes));
    for (int64_t i = 0; i < triplets->n; i++) {
        int64_t stride = 1;
        for (int axis = 0; axis < axes; axis++, stride *= size)
            add_stencil(triplets, convection_stencil(axis, size), i / stride % size, size, i, i,
                        stride);
    }
}

static void convection_spectrum(double complex *values, int64_t size, int axes) {
    for (int64_t i = 0; i < llround(pow((double)size, axes)); i++) {
        int64_t stride = 1;
        for (int axis = 0; axis < axes; axis++, stride *= size) {
            const Stencil s = convection_stencil(axis, size);
            values[i] +=
                s.diagonal - 2 * csqrt(s.below * s.above) * mode_cosine(i / stride % size, size);
        }
    }
}

static void convection_1d(Triplets *triplets, int64_t size) {
    convection(triplets, size, 1);
}

static void convection_1d_spectrum(double complex *values, int64_t size) {
    convection_spectrum(values, size, 1);
}

static void convection_2d(Triplets *triplets, int64_t size) {
    convection(triplets, size, 2);
}

static void convection_2d_spectrum(double complex *values, int64_t size) {
    convection_spectrum(values, size, 2);
}

static void convection_3d(Triplets *triplets, int64_t size) {
    convection(triplets, size, 3);
}

static void convection_3d_spectrum(double complex *values, int64_t size) {
    convection_spectrum(values, size, 3);
}

/* The second difference. */
static void string(Triplets *triplets, int64_t size) {
    triplets->n = size;
    for (int64_t i = 0; i < size; i++)
        add_stencil(triplets, (Stencil){-1, 2, -1}, i, size, i, i, 1);
}

static void string_spectrum(double complex *values, int64_t size) {
    for (int64_t k = 0; k < size; k++)
        values[k] = 2 - 2 * mode_cosine(k, size);
}

/* Diffusion along one axis of a square grid and transport along the other. The two commute, and
 * the spectrum fills a rectangle of the plane. */
static void transport(Triplets *triplets, int64_t size) {
    set_order(triplets, pow((double)size, 2));
    for (int64_t i = 0; i < triplets->n; i++) {
        add_stencil(triplets, (Stencil){-1, 2, -1}, i % size, size, i, i, 1);
        add_stencil(triplets, (Stencil){-1, 0, 1}, i / size, size, i, i, size);
    }
}

static void transport_spectrum(double complex *values, int64_t size) {
    for (int64_t i = 0; i < size * size; i++)
        values[i] = complex_of(
            (rfeast_complex){2 - 2 * mode_cosine(i % size, size), 2 * mode_cosine(i / size, size)});
}

const Family STENCIL_FAMILIES[] = {
    {"olmstead", olmstead, olmstead_spectrum, NULL},
    {"fem-stiffness", fem_stiffness, fem_spectrum, "fem-mass"},
    {"fem-mass", fem_mass, NULL, NULL},
    {"antidiagonal", antidiagonal, antidiagonal_spectrum, "exchange"},
    {"exchange", exchange, NULL, NULL},
    {"string", string, string_spectrum, NULL},
    {"convection-1d", convection_1d, convection_1d_spectrum, NULL},
    {"convection-2d", convection_2d, convection_2d_spectrum, NULL},
    {"convection-3d", convection_3d, convection_3d_spectrum, NULL},
    {"transport", transport, transport_spectrum, NULL},
    {0},
};
