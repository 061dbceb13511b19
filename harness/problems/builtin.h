/* Matrices made from formulas, most with spectra that are known in closed form. A manifest names
 * one as `builtin:FAMILY:SIZE`; docs/suite.md lists the families. */
#ifndef HARNESS_BUILTIN_H
#define HARNESS_BUILTIN_H

#include "problems/problem.h"

bool builtin_is_source(const char *source);
rfeast_matrix *builtin_matrix(const char *source);

/* All n eigenvalues of a loaded problem, infinite ones as INFINITY, or NULL unless its A and B form
 * a built-in pencil. */
double complex *builtin_spectrum(const Problem *problem);

#endif
