#include "support/support.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

static const char *failure_place;
static int failure_status = EXIT_FAILURE;

void die_at(const char *place) {
    failure_place = place;
}

void die_with(int status) {
    failure_status = status;
}

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("error: ", stderr);
    if (failure_place)
        fprintf(stderr, "%s: ", failure_place);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(failure_status);
}

void require(rfeast_code code, const rfeast_error *error) {
    if (code != RFEAST_OK)
        die("%s", error->message);
}

void *must_allocate(int64_t count, size_t size) {
    void *memory = count < 0 ? NULL : calloc((size_t)count + 1, size);
    if (!memory)
        die("out of memory: cannot allocate %.3g MB", (double)count * (double)size / 1e6);
    return memory;
}

void *must_reallocate(void *memory, int64_t count, size_t size) {
    const bool fits = count > 0 && (uint64_t)count <= PTRDIFF_MAX / size;
    void *moved = fits ? realloc(memory, (size_t)count * size) : NULL;
    if (!moved)
        die("out of memory: cannot allocate %.3g MB", (double)count * (double)size / 1e6);
    return moved;
}

char *format_text(const char *format, ...) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        die("out of memory");
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    if (fclose(stream) != 0)
        die("out of memory");
    return text;
}

char *read_text(const char *path) {
    FILE *stream = fopen(path, "r");
    if (!stream)
        die("cannot open %s: %s", path, strerror(errno));
    char *text = NULL;
    size_t size = 0;
    const bool is_empty = getdelim(&text, &size, '\0', stream) < 0;
    if (ferror(stream))
        die("cannot read %s: %s", path, strerror(errno));
    fclose(stream);
    if (!is_empty)
        return text;
    free(text);
    return must_allocate(1, 1);
}

bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

double parse_number(const char *text, const char *what) {
    char *end = NULL;
    const double value = strtod(text, &end);
    if (end == text || *end || isnan(value))
        die("%s: '%s' is not a number", what, text);
    return value;
}

Output output_open(const char *folder, const char *name) {
    Output output = {.path = format_text("%s/%s", folder, name),
                     .temporary = format_text("%s/%s.tmp", folder, name)};
    output.stream = fopen(output.temporary, "w");
    if (!output.stream)
        die("cannot write %s: %s", output.temporary, strerror(errno));
    return output;
}

void output_commit(Output *output) {
    const bool failed = ferror(output->stream);
    if (fclose(output->stream) != 0 || failed || rename(output->temporary, output->path) != 0)
        die("cannot write %s: %s", output->path, strerror(errno));
    free(output->path);
    free(output->temporary);
}

void make_folder(const char *path) {
    for (size_t end = 1; end <= strlen(path); end++) {
        if (path[end] && path[end] != '/')
            continue;
        char *part = format_text("%.*s", (int)end, path);
        if (mkdir(part, 0777) != 0 && errno != EEXIST)
            die("cannot make the folder %s: %s", part, strerror(errno));
        free(part);
    }
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        die("'%s' is not a folder", path);
}

double wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int compare_doubles(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

void sort_ascending(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
}

double median(double *values, int count) {
    if (count == 0)
        return NAN;
    sort_ascending(values, count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}
