#include "kernel/kernel.h"

#include "support/instructions.h"

extern const Kernel kernel_portable;
#ifdef RFEAST_HAS_X86_KERNELS
extern const Kernel kernel_avx2;
extern const Kernel kernel_avx512;
static const Kernel *const KERNELS[] = {&kernel_portable, &kernel_avx2, &kernel_avx512};
#else
static const Kernel *const KERNELS[] = {&kernel_portable};
#endif

const Kernel *kernel_available(int rank) {
    const int widest = (int)instructions_widest();
    return rank <= widest ? KERNELS[widest - rank] : NULL;
}

const Kernel *kernel_choose(void) {
    return KERNELS[instructions_choose()];
}
