/* A sparse matrix from scipy.sparse.save_npz: a zip file with one NumPy array for each of the
 * matrix's attributes. They come in any order, so all are held until the last is read. */
#include "files/formats.h"
#include "files/npy.h"
#include "files/packing.h"

#include <stdio.h>
#include <string.h>

typedef enum { FORMAT, SHAPE, DATA, INDICES, INDPTR, ROWS, COLUMNS, COORDS, OFFSETS, PARTS } Part;

static const char *const MEMBERS[PARTS] = {"format.npy",  "shape.npy",  "data.npy",
                                           "indices.npy", "indptr.npy", "row.npy",
                                           "col.npy",     "coords.npy", "offsets.npy"};

/* Asking the system what is free is not worth it for less. */
enum { UNCHECKED_BYTES = 16 << 20 };

typedef struct {
    NpyHeader header;
    unsigned char *bytes; /* NULL if the file lacks the array */
} Array;

typedef struct {
    Array arrays[PARTS];
    const Place *place;
    StoredMatrix *stored;
} Bundle;

bool npz_is_sparse(const Choices *members) {
    bool is_found[DATA + 1] = {false};
    for (int64_t k = 0; k < members->count; k++)
        for (Part part = FORMAT; part <= DATA; part++)
            is_found[part] |= strcmp(members->items[k].name, MEMBERS[part]) == 0;
    return is_found[FORMAT] && is_found[SHAPE] && is_found[DATA];
}

/* The room doubles as the bytes arrive, so a header's claim alone costs no memory. */
static bool load(Array *array, Source *member, const StoredMatrix *stored, rfeast_error *error) {
    const Place *place = &member->place;
    if (!npy_read_header(member, &array->header, error))
        return false;
    if (array->header.count > 2 * (int64_t)RFEAST_MAX_ENTRIES)
        return FAIL_AT(place, error, "%lld entries are too many: the limit is %d",
                       (long long)array->header.count, RFEAST_MAX_ENTRIES);
    const int64_t size = array->header.count * array->header.item_bytes;
    int64_t filled = 0;
    do {
        const int64_t room = size < 2 * filled + SOURCE_BUFFER ? size : 2 * filled + SOURCE_BUFFER;
        if (room > UNCHECKED_BYTES &&
            !reading_has_room(stored->options, place, (double)(room - filled), error))
            return false;
        unsigned char *bytes = reallocate(array->bytes, room, 1, error);
        if (!bytes)
            return false;
        array->bytes = bytes;
        while (filled < room) {
            if (!source_peek(member, 1, error))
                return false;
            const int step = (int)fmin(source_buffered(member), (double)(room - filled));
            if (step == 0)
                return npy_fail_truncated(member, error);
            memcpy(bytes + filled, source_head(member), (size_t)step);
            member->position += step;
            filled += step;
        }
    } while (filled < size);
    return true;
}

static bool load_all(Bundle *bundle, Source *archive, rfeast_error *error) {
    Source *top = archive;
    Member member = {0};
    bool ok = archive_push(&top, error) && archive_next(top, &member, error);
    while (ok && member.name) {
        Part part = FORMAT;
        while (part < PARTS && strcmp(member.name, MEMBERS[part]) != 0)
            part++;
        ok = (part == PARTS || load(&bundle->arrays[part], top, bundle->stored, error)) &&
             source_drain(top, error) && archive_next(top, &member, error);
    }
    source_pop_to(&top, archive);
    return ok;
}

static bool fail_part(const Bundle *bundle, Part part, rfeast_error *error) {
    return FAIL_AT(bundle->place, error,
                   "%s is missing or does not fit the other arrays; save the matrix again with "
                   "scipy.sparse.save_npz",
                   MEMBERS[part]);
}

/* `length` is that of the first axis, or -1 for any. */
static bool check_part(const Bundle *bundle, Part part, int axes, int64_t length,
                       rfeast_error *error) {
    const NpyHeader *header = &bundle->arrays[part].header;
    const bool has_kind = part == DATA || header->kind == 'i' || header->kind == 'u';
    return (bundle->arrays[part].bytes && npy_holds_numbers(header) && has_kind &&
            header->axes == axes && (length < 0 || header->shape[0] == length)) ||
           fail_part(bundle, part, error);
}

/* The item at (i, j, k), whichever way the array is stored. Absent axes take 0. */
static double complex item_at(const Array *array, int64_t i, int64_t j, int64_t k) {
    const NpyHeader *header = &array->header;
    const int64_t second = header->axes > 1 ? header->shape[1] : 1;
    const int64_t third = header->axes > 2 ? header->shape[2] : 1;
    const int64_t at = header->is_by_columns ? i + header->shape[0] * (j + second * k)
                                             : k + third * (j + second * i);
    return npy_number(header, array->bytes + at * header->item_bytes);
}

/* Clamped far beyond any valid index, so that sums and products of them cannot overflow. */
static int64_t integer_at(const Array *array, int64_t i, int64_t j) {
    const double most = 2.0 * RFEAST_MAX_ENTRIES;
    return (int64_t)fmax(-most, fmin(most, creal(item_at(array, i, j, 0))));
}

static bool add(const Bundle *bundle, int64_t row, int64_t column, double complex value,
                rfeast_error *error) {
    const int n = bundle->stored->n;
    if (row < 0 || row >= n || column < 0 || column >= n)
        return FAIL_AT(bundle->place, error,
                       "the entry [%lld, %lld] is out of range for order %d: the file is damaged",
                       (long long)row, (long long)column, n);
    return stored_add(bundle->stored, bundle->place, (int)row, (int)column, value, error);
}

/* CSR is BSR with blocks of 1 by 1, and CSC is its transpose. */
static bool add_compressed(const Bundle *bundle, bool has_blocks, bool is_transposed,
                           rfeast_error *error) {
    const Array *arrays = bundle->arrays;
    const int n = bundle->stored->n;
    if (!check_part(bundle, DATA, has_blocks ? 3 : 1, -1, error))
        return false;
    const int64_t count = arrays[DATA].header.shape[0];
    const int64_t height = has_blocks ? arrays[DATA].header.shape[1] : 1;
    const int64_t width = has_blocks ? arrays[DATA].header.shape[2] : 1;
    if (height < 1 || width < 1 || n % height != 0 || n % width != 0)
        return fail_part(bundle, DATA, error);
    if (!check_part(bundle, INDICES, 1, count, error) ||
        !check_part(bundle, INDPTR, 1, n / height + 1, error))
        return false;
    int64_t p = 0;
    for (int64_t line = 0; line < n / height; line++) {
        const int64_t end = integer_at(&arrays[INDPTR], line + 1, 0);
        if (integer_at(&arrays[INDPTR], line, 0) != p || end < p || end > count)
            return fail_part(bundle, INDPTR, error);
        for (; p < end; p++)
            for (int64_t k = 0; k < height * width; k++) {
                const int64_t i = line * height + k / width;
                const int64_t j = integer_at(&arrays[INDICES], p, 0) * width + k % width;
                if (!add(bundle, is_transposed ? j : i, is_transposed ? i : j,
                         item_at(&arrays[DATA], p, k / width, k % width), error))
                    return false;
            }
    }
    return true;
}

/* The positions are in row and col, or in the two rows of coords. */
static bool add_coordinates(const Bundle *bundle, rfeast_error *error) {
    const Array *arrays = bundle->arrays;
    const int64_t count = arrays[DATA].header.shape[0];
    const bool has_coords = arrays[COORDS].bytes != NULL;
    bool ok = check_part(bundle, DATA, 1, -1, error);
    if (has_coords)
        ok = ok && check_part(bundle, COORDS, 2, 2, error) &&
             (arrays[COORDS].header.shape[1] == count || fail_part(bundle, COORDS, error));
    else
        ok = ok && check_part(bundle, ROWS, 1, count, error) &&
             check_part(bundle, COLUMNS, 1, count, error);
    for (int64_t p = 0; ok && p < count; p++)
        ok =
            add(bundle,
                has_coords ? integer_at(&arrays[COORDS], 0, p) : integer_at(&arrays[ROWS], p, 0),
                has_coords ? integer_at(&arrays[COORDS], 1, p) : integer_at(&arrays[COLUMNS], p, 0),
                item_at(&arrays[DATA], p, 0, 0), error);
    return ok;
}

/* data[d, j] lies at row j - offsets[d] of column j. What falls outside is padding. */
static bool add_diagonals(const Bundle *bundle, rfeast_error *error) {
    const Array *data = &bundle->arrays[DATA];
    const int n = bundle->stored->n;
    bool ok = check_part(bundle, DATA, 2, -1, error) &&
              check_part(bundle, OFFSETS, 1, data->header.shape[0], error);
    for (int64_t d = 0; ok && d < data->header.shape[0]; d++) {
        const int64_t offset = integer_at(&bundle->arrays[OFFSETS], d, 0);
        for (int64_t j = 0; ok && j < n && j < data->header.shape[1]; j++)
            if (j - offset >= 0 && j - offset < n)
                ok = add(bundle, j - offset, j, item_at(data, d, j, 0), error);
    }
    return ok;
}

/* The name is bytes or UTF-32, so it is what remains without the zero bytes. */
static bool read_format(const Bundle *bundle, char name[4], rfeast_error *error) {
    const Array *array = &bundle->arrays[FORMAT];
    int length = 0;
    if (!array->bytes || array->header.count != 1)
        return fail_part(bundle, FORMAT, error);
    for (int k = 0; k < array->header.item_bytes; k++)
        if (array->bytes[k] && length++ < 3)
            name[length - 1] = (char)array->bytes[k];
    return length == 3 || fail_part(bundle, FORMAT, error);
}

static bool add_entries(const Bundle *bundle, rfeast_error *error) {
    const Array *shape = &bundle->arrays[SHAPE];
    char format[4] = "";
    if (!read_format(bundle, format, error) || !check_part(bundle, SHAPE, 1, -1, error))
        return false;
    if (shape->header.count != 2)
        return FAIL_AT(bundle->place, error, "a matrix has 2 axes, and this array has %lld",
                       (long long)shape->header.count);
    if (!stored_set_size(bundle->stored, bundle->place, integer_at(shape, 0, 0),
                         integer_at(shape, 1, 0), bundle->arrays[DATA].header.count, error))
        return false;
    if (strcmp(format, "csr") == 0 || strcmp(format, "csc") == 0 || strcmp(format, "bsr") == 0)
        return add_compressed(bundle, format[0] == 'b', format[2] == 'c', error);
    if (strcmp(format, "coo") == 0)
        return add_coordinates(bundle, error);
    if (strcmp(format, "dia") == 0)
        return add_diagonals(bundle, error);
    return FAIL_AT(bundle->place, error, "the sparse format '%s' is unknown; save it as CSR",
                   format);
}

bool npz_read(Source *source, StoredMatrix *stored, rfeast_error *error) {
    Bundle bundle = {.place = &source->place, .stored = stored};
    const bool ok = load_all(&bundle, source, error) && add_entries(&bundle, error);
    for (Part part = FORMAT; part < PARTS; part++)
        free(bundle.arrays[part].bytes);
    return ok;
}
