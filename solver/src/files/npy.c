/* After the magic string come two bytes of version, the header's length, and the header: the text
 * of a Python dictionary with the keys descr, fortran_order and shape. */
#include "files/npy.h"

#include "files/formats.h"

#include <ctype.h>
#include <string.h>

/* NumPy itself refuses a longer header. */
enum { MAGIC_BYTES = 6, VERSION_BYTES = 2, MOST_HEADER_BYTES = 10000 };
enum { MOST_TEXT_LENGTH = 64, UNICODE_BYTES = 4 };

bool npy_starts(const Source *source) {
    return source_has(source, 0, "\223NUMPY", MAGIC_BYTES);
}

bool npy_fail_truncated(const Source *source, rfeast_error *error) {
    return FAIL_AT(&source->place, error, "the NumPy file is truncated; copy or save it again");
}

static bool fail_damaged(const Source *source, rfeast_error *error) {
    return FAIL_AT(&source->place, error,
                   "the header of the NumPy file is damaged; copy or save it again");
}

static uint64_t bits_of(const unsigned char *bytes, int width, bool is_big_endian) {
    uint64_t bits = 0;
    for (int k = 0; k < width; k++)
        bits = bits << 8 | bytes[is_big_endian ? k : width - 1 - k];
    return bits;
}

static bool take_text(Source *source, char text[MOST_HEADER_BYTES + 1], rfeast_error *error) {
    const int lead = MAGIC_BYTES + VERSION_BYTES;
    if (!source_peek(source, SOURCE_BUFFER, error))
        return false;
    if (source_buffered(source) < lead + 4)
        return npy_fail_truncated(source, error);
    const int version = source_head(source)[MAGIC_BYTES];
    if (!npy_starts(source))
        return fail_damaged(source, error);
    if (version < 1 || version > 3)
        return FAIL_AT(&source->place, error, "version %d of NumPy's format is unknown", version);
    const int width = version == 1 ? 2 : 4;
    const uint64_t length = bits_of(source_head(source) + lead, width, false);
    if (length > MOST_HEADER_BYTES)
        return fail_damaged(source, error);
    if (source_buffered(source) < lead + width + (int)length)
        return npy_fail_truncated(source, error);
    memcpy(text, source_head(source) + lead + width, length);
    text[length] = '\0';
    source->position += lead + width + (int)length;
    return true;
}

/* The text of a key's value, or "". */
static const char *value_of(const char *text, const char *key) {
    const char *found = strstr(text, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

/* Python 2 wrote a size as 3L. */
static bool parse_shape(const Source *source, const char *text, NpyHeader *header,
                        rfeast_error *error) {
    header->count = 1;
    if (*text++ != '(')
        return fail_damaged(source, error);
    for (text += strspn(text, " "); isdigit((unsigned char)*text); text += strspn(text, "L, ")) {
        char *stop = NULL;
        const int64_t size = strtoll(text, &stop, 10);
        text = stop;
        if (header->axes == NPY_MOST_AXES)
            return FAIL_AT(&source->place, error, "an array of more than %d axes is no matrix",
                           NPY_MOST_AXES);
        header->shape[header->axes++] = size;
        if (__builtin_mul_overflow(header->count, size, &header->count))
            return FAIL_AT(&source->place, error, "the array is too large");
    }
    return *text == ')' || fail_damaged(source, error);
}

bool npy_holds_numbers(const NpyHeader *header) {
    const int bytes = header->item_bytes;
    switch (header->kind) {
    case 'b':
        return bytes == 1;
    case 'i':
    case 'u':
        return bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8;
    case 'f':
        return bytes == 2 || bytes == 4 || bytes == 8;
    case 'c':
        return bytes == 8 || bytes == 16;
    default:
        return false;
    }
}

/* As in <f8. The bytes of a long double mean different things on different machines. */
static bool parse_type(const Source *source, const char *text, NpyHeader *header,
                       rfeast_error *error) {
    if (*text == '[')
        return FAIL_AT(&source->place, error,
                       "the array has named fields; save a plain array of numbers");
    if (!*text || !strchr("<>|", *text) || !isalpha((unsigned char)text[1]))
        return fail_damaged(source, error);
    header->is_big_endian = *text == '>';
    header->kind = text[1];
    if (header->kind == 'O')
        return FAIL_AT(&source->place, error,
                       "it holds pickled Python objects, which are never loaded; save a sparse "
                       "matrix with scipy.sparse.save_npz");
    const long size = strtol(text + 2, NULL, 10);
    const bool is_text = header->kind == 'S' || header->kind == 'U';
    if (size > 0 && size <= MOST_TEXT_LENGTH)
        header->item_bytes = (int)size * (header->kind == 'U' ? UNICODE_BYTES : 1);
    return (is_text && header->item_bytes > 0) || npy_holds_numbers(header) ||
           FAIL_AT(&source->place, error,
                   "NumPy's type %c%ld is not read; convert the array to float64 or complex128",
                   header->kind, size);
}

bool npy_read_header(Source *source, NpyHeader *header, rfeast_error *error) {
    char text[MOST_HEADER_BYTES + 1];
    *header = (NpyHeader){0};
    if (!take_text(source, text, error) ||
        !parse_type(source, value_of(text, "descr"), header, error))
        return false;
    const char *order = value_of(text, "fortran_order");
    header->is_by_columns = strncmp(order, "True", 4) == 0;
    return (header->is_by_columns || strncmp(order, "False", 5) == 0 ||
            fail_damaged(source, error)) &&
           parse_shape(source, value_of(text, "shape"), header, error);
}

/* IEEE's binary16 has a sign, 5 bits of exponent with a bias of 15, and 10 of fraction. */
static double half_of(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023) / 1024;
    const double size = exponent == 31  ? INFINITY
                        : exponent == 0 ? ldexp(fraction, -14)
                                        : ldexp(1 + fraction, exponent - 15);
    return bits >> 15 ? -size : size;
}

static double float_at(const unsigned char *bytes, int width, bool is_big_endian) {
    const uint64_t bits = bits_of(bytes, width, is_big_endian);
    const uint32_t short_bits = (uint32_t)bits;
    double value = 0;
    float single = 0;
    memcpy(&value, &bits, sizeof value);
    memcpy(&single, &short_bits, sizeof single);
    return width == sizeof value ? value : width == sizeof single ? single : half_of(bits);
}

double complex npy_number(const NpyHeader *header, const unsigned char *item) {
    const int width = header->item_bytes;
    if (header->kind == 'c')
        return complex_of(float_at(item, width / 2, header->is_big_endian),
                          float_at(item + width / 2, width / 2, header->is_big_endian));
    if (header->kind == 'f')
        return float_at(item, width, header->is_big_endian);
    const uint64_t bits = bits_of(item, width, header->is_big_endian);
    const uint64_t sign = UINT64_C(1) << (8 * max_int(1, width) - 1);
    return header->kind == 'i' ? (double)(int64_t)((bits ^ sign) - sign) : (double)bits;
}

bool npy_recognises(Source *source, bool *is_matrix, rfeast_error *error) {
    NpyHeader header;
    const bool ok = npy_read_header(source, &header, error);
    /* A pickle may be the sparse matrix that is meant, so it must not give way to another. */
    *is_matrix = ok ? npy_holds_numbers(&header) && header.axes == 2 &&
                          header.shape[0] == header.shape[1] && header.shape[0] > 1
                    : !strchr("SUMmV", header.kind) || !header.kind;
    return ok;
}

bool npy_read(Source *source, StoredMatrix *stored, rfeast_error *error) {
    const Place *place = &source->place;
    NpyHeader header;
    if (!npy_read_header(source, &header, error))
        return false;
    if (!npy_holds_numbers(&header))
        return FAIL_AT(place, error, "the array holds text, not numbers");
    if (header.axes != 2)
        return FAIL_AT(place, error, "a matrix has 2 axes, and this array has %d", header.axes);
    if (!stored_set_size(stored, place, header.shape[0], header.shape[1], header.count, error))
        return false;
    for (int64_t k = 0; k < header.count; k++, source->position += header.item_bytes) {
        const int slow = (int)(k / stored->n);
        const int fast = (int)(k % stored->n);
        if (!source_peek(source, header.item_bytes, error))
            return false;
        if (source_buffered(source) < header.item_bytes)
            return npy_fail_truncated(source, error);
        if (!stored_add(stored, place, header.is_by_columns ? fast : slow,
                        header.is_by_columns ? slow : fast,
                        npy_number(&header, source_head(source)), error))
            return false;
    }
    return source_peek(source, MAGIC_BYTES, error) &&
           (source_buffered(source) == 0 ||
            FAIL_AT(place, error, "%s follows the array; save one array in each file",
                    npy_starts(source) ? "a second one" : "other data"));
}
