#include "hertz.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double TURN = 6.283185307179586;

/* An interval from 0 Hz starts this part of its length lower, to hold the rigid-body modes, which
 * rounding scatters round 0. */
static const double RIGID_MARGIN = 1e-3;

Frequency hertz_of(Meaning meaning, rfeast_complex value) {
    const double complex lambda = value.re + value.im * I;
    const double complex s = meaning == MEANS_RATE    ? lambda
                             : meaning == MEANS_OMEGA ? I * lambda
                                                      : I * csqrt(lambda);
    const bool is_negative =
        value.re < 0 && (meaning == MEANS_OMEGA || (meaning == MEANS_SQUARE && value.im == 0));
    return (Frequency){(is_negative ? -1 : 1) * cabs(s) / TURN, cimag(s) / TURN + 0.0,
                       s == 0 ? 0 : 0.0 - creal(s) / cabs(s)};
}

double hertz_error(Meaning meaning, const rfeast_pair *pair) {
    const double size = hypot(pair->value.re, pair->value.im);
    return pair->error / TURN /
           (meaning == MEANS_SQUARE ? sqrt(size + pair->error) + sqrt(size) : 1);
}

const char *hertz_convention(Meaning meaning) {
    return meaning == MEANS_SQUARE
               ? "An eigenvalue is taken as omega^2 = (2 pi f)^2; --lambda changes that."
           : meaning == MEANS_OMEGA
               ? "An eigenvalue is taken as omega = 2 pi f."
               : "An eigenvalue is taken as the rate s of exp(s t); --lambda changes that.";
}

bool has_complex_values(const rfeast_result *result) {
    for (int64_t k = 0; k < rfeast_result_count(result); k++)
        if (fabs(rfeast_result_pair(result, k)->value.im) >
            fmax(rfeast_result_pair(result, k)->error, 0))
            return true;
    return false;
}

/* A stiffness has a positive diagonal nearly wherever there is mass, and a first-order system in at
 * most half of those places. */
static bool guess_meaning(const rfeast_matrix *a, const rfeast_matrix *b, Meaning *meaning) {
    const size_t n = (size_t)rfeast_matrix_order(a);
    rfeast_complex *diagonals = calloc(2 * n, sizeof *diagonals);
    if (!diagonals)
        return false;
    rfeast_matrix_diagonal(a, diagonals);
    const bool has_mass = b && rfeast_matrix_order(b) == (int64_t)n;
    if (has_mass)
        rfeast_matrix_diagonal(b, diagonals + n);
    int64_t majority = 0;
    for (size_t i = 0; i < n; i++) {
        const double mass = has_mass ? diagonals[n + i].re : 1;
        if (mass != 0)
            majority += mass > 0 && diagonals[i].re > 0 ? 1 : -1;
    }
    *meaning = majority > 0 ? MEANS_SQUARE : MEANS_RATE;
    free(diagonals);
    return true;
}

static double eigenvalue_of(Meaning meaning, double frequency) {
    return TURN * frequency * (meaning == MEANS_SQUARE ? TURN * fabs(frequency) : 1);
}

/* Damped modes lie off the line of the frequencies, so their band is a box that is twice as wide as
 * it reaches high. */
static void convert_band(Request *request, Meaning meaning, bool is_damped) {
    double *v = request->numbers;
    const double high = eigenvalue_of(meaning, v[1]);
    const double low = v[0] > 0 ? eigenvalue_of(meaning, v[0]) : -RIGID_MARGIN * high;
    const bool is_upright = meaning == MEANS_RATE;
    request->shape = is_damped ? RECTANGLE : INTERVAL;
    v[is_upright ? 2 : 0] = low;
    v[is_upright ? 3 : 1] = high;
    v[is_upright ? 0 : 2] = -high;
    v[is_upright ? 1 : 3] = high;
}

static void convert(Request *request, Meaning meaning, bool is_damped) {
    double *v = request->numbers;
    const double frequency = request->center.re;
    const double ends[] = {eigenvalue_of(meaning, frequency - v[0]),
                           eigenvalue_of(meaning, frequency + v[0])};
    const double center =
        request->shape == DISK ? (ends[0] + ends[1]) / 2 : eigenvalue_of(meaning, frequency);
    request->center =
        meaning == MEANS_RATE ? (rfeast_complex){0, center} : (rfeast_complex){center, 0};
    if (request->shape == DISK)
        v[0] = (ends[1] - ends[0]) / 2;
    else if (request->shape == INTERVAL)
        convert_band(request, meaning, is_damped);
    else if (request->has_bound)
        v[0] = eigenvalue_of(meaning, v[0]);
    /* Each mode has two roots, unless the eigenvalue is their square. */
    if (request->shape == LOWEST && is_damped && !request->has_bound) {
        request->shape = NEAREST;
        request->count *= meaning != MEANS_SQUARE && request->count <= INT64_MAX / 2 ? 2 : 1;
    }
}

bool hertz_convert_request(Arguments *arguments, const rfeast_matrix *const *matrices,
                           rfeast_error *error) {
    if (!arguments->hertz)
        return true;
    if (arguments->meaning == MEANS_NOTHING && arguments->has_terms)
        arguments->meaning = MEANS_RATE;
    if (arguments->meaning == MEANS_NOTHING &&
        !guess_meaning(matrices[0], matrices[1], &arguments->meaning)) {
        *error = (rfeast_error){RFEAST_ERROR_MEMORY, "out of memory"};
        return false;
    }
    int is_undamped = arguments->meaning == MEANS_SQUARE && !arguments->has_terms;
    for (int k = 0; k < 2 && matrices[k] && is_undamped; k++)
        if (rfeast_matrix_is_hermitian(matrices[k], &is_undamped, error) != RFEAST_OK)
            return false;
    convert(&arguments->request, arguments->meaning, !is_undamped);
    rfeast_region_free(arguments->region);
    arguments->region = NULL;
    return request_region(&arguments->request, &arguments->region, error) == RFEAST_OK;
}
