#include "study/judge/request.h"

#include <math.h>

/* `rfeast solve --interval` may take a value as real up to this relative imaginary part. */
static const double NEARLY_REAL = 1e-6;

double request_rank(const Request *request, double complex z) {
    if (request->shape == NEAREST)
        return cabs(z - complex_of(request->center));
    if (request->shape == LARGEST)
        return -cabs(z);
    return request->shape == LOWEST || request->shape == LEFTMOST ? creal(z) : -creal(z);
}

Request request_up_to(const Request *request, double rank) {
    if (request->shape == NEAREST)
        return (Request){.shape = DISK, .center = request->center, .numbers = {rank}};
    return request->shape == LOWEST || request->shape == LEFTMOST
               ? (Request){.shape = INTERVAL, .numbers = {-INFINITY, rank}}
               : (Request){.shape = INTERVAL, .numbers = {-rank, INFINITY}};
}

/* To first order at the boundary: the level function over its gradient. */
static double ellipse_depth(double complex offset, double rx, double ry) {
    const double x = creal(offset) / rx;
    const double y = cimag(offset) / ry;
    const double level = hypot(x, y);
    return level == 0 ? fmin(rx, ry) : (1 - level) * level / hypot(x / rx, y / ry);
}

double request_depth(const Request *region, double complex z, double rounding) {
    const double *v = region->numbers;
    if (region->shape == DISK || region->shape == ELLIPSE)
        return ellipse_depth(z - complex_of(region->center), v[0], v[region->shape == ELLIPSE]);
    const double along = fmin(creal(z) - v[0], v[1] - creal(z));
    if (region->shape == RECTANGLE)
        return fmin(along, fmin(cimag(z) - v[2], v[3] - cimag(z)));
    if (fabs(cimag(z)) <= rounding)
        return along;
    return fmin(along, fmin(0, NEARLY_REAL * fabs(creal(z)) - fabs(cimag(z))));
}

bool request_shrink(Request *region, double relative, double absolute) {
    double *v = region->numbers;
    bool is_left = true;
    for (int k = 0; k < request_number_count(region); k++)
        if (region->shape == DISK || region->shape == ELLIPSE) {
            v[k] -= relative * (cabs(complex_of(region->center)) + v[k]) + absolute;
            is_left &= v[k] > 0;
        } else {
            v[k] += isinf(v[k]) ? 0 : (k % 2 ? -1 : 1) * (relative * fabs(v[k]) + absolute);
            is_left &= k % 2 == 0 || v[k - 1] < v[k];
        }
    return is_left;
}

double request_half_width(const Request *request) {
    const double *v = request->numbers;
    if (request_is_by_number(request))
        return INFINITY;
    if (request->shape == DISK || request->shape == ELLIPSE)
        return fmin(v[0], v[request->shape == ELLIPSE]);
    return fmin(v[1] - v[0], request->shape == RECTANGLE ? v[3] - v[2] : INFINITY) / 2;
}

double request_scale(const Request *request) {
    const double center = cabs(complex_of(request->center));
    double nearest = INFINITY;
    for (int k = 0; k < request_number_count(request); k++)
        if (request->numbers[k] != 0)
            nearest = fmin(nearest, fabs(request->numbers[k]));
    return center + (isinf(nearest) ? 0 : nearest);
}

double complex request_point(const Request *request) {
    const double *v = request->numbers;
    const double part = 0.618;
    if (request->shape == RECTANGLE || request->shape == INTERVAL)
        return complex_of(
            (rfeast_complex){v[0] + part * (v[1] - v[0]), v[2] + part * (v[3] - v[2])});
    const double complex center = complex_of(request->center);
    return center + part * (request_is_by_number(request) ? 1e-3 * (cabs(center) + 1) : v[0]);
}
