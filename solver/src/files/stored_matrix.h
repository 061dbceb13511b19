/* A matrix as a file stores it, perhaps as one triangle: the checks that all formats share. */
#ifndef RFEAST_STORED_MATRIX_H
#define RFEAST_STORED_MATRIX_H

#include "files/place.h"
#include "matrix/sparse.h"

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { ORDER_LIMIT = 100000 }; /* the fuzzer would spend its time on empty rows */
#else
enum { ORDER_LIMIT = RFEAST_MAX_ORDER };
#endif

typedef enum { SYMMETRY_GENERAL, SYMMETRY_SYMMETRIC, SYMMETRY_SKEW, SYMMETRY_HERMITIAN } Symmetry;

typedef struct {
    const rfeast_read_options *options;
    int n;
    Symmetry symmetry;
    EntryList entries;
} StoredMatrix;

/* Checks a header's sizes against the limits, and sets n. */
bool stored_set_size(StoredMatrix *stored, const Place *place, int64_t rows, int64_t columns,
                     int64_t entries, rfeast_error *error);

/* Checks a 1-based index. `what` is "row" or "column". */
bool stored_check_index(const StoredMatrix *stored, const Place *place, const char *what,
                        int64_t index, rfeast_error *error);

bool stored_check_finite(const Place *place, Entry entry, rfeast_error *error);

/* Fails if so many more bytes would pass the limit on memory. */
bool reading_has_room(const rfeast_read_options *options, const Place *place, double bytes,
                      rfeast_error *error);

/* The same for what the compressed rows will take, which grows with the order too. */
bool stored_has_room_to_assemble(const StoredMatrix *stored, const Place *place,
                                 rfeast_error *error);

/* Appends to the matrix's entries or to a reader's own list, while there is memory to assemble it.
 */
bool stored_append(const StoredMatrix *stored, const Place *place, EntryList *list, Entry entry,
                   rfeast_error *error);

/* Adds the entry at a 0-based position, which must be in range. */
bool stored_add(StoredMatrix *stored, const Place *place, int row, int column, double complex value,
                rfeast_error *error);

void stored_warn(const StoredMatrix *stored, const Place *place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
