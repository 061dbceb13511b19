#include "dense/dense_kernel.h"

#include "support/instructions.h"

#include <cblas.h>
#include <stdatomic.h>

extern const DenseKernel dense_portable;
#ifdef RFEAST_HAS_X86_KERNELS
extern const DenseKernel dense_avx2;
extern const DenseKernel dense_avx512;
static const DenseKernel *const KERNELS[] = {&dense_portable, &dense_avx2, &dense_avx512};
#else
static const DenseKernel *const KERNELS[] = {&dense_portable};
#endif

/* A small product takes less time than a look at the environment. */
const DenseKernel *dense_kernel(void) {
    static const DenseKernel *_Atomic chosen;
    if (!chosen)
        chosen = KERNELS[instructions_choose()];
    return chosen;
}

void product_run(const Product *product) {
    const Block a = product->a;
    const Block b = product->b;
    const Block c = product->c;
    const int inner = product->takes_adjoint_a ? a.rows : a.columns;
    const enum CBLAS_TRANSPOSE of_a = product->takes_adjoint_a ? CblasConjTrans : CblasNoTrans;
    const enum CBLAS_TRANSPOSE of_b = product->takes_adjoint_b ? CblasConjTrans : CblasNoTrans;
    const double complex alpha = product->alpha;
    const double complex beta = product->beta;
    if (c.rows == 0 || c.columns == 0 || (inner == 0 && beta == 1))
        return;
    if (dense_kernel()->multiply)
        dense_kernel()->multiply(product);
    else if (c.is_complex)
        cblas_zgemm(CblasColMajor, of_a, of_b, c.rows, c.columns, inner, &alpha, a.data, a.stride,
                    b.data, b.stride, &beta, c.data, c.stride);
    else if (c.columns == 1 && inner > 0)
        cblas_dgemv(CblasColMajor, of_a, a.rows, a.columns, product->alpha, a.data, a.stride,
                    b.data, product->takes_adjoint_b ? b.stride : 1, product->beta, c.data, 1);
    else
        cblas_dgemm(CblasColMajor, of_a, of_b, c.rows, c.columns, inner, product->alpha, a.data,
                    a.stride, b.data, b.stride, product->beta, c.data, c.stride);
}
