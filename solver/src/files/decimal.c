/* With the digits w, the value is w 5^k 2^k, and both w and 5^|k| fit in 64 bits. For k >= 0 their
 * product is exact in 128 bits. For k < 0 their quotient has 63 or 64 bits, of which the last is
 * set if there is a remainder. So one rounding to a double is the correct one. */
#include "files/decimal.h"

#include <string.h>

enum { MOST_INDEX_DIGITS = 9, MOST_DIGITS = 19, MOST_POWER = 27 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Appends the digits to *number, modulo 2^64, and returns their count. */
static int64_t take_digits(const char **text, uint64_t *number) {
    const char *start = *text;
    const char *c = start;
    uint64_t own = *number;
    for (; is_digit(*c); c++)
        own = 10 * own + (uint64_t)(*c - '0');
    *number = own;
    *text = c;
    return c - start;
}

bool decimal_read_index(const char **text, int *value) {
    uint64_t number = 0;
    const int64_t count = take_digits(text, &number);
    *value = (int)(number & INT32_MAX);
    return count > 0 && count <= MOST_INDEX_DIGITS;
}

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 Wide;

static double power_of_two(int exponent) {
    const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool scale(uint64_t digits, int power, double *value) {
    /* 5^k is the product of the entries for k modulo 7 and for its multiple of 7. */
    static const uint64_t low[] = {1, 5, 25, 125, 625, 3125, 15625};
    static const uint64_t high[] = {1, 78125, 6103515625, 476837158203125};
    const uint64_t fives = low[abs(power) % 7] * high[abs(power) / 7];
    if (power >= 0 || digits == 0) {
        *value = (double)((Wide)digits * fives) * power_of_two(power);
        return true;
    }
    /* With their top bits set, the quotient has 63 or 64. */
    const int shifts[] = {__builtin_clzll(digits), __builtin_clzll(fives)};
    const Wide numerator = (Wide)(digits << shifts[0]) << 63;
    const uint64_t divisor = fives << shifts[1];
    const uint64_t quotient = (uint64_t)(numerator / divisor);
    const bool is_inexact = (Wide)quotient * divisor != numerator;
    *value = (double)(quotient | is_inexact) * power_of_two(power - 63 - shifts[0] + shifts[1]);
    return true;
}
#else
static bool scale(uint64_t digits, int power, double *value) {
    *value = (double)digits;
    return power == 0;
}
#endif

bool decimal_read_real(const char **text, double *value) {
    const char *c = *text;
    const bool is_negative = *c == '-';
    uint64_t digits = 0;
    int64_t power = 0;
    c += is_negative || *c == '+';
    const bool has_digit = is_digit(*c) || (*c == '.' && is_digit(c[1]));
    while (*c == '0')
        c++;
    int64_t count = take_digits(&c, &digits);
    if (*c == '.') {
        const char *fraction = ++c;
        while (count == 0 && *c == '0')
            c++;
        count += take_digits(&c, &digits);
        power = fraction - c;
    }
    if (*c == 'e' || *c == 'E') {
        const bool is_small = *++c == '-';
        int exponent = 0;
        c += is_small || *c == '+';
        if (!decimal_read_index(&c, &exponent))
            return false;
        power += is_small ? -exponent : exponent;
    }
    if (!has_digit || count > MOST_DIGITS || power < -MOST_POWER || power > MOST_POWER ||
        !scale(digits, (int)power, value))
        return false;
    *value = is_negative ? -*value : *value;
    *text = c;
    return true;
}
