/* The vectorised loops on dense blocks. dense_loops.c is compiled once for each instruction set.
 *
 * The projected problems have orders of tens to hundreds. There LAPACK spends most of its time in
 * scalar loops and in the overhead of short calls; docs/performance.md has the comparison. */
#ifndef RFEAST_DENSE_KERNEL_H
#define RFEAST_DENSE_KERNEL_H

#include "dense/block.h"

/* c = alpha op(a) op(b) + beta c, where op is the adjoint or nothing. If beta is 0, c may be unset.
 */
typedef struct {
    double alpha, beta;
    Block a, b, c;
    bool takes_adjoint_a, takes_adjoint_b;
} Product;

/* I - tau v v^H */
typedef struct {
    const double *v; /* in the field of the block that it acts on */
    double complex tau;
} Reflector;

/* A bulge takes up so many rows, and two shifts. */
enum { BULGE_ROWS = 3, MOST_BULGES = 16 };

/* Steps of a QR sweep on rows `first` to `last` of a Hessenberg matrix, of which h is a window on
 * the diagonal. At step t, bulge b has its reflector at row first + t - BULGE_ROWS b, if that lies
 * from `first` to `last` - 1. h becomes Q^H h Q, and u becomes u Q.
 *
 * The loops run over whole vectors. So both blocks need zeros up to their strides, which are
 * multiples of 8, and in one more row and column. */
typedef struct {
    Block h, u;
    int first, last; /* from the window's corner; they may lie outside it */
    int begin, end;  /* the steps */
    int bulges;
    const double complex *shifts; /* two for each bulge; for a real h both real, or conjugate */
} Chase;

typedef struct {
    /* NULL where the BLAS is as fast. */
    void (*multiply)(const Product *product);
    /* y = a x, for an a with at least one column. */
    void (*multiply_vector)(Block a, const double *x, double *y);
    /* a = H a and a = a H. `work` has room for a column of a. */
    void (*reflect_left)(Reflector reflector, Block a);
    void (*reflect_right)(Reflector reflector, Block a, double *work);
    void (*chase)(const Chase *chase);
} DenseKernel;

/* The `multiply` of the kernels for AVX2 and AVX-512. */
void product_avx2(const Product *product);
void product_avx512(const Product *product);

/* That of instructions_choose, as it was at the first call. */
const DenseKernel *dense_kernel(void);

/* On the calling thread alone. */
void product_run(const Product *product);

#endif
