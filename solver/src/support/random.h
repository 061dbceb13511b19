/* SplitMix64. Each number depends on its position alone, so threads can fill a block in any order.
 */
#ifndef RFEAST_RANDOM_H
#define RFEAST_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t position;
} Random;

/* Independent sequences of one seed. */
typedef enum {
    STREAM_START,
    STREAM_LEFT,
    STREAM_PROBES,
    STREAM_SKETCH,
    STREAM_TRACE,
    STREAM_WITNESS
} Stream;

static inline uint64_t random_bits_at(Random random, uint64_t offset) {
    uint64_t z = (random.position + offset + 1) * 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

/* Uniform, with mean 0 and variance 1. */
static inline double random_number_at(Random random, uint64_t offset) {
    const double root_of_12 = 3.4641016151377544;
    return ((double)(int64_t)(random_bits_at(random, offset) >> 11) * 0x1p-53 - 0.5) * root_of_12;
}

static inline Random random_start(uint64_t seed, Stream stream) {
    return (Random){random_bits_at((Random){random_bits_at((Random){seed}, 0)}, stream)};
}

#endif
