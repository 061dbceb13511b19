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

static const char FORM_OF_LINE[] = "expected a name, A, B or -, and a request such as --lowest 20";

static const char *const REQUEST_FLAGS[] = {
    "--center",  "--centre",  "--radius",    "--ellipse",  "--rectangle", "--interval", "--lowest",
    "--highest", "--nearest", "--rightmost", "--leftmost", "--largest",   "--functions"};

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
            "--lowest 20, and perhaps --polynomial, --functions, --tol, --truth, --field or "
            "--symmetric",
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

static void parse_request(Task *task, int files) {
    Words words = {0};
    words_add(&words, "rfeast");
    words_add(&words, "solve");
    for (int k = 0; k < files; k++)
        words_add(&words, "A");
    words_extend(&words, &task->flags, 0);
    Arguments arguments;
    rfeast_error error;
    if (!arguments_parse(&arguments, words.count, words.at, &error))
        die("%s", error.message);
    if (!arguments.has_terms && files < 2)
        die("%s", FORM_OF_LINE);
    if (arguments.hertz)
        die("a study asks for eigenvalues, so it takes no --hertz");
    task->request = arguments.request;
    task->pencil.terms =
        (Terms){.count = arguments.has_terms ? files : 0, .functions = arguments.functions};
    arguments.functions = NULL;
    arguments_free(&arguments);
    words_free(&words);
}

static void resolve_sources(const Study *study, Task *task, char *const *words) {
    Terms *terms = &task->pencil.terms;
    if (terms->count == 0 && strcmp(words[0], "-") == 0)
        die("only B may be the identity");
    terms->sources = (char **)must_allocate(terms->count, sizeof(char *));
    for (int k = 0; k < problem_terms(&task->pencil); k++)
        (terms->count ? terms->sources : task->pencil.source)[k] =
            resolve_source(study, task, words[k]);
}

Task task_read(const Study *study, const Line *line) {
    char *const *words = line->words.at;
    Task task = {.line = line,
                 .pencil = {.name = words[0]},
                 .tolerance = DEFAULT_TOLERANCE,
                 .stated_count = -1,
                 .field = format_text("%s", "")};
    die_at(line->place);
    int files = 0;
    while (1 + files < line->words.count && !starts_with(words[1 + files], "--"))
        files++;
    if (files == 0 || 1 + files == line->words.count)
        die("%s", FORM_OF_LINE);
    for (int k = 1 + files; k < line->words.count; k++) {
        const size_t length =
            starts_with(words[k], "--") ? strcspn(words[k], "=") : strlen(words[k]);
        char *flag = format_text("%.*s", (int)length, words[k]);
        if (strcmp(words[k], "--symmetric") == 0)
            task.pencil.is_triangle = true;
        else if (strcmp(words[k], "--polynomial") == 0)
            words_add(&task.flags, words[k]);
        else if (words[k][length])
            take_flag(study, &task, flag, words[k] + length + 1);
        else
            take_flag(study, &task, flag, words[++k]);
        free(flag);
    }
    parse_request(&task, files);
    resolve_sources(study, &task, words + 1);
    task.pencil.radius = 1;
    die_at(NULL);
    return task;
}

void task_free(Task *task) {
    problem_unload(&task->pencil);
    free(task->pencil.source[0]);
    free(task->pencil.source[1]);
    for (int k = 0; k < task->pencil.terms.count; k++)
        free(task->pencil.terms.sources[k]);
    free((void *)task->pencil.terms.sources);
    rfeast_functions_free(task->pencil.terms.functions);
    words_free(&task->flags);
    free(task->truth_path);
    free(task->field);
}
