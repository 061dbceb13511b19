/* --hertz: between eigenvalues and frequencies. */
#ifndef CLI_HERTZ_H
#define CLI_HERTZ_H

#include "arguments.h"

/* With the rate s of exp(s t): |s| / 2 pi, Im s / 2 pi, and -Re s / |s|. A negative omega^2 has a
 * negative natural frequency. */
typedef struct {
    double natural, damped, damping;
} Frequency;

Frequency hertz_of(Meaning meaning, rfeast_complex value);

/* Of the natural frequency. */
double hertz_error(Meaning meaning, const rfeast_pair *pair);

/* A sentence for the reader of a table. */
const char *hertz_convention(Meaning meaning);

/* Under --hertz, decides what an eigenvalue means unless that is set, and rewrites the request and
 * its region from frequencies into eigenvalues. */
bool hertz_convert_request(Arguments *arguments, const rfeast_matrix *const *matrices,
                           rfeast_error *error);

/* Whether an imaginary part exceeds its error. */
bool has_complex_values(const rfeast_result *result);

#endif
