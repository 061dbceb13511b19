#include "files/packing.h"

#include "files/inflate.h"

#include <string.h>

#ifdef RFEAST_HAS_ARCHIVE
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#define SUPPORT(name) archive_read_support_##name
typedef int (*Support)(struct archive *);
#else
#define SUPPORT(name) NULL
typedef void *Support;
#endif

typedef struct {
    const char *name;
    int offset, length;
    const char *magic;
    Support support;
} Packing;

static const Packing COMPRESSIONS[] = {
    {"bzip2", 4, 6, "1AY&SY", SUPPORT(filter_bzip2)},
    {"xz", 0, 6, "\3757zXZ\0", SUPPORT(filter_xz)},
    {"lzma", 0, 3, "]\0\0", SUPPORT(filter_lzma)},
    {"lzip", 0, 5, "LZIP\1", SUPPORT(filter_lzip)},
    {"zstd", 0, 4, "\50\265\57\375", SUPPORT(filter_zstd)},
    {"zstd", 0, 4, "\120\52\115\30", SUPPORT(filter_zstd)}, /* pzstd's skippable first frame */
    {"lz4", 0, 4, "\4\42\115\30", SUPPORT(filter_lz4)},
    {"compress", 0, 2, "\37\235", SUPPORT(filter_compress)},
    {0},
};

static const Packing ARCHIVES[] = {
    {"tar", 257, 6, "ustar\0", SUPPORT(format_tar)},
    {"tar", 257, 8, "ustar  \0", SUPPORT(format_tar)},
    {"zip", 0, 4, "PK\3\4", SUPPORT(format_zip)},
    {"zip", 0, 4, "PK\5\6", SUPPORT(format_zip)},
    {"7z", 0, 6, "7z\274\257\47\34", SUPPORT(format_7zip)},
    {0},
};

static const Packing *find_packing(const Source *source, const Packing *packings) {
    for (; packings->name; packings++)
        if (source_has(source, packings->offset, packings->magic, packings->length))
            return packings;
    return NULL;
}

#ifdef RFEAST_HAS_ARCHIVE

typedef struct {
    struct archive *archive;
    const Packing *packing;
    Source *below;
    bool has_members; /* until then libarchive has no format, and crashes if asked about it */
} Unpacker;

/* A fault of the source below comes first: libarchive's own is only its consequence. */
static bool fail_unpacking(const Source *source, rfeast_error *error) {
    const Unpacker *unpacker = source->state;
    const char *cause = archive_error_string(unpacker->archive);
    if (source->below->fault.code != RFEAST_OK) {
        *error = source->below->fault;
        return false;
    }
    if (archive_errno(unpacker->archive) == ENOMEM)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory while reading %s", source->name);
    if (unpacker->has_members && archive_read_has_encrypted_entries(unpacker->archive) > 0)
        return FAIL_AT(&source->place, error, "the archive is encrypted; unpack it first");
    return FAIL_AT(&source->place, error,
                   "the %s data is damaged or truncated (%.200s); fetch the file again",
                   unpacker->packing->name, cause ? cause : "no cause is given");
}

static la_ssize_t supply(struct archive *archive, void *context, const void **bytes) {
    Source *below = ((Unpacker *)context)->below;
    rfeast_error ignored; /* the source keeps its fault */
    (void)archive;
    if (!source_peek(below, 1, &ignored))
        return ARCHIVE_FATAL;
    const int count = source_buffered(below);
    *bytes = source_head(below);
    below->position += count;
    return count;
}

/* The directories of zip and 7z lie at the end. */
static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence) {
    Source *file = ((Unpacker *)context)->below;
    rfeast_error ignored;
    const int64_t origin = whence == SEEK_END ? file->file_size : source_offset(file);
    int64_t target = offset;
    (void)archive;
    if (whence != SEEK_SET && __builtin_add_overflow(offset, origin, &target))
        return ARCHIVE_FATAL;
    const bool is_inside = target >= 0 && target <= file->file_size;
    return is_inside && source_seek(file, target, &ignored) ? target : ARCHIVE_FATAL;
}

static bool fetch(Source *source, unsigned char *bytes, int room, int *count, rfeast_error *error) {
    *count = (int)archive_read_data(((Unpacker *)source->state)->archive, bytes, (size_t)room);
    return *count >= 0 || fail_unpacking(source, error);
}

static void release(void *state) {
    archive_read_free(((Unpacker *)state)->archive);
    free(state);
}

static bool push(Source **top, const Packing *packing, bool is_archive, rfeast_error *error) {
    static const SourceLayer layer = {fetch, release};
    Unpacker *unpacker = allocate(1, sizeof *unpacker, error);
    if (!unpacker)
        return false;
    *unpacker = (Unpacker){archive_read_new(), packing, *top, false};
    struct archive *archive = unpacker->archive;
    if (!source_push(top, &layer, unpacker, error))
        return false;
    if (!archive)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory while reading %s", (*top)->name);
    /* With a mere warning, libarchive would run another program. */
    if (packing->support(archive) != ARCHIVE_OK)
        return FAIL_AT(&(*top)->place, error, "this libarchive lacks %s; unpack the file first",
                       packing->name);
    struct archive_entry *entry = NULL;
    const bool can_seek = is_archive && unpacker->below->file_size >= 0;
    return ((is_archive || archive_read_support_format_raw(archive) == ARCHIVE_OK) &&
            (!can_seek || archive_read_set_seek_callback(archive, seek) == ARCHIVE_OK) &&
            archive_read_open(archive, unpacker, NULL, supply, NULL) == ARCHIVE_OK &&
            (is_archive || archive_read_next_header(archive, &entry) == ARCHIVE_OK)) ||
           fail_unpacking(*top, error);
}

/* A hard link that carries its own copy of the data counts as a regular file. */
static const char *link_of(struct archive_entry *entry) {
    if (archive_entry_filetype(entry) == AE_IFLNK)
        return archive_entry_symlink(entry);
    return archive_entry_size(entry) > 0 ? NULL : archive_entry_hardlink(entry);
}

bool archive_next(Source *source, Member *member, rfeast_error *error) {
    struct archive *archive = ((Unpacker *)source->state)->archive;
    struct archive_entry *entry = NULL;
    *member = (Member){0};
    source->position = source->filled = 0;
    source->has_ended = false;
    do {
        /* A warning here tells of a name that the locale cannot spell. */
        const int status = archive_read_next_header(archive, &entry);
        if (status == ARCHIVE_EOF)
            return true;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return fail_unpacking(source, error);
    } while (archive_entry_filetype(entry) != AE_IFREG && !link_of(entry));
    ((Unpacker *)source->state)->has_members = true;
    const char *name = archive_entry_pathname(entry);
    *member =
        (Member){name ? name : "?", link_of(entry), archive_entry_filetype(entry) != AE_IFLNK};
    return true;
}

#else

static bool push(Source **top, const Packing *packing, bool is_archive, rfeast_error *error) {
    return FAIL_AT(&(*top)->place, error,
                   "the file is %s %s, and this build has no libarchive; unpack it first, or "
                   "install libarchive-dev and build again",
                   packing->name, is_archive ? "archive data" : "data");
}

bool archive_next(Source *source, Member *member, rfeast_error *error) {
    *member = (Member){0};
    return FAIL_AT(&source->place, error, "this build has no libarchive");
}

#endif

bool packing_decompress(Source **top, rfeast_error *error) {
    while (source_peek(*top, SOURCE_BUFFER, error)) {
        const Packing *packing = find_packing(*top, COMPRESSIONS);
        if (!packing && !gzip_starts(*top))
            return true;
        if (!(packing ? push(top, packing, false, error) : gzip_push(top, error)))
            return false;
    }
    return false;
}

/* The tar of Unix version 7 has no magic number. Its first block holds the sum of its own bytes in
 * octal, with that field counted as blanks. */
static bool old_tar_starts(const Source *source) {
    enum { BLOCK_BYTES = 512, SUM_OFFSET = 148, SUM_BYTES = 8 };
    const unsigned char *block = source_head(source);
    char digits[SUM_BYTES + 1] = "";
    long sum = 0;
    if (source_buffered(source) < BLOCK_BYTES || !memchr(block, 0, BLOCK_BYTES))
        return false;
    memcpy(digits, block + SUM_OFFSET, SUM_BYTES);
    for (int k = 0; k < BLOCK_BYTES; k++)
        sum += k >= SUM_OFFSET && k < SUM_OFFSET + SUM_BYTES ? ' ' : block[k];
    return strtol(digits, NULL, 8) == sum;
}

static const Packing *find_archive(const Source *source) {
    static const Packing old_tar = {.name = "tar", .support = SUPPORT(format_tar)};
    const Packing *packing = find_packing(source, ARCHIVES);
    return packing || !old_tar_starts(source) ? packing : &old_tar;
}

bool archive_starts(const Source *source) {
    return find_archive(source) != NULL;
}

bool archive_push(Source **top, rfeast_error *error) {
    return push(top, find_archive(*top), true, error);
}
