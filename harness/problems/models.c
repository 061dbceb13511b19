/* The models of modal.h. Each coupling lists its blocks by the power of K. */
#include "problems/modal.h"

#include <string.h>

static const Model MODELS[] = {
    /* The Laplacian itself, in five settings. */
    {"membrane", {2, DIRICHLET, true, true}, 1, .a = {[1] = {{1}}}, .b = {{{1}}}},
    {"room", {3, NEUMANN, true, false}, 1, .a = {[1] = {{1}}}, .b = {{{1}}}},
    {"heat", {3, DIRICHLET, false, true}, 1, .a = {[1] = {{1}}}, .is_standard = true},
    {"torus", {2, PERIODIC, false, true}, 1, .a = {[1] = {{1}}}, .is_standard = true},
    {"mesh", {3, NEUMANN, false, false}, 1, .a = {[1] = {{1}}}, .is_standard = true},

    /* A simply supported plate, and its buckling on an elastic foundation. */
    {"plate", {2, DIRICHLET, false, false}, 1, .a = {[2] = {{1}}}, .is_standard = true},
    {"buckling", {2, DIRICHLET, false, false}, 1, .a = {{{2000}}, [2] = {{1}}}, .b = {[1] = {{1}}}},

    /* A cavity with lossy filling and walls: complex symmetric. */
    {"cavity", {2, DIRICHLET, true, false}, 1, .a = {{{-5.0 * I}}, {{1}}}, .b = {{{1 + 0.05 * I}}}},

    /* Displacement and velocity, with Rayleigh damping. The overdamped modes crowd at -500. */
    {"damped",
     {2, DIRICHLET, true, false},
     2,
     .a = {{{0, 1}, {0, -0.2}}, {{0, 0}, {-1, -0.002}}},
     .b = {{{1, 0}, {0, 1}}}},

    /* The same and a memory variable, for a standard linear solid. A third of the modes crowd at
       -9. */
    {"zener",
     {2, DIRICHLET, true, false},
     3,
     .a = {{{0, 1, 0}, {0, 0, 1}, {0, 0, -10}}, {{0}, {-1}, {1}}},
     .b = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}},

    /* Two deflections and their velocities, of a shaft that spins at the rate 2, in its own frame.
     */
    {"rotor",
     {1, DIRICHLET, false, false},
     4,
     .a = {{{0, 0, 1, 0}, {0, 0, 0, 1}, {4, 0, -0.1, 4}, {0, 4, -4, -0.1}},
           {{0}, {0}, {-1, 0}, {0, -1}}},
     .is_standard = true},

    /* The Brusselator about its steady state, just past the Hopf point. */
    {"brusselator",
     {2, DIRICHLET, false, false},
     2,
     .a = {{{4.45, 4}, {-5.45, -4}}, {{-0.008, 0}, {0, -0.004}}},
     .is_standard = true},

    /* FitzHugh and Nagumo's axon at rest. Nearly half of the spectrum crowds at -0.02. */
    {"axon",
     {1, NEUMANN, false, false},
     2,
     .a = {{{-0.1, -1}, {0.01, -0.02}}, {{-1e-4}}},
     .is_standard = true},

    /* Fast and thermal neutrons in a core of 2 m. B holds the fissions, so lambda = 1 / k. */
    {"reactor",
     {2, DIRICHLET, false, false},
     2,
     .a = {{{0.03, 0}, {-0.02, 0.08}}, {{3.5e-5, 0}, {0, 1e-5}}},
     .b = {{{0.005, 0.105}}}},

    /* A generator's angle and speed, and its bus's angle, which is algebraic. */
    {"swing",
     {2, PERIODIC, false, false},
     3,
     .a = {{{0, 1, 0}, {-50, -0.2, 50}, {50, 0, -50}}, {{0}, {0}, {0, 0, -0.01}}},
     .b = {{{1, 0}, {0, 1}}}},

    /* Stream function and temperature of a layer between free surfaces, heated from below. */
    {"benard",
     {2, DIRICHLET, false, false},
     2,
     .a = {{{0, 2100}, {10, 0}}, {{0, 0}, {0, -1}}, {{-0.7}}},
     .b = {{{0, 0}, {0, 1}}, {{1}}}},

    /* Alfven waves with viscosity and resistivity. The spectrum follows a curve. */
    {"alfven",
     {1, DIRICHLET, false, false},
     2,
     .a = {{{0, 1}}, {{-1e-3, 0}, {-1, -5e-3}}},
     .is_standard = true},

    /* Bogoliubov and de Gennes's particles and holes: complex Hermitian, with a gap round 0. */
    {"superconductor",
     {2, PERIODIC, false, false},
     2,
     .a = {{{-600, 30 + 40.0 * I}, {30 - 40.0 * I, 600}}, {{1, 0}, {0, -1}}},
     .is_standard = true},
};

const Model *model_named(const char *name) {
    for (int k = 0; k < LENGTH(MODELS); k++)
        if (strcmp(MODELS[k].name, name) == 0)
            return &MODELS[k];
    return NULL;
}
