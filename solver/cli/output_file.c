#include "output_file.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file that a signal must take with it. */
static char temporary[PATH_MAX + 32];
static volatile sig_atomic_t has_temporary;

static void remove_and_die(int signal_number) {
    if (has_temporary)
        unlink(temporary);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static bool cannot_write(const char *path, rfeast_error *error) {
    error->code = RFEAST_ERROR_FILE;
    snprintf(error->message, sizeof error->message, "%.800s: cannot write: %s", path,
             strerror(errno));
    return false;
}

/* A device or a pipe cannot be replaced by renaming, and has no old content to lose. */
static bool is_stream(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* Opens a temporary file in the folder of `target`, which becomes `path` with links followed. */
static FILE *open_temporary(const char *path, char target[PATH_MAX]) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXFSZ};
    struct stat status;
    if (!realpath(path, target))
        snprintf(target, PATH_MAX, "%s", path);
    if (stat(target, &status) == 0 && S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return NULL;
    }
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++)
        if (signal(signals[k], remove_and_die) == SIG_IGN)
            signal(signals[k], SIG_IGN);
    const char *slash = strrchr(target, '/');
    snprintf(temporary, sizeof temporary, "%.*s.rfeast-%ld.tmp",
             slash ? (int)(slash - target) + 1 : 0, target, (long)getpid());
    has_temporary = 1;
    FILE *stream = fopen(temporary, "wx");
    has_temporary = stream != NULL;
    return stream;
}

static void discard_temporary(void) {
    if (has_temporary)
        unlink(temporary);
    has_temporary = 0;
}

bool output_check(const char *path, rfeast_error *error) {
    char target[PATH_MAX];
    if (!path || is_stream(path))
        return true;
    FILE *stream = open_temporary(path, target);
    if (!stream)
        return cannot_write(path, error);
    fclose(stream);
    discard_temporary();
    return true;
}

bool output_write(const char *path, Writer writer, const void *content, rfeast_error *error) {
    char target[PATH_MAX];
    const bool is_direct = is_stream(path);
    FILE *stream = is_direct ? fopen(path, "w") : open_temporary(path, target);
    if (!stream)
        return cannot_write(path, error);
    bool ok = writer(stream, content) && fflush(stream) == 0 && !ferror(stream);
    ok = fclose(stream) == 0 && ok && (is_direct || rename(temporary, target) == 0);
    if (!ok)
        cannot_write(path, error);
    discard_temporary();
    return ok;
}

static bool is_same_file(const char *path, const char *other) {
    struct stat first;
    struct stat second;
    return strcmp(path, other) == 0 ||
           (stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
            first.st_ino == second.st_ino);
}

/* An input may be named as file:part. */
static bool collides(const char *path, const char *other) {
    char file[PATH_MAX];
    if (!path || !other || is_stream(path))
        return false;
    snprintf(file, sizeof file, "%s", other);
    while (!is_same_file(path, file)) {
        char *colon = strrchr(file, ':');
        if (!colon || access(file, F_OK) == 0)
            return false;
        *colon = '\0';
    }
    return true;
}

bool output_spares(const char *path, const char *other, rfeast_error *error) {
    if (!collides(path, other))
        return true;
    snprintf(error->message, sizeof error->message,
             "%.800s: will not overwrite a file that this command also uses", path);
    return false;
}
