/* A line has the parameter and then the files. Blanks separate words, a word that starts with a
 * quote runs to the same quote, and # starts a comment. Paths start from the list's folder. */
#include "step_list.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";
static const char NO_MEMORY[] = "out of memory";

static bool add_step(StepList *list, double parameter) {
    ListedStep *steps = list->count < INT32_MAX
                            ? realloc(list->steps, ((size_t)list->count + 1) * sizeof *steps)
                            : NULL;
    if (!steps)
        return false;
    list->steps = steps;
    steps[list->count++] = (ListedStep){.parameter = parameter};
    return true;
}

/* To the last step. The path starts with so many characters of `folder`, unless it is absolute. */
static bool add_path(const StepList *list, const char *folder, size_t length, const char *name) {
    ListedStep *step = &list->steps[list->count - 1];
    char **paths = (char **)realloc((void *)step->paths, ((size_t)step->count + 1) * sizeof *paths);
    if (!paths)
        return false;
    step->paths = paths;
    length = *name == '/' ? 0 : length;
    char *path = malloc(length + strlen(name) + 1);
    if (!path)
        return false;
    memcpy(path, folder, length);
    memcpy(path + length, name, strlen(name) + 1);
    paths[step->count++] = path;
    return true;
}

/* Ends the next word, and moves past it. NULL at the end of the line, or at an open quote. */
static char *next_word(char **cursor) {
    char *word = *cursor + strspn(*cursor, BLANKS);
    const bool is_quoted = *word == '"' || *word == '\'';
    char *end = is_quoted ? strchr(word + 1, *word) : word + strcspn(word, BLANKS);
    *cursor = word;
    if (!*word || *word == '#' || !end)
        return NULL;
    *cursor = end + (*end != '\0');
    *end = '\0';
    return word + is_quoted;
}

static const char *check_count(const Arguments *arguments, int files) {
    if (arguments->functions)
        return files == rfeast_functions_count(arguments->functions)
                   ? NULL
                   : "give one file for each function";
    if (arguments->has_terms)
        return files >= 2 && files <= RFEAST_MAX_TERMS
                   ? NULL
                   : "give the polynomial's coefficients, from the constant one up";
    return files == 1 || files == 2 ? NULL
                                    : "give A and at most B, or else --polynomial or --functions";
}

/* Returns the fault of the line, or NULL. */
static const char *read_line(StepList *list, char *line, const Arguments *arguments) {
    const char *source = arguments->paths[0];
    const char *slash =
        strncmp(source, "/dev/", strlen("/dev/")) == 0 ? NULL : strrchr(source, '/');
    const char *word = next_word(&line);
    char *end = NULL;
    if (word) {
        const double parameter = strtod(word, &end);
        if (end == word || *end || !isfinite(parameter))
            return *word == '%' ? "this is a matrix, and a single file must be a list of steps; "
                                  "give several files, or lines 'PARAMETER A [B]'"
                                : "a step has the value of the parameter and then its files, with "
                                  "blanks between them";
        bool ok = add_step(list, parameter);
        while (ok && (word = next_word(&line)))
            ok = add_path(list, source, slash ? (size_t)(slash + 1 - source) : 0, word);
        if (!ok || (arguments->mass_path && !add_path(list, "", 0, arguments->mass_path)))
            return NO_MEMORY;
    }
    if (*line && *line != '#')
        return "a quote is not closed";
    return end ? check_count(arguments, list->steps[list->count - 1].count) : NULL;
}

static bool read_file(StepList *list, const Arguments *arguments, rfeast_error *error) {
    const char *path = arguments->paths[0];
    FILE *file = fopen(path, "re");
    const char *fault = NULL;
    char *line = NULL;
    size_t room = 0;
    long number = 0;
    if (!file) {
        snprintf(error->message, sizeof error->message, "%.800s: %s", path, strerror(errno));
        return false;
    }
    while (!fault && getline(&line, &room, file) >= 0) {
        static const char mark[] = "\xEF\xBB\xBF";
        const bool is_marked = ++number == 1 && strncmp(line, mark, strlen(mark)) == 0;
        fault = read_line(list, line + (is_marked ? strlen(mark) : 0), arguments);
    }
    const bool ok = !fault && !ferror(file) && list->count > 0;
    if (fault)
        snprintf(error->message, sizeof error->message, "%.800s, line %ld: %s", path, number,
                 fault);
    else if (!ok)
        snprintf(error->message, sizeof error->message, "%.800s: %s", path,
                 ferror(file) ? strerror(errno) : "it lists no steps");
    free(line);
    fclose(file);
    return ok;
}

bool step_list_read(StepList *list, const Arguments *arguments, rfeast_error *error) {
    const char *fault = NULL;
    *list = (StepList){0};
    if (arguments->path_count == 1)
        return read_file(list, arguments, error);
    for (int k = 0; k < arguments->path_count && !fault; k++)
        if (!add_step(list, k + 1) || !add_path(list, "", 0, arguments->paths[k]) ||
            (arguments->mass_path && !add_path(list, "", 0, arguments->mass_path)))
            fault = NO_MEMORY;
    if (!fault && arguments->has_terms)
        fault = "a sweep of polynomial or nonlinear problems needs a list, with a line 'PARAMETER "
                "FILES' for each step";
    snprintf(error->message, sizeof error->message, "%s", fault ? fault : "");
    return !fault;
}

void step_list_free(StepList *list) {
    for (ListedStep *step = list->steps; step && step < list->steps + list->count; step++) {
        for (int k = 0; k < step->count; k++)
            free(step->paths[k]);
        free((void *)step->paths);
    }
    free(list->steps);
}
