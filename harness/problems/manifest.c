/* The manifest's syntax: one problem a line, as `name A B centre radius count`. */
#include "problems/problem.h"
#include "support/words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { FIELDS = 6, LONGEST_NAME = 40 };

/* Names become file names and make targets, so they keep to characters that are plain in both. */
static void check_name(const char *name, const char *place) {
    bool ok = isalnum((unsigned char)name[0]) && strlen(name) <= LONGEST_NAME;
    for (const char *c = name; *c; c++)
        ok = ok && (isalnum((unsigned char)*c) || strchr("._-", *c));
    if (!ok)
        die("%s: the name '%s' must start with a letter or digit and hold at most %d letters, "
            "digits, '.', '_' and '-'",
            place, name, LONGEST_NAME);
}

static rfeast_complex parse_center(const char *text, const char *place) {
    char *end = NULL;
    rfeast_complex z = {strtod(text, &end), 0};
    const bool has_number = end > text;
    if (*end == 'i' || *end == 'j')
        z = (rfeast_complex){0, z.re};
    else if (*end == '+' || *end == '-')
        z.im = strtod(end, &end);
    if (!has_number || (*end && strcmp(end, "i") != 0 && strcmp(end, "j") != 0) ||
        (!*end && z.im != 0))
        die("%s: the centre '%s' is not a number such as -6e5 or 1+2i", place, text);
    return z;
}

static void add_problem(Manifest *manifest, char *const fields[FIELDS], const char *place) {
    check_name(fields[0], place);
    for (int k = 0; k < manifest->count; k++)
        if (strcmp(manifest->problems[k].name, fields[0]) == 0)
            die("%s: the name '%s' is taken", place, fields[0]);
    const double radius = parse_number(fields[4], place);
    const double count = parse_number(fields[5], place);
    if (radius <= 0 || count < 1 || count > 1e9 || count != floor(count))
        die("%s: the radius must be positive, and the count a positive whole number", place);
    if (strcmp(fields[1], "-") == 0)
        die("%s: only B may be the identity", place);
    manifest->problems = must_reallocate(manifest->problems, manifest->count + 1, sizeof(Problem));
    manifest->problems[manifest->count++] = (Problem){
        .name = format_text("%s", fields[0]),
        .source = {format_text("%s", fields[1]), format_text("%s", fields[2])},
        .center = parse_center(fields[3], place),
        .radius = radius,
        .count = (int64_t)count,
    };
}

Manifest manifest_read(void) {
    const char *chosen = getenv("MANIFEST");
    const char *path = chosen && *chosen ? chosen : "matrices/problems.txt";
    Lines lines = lines_read(path);
    Manifest manifest = {0};
    for (const Line *line = lines.at; line < lines.at + lines.count; line++) {
        if (line->words.count != FIELDS)
            die("%s: expected name, A, B, centre, radius and count", line->place);
        add_problem(&manifest, line->words.at, line->place);
    }
    lines_free(&lines);
    return manifest;
}

Problem *manifest_find(const Manifest *manifest, const char *name) {
    for (int k = 0; k < manifest->count; k++)
        if (strcmp(manifest->problems[k].name, name) == 0)
            return &manifest->problems[k];
    fputs("The manifest has:", stderr);
    for (int k = 0; k < manifest->count; k++)
        fprintf(stderr, " %s", manifest->problems[k].name);
    fputc('\n', stderr);
    die("unknown problem '%s'", name);
}

void manifest_free(Manifest *manifest) {
    for (int k = 0; k < manifest->count; k++) {
        problem_unload(&manifest->problems[k]);
        free(manifest->problems[k].name);
        free(manifest->problems[k].source[0]);
        free(manifest->problems[k].source[1]);
    }
    free(manifest->problems);
}
