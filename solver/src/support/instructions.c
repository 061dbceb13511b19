#include "support/instructions.h"

#include <stdlib.h>
#include <string.h>

Instructions instructions_widest(void) {
#ifdef RFEAST_HAS_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl")
                   ? INSTRUCTIONS_AVX512
                   : INSTRUCTIONS_AVX2;
#endif
    return INSTRUCTIONS_PORTABLE;
}

Instructions instructions_choose(void) {
    static const char *const names[] = {"portable", "avx2", "avx512"};
    const char *wanted = getenv("RFEAST_KERNEL");
    const Instructions widest = instructions_widest();
    for (Instructions set = INSTRUCTIONS_PORTABLE; wanted && set < widest; set++)
        if (strcmp(names[set], wanted) == 0)
            return set;
    return widest;
}
