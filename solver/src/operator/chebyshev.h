/* The filter p(x) = T_d((x - center) / half_width) for a real spectrum. It keeps the damped
 * interval within [-1, 1]. The degree is odd, so p increases everywhere else, and an eigenvector of
 * p(A) with |theta| > 1 is one of A. */
#ifndef OPERATOR_CHEBYSHEV_H
#define OPERATOR_CHEBYSHEV_H

#include <math.h>

typedef struct {
    int degree; /* 0 for no filter */
    double center, half_width;
} Chebyshev;

/* The rate for each degree at which |p| grows at x; 0 within the interval. */
static inline double chebyshev_rate(Chebyshev filter, double x) {
    return acosh(fmax(1, fabs(x - filter.center) / filter.half_width));
}

/* p(x), for x outside the interval. It is capped where its square would overflow. */
static inline double chebyshev_value(Chebyshev filter, double x) {
    const double largest_exponent = 300;
    return copysign(cosh(fmin(filter.degree * chebyshev_rate(filter, x), largest_exponent)),
                    x - filter.center);
}

/* The outermost x with p(x) = theta. */
static inline double chebyshev_inverse(Chebyshev filter, double theta) {
    const double size = fabs(theta);
    const double offset =
        size >= 1 ? cosh(acosh(size) / filter.degree) : cos(acos(size) / filter.degree);
    return filter.center + copysign(filter.half_width * offset, theta);
}

#endif
