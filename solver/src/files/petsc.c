/* PETSc's binary files: big-endian objects, one after another. A matrix has its class, rows,
 * columns and entries, then the length of each row, the column indices and the values.
 *
 * The file does not say how PETSc was built. The width of the integers shows in the class. Whether
 * the values are complex shows only after as many doubles as there are entries: a real object has
 * then ended, so the file ends or another class follows. As a double, a class is below 1e-307. */
#include "files/choices.h"
#include "files/formats.h"
#include "files/precision.h"

#include <stdio.h>
#include <string.h>

enum {
    FIRST_CLASS = 1211211,
    VECTOR_CLASS = 1211214,
    MATRIX_CLASS = 1211216,
    INDEX_SET_CLASS = 1211218,
    LAST_CLASS = 1211230,
    DENSE = -1, /* in place of the entries: all values follow, by rows */
};

typedef struct {
    Source *source;
    int width; /* of an integer, in bytes */
} Reader;

typedef struct {
    int64_t rows, columns, entries;
    bool is_dense;
} Header;

static uint64_t big_endian(const unsigned char *bytes, int width) {
    uint64_t bits = 0;
    for (int k = 0; k < width; k++)
        bits = bits << 8 | bytes[k];
    return bits;
}

static bool has_class(const Source *source, int width) {
    const uint64_t word =
        source_buffered(source) >= width ? big_endian(source_head(source), width) : 0;
    return word >= FIRST_CLASS && word <= LAST_CLASS;
}

bool petsc_starts(const Source *source) {
    return has_class(source, 4) || has_class(source, 8);
}

static bool fail_truncated(const Reader *reader, rfeast_error *error) {
    return FAIL_AT(&reader->source->place, error,
                   "the PETSc file is truncated, or its values are not in double precision; copy "
                   "it again, or write it from a double-precision build");
}

static bool read_bits(const Reader *reader, int width, uint64_t *bits, rfeast_error *error) {
    if (!source_peek(reader->source, width, error))
        return false;
    if (source_buffered(reader->source) < width)
        return fail_truncated(reader, error);
    *bits = big_endian(source_head(reader->source), width);
    reader->source->position += width;
    return true;
}

static bool read_integer(const Reader *reader, int64_t *value, rfeast_error *error) {
    uint64_t bits = 0;
    const bool ok = read_bits(reader, reader->width, &bits, error);
    *value = reader->width == 4 ? (int32_t)bits : (int64_t)bits;
    return ok;
}

static bool read_double(const Reader *reader, double *value, rfeast_error *error) {
    uint64_t bits = 0;
    const bool ok = read_bits(reader, sizeof bits, &bits, error);
    memcpy(value, &bits, sizeof bits);
    return ok;
}

static bool skip(const Reader *reader, int64_t count, int width, rfeast_error *error) {
    int64_t skipped = 0;
    if (count < 0 || count > INT64_MAX / width)
        return FAIL_AT(&reader->source->place, error, "a size of %lld: the PETSc file is damaged",
                       (long long)count);
    return source_skip(reader->source, count * width, &skipped, error) &&
           (skipped == count * width || fail_truncated(reader, error));
}

static bool object_has_ended(const Reader *reader, bool *has_ended, rfeast_error *error) {
    const bool ok = source_peek(reader->source, reader->width, error);
    *has_ended = source_buffered(reader->source) == 0 || has_class(reader->source, reader->width);
    return ok;
}

static bool skip_values(const Reader *reader, int64_t count, rfeast_error *error) {
    bool is_real = true;
    return skip(reader, count, sizeof(double), error) &&
           object_has_ended(reader, &is_real, error) &&
           (is_real || skip(reader, count, sizeof(double), error));
}

static bool read_header(const Reader *reader, Header *header, rfeast_error *error) {
    if (!read_integer(reader, &header->rows, error) ||
        !read_integer(reader, &header->columns, error) ||
        !read_integer(reader, &header->entries, error))
        return false;
    header->is_dense = header->entries == DENSE;
    return !header->is_dense ||
           !__builtin_mul_overflow(header->rows, header->columns, &header->entries) ||
           FAIL_AT(&reader->source->place, error, "the dense matrix is too large");
}

static bool skip_matrix(const Reader *reader, const Header *header, rfeast_error *error) {
    return (header->is_dense || (skip(reader, header->rows, reader->width, error) &&
                                 skip(reader, header->entries, reader->width, error))) &&
           skip_values(reader, header->entries, error);
}

/* Lists each row that has entries, with their number as the column. */
static bool read_lengths(const Reader *reader, const Header *header, const StoredMatrix *stored,
                         EntryList *rows, rfeast_error *error) {
    const Place *place = &reader->source->place;
    int64_t left = header->entries;
    for (int i = 0; i < stored->n; i++) {
        int64_t length = 0;
        if (!read_integer(reader, &length, error))
            return false;
        if (length < 0 || length > left || (i == stored->n - 1 && length != left))
            return FAIL_AT(place, error,
                           "the rows' lengths do not add up to %lld: the PETSc file is damaged",
                           (long long)header->entries);
        if (length > 0 && !stored_append(stored, place, rows, (Entry){i, (int)length, 0}, error))
            return false;
        left -= length;
    }
    return true;
}

static bool read_positions(const Reader *reader, const Header *header, StoredMatrix *stored,
                           rfeast_error *error) {
    const Place *place = &reader->source->place;
    EntryList rows = {0};
    bool ok = read_lengths(reader, header, stored, &rows, error);
    for (int64_t r = 0; ok && r < rows.count; r++)
        for (int k = 0; ok && k < rows.items[r].column; k++) {
            int64_t j = 0;
            ok = read_integer(reader, &j, error) &&
                 ((j >= 0 && j < stored->n) ||
                  FAIL_AT(place, error, "column %lld of %d is out of range: the file is damaged",
                          (long long)j, stored->n)) &&
                 stored_append(stored, place, &stored->entries,
                               (Entry){rows.items[r].row, (int)j, 0}, error);
        }
    free(rows.items);
    return ok;
}

static bool check_precision(const StoredMatrix *stored, const Place *place, bool is_real,
                            rfeast_error *error) {
    const char *usual = is_real ? "real double" : "complex double";
    const char *other = is_real ? "complex single" : "__float128";
    const Precision precision = precision_judge(&stored->entries, !is_real);
    if (precision == PRECISION_PROBABLY_DOUBLE)
        stored_warn(stored, place,
                    "the values are taken as %s, but are too few to rule out %s; they are wrong if "
                    "PETSc was built for that",
                    usual, other);
    return precision != PRECISION_OTHER ||
           FAIL_AT(place, error,
                   "the values look like %s, not %s, and the file does not record which; write it "
                   "from a double-precision build of PETSc, or in Matrix Market form",
                   other, usual);
}

/* The doubles are taken for real values first. If as many follow, they were the first half of the
 * complex ones, and move to their places. */
static bool read_values(const Reader *reader, const Header *header, StoredMatrix *stored,
                        rfeast_error *error) {
    const Place *place = &reader->source->place;
    const int64_t count = header->entries;
    double number = 0;
    bool is_real = true;
    for (int64_t k = 0; k < count; k++) {
        const Entry dense = {(int)(k / stored->n), (int)(k % stored->n), 0};
        if (!read_double(reader, &number, error) ||
            (header->is_dense && !stored_append(stored, place, &stored->entries, dense, error)))
            return false;
        stored->entries.items[k].value = number;
    }
    if (!object_has_ended(reader, &is_real, error))
        return false;
    Entry *items = stored->entries.items;
    for (int64_t k = 0; !is_real && k < 2 * count; k++) {
        if (k < count)
            number = creal(items[k].value);
        else if (!read_double(reader, &number, error))
            return false;
        items[k / 2].value = k % 2 ? complex_of(creal(items[k / 2].value), number) : number;
    }
    if (!check_precision(stored, place, is_real, error))
        return false;
    for (int64_t k = 0; k < count; k++)
        if (!stored_check_finite(place, items[k], error))
            return false;
    return true;
}

/* Reads a matrix if it is the one that is wanted, and else passes over it. */
static bool next_matrix(const Reader *reader, const char *wanted, Choices *matrices,
                        StoredMatrix *stored, rfeast_error *error) {
    Header header;
    char number[24];
    snprintf(number, sizeof number, "%lld", (long long)matrices->count + 1);
    if (!read_header(reader, &header, error) || !choices_add(matrices, number, true, false, error))
        return false;
    if (strcmp(number, *wanted ? wanted : "1") != 0)
        return skip_matrix(reader, &header, error);
    return stored_set_size(stored, &reader->source->place, header.rows, header.columns,
                           header.entries, error) &&
           (header.is_dense || read_positions(reader, &header, stored, error)) &&
           read_values(reader, &header, stored, error);
}

static bool next_object(const Reader *reader, const char *wanted, Choices *matrices,
                        StoredMatrix *stored, rfeast_error *error) {
    int64_t class = 0;
    int64_t size = 0;
    if (!has_class(reader->source, reader->width))
        return FAIL_AT(&reader->source->place, error,
                       "no PETSc object starts at byte %lld: the file is damaged, or its values "
                       "are not in double precision",
                       (long long)source_offset(reader->source));
    if (!read_integer(reader, &class, error))
        return false;
    if (class == MATRIX_CLASS)
        return next_matrix(reader, wanted, matrices, stored, error);
    if (class != VECTOR_CLASS && class != INDEX_SET_CLASS)
        return FAIL_AT(&reader->source->place, error,
                       "a PETSc object of class %lld is no matrix, vector or index set; write the "
                       "matrix to a file of its own",
                       (long long)class);
    return read_integer(reader, &size, error) &&
           (class == VECTOR_CLASS ? skip_values(reader, size, error)
                                  : skip(reader, size, reader->width, error));
}

bool petsc_read(Source *source, const char **wanted, StoredMatrix *stored, rfeast_error *error) {
    const Reader reader = {source, has_class(source, 4) ? 4 : 8};
    Choices matrices = {0};
    int64_t picked = 0;
    bool ok = true;
    while (ok && source_buffered(source) > 0)
        ok = next_object(&reader, *wanted, &matrices, stored, error) &&
             source_peek(source, reader.width, error);
    ok = ok && (matrices.count > 0 ||
                FAIL_AT(&source->place, error, "the PETSc file holds vectors, but no matrix"));
    ok = ok && choices_pick(&matrices, &source->place, wanted, &picked, error);
    choices_free(&matrices);
    return ok && (stored->n > 0 ||
                  FAIL_AT(&source->place, error, "give the matrix's number alone after the colon"));
}
