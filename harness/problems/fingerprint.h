/* Knowing a matrix by its content; matrices/catalog.txt explains why. */
#ifndef HARNESS_FINGERPRINT_H
#define HARNESS_FINGERPRINT_H

#include <stdbool.h>

enum { FINGERPRINT_SIZE = 4 };

/* `expected` is the order, nonzeros, Frobenius norm and sum of i |a_ij|. A mismatch is explained on
 * standard error. */
bool fingerprint_matches(const char *path, const double expected[FINGERPRINT_SIZE]);

#endif
