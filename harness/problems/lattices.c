/* Quantum lattices, graphs and Markov chains. */
#include "problems/family.h"

#include <math.h>

/* Krawtchouk's discrete oscillator on two axes. Its levels are the whole numbers, and the level k
 * has k + 1 states. */
static void oscillator(Triplets *triplets, int64_t size) {
    set_order(triplets, pow((double)size, 2));
    for (int64_t i = 0; i < triplets->n; i++) {
        add(triplets, i, i, (double)(size - 1));
        for (int axis = 0; axis < 2; axis++) {
            const int64_t k = axis ? i / size : i % size;
            if (k > 0)
                add_pair(triplets, i, i - (axis ? size : 1), -sqrt((double)(k * (size - k))) / 2);
        }
    }
}

static void oscillator_spectrum(double complex *values, int64_t size) {
    for (int64_t i = 0; i < size; i++)
        for (int64_t j = 0; j < size; j++)
            values[i * size + j] = (double)(i + j);
}

/* Each value is the sum over a subset of the `size` terms. */
static void subset_sums(double complex *values, int64_t size, double (*term)(int64_t, int64_t)) {
    for (int64_t k = 0; k < size; k++)
        for (int64_t subset = 0; subset < (int64_t)1 << k; subset++)
            values[subset + ((int64_t)1 << k)] = values[subset] + term(k, size);
}

/* The open XX chain of `size` spins in a field. Jordan and Wigner's map makes them free fermions.
 */
static const double SPIN_FIELD = 0.3;

static void spins(Triplets *triplets, int64_t size) {
    set_order(triplets, exp2((double)size));
    for (int64_t state = 0; state < triplets->n; state++)
        for (int64_t k = 0; k < size; k++) {
            if (state >> k & 1)
                add(triplets, state, state, SPIN_FIELD);
            if (k + 1 < size && (state >> k & 3) == 1)
                add_pair(triplets, state, state ^ (int64_t)3 << k, 1);
        }
}

static double fermion_energy(int64_t k, int64_t size) {
    return SPIN_FIELD + 2 * cos(PI * (double)(k + 1) / (double)(size + 1));
}

static void spins_spectrum(double complex *values, int64_t size) {
    subset_sums(values, size, fermion_energy);
}

/* The Laplacian of a hypercube of `size` dimensions, with another weight in each. Like a social
 * graph it has no small separators, so its factors fill. */
static double hypercube_term(int64_t k, int64_t size) {
    return 2 * sqrt(1 + (double)k / (double)size);
}

static void hypercube(Triplets *triplets, int64_t size) {
    set_order(triplets, exp2((double)size));
    for (int64_t node = 0; node < triplets->n; node++)
        for (int64_t k = 0; k < size; k++) {
            add(triplets, node, node, hypercube_term(k, size) / 2);
            add(triplets, node, node ^ (int64_t)1 << k, -hypercube_term(k, size) / 2);
        }
}

static void hypercube_spectrum(double complex *values, int64_t size) {
    subset_sums(values, size, hypercube_term);
}

/* The generator of two queues with `size` states each, in heavy traffic. */
static double queue_rate(int queue, bool is_arrival, int64_t size) {
    return (queue ? 1.3 : 1) * (is_arrival ? (double)size / (double)(size + 4) : 1);
}

static void queues(Triplets *triplets, int64_t size) {
    set_order(triplets, pow((double)size, 2));
    for (int64_t i = 0; i < triplets->n; i++)
        for (int move = 0; move < 4; move++) {
            const int queue = move / 2;
            const int64_t step = move % 2 ? 1 : -1;
            const int64_t length = (queue ? i / size : i % size) + step;
            if (length < 0 || length == size)
                continue;
            add(triplets, i, i + step * (queue ? size : 1), queue_rate(queue, step > 0, size));
            add(triplets, i, i, -queue_rate(queue, step > 0, size));
        }
}

static void queues_spectrum(double complex *values, int64_t size) {
    for (int64_t i = 0; i < size * size; i++)
        for (int queue = 0; queue < 2; queue++) {
            const int64_t k = queue ? i / size : i % size;
            const double in = queue_rate(queue, true, size);
            const double out = queue_rate(queue, false, size);
            if (k > 0)
                values[i] += 2 * sqrt(in * out) * cos(PI * (double)k / (double)size) - in - out;
        }
}

/* Graphene on a torus of `size` by `size` cells, with these magnetic fluxes through its two holes.
 */
static const double FLUXES[] = {0.7, 1.9};

static void graphene(Triplets *triplets, int64_t size) {
    set_order(triplets, 2 * pow((double)size, 2));
    for (int64_t cell = 0; cell < size * size; cell++) {
        const int64_t next[] = {cell - cell % size + (cell + 1) % size,
                                (cell + size) % (size * size)};
        add_pair(triplets, 2 * cell, 2 * cell + 1, -1);
        for (int axis = 0; axis < 2; axis++)
            add_pair(triplets, 2 * cell, 2 * next[axis] + 1,
                     -cexp(I * FLUXES[axis] / (double)size));
    }
}

static void graphene_spectrum(double complex *values, int64_t size) {
    for (int64_t cell = 0; cell < size * size; cell++) {
        double complex sum = 1;
        for (int axis = 0; axis < 2; axis++) {
            const int64_t k = axis ? cell / size : cell % size;
            sum += cexp(I * (2 * PI * (double)k + FLUXES[axis]) / (double)size);
        }
        values[2 * cell] = cabs(sum);
        values[2 * cell + 1] = -cabs(sum);
    }
}

/* Anderson's model on a cube, at the critical disorder. erand48 is the same on every system. */
static void anderson(Triplets *triplets, int64_t size) {
    const double disorder = 16.5;
    unsigned short state[3] = {1, 2, 3};
    set_order(triplets, pow((double)size, 3));
    for (int64_t i = 0; i < triplets->n; i++) {
        add(triplets, i, i, disorder * (erand48(state) - 0.5));
        for (int64_t axis = 0, stride = 1; axis < 3; axis++, stride *= size)
            if (i / stride % size > 0)
                add_pair(triplets, i, i - stride, 1);
    }
}

const Family LATTICE_FAMILIES[] = {
    {"oscillator", oscillator, oscillator_spectrum, NULL},
    {"spins", spins, spins_spectrum, NULL},
    {"hypercube", hypercube, hypercube_spectrum, NULL},
    {"queues", queues, queues_spectrum, NULL},
    {"graphene", graphene, graphene_spectrum, NULL},
    {"anderson", anderson, NULL, NULL},
    {0},
};
