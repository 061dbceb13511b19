#include "files/stored_matrix.h"

#include "support/memory.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* Asking the system what is free takes some files' reading, which a short list is not worth. */
enum { ENTRIES_BETWEEN_CHECKS = 1 << 17 };

/* Beyond the list itself, assembly takes a sorted copy and the compressed rows. */
enum { ASSEMBLY_BYTES = sizeof(Entry) + sizeof(int) + 2 * sizeof(double) };

bool stored_set_size(StoredMatrix *stored, const Place *place, int64_t rows, int64_t columns,
                     int64_t entries, rfeast_error *error) {
    if (rows < 1 || columns < 1 || entries < 0)
        return FAIL_AT(place, error, "the sizes must be positive");
    if (rows != columns)
        return FAIL_AT(place, error, "a matrix of %lld by %lld is not square", (long long)rows,
                       (long long)columns);
    if (rows > ORDER_LIMIT)
        return FAIL_AT(place, error, "order %lld is too large: the limit is %d", (long long)rows,
                       ORDER_LIMIT);
    if (entries > RFEAST_MAX_ENTRIES)
        return FAIL_AT(place, error, "%lld entries are too many: the limit is %d",
                       (long long)entries, RFEAST_MAX_ENTRIES);
    stored->n = (int)rows;
    return true;
}

bool stored_check_index(const StoredMatrix *stored, const Place *place, const char *what,
                        int64_t index, rfeast_error *error) {
    if (index < 1)
        return FAIL_AT(place, error, "%s index %lld; indices start at 1", what, (long long)index);
    return index <= stored->n || FAIL_AT(place, error, "%s %lld of %d is out of range", what,
                                         (long long)index, stored->n);
}

bool stored_check_finite(const Place *place, Entry entry, rfeast_error *error) {
    return (isfinite(creal(entry.value)) && isfinite(cimag(entry.value))) ||
           FAIL_AT(place, error, "the value at (%d,%d) is not finite", entry.row + 1,
                   entry.column + 1);
}

bool reading_has_room(const rfeast_read_options *options, const Place *place, double bytes,
                      rfeast_error *error) {
    const double limit = (double)options->memory_limit;
    const double room = limit > 0 ? limit - memory_resident() : memory_free();
    return bytes <= room ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "%.800s: out of memory: reading it takes at least %.0f MB more, and %.0f MB are "
                "left%s",
                place->name, bytes / 1e6, fmax(room, 0) / 1e6,
                limit > 0 ? "; raise the memory limit" : "");
}

bool stored_has_room_to_assemble(const StoredMatrix *stored, const Place *place,
                                 rfeast_error *error) {
    const double bytes =
        (double)stored->entries.count * ASSEMBLY_BYTES + (double)stored->n * sizeof(int64_t);
    return bytes < (double)ENTRIES_BETWEEN_CHECKS * ASSEMBLY_BYTES ||
           reading_has_room(stored->options, place, bytes, error);
}

bool stored_append(const StoredMatrix *stored, const Place *place, EntryList *list, Entry entry,
                   rfeast_error *error) {
    const bool is_check_due = (list->count + 1) % ENTRIES_BETWEEN_CHECKS == 0;
    return (!is_check_due || reading_has_room(stored->options, place,
                                              (double)list->count * ASSEMBLY_BYTES, error)) &&
           entries_add(list, entry.row, entry.column, entry.value, error);
}

bool stored_add(StoredMatrix *stored, const Place *place, int row, int column, double complex value,
                rfeast_error *error) {
    if (!stored_check_finite(place, (Entry){row, column, value}, error))
        return false;
    if (row == column && stored->symmetry == SYMMETRY_SKEW && value != 0)
        return FAIL_AT(place, error, "a skew-symmetric matrix has a zero diagonal");
    if (row == column && stored->symmetry == SYMMETRY_HERMITIAN) {
        /* A computed diagonal often carries an imaginary part of rounding size. */
        if (fabs(cimag(value)) > 1e3 * DBL_EPSILON * fabs(creal(value)))
            return FAIL_AT(place, error, "a Hermitian matrix has a real diagonal");
        value = creal(value);
    }
    return value == 0 ||
           stored_append(stored, place, &stored->entries, (Entry){row, column, value}, error);
}

void stored_warn(const StoredMatrix *stored, const Place *place, const char *format, ...) {
    char cause[400];
    rfeast_error warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    place_error(place, &warning, "%s", cause);
    if (stored->options->warn)
        stored->options->warn(warning.message, stored->options->warn_context);
}
