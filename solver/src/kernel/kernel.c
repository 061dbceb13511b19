#include "kernel/kernel.h"

#include <string.h>

extern const Kernel kernel_portable;
#ifdef RFEAST_HAS_X86_KERNELS
extern const Kernel kernel_avx2;
extern const Kernel kernel_avx512;
#endif

const Kernel *kernel_available(int rank) {
    const Kernel *usable[3];
    int count = 0;
#ifdef RFEAST_HAS_X86_KERNELS
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl"))
        usable[count++] = &kernel_avx512;
    if (has_avx2)
        usable[count++] = &kernel_avx2;
#endif
    usable[count++] = &kernel_portable;
    return rank < count ? usable[rank] : NULL;
}

const Kernel *kernel_choose(void) {
    const char *wanted = getenv("RFEAST_KERNEL");
    for (int rank = 0; wanted && kernel_available(rank); rank++)
        if (strcmp(kernel_available(rank)->name, wanted) == 0)
            return kernel_available(rank);
    return kernel_available(0);
}
