/* A rational approximation of one function on a region, by the AAA algorithm of Nakatsukasa, Sete
 * and Trefethen. It is fitted on the boundary, where its samples lie between the support points,
 * and tested inside too. In the variable theta = radius / (z - shift) it is
 *
 *     r = f(shift) + (sum w_j g_j / (theta - theta_j)) / (1 + sum w_j / (theta - theta_j)),
 *
 * where g_j = f - f(shift) at the support point theta_j. */
#ifndef RFEAST_APPROXIMANT_H
#define RFEAST_APPROXIMANT_H

#include "dense/block.h"
#include "function/chart.h"
#include "function/function.h"

/* It serves a branch point that lies about 1% of the size outside. Two smaller regions are
 * cheaper than a higher degree. */
enum { MOST_DEGREE = 24 };

/* On a real chart the support points come as conjugate couples, and an odd last one is real. */
typedef struct {
    int degree;
    double complex at_shift;
    double complex support[MOST_DEGREE], weights[MOST_DEGREE], values[MOST_DEGREE];
    double largest; /* of |f| on the boundary */
    bool fits;      /* if not, the rest is of no use */
} Approximant;

/* An error below `negligible` does not count. */
bool approximant_fit(Approximant *approximant, const Function *function, const Chart *chart,
                     double negligible, rfeast_error *error);

double complex approximant_value(const Approximant *approximant, double complex theta);

/* Fills N, b and c, of its degree, for r = f(shift) + c^T (theta - N)^-1 b. Real blocks need a real
 * chart. The state (theta - N)^-1 b holds the divided differences of r at the support points. */
void approximant_realize(const Approximant *approximant, Block n, Block b, Block c);

#endif
