/* The scalar functions of T(z) = sum f_k(z) A_k: a power of z, a text or the caller's own code. */
#ifndef RFEAST_FUNCTION_H
#define RFEAST_FUNCTION_H

#include "function/expression.h"

typedef struct {
    int number; /* from 1, for messages */
    int degree; /* or NO_POLYNOMIAL */
    /* With neither of these, it is z^degree. */
    Expression expression;
    rfeast_function callback;
    void *context;
    bool is_reciprocal; /* of the expression */
} Function;

typedef struct rfeast_functions {
    int count;
    Function *items;
} Functions;

/* The values need not be finite. A callback must get the caller's thread. */
bool function_evaluate(const Function *function, int count, const double complex *points,
                       double complex *values, rfeast_error *error);

/* The same, but a value that is not finite is an error of the argument. */
bool function_evaluate_finite(const Function *function, int count, const double complex *points,
                              double complex *values, rfeast_error *error);

/* Point k of `count` on a circle. */
static inline double complex circle_point(double complex center, double radius, int k, int count) {
    return center + radius * cexp(complex_of(0, 2 * PI * k / count));
}

/* From the values at such points: the coefficient of ((z - center) / radius)^power in the Laurent
 * series, with those whose powers differ by multiples of `count`. */
double complex laurent_coefficient(int count, const double complex *values, int power);

/* f'(z), by Cauchy's formula on a circle that is much smaller than `scale`. */
bool function_slope(const Function *function, double complex z, double scale, double complex *slope,
                    rfeast_error *error);

#endif
