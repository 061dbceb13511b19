/* The reader of each format. */
#ifndef RFEAST_FORMATS_H
#define RFEAST_FORMATS_H

#include "files/choices.h"
#include "files/preamble.h"
#include "files/stored_matrix.h"
#include "files/text_file.h"

/* A text format starts on the file's current line and reads to its end. */

bool matrix_market_has_banner(const char *line);
bool matrix_market_read(TextFile *file, StoredMatrix *stored, rfeast_error *error);

/* Whether this is the third line, with the matrix's type and sizes. Reading starts at the second.
 */
bool harwell_boeing_has_type(const char *line);
bool harwell_boeing_read(TextFile *file, StoredMatrix *stored, rfeast_error *error);

/* Bare triplets or a dense table. */
bool table_read(TextFile *file, const Preamble *preamble, StoredMatrix *stored,
                rfeast_error *error);

/* A binary format is known by the source's buffered head. It may hold several matrices, and takes
 * the name of one from *wanted, as choices_pick does. */

bool petsc_starts(const Source *source);
bool petsc_read(Source *source, const char **wanted, StoredMatrix *stored, rfeast_error *error);

bool npy_starts(const Source *source);
bool npy_read(Source *source, StoredMatrix *stored, rfeast_error *error);

/* Whether the array is, or may be, a square matrix. This uses the source up. */
bool npy_recognises(Source *source, bool *is_matrix, rfeast_error *error);

/* Whether an archive with these members is one sparse matrix. The reader starts before them. */
bool npz_is_sparse(const Choices *members);
bool npz_read(Source *source, StoredMatrix *stored, rfeast_error *error);

/* `path` is that of the file at the source's bottom. */
bool matlab_starts(const Source *source);
bool matlab_read(Source *source, const char *path, const char **wanted, StoredMatrix *stored,
                 rfeast_error *error);

#endif
