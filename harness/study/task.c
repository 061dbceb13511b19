/* One line of problems.txt. The command's own parser reads the request, so the two cannot differ.
 */
#include "problems/builtin.h"
#include "study/study.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static const double DEFAULT_TOLERANCE = 1e-8;

/* The judge allows 10 T, and a backward error much below this cannot be told from rounding. */
static const double LEAST_TOLERANCE = 1e-14;
static const double LARGEST_TOLERANCE = 1e-3;

static const char *const REQUEST_FLAGS[] = {
    "--center", "--centre",  "--radius",  "--ellipse",   "--rectangle", "--interval",
    "--lowest", "--highest", "--nearest", "--rightmost", "--leftmost",  "--largest"};

/* A matrix of a collection may be missing. Any other file must be there. */
static char *resolve_source(const Study *study, Task *task, const char *word) {
    static const char CATALOG[] = "catalog:";
    if (strcmp(word, "-") == 0 || builtin_is_source(word))
        return format_text("%s", word);
    if (starts_with(word, CATALOG) || starts_with(word, "case:")) {
        const char *name = word + (starts_with(word, CATALOG) ? strlen(CATALOG) : 0);
        char *path = source_path(name);
        task->is_missing |= !path || access(path, R_OK) != 0;
        free(path);
        return format_text("%s", name);
    }
    char *path = study_path(study, word);
    if (access(path, R_OK) != 0)
        die("cannot open %s: %s", word, strerror(errno));
    return path;
}

static void take_flag(const Study *study, Task *task, const char *flag, const char *value) {
    bool is_request = false;
    for (int k = 0; k < LENGTH(REQUEST_FLAGS); k++)
        is_request |= strcmp(flag, REQUEST_FLAGS[k]) == 0;
    if (!is_request && strcmp(flag, "--tol") != 0 && strcmp(flag, "--count") != 0 &&
        strcmp(flag, "--truth") != 0 && strcmp(flag, "--field") != 0)
        die("'%s' is no part of a problem. After its name, A, and B or - come a request such as "
            "--lowest 20, and perhaps --tol, --truth, --field or --symmetric",
            flag);
    if (!value || !*value || starts_with(value, "--"))
        die("%s needs a value", flag);
    if (is_request) {
        flag = strcmp(flag, "--centre") == 0 ? "--center" : flag;
        if (words_find(&task->flags, flag) >= 0)
            die("%s is given twice", flag);
        words_add(&task->flags, flag);
        words_add(&task->flags, value);
    } else if (strcmp(flag, "--tol") == 0) {
        task->tolerance = parse_number(value, flag);
        if (task->tolerance < LEAST_TOLERANCE || task->tolerance > LARGEST_TOLERANCE)
            die("--tol must be from %g to %g", LEAST_TOLERANCE, LARGEST_TOLERANCE);
    } else if (strcmp(flag, "--count") == 0) {
        const double count = parse_number(value, flag);
        if (count < 0 || count > RFEAST_MAX_ORDER || count != floor(count))
            die("--count takes a whole number, not '%s'", value);
        task->stated_count = (int64_t)count;
    } else if (strcmp(flag, "--truth") == 0) {
        free(task->truth_path);
        task->truth_path = study_path(study, value);
    } else {
        free(task->field);
        task->field = format_text("%s", value);
    }
}

static Request parse_request(const Words *flags) {
    Words words = {0};
    words_add(&words, "rfeast");
    words_add(&words, "solve");
    words_add(&words, "A");
    words_extend(&words, flags, 0);
    Arguments arguments;
    rfeast_error error;
    if (!arguments_parse(&arguments, words.count, words.at, &error))
        die("%s", error.message);
    rfeast_region_free(arguments.region);
    words_free(&words);
    return arguments.request;
}

Task task_read(const Study *study, const Line *line) {
    char *const *words = line->words.at;
    Task task = {.line = line,
                 .pencil = {.name = words[0]},
                 .tolerance = DEFAULT_TOLERANCE,
                 .stated_count = -1,
                 .field = format_text("%s", "")};
    die_at(line->place);
    if (line->words.count < 4 || starts_with(words[1], "--") || starts_with(words[2], "--"))
        die("expected a name, A, B or -, and a request such as --lowest 20");
    if (strcmp(words[1], "-") == 0)
        die("only B may be the identity");
    for (int k = 0; k < 2; k++)
        task.pencil.source[k] = resolve_source(study, &task, words[1 + k]);
    for (int k = 3; k < line->words.count; k++) {
        const size_t length =
            starts_with(words[k], "--") ? strcspn(words[k], "=") : strlen(words[k]);
        char *flag = format_text("%.*s", (int)length, words[k]);
        if (strcmp(words[k], "--symmetric") == 0)
            task.pencil.is_triangle = true;
        else if (words[k][length])
            take_flag(study, &task, flag, words[k] + length + 1);
        else
            take_flag(study, &task, flag, words[++k]);
        free(flag);
    }
    task.request = parse_request(&task.flags);
    task.pencil.radius = 1;
    die_at(NULL);
    return task;
}

void task_free(Task *task) {
    problem_unload(&task->pencil);
    free(task->pencil.source[0]);
    free(task->pencil.source[1]);
    words_free(&task->flags);
    free(task->truth_path);
    free(task->field);
}
