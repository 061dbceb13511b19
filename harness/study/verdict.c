#include "study/verdict.h"

#include <string.h>

const char *const VERDICT_NAMES[VERDICT_COUNT] = {"right",   "unjudged", "declined",
                                                  "timeout", "crashed",  "wrong"};

Verdict verdict_named(const char *name) {
    int k = 0;
    while (k < VERDICT_COUNT && strcmp(name, VERDICT_NAMES[k]) != 0)
        k++;
    return (Verdict)k;
}
