/* The machine's vector, for files that are compiled once for each instruction set. The build sets
 * VECTOR_DOUBLES, with the matching compiler flags. */
#ifndef RFEAST_SIMD_H
#define RFEAST_SIMD_H

#include <stdint.h>

#if VECTOR_DOUBLES > 2
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

/* Before a short loop of fixed length, whose vectors are to stay in registers. */
#define UNROLLED _Pragma("GCC unroll 8")

typedef double Vector
    __attribute__((vector_size(VECTOR_DOUBLES * sizeof(double)), aligned(8), may_alias));
typedef int64_t VectorBits __attribute__((vector_size(sizeof(Vector))));

#ifdef __clang__
#define VECTOR_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define VECTOR_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (VectorBits){__VA_ARGS__})
#endif

/* The first `count` entries, from 1 to VECTOR_DOUBLES, and zeros after them. */
INLINE Vector vector_load_part(const double *from, int count) {
#if VECTOR_DOUBLES == 8
    return _mm512_maskz_loadu_pd((__mmask8)((1 << count) - 1), from);
#elif VECTOR_DOUBLES == 4
    if (__builtin_constant_p(count) && count == VECTOR_DOUBLES)
        return *(const Vector *)from;
    return _mm256_maskload_pd(from, (__m256i)((VectorBits){0, 1, 2, 3} < count));
#else
    return (Vector){from[0], count == 2 ? from[1] : 0};
#endif
}

INLINE void vector_store_part(double *to, int count, Vector x) {
#if VECTOR_DOUBLES == 8
    _mm512_mask_storeu_pd(to, (__mmask8)((1 << count) - 1), x);
#elif VECTOR_DOUBLES == 4
    /* On AMD's processors a masked store takes some twenty operations. */
    if (count == VECTOR_DOUBLES) {
        *(Vector *)to = x;
        return;
    }
    to[0] = x[0];
    if (count > 1)
        to[1] = x[1];
    if (count > 2)
        to[2] = x[2];
#else
    for (int k = 0; k < count; k++)
        to[k] = x[k];
#endif
}

/* Of complex entries, whose real and imaginary parts alternate. */
INLINE Vector vector_times_i(Vector x) {
#if VECTOR_DOUBLES == 8
    return VECTOR_SHUFFLE(x, x, 1, 0, 3, 2, 5, 4, 7, 6) * (Vector){-1, 1, -1, 1, -1, 1, -1, 1};
#elif VECTOR_DOUBLES == 4
    return VECTOR_SHUFFLE(x, x, 1, 0, 3, 2) * (Vector){-1, 1, -1, 1};
#else
    return (Vector){-x[1], x[0]};
#endif
}

/* Each complex entry's real part, or its imaginary part, in both of its places. */
INLINE Vector vector_twice(Vector x, const int part) {
#if VECTOR_DOUBLES == 8
    return part ? VECTOR_SHUFFLE(x, x, 1, 1, 3, 3, 5, 5, 7, 7)
                : VECTOR_SHUFFLE(x, x, 0, 0, 2, 2, 4, 4, 6, 6);
#elif VECTOR_DOUBLES == 4
    return part ? VECTOR_SHUFFLE(x, x, 1, 1, 3, 3) : VECTOR_SHUFFLE(x, x, 0, 0, 2, 2);
#else
    return (Vector){x[part], x[part]};
#endif
}

#if VECTOR_DOUBLES == 8
/* Transposes a square of pairs of doubles, whose rows are x[0], x[step] and so on. */
INLINE void transpose_pairs(Vector *x, const int step) {
    Vector y[4];
    for (int k = 0; k < 4; k += 2) {
        y[k] = VECTOR_SHUFFLE(x[k * step], x[(k + 1) * step], 0, 1, 4, 5, 8, 9, 12, 13);
        y[k + 1] = VECTOR_SHUFFLE(x[k * step], x[(k + 1) * step], 2, 3, 6, 7, 10, 11, 14, 15);
    }
    for (int k = 0; k < 2; k++) {
        x[k * step] = VECTOR_SHUFFLE(y[k], y[k + 2], 0, 1, 4, 5, 8, 9, 12, 13);
        x[(k + 2) * step] = VECTOR_SHUFFLE(y[k], y[k + 2], 2, 3, 6, 7, 10, 11, 14, 15);
    }
}

#endif

/* Transposes the square of entries, each of `parts` doubles, whose rows are the vectors x. */
INLINE void vector_transpose(Vector *x, const int parts) {
    UNROLLED
    for (int j = 0; j < VECTOR_DOUBLES && parts == 1; j += 2) {
#if VECTOR_DOUBLES == 8
        const Vector even = VECTOR_SHUFFLE(x[j], x[j + 1], 0, 8, 2, 10, 4, 12, 6, 14);
        x[j + 1] = VECTOR_SHUFFLE(x[j], x[j + 1], 1, 9, 3, 11, 5, 13, 7, 15);
#elif VECTOR_DOUBLES == 4
        const Vector even = VECTOR_SHUFFLE(x[j], x[j + 1], 0, 4, 2, 6);
        x[j + 1] = VECTOR_SHUFFLE(x[j], x[j + 1], 1, 5, 3, 7);
#else
        const Vector even = VECTOR_SHUFFLE(x[j], x[j + 1], 0, 2);
        x[j + 1] = VECTOR_SHUFFLE(x[j], x[j + 1], 1, 3);
#endif
        x[j] = even;
    }
    UNROLLED
    for (int j = 0, step = 2 / parts; j < step; j++) {
#if VECTOR_DOUBLES == 8
        transpose_pairs(x + j, step);
#elif VECTOR_DOUBLES == 4
        const Vector low = VECTOR_SHUFFLE(x[j], x[j + step], 0, 1, 4, 5);
        x[j + step] = VECTOR_SHUFFLE(x[j], x[j + step], 2, 3, 6, 7);
        x[j] = low;
#endif
    }
}

INLINE double vector_sum(Vector x) {
#if VECTOR_DOUBLES == 8
    return _mm512_reduce_add_pd(x);
#elif VECTOR_DOUBLES == 4
    return (x[0] + x[2]) + (x[1] + x[3]);
#else
    return x[0] + x[1];
#endif
}

#endif
