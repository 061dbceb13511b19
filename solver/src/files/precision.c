/* Each reading is scored by the bits that it takes to describe the numbers: few for a small whole
 * number, for a fraction that is short in binary or decimal or has occurred before, and for an
 * exponent near the last one. A wrong reading cuts the numbers at the wrong places, which gives
 * long fractions and exponents that jump. */
#include "files/precision.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { SAMPLE_SIZE = 128, MOST_ENTRIES_SEARCHED = 100000 };

/* Costs in bits. The other precision is rare, so it must win by a margin. */
static const double MARGIN = 4;
static const double SIGN_AND_NONZERO = 2, REPEATED_FRACTION = 1, SHORT_FRACTION_LENGTH = 3;
static const double FIRST_EXPONENT_WEIGHT = 1, JUMP_WEIGHT = 2;
static const double BITS_PER_DIGIT = 3.32;
/* Beyond 2^64 or 2^-64, a number costs a bit for each four doublings. */
static const double USUAL_EXPONENT = 64, DOUBLINGS_PER_BIT = 4;

/* Evenly spaced singles read as doubles that grow evenly, which costs as little. But their
 * exponents span eight times as much. So doubles of a wide range are refused if each takes at most
 * SHORT_SINGLE bits as a single. Halves up to 100 take fewer, and powers of ten more. */
enum { LEAST_GRADED_COUNT = 8, LEAST_GRADED_DOUBLINGS = 22 };
static const double SHORT_SINGLE = 13;

typedef struct {
    int exponent_bits, fraction_bits;
    int short_digits; /* so few decimal digits do not give the number by chance; 0 for no test */
} Format;

static const Format SINGLE = {8, 23, 5}, DOUBLE = {11, 52, 12}, QUADRUPLE = {15, 112, 0};

/* Bits from the top of `high` downwards. */
typedef struct {
    uint64_t high, low;
} Bits;

typedef struct {
    Format format;
    Bits fractions[2 * SAMPLE_SIZE];
    int count, last_exponent;
    double cost;
} Reading;

static bool is_among(Bits bits, const Bits *list, int count) {
    for (int k = 0; k < count; k++)
        if (list[k].high == bits.high && list[k].low == bits.low)
            return true;
    return false;
}

static double decimal_cost(Format format, double value) {
    for (int digits = 1; digits <= format.short_digits; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*e", digits - 1, value);
        if (format.fraction_bits == SINGLE.fraction_bits ? strtof(text, NULL) == value
                                                         : strtod(text, NULL) == value)
            return BITS_PER_DIGIT * digits;
    }
    return INFINITY;
}

static double fraction_cost(const Reading *reading, Bits fraction, int exponent) {
    if (is_among(fraction, reading->fractions, reading->count))
        return REPEATED_FRACTION;
    const int length = fraction.low    ? 128 - __builtin_ctzll(fraction.low)
                       : fraction.high ? 64 - __builtin_ctzll(fraction.high)
                                       : 0;
    const double value = ldexp(1 + ldexp((double)fraction.high, -64), exponent);
    const double shortest = fmin(length, decimal_cost(reading->format, value));
    return fmin(reading->format.fraction_bits + 1, shortest + SHORT_FRACTION_LENGTH);
}

static void add_number(Reading *reading, Bits bits) {
    const int lead = 1 + reading->format.exponent_bits;
    const int most = (1 << reading->format.exponent_bits) - 1;
    const int biased = (int)(bits.high >> (64 - lead)) & most;
    const Bits fraction = {bits.high << lead | bits.low >> (64 - lead), bits.low << lead};
    if (biased == 0 && !fraction.high && !fraction.low)
        return;
    const int exponent = biased - most / 2;
    const bool is_whole =
        exponent >= 0 && exponent < 64 && !fraction.low && fraction.high << exponent == 0;
    /* The first exponent tells only of the units, and so counts for less than a jump. */
    const double weight = reading->count == 0 ? FIRST_EXPONENT_WEIGHT : JUMP_WEIGHT;
    const double cost = fraction_cost(reading, fraction, exponent) +
                        weight * log2(1 + abs(exponent - reading->last_exponent)) +
                        fmax(0, abs(exponent) - USUAL_EXPONENT) / DOUBLINGS_PER_BIT;
    reading->cost += SIGN_AND_NONZERO + (is_whole ? fmin(cost, 1 + exponent) : cost);
    if (biased == most) /* not finite */
        reading->cost = INFINITY;
    reading->fractions[reading->count++] = fraction;
    reading->last_exponent = exponent;
}

static uint64_t bits_of(double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* Whether real doubles of a wide range would all be real as complex singles too. */
static bool is_short_and_graded(const Bits *sample, int count) {
    int exponents[] = {INT_MAX, 0};
    for (int k = 0; k < count; k++) {
        const int exponent = (int)(sample[k].high << 1 >> (64 - DOUBLE.exponent_bits));
        if (sample[k].high << 32 != 0)
            return false;
        exponents[0] = exponent > 0 && exponent < exponents[0] ? exponent : exponents[0];
        exponents[1] = exponent > exponents[1] ? exponent : exponents[1];
    }
    return count >= LEAST_GRADED_COUNT && exponents[1] - exponents[0] >= LEAST_GRADED_DOUBLINGS;
}

Precision precision_judge(const EntryList *entries, bool is_complex) {
    Reading usual = {.format = DOUBLE};
    Reading other = {.format = is_complex ? QUADRUPLE : SINGLE};
    Bits sample[SAMPLE_SIZE];
    int count = 0;
    for (int64_t k = 0; k < entries->count && k < MOST_ENTRIES_SEARCHED && count < SAMPLE_SIZE;
         k++) {
        const double complex value = entries->items[k].value;
        const Bits bits = {bits_of(creal(value)), is_complex ? bits_of(cimag(value)) : 0};
        if (is_among(bits, sample, count))
            continue;
        sample[count++] = bits;
        add_number(&usual, (Bits){bits.high, 0});
        add_number(&usual, (Bits){bits.low, 0});
        add_number(&other, is_complex ? bits : (Bits){bits.high >> 32 << 32, 0});
        add_number(&other, (Bits){is_complex ? 0 : bits.high << 32, 0});
    }
    if (other.cost + MARGIN < usual.cost ||
        (!is_complex && is_short_and_graded(sample, count) && other.cost <= SHORT_SINGLE * count))
        return PRECISION_OTHER;
    return other.cost < usual.cost ? PRECISION_PROBABLY_DOUBLE : PRECISION_DOUBLE;
}
