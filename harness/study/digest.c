#include "study/digest.h"

#include <sha2.h>
#include <string.h>
#include <sys/stat.h>

/* Every run names the same interpreter and scripts, so a file is read again only if it was touched.
 */
typedef struct {
    struct stat status;
    Digest digest;
} Known;

static Known *known;
static int known_count;

Digest digest_of_text(const char *text) {
    Digest digest;
    SHA256Data((const uint8_t *)text, strlen(text), digest.hex);
    return digest;
}

static bool is_untouched(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

Digest digest_of_file(const char *path) {
    /* A smaller file is quick to read, and may change twice within one tick of its clock. */
    const off_t least_remembered = 1 << 20;
    Known file = {0};
    if (stat(path, &file.status) != 0 || !S_ISREG(file.status.st_mode))
        return file.digest;
    for (int k = 0; k < known_count; k++)
        if (is_untouched(&known[k].status, &file.status))
            return known[k].digest;
    if (!SHA256File(path, file.digest.hex))
        return (Digest){""};
    if (file.status.st_size >= least_remembered) {
        known = must_reallocate(known, known_count + 1, sizeof *known);
        known[known_count++] = file;
    }
    return file.digest;
}

Digest digest_of_rows(const Rows *rows) {
    const size_t entries = (size_t)rows->start[rows->n];
    SHA2_CTX context;
    Digest digest;
    SHA256Init(&context);
    SHA256Update(&context, (const uint8_t *)rows->start, (size_t)(rows->n + 1) * sizeof(int64_t));
    SHA256Update(&context, (const uint8_t *)rows->column, entries * sizeof *rows->column);
    SHA256Update(&context, (const uint8_t *)rows->value, entries * sizeof *rows->value);
    SHA256End(&context, digest.hex);
    return digest;
}
