#include "function/function.h"

#include "support/parallel.h"

bool function_evaluate(const Function *function, int count, const double complex *points,
                       double complex *values, rfeast_error *error) {
    if (!function->callback) {
        for (int k = 0; k < count; k++)
            values[k] = function->expression.count > 0
                            ? expression_value(&function->expression, points[k])
                            : operation_apply(DO_POWER, points[k], function->degree);
        for (int k = 0; k < count && function->is_reciprocal; k++)
            values[k] = 1 / values[k];
        return true;
    }
    for (int k = 0; k < count; k++)
        values[k] = NAN;
    const ParallelSettings ours = parallel_enter_callback();
    const int code =
        count > 0 ? function->callback(function->context, count, (const rfeast_complex *)points,
                                       (rfeast_complex *)values)
                  : 0;
    parallel_leave(ours);
    return code == 0 || FAIL(error, RFEAST_ERROR_CALLBACK,
                             "the callback of function %d returned %d", function->number, code);
}

bool function_evaluate_finite(const Function *function, int count, const double complex *points,
                              double complex *values, rfeast_error *error) {
    if (!function_evaluate(function, count, points, values, error))
        return false;
    for (int k = 0; k < count; k++)
        if (!isfinite(rough_modulus(values[k])))
            return FAIL(
                error, RFEAST_ERROR_ARGUMENT,
                "function %d is not finite at %.6g%+.6gi, where it overflows or is not defined; "
                "choose a region that keeps away from there",
                function->number, creal(points[k]), cimag(points[k]));
    return true;
}

double complex laurent_coefficient(int count, const double complex *values, int power) {
    double complex sum = 0;
    for (int k = 0; k < count; k++)
        sum += values[k] * circle_point(0, 1, -(k * power % count), count);
    return sum / count;
}

/* Circles shrink by RADIUS_STEP until the mean on one is the value at its centre to MEAN_ERROR,
 * which is then about the error of the slope too. */
enum { SLOPE_POINTS = 4, SLOPE_CIRCLES = 8 };
static const double FIRST_RADIUS = 1e-3;
static const double RADIUS_STEP = 16;
static const double MEAN_ERROR = 1e-13;

bool function_slope(const Function *function, double complex z, double scale, double complex *slope,
                    rfeast_error *error) {
    double complex points[SLOPE_POINTS + 1] = {[SLOPE_POINTS] = z};
    double complex values[SLOPE_POINTS + 1];
    double radius = FIRST_RADIUS * scale;
    double least = INFINITY;
    *slope = 0;
    for (int circle = 0; circle < SLOPE_CIRCLES && function->degree != 0 && least > MEAN_ERROR;
         circle++) {
        for (int k = 0; k < SLOPE_POINTS; k++)
            points[k] = circle_point(z, radius, k, SLOPE_POINTS);
        if (!function_evaluate(function, SLOPE_POINTS + 1, points, values, error))
            return false;
        const double complex change = laurent_coefficient(SLOPE_POINTS, values, 1);
        const double mismatch =
            cabs(laurent_coefficient(SLOPE_POINTS, values, 0) - values[SLOPE_POINTS]) /
            (cabs(values[SLOPE_POINTS]) + cabs(change));
        if (mismatch < least) {
            least = mismatch;
            *slope = change / radius;
        }
        radius /= RADIUS_STEP;
    }
    return true;
}
