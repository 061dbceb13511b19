/* The eigenvectors as the columns of an array: real if all of them are, else complex. */
#include "outcome.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef rfeast_code (*VectorOf)(const rfeast_result *result, int64_t index, rfeast_complex *vector);

typedef struct {
    const rfeast_result *result;
    VectorOf vector_of;
    char name; /* of MATLAB's variable */
    int64_t rows, columns;
    bool is_complex;
    rfeast_complex *column; /* workspace */
} Array;

typedef enum { REAL_PARTS, IMAGINARY_PARTS, BOTH_PARTS } Parts;

static bool write_matrix_market(FILE *stream, const Array *array) {
    const rfeast_complex *x = array->column;
    fprintf(stream, "%%%%MatrixMarket matrix array %s general\n%lld %lld\n",
            array->is_complex ? "complex" : "real", (long long)array->rows,
            (long long)array->columns);
    for (int64_t k = 0; k < array->columns && !ferror(stream); k++) {
        array->vector_of(array->result, k, array->column);
        for (int64_t i = 0; i < array->rows; i++)
            if (array->is_complex)
                fprintf(stream, "%.17g %.17g\n", x[i].re, x[i].im);
            else
                fprintf(stream, "%.17g\n", x[i].re);
    }
    return true;
}

/* By columns, in this machine's byte order, which both binary formats record. */
static void write_doubles(FILE *stream, const Array *array, Parts parts) {
    for (int64_t k = 0; k < array->columns && !ferror(stream); k++) {
        array->vector_of(array->result, k, array->column);
        for (int64_t i = 0; i < array->rows; i++) {
            const double pair[] = {array->column[i].re, array->column[i].im};
            fwrite(pair + (parts == IMAGINARY_PARTS), sizeof *pair, parts == BOTH_PARTS ? 2 : 1,
                   stream);
        }
    }
}

/* Version 1.0: the magic string, the length of the text, and the text, padded to align the data. */
static bool write_numpy(FILE *stream, const Array *array) {
    enum { LEAD_BYTES = 10, TEXT_BYTES = 128 - LEAD_BYTES };
    char text[TEXT_BYTES];
    snprintf(text, sizeof text, "{'descr': '%c%s', 'fortran_order': True, 'shape': (%lld, %lld), }",
             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', array->is_complex ? "c16" : "f8",
             (long long)array->rows, (long long)array->columns);
    fprintf(stream, "\223NUMPY%c%c%c%c%-*s\n", 1, 0, TEXT_BYTES, 0, TEXT_BYTES - 1, text);
    write_doubles(stream, array, array->is_complex ? BOTH_PARTS : REAL_PARTS);
    return true;
}

/* Version 5: each element has a type and a length in bytes, and is padded to 8 bytes. matio writes
 * only to a file's name, and only from a second copy of all the vectors. */
static bool write_matlab(FILE *stream, const Array *array) {
    enum { INT8 = 1, INT32 = 5, UINT32 = 6, DOUBLE = 9, MATRIX = 14 };
    enum { DOUBLE_CLASS = 6, COMPLEX_FLAG = 0x800, TEXT_BYTES = 124, TAG_BYTES = 8 };
    enum { DESCRIPTION_BYTES = 3 * 2 * TAG_BYTES }; /* the flags, the sizes and the name */
    const int64_t part_bytes = array->rows * array->columns * (int64_t)sizeof(double);
    const int64_t bytes = DESCRIPTION_BYTES + (1 + array->is_complex) * (TAG_BYTES + part_bytes);
    if (bytes > INT32_MAX) {
        errno = EFBIG;
        return false;
    }
    const uint16_t version_and_order[] = {0x100, 'M' << 8 | 'I'};
    const uint32_t description[][4] = {
        {UINT32, 8, DOUBLE_CLASS | (array->is_complex ? COMPLEX_FLAG : 0), 0},
        {INT32, 8, (uint32_t)array->rows, (uint32_t)array->columns}};
    fprintf(stream, "%-*s", TEXT_BYTES, "MATLAB 5.0 MAT-file, written by rfeast");
    fwrite(version_and_order, sizeof version_and_order, 1, stream);
    fwrite((const uint32_t[]){MATRIX, (uint32_t)bytes}, TAG_BYTES, 1, stream);
    fwrite(description, sizeof description, 1, stream);
    fwrite((const uint32_t[]){INT8, 1}, TAG_BYTES, 1, stream);
    fwrite((const char[TAG_BYTES]){array->name}, TAG_BYTES, 1, stream);
    for (Parts parts = REAL_PARTS; parts <= (array->is_complex ? IMAGINARY_PARTS : REAL_PARTS);
         parts++) {
        fwrite((const uint32_t[]){DOUBLE, (uint32_t)part_bytes}, TAG_BYTES, 1, stream);
        write_doubles(stream, array, parts);
    }
    return true;
}

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool vectors_name_misleads(const char *path) {
    static const char *const others[] = {"npz", "csv", "tsv", "h5",  "hdf5", "json", "xlsx",
                                         "gz",  "bz2", "xz",  "zst", "zip",  "petsc"};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++)
        if (has_extension(path, others[k]))
            return true;
    return false;
}

static bool write_array(FILE *stream, const char *path, const Outcome *outcome, VectorOf vector_of,
                        char name) {
    Array array = {.result = outcome->result,
                   .vector_of = vector_of,
                   .name = name,
                   .rows = outcome->n,
                   .columns = rfeast_result_count(outcome->result),
                   .column = calloc((size_t)outcome->n, sizeof *array.column)};
    if (!array.column)
        return false;
    for (int64_t k = 0; k < array.columns && !array.is_complex; k++) {
        vector_of(array.result, k, array.column);
        for (int64_t i = 0; i < array.rows; i++)
            array.is_complex |= array.column[i].im != 0;
    }
    const bool ok = has_extension(path, "npy")   ? write_numpy(stream, &array)
                    : has_extension(path, "mat") ? write_matlab(stream, &array)
                                                 : write_matrix_market(stream, &array);
    free(array.column);
    return ok;
}

bool write_vectors(FILE *stream, const void *content) {
    const Outcome *outcome = content;
    return write_array(stream, outcome->arguments->vectors_path, outcome, rfeast_result_vector,
                       'X');
}

bool write_left_vectors(FILE *stream, const void *content) {
    const Outcome *outcome = content;
    return write_array(stream, outcome->arguments->left_vectors_path, outcome,
                       rfeast_result_left_vector, 'Y');
}
