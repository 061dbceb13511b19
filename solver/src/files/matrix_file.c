#include "files/matrix_file.h"

#include "files/formats.h"
#include "files/members.h"
#include "files/mirror.h"
#include "files/packing.h"
#include "files/text_format.h"

#include <locale.h>
#include <string.h>
#include <sys/stat.h>

/* Cuts `path` to the longest part before a colon that is a file, unless it is one as a whole, and
 * returns what follows. */
static const char *cut_choice(char *path) {
    struct stat status;
    if (stat(path, &status) == 0)
        return "";
    for (size_t k = strlen(path); k-- > 1;) {
        if (path[k] != ':')
            continue;
        path[k] = '\0';
        if (stat(path, &status) == 0 && !S_ISDIR(status.st_mode))
            return path + k + 1;
        path[k] = ':';
    }
    return "";
}

static bool read_stored(Source *source, const char *path, const char *wanted, StoredMatrix *stored,
                        rfeast_error *error) {
    bool ok = true;
    if (matlab_starts(source))
        ok = matlab_read(source, path, &wanted, stored, error);
    else if (petsc_starts(source))
        ok = petsc_read(source, &wanted, stored, error);
    else if (source_has(source, 0, "\211HDF\r\n", 6))
        ok = FAIL_AT(&source->place, error,
                     "the file is HDF5, but not MATLAB's; save it with MATLAB's -v7.3 or Octave's "
                     "-v7, or in Matrix Market form");
    else if (!*wanted && npy_starts(source))
        ok = npy_read(source, stored, error);
    else if (!*wanted && archive_starts(source))
        ok = npz_read(source, stored, error);
    else if (!*wanted)
        ok = text_format_read(source, stored, error);
    return ok &&
           (!*wanted || FAIL_AT(&source->place, error,
                                "it has no parts to choose from; leave out ':%.80s'", wanted));
}

static bool read_file(Sparse *matrix, char *path, const rfeast_read_options *options,
                      rfeast_error *error) {
    const char *wanted = cut_choice(path);
    Source *source = NULL;
    StoredMatrix stored = {.options = options};
    const bool ok = source_open(&source, path, error) && members_descend(&source, &wanted, error) &&
                    read_stored(source, path, wanted, &stored, error) &&
                    mirror_assemble(matrix, source->name, &stored, error);
    source_pop_to(&source, NULL);
    free(stored.entries.items);
    return ok;
}

/* The caller's locale may write numbers with a comma; files never do. libarchive spells the names
 * of members in the locale's characters. */
static locale_t create_plain_locale(void) {
    const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return unicode ? unicode : newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

bool matrix_file_read(Sparse *matrix, const char *path, const rfeast_read_options *options,
                      rfeast_error *error) {
    const locale_t plain = create_plain_locale();
    if (!plain)
        return FAIL(error, RFEAST_ERROR_MEMORY, "out of memory: cannot create the C locale");
    const locale_t callers = uselocale(plain);
    const size_t bytes = strlen(path) + 1;
    char *copy = allocate((int64_t)bytes, 1, error);
    const bool ok = copy && read_file(matrix, memcpy(copy, path, bytes), options, error);
    free(copy);
    uselocale(callers);
    freelocale(plain);
    return ok;
}
