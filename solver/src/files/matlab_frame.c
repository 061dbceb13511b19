#include "files/matlab_frame.h"

#include "files/formats.h"
#include "files/inflate.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>
#ifdef __linux__
#include <linux/memfd.h>
#include <sys/syscall.h>
#endif

enum { HEADER_BYTES = 128, TAG_BYTES = 8, COMPRESSED_ELEMENT = 15 };
enum { VERSION_4_HEADER_BYTES = 20, SPARSE_DOUBLES = 2 };

static uint32_t word_at(const Source *source, int offset, bool is_big_endian) {
    uint32_t word = 0;
    for (int k = 0; k < 4; k++)
        word = word << 8 | source_head(source)[offset + (is_big_endian ? k : 3 - k)];
    return word;
}

/* The header ends with the version and the letters MI, as two 16-bit words. Files of -v5, -v6 and
 * -v7 have the version 0x0100, and those of -v7.3 have 0x0200. */
static bool has_version(const Source *source, char version) {
    return source_has(source, 124, (const char[]){0, version, 'I', 'M'}, 4) ||
           source_has(source, 124, (const char[]){version, 0, 'M', 'I'}, 4);
}

/* Version 4 has no magic number. It starts with a type, whose decimal digits are the byte order, 0,
 * the precision and the class; then two sizes, a flag for complex, and the length of the name. */
static bool is_version_4(const Source *source, bool is_big_endian) {
    if (source_buffered(source) < VERSION_4_HEADER_BYTES)
        return false;
    const uint32_t type = word_at(source, 0, is_big_endian) - (is_big_endian ? 1000 : 0);
    const uint32_t name_bytes = word_at(source, 16, is_big_endian);
    return type < 60 && type % 10 < 3 && word_at(source, 12, is_big_endian) < 2 && name_bytes > 1 &&
           name_bytes <= 64 &&
           source_has(source, VERSION_4_HEADER_BYTES + (int)name_bytes - 1, "", 1);
}

bool matlab_starts(const Source *source) {
    return has_version(source, 1) || has_version(source, 2) || is_version_4(source, false) ||
           is_version_4(source, true);
}

static bool fail_damaged(const Source *source, const char *how, rfeast_error *error) {
    return FAIL_AT(&source->place, error, "the MATLAB file is %s; copy or save it again", how);
}

/* A variable is a tag, with a type and a length, and that many bytes. */
static bool check_variable(Source *source, bool is_big_endian, rfeast_error *error) {
    if (source_buffered(source) < TAG_BYTES)
        return fail_damaged(source, "truncated", error);
    const bool is_compressed = word_at(source, 0, is_big_endian) == COMPRESSED_ELEMENT;
    const int64_t end = source_offset(source) + TAG_BYTES + word_at(source, 4, is_big_endian);
    source->position += TAG_BYTES;
    if (end > source->file_size)
        return fail_damaged(source, "truncated", error);
    Source *top = source;
    const bool ok = !is_compressed || (zlib_push(&top, error) && source_drain(top, error));
    source_pop_to(&top, source);
    return ok && (source_offset(source) <= end || fail_damaged(source, "damaged", error)) &&
           source_seek(source, end, error);
}

/* A sparse matrix of version 4 is a table of doubles by columns: the rows of its entries, their
 * columns and their values, each ending with a size. matio takes the columns to ascend, and gives a
 * wrong matrix if they do not. */
static bool check_columns_ascend(Source *source, int64_t length, bool is_big_endian,
                                 rfeast_error *error) {
    uint64_t last = 0;
    if (!source_seek(source, source_offset(source) + length * (int64_t)sizeof(double), error))
        return false;
    for (int64_t k = 0; k < length; k++, source->position += (int)sizeof(double)) {
        if (!source_peek(source, sizeof(double), error))
            return false;
        if (source_buffered(source) < (int)sizeof(double))
            return fail_damaged(source, "truncated", error);
        /* Positive doubles are ordered as their bits are. */
        const uint64_t column = (uint64_t)word_at(source, is_big_endian ? 0 : 4, is_big_endian)
                                    << 32 |
                                word_at(source, is_big_endian ? 4 : 0, is_big_endian);
        if (column < last)
            return FAIL_AT(&source->place, error,
                           "a sparse matrix of version 4 is not stored by columns, as matio needs; "
                           "save the file in version 5 or later");
        last = column;
    }
    return true;
}

static bool check_version_4_variable(Source *source, rfeast_error *error) {
    static const int bytes_by_precision[] = {8, 4, 4, 2, 2, 1};
    const bool is_big_endian = is_version_4(source, true);
    if (!is_big_endian && !is_version_4(source, false))
        return fail_damaged(source, "damaged or truncated", error);
    const uint32_t type = word_at(source, 0, is_big_endian) % 100;
    const int number_bytes = bytes_by_precision[type / 10];
    const int64_t rows = word_at(source, 4, is_big_endian);
    const double bytes = (double)rows * word_at(source, 8, is_big_endian) *
                         (1 + word_at(source, 12, is_big_endian)) * number_bytes;
    source->position += VERSION_4_HEADER_BYTES + (int)word_at(source, 16, is_big_endian);
    const double end = (double)source_offset(source) + bytes;
    if (end > (double)source->file_size)
        return fail_damaged(source, "truncated", error);
    return (type != SPARSE_DOUBLES || check_columns_ascend(source, rows, is_big_endian, error)) &&
           source_seek(source, (int64_t)end, error);
}

static bool check_variables(MatlabFile *file, const char *name, rfeast_error *error) {
    Source *source = NULL;
    bool ok = source_open(&source, file->path, error);
    if (ok)
        snprintf(source->name, sizeof source->name, "%s", name);
    ok = ok && source_peek(source, HEADER_BYTES, error);
    const bool is_big_endian = ok && source_has(source, 126, "MI", 2);
    const bool has_tags = ok && has_version(source, 1);
    ok = ok && source_seek(source, has_tags ? HEADER_BYTES : 0, error);
    for (; ok && source_offset(source) < source->file_size; file->variables++)
        ok = source_peek(source, HEADER_BYTES, error) &&
             (has_tags ? check_variable(source, is_big_endian, error)
                       : check_version_4_variable(source, error));
    source_pop_to(&source, NULL);
    return ok;
}

static bool copy_to_memory(MatlabFile *file, Source *source, const rfeast_read_options *options,
                           rfeast_error *error) {
    enum { BYTES_BETWEEN_CHECKS = 64 << 20 };
    errno = ENOSYS;
#ifdef __linux__
    file->descriptor = (int)syscall(SYS_memfd_create, "rfeast", MFD_CLOEXEC);
#endif
    if (file->descriptor < 0)
        return fail_with_errno(source->name, "unpack it in memory", error);
    snprintf(file->memory_path, sizeof file->memory_path, "/proc/self/fd/%d", file->descriptor);
    file->path = file->memory_path;
    for (int64_t checked = 0; source_peek(source, 1, error);) {
        if (source_buffered(source) == 0)
            return true;
        if (source->delivered > checked + BYTES_BETWEEN_CHECKS) {
            checked = source->delivered;
            if (!reading_has_room(options, &source->place, (double)checked, error))
                return false;
        }
        const ssize_t written =
            write(file->descriptor, source_head(source), (size_t)source_buffered(source));
        if (written < 0)
            return fail_with_errno(source->name, "unpack it in memory", error);
        source->position += (int)written;
    }
    return false;
}

bool matlab_frame_open(MatlabFile *file, Source *source, const char *path,
                       const rfeast_read_options *options, rfeast_error *error) {
    const bool is_hdf5 = has_version(source, 2);
    *file = (MatlabFile){.path = path, .descriptor = -1, .is_hdf5 = is_hdf5};
    /* HDF5 asks for the real path of its file, and one in memory has none. */
    if (source->file_size < 0 && is_hdf5)
        return FAIL_AT(&source->place, error,
                       "a MATLAB v7.3 file cannot be read from an archive, a compressed file or a "
                       "pipe; unpack it first");
    return (source->file_size >= 0 || copy_to_memory(file, source, options, error)) &&
           (is_hdf5 || check_variables(file, source->name, error));
}

void matlab_frame_close(const MatlabFile *file) {
    if (file->descriptor >= 0)
        close(file->descriptor);
}
