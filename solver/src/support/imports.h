/* Replaces functions that a loaded shared library imports, for that library alone. */
#ifndef RFEAST_IMPORTS_H
#define RFEAST_IMPORTS_H

#if defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))
#define IMPORTS_CAN_BE_REPLACED
#endif

#include <stdbool.h>

typedef void (*AnyFunction)(void);

typedef struct {
    const char *name; /* NULL ends a list */
    AnyFunction function;
} Replacement;

enum { MOST_REPLACED_IMPORTS = 64 };

typedef struct {
    AnyFunction *address; /* in the library's global offset table */
    AnyFunction former;
    bool is_read_only;
} ImportSlot;

typedef struct {
    ImportSlot slots[MOST_REPLACED_IMPORTS];
    int count;
} ReplacedImports;

/* Acts on each library whose file's name starts with `prefix`, and adds to `replaced`. Every thread
 * that runs in the library sees the change. On other systems it replaces nothing. */
void imports_replace(ReplacedImports *replaced, const char *prefix, const Replacement *list);

void imports_restore(ReplacedImports *replaced);

#endif
