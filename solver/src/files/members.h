/* Finds the matrix among the members of an archive, in memory. */
#ifndef RFEAST_MEMBERS_H
#define RFEAST_MEMBERS_H

#include "files/source.h"

/* Puts layers on a file until the top is neither compressed nor an archive, or is SciPy's archive
 * of one sparse matrix. Each archive takes its member's name from *wanted, as choices_pick does. */
bool members_descend(Source **top, const char **wanted, rfeast_error *error);

#endif
