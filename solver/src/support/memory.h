/* What the process holds and what it may still take, in bytes. */
#ifndef RFEAST_MEMORY_H
#define RFEAST_MEMORY_H

#include "support/support.h"

/* 0 where the system does not tell. */
double memory_resident(void);

/* The machine's whole memory. */
double memory_physical(void);

/* The least of what the machine, each enclosing control group and the address space have free. */
double memory_free(void);

/* The first two of those, with the system's files read from below `root`. */
double memory_free_below(const char *root);

/* Fails unless the process can hold so many more bytes. `purpose` says what for, as in "for X". */
bool memory_has_room(double limit, double bytes, const char *purpose, rfeast_error *error);

#endif
