/* The eigenvalues of a matrix that is never stored, with an iterative shifted solver.
 *
 * A is the second difference on N points. z - A is complex symmetric, so conjugate gradients work
 * on it with the unconjugated inner product (COCG). The program checks itself against the formula.
 */
#include <rfeast.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>

enum { N = 200, MOST_STEPS = 20 * N };

static void second_difference(const double complex *x, double complex *y) {
    for (int i = 0; i < N; i++)
        y[i] = 2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < N ? x[i + 1] : 0);
}

static int multiply(void *context, int64_t columns, const rfeast_complex *x, rfeast_complex *y) {
    (void)context;
    for (int64_t j = 0; j < columns; j++)
        second_difference((const double complex *)x + j * N, (double complex *)y + j * N);
    return 0;
}

static double complex dot(const double complex *x, const double complex *y) {
    double complex sum = 0;
    for (int i = 0; i < N; i++)
        sum += x[i] * y[i];
    return sum;
}

static double largest(const double complex *x) {
    double size = 0;
    for (int i = 0; i < N; i++)
        size = fmax(size, fabs(creal(x[i])) + fabs(cimag(x[i])));
    return size;
}

/* Returns non-zero if it does not converge. A column of zeros needs no step. */
static int solve_column(double complex z, const double complex *b, double complex *x) {
    double complex r[N];
    double complex p[N];
    double complex q[N];
    for (int i = 0; i < N; i++) {
        x[i] = 0;
        r[i] = p[i] = b[i];
    }
    const double goal = 1e-14 * largest(b);
    double complex rho = dot(r, r);
    for (int step = 0; step < MOST_STEPS && largest(r) > goal; step++) {
        second_difference(p, q);
        for (int i = 0; i < N; i++)
            q[i] = z * p[i] - q[i];
        const double complex alpha = rho / dot(p, q);
        for (int i = 0; i < N; i++) {
            x[i] += alpha * p[i];
            r[i] -= alpha * q[i];
        }
        const double complex beta = dot(r, r) / rho;
        rho *= beta;
        for (int i = 0; i < N; i++)
            p[i] = r[i] + beta * p[i];
    }
    return largest(r) > goal;
}

static int solve(void *context, int64_t slot, rfeast_complex z, int64_t columns,
                 const rfeast_complex *b, rfeast_complex *x) {
    (void)context;
    (void)slot;
    int failed = 0;
    for (int64_t j = 0; j < columns; j++)
        failed |= solve_column(z.re + z.im * (double complex)I, (const double complex *)b + j * N,
                               (double complex *)x + j * N);
    return failed;
}

int main(void) {
    rfeast_operator callbacks = rfeast_operator_default();
    callbacks.n = N;
    callbacks.field = RFEAST_REAL;
    callbacks.is_hermitian = 1;
    callbacks.multiply_a = multiply;
    callbacks.solve = solve;
    const double low = 1.01;
    const double high = 1.3;
    rfeast_region *region = NULL;
    rfeast_result *result = NULL;
    rfeast_error error;
    if (rfeast_region_interval(low, high, &region, &error) ||
        rfeast_solve_operator(&callbacks, region, NULL, &result, &error)) {
        fprintf(stderr, "%s\n", error.message);
        rfeast_region_free(region);
        return 1;
    }
    int is_right = rfeast_result_status(result) == RFEAST_CONVERGED;
    int64_t next = 0;
    for (int k = 1; k <= N; k++) {
        const double exact = 2 - 2 * cos(k * acos(-1) / (N + 1));
        if (exact < low || exact > high)
            continue;
        const rfeast_pair *pair = rfeast_result_pair(result, next++);
        printf("%.12f, by formula %.12f\n", pair ? pair->value.re : NAN, exact);
        is_right = is_right && pair && fabs(pair->value.re - exact) < 1e-10;
    }
    is_right = is_right && next == rfeast_result_count(result);
    rfeast_result_free(result);
    rfeast_region_free(region);
    return !is_right;
}
