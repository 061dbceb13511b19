/* The usual decimal numbers, read several times faster than by strtod and to the same bits. */
#ifndef RFEAST_DECIMAL_H
#define RFEAST_DECIMAL_H

#include "support/support.h"

/* Both read from *text, which must reach a character that is no part of a number, and move it past
 * what they have read. False means only that the caller must take the general way. */

/* Up to nine digits. */
bool decimal_read_index(const char **text, int *value);

/* Up to 19 significant digits, whose last has a power of ten from -27 to 27. */
bool decimal_read_real(const char **text, double *value);

#endif
