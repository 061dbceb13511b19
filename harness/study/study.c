/* The three manifests together, and the lines of solvers.txt and settings.txt. */
#include "study/study.h"

#include "study/text.h"

#include <errno.h>
#include <fnmatch.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

const char *const MANIFEST_NAMES[MANIFEST_COUNT] = {"problems.txt", "solvers.txt", "settings.txt"};

enum { LONGEST_NAME = 100 };

double parse_seconds(const char *text, const char *what) {
    const double seconds = parse_number(text, what);
    if (!(seconds > 0 && seconds <= 1e9))
        die("%s takes a positive number of seconds, not '%s'", what, text);
    return seconds;
}

int parse_whole(const char *text, const char *what) {
    const double value = parse_number(text, what);
    if (!(value >= 1 && value <= 1024) || value != floor(value))
        die("%s takes a whole number from 1 to 1024, not '%s'", what, text);
    return (int)value;
}

char *study_path(const Study *study, const char *path) {
    return *path == '/' ? format_text("%s", path) : format_text("%s/%s", study->folder, path);
}

static bool matches(const char *pattern, const char *name) {
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

static const char *value_of(const char *word, const char *key) {
    const size_t length = strlen(key);
    return strncmp(word, key, length) == 0 && word[length] == '=' ? word + length + 1 : NULL;
}

/* False unless the word has the form NAME=value. */
static bool apply_assignment(Launch *launch, const char *word) {
    const size_t length =
        strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    if (length == 0 || word[length] != '=')
        return false;
    const char *value = word + length + 1;
    if (value_of(word, "threads"))
        launch->limits.threads = parse_whole(value, "threads=");
    else if (value_of(word, "seconds"))
        launch->limits.seconds = parse_seconds(value, "seconds=");
    else if (value_of(word, "repeats"))
        launch->limits.repeats = parse_whole(value, "repeats=");
    else if (!value_of(word, "count"))
        words_add(&launch->environment, word);
    else if (strcmp(value, "no") == 0 || strcmp(value, "yes") == 0)
        launch->is_told_count = strcmp(value, "yes") == 0;
    else
        die("count= takes yes or no, not '%s'", value);
    return true;
}

static void apply_line(Launch *launch, const Line *line, int first) {
    const Words *words = &line->words;
    die_at(line->place);
    while (first < words->count && apply_assignment(launch, words->at[first]))
        first++;
    die_at(NULL);
    words_extend(&launch->command, words, first);
}

Launch study_launch(const Study *study, const Task *task, int solver, Limits limits) {
    Launch launch = {.limits = limits, .is_told_count = true};
    apply_line(&launch, &study->solvers.at[solver], 1);
    for (int k = 0; task && k < study->settings.count; k++) {
        const Line *line = &study->settings.at[k];
        if (!matches(line->words.at[0], task->pencil.name) ||
            !matches(line->words.at[1], solver_name(study, solver)))
            continue;
        launch.is_left_out = strcmp(line->words.at[2], "-") == 0;
        if (!launch.is_left_out)
            apply_line(&launch, line, 2);
    }
    return launch;
}

void launch_free(Launch *launch) {
    words_free(&launch->command);
    words_free(&launch->environment);
}

static Lines read_manifest(const char *folder, const char *name, bool is_optional) {
    char *path = format_text("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
    const Lines lines = is_optional && access(path, F_OK) != 0 ? (Lines){0} : lines_read(path);
    if (lines.count == 0 && !is_optional)
        die("%s lists nothing", path);
    for (const Line *line = lines.at; line < lines.at + lines.count; line++)
        for (int k = 0; k < line->words.count; k++)
            if (!text_is_printable(line->words.at[k]))
                die("%s: word %d has a control character, or is not UTF-8", line->place, k + 1);
    free(path);
    return lines;
}

static void check_names(const Lines *lines) {
    for (const Line *line = lines->at; line < lines->at + lines->count; line++) {
        const char *name = line->words.at[0];
        if (!*name || strlen(name) > LONGEST_NAME)
            die("%s: a name must have from 1 to %d bytes", line->place, LONGEST_NAME);
        for (const Line *earlier = lines->at; earlier < line; earlier++)
            if (strcmp(earlier->words.at[0], name) == 0)
                die("%s: the name '%s' is taken", line->place, name);
    }
}

static bool matches_a_name(const char *pattern, const Lines *lines) {
    for (int k = 0; k < lines->count; k++)
        if (matches(pattern, lines->at[k].words.at[0]))
            return true;
    return false;
}

static void check_solvers(const Study *study) {
    for (int k = 0; k < study->solvers.count; k++) {
        Launch launch = study_launch(study, NULL, k, (Limits){0});
        if (launch.command.count == 0 || !*launch.command.at[0])
            die("%s: expected a name and a command", study->solvers.at[k].place);
        launch_free(&launch);
    }
    for (int k = 0; k < study->settings.count; k++) {
        const Line *line = &study->settings.at[k];
        if (line->words.count < 3)
            die("%s: expected a problem, a solver, and their settings or -", line->place);
        if (!matches_a_name(line->words.at[0], &study->problem_lines))
            die("%s: no problem matches '%s'", line->place, line->words.at[0]);
        if (!matches_a_name(line->words.at[1], &study->solvers))
            die("%s: no solver matches '%s'", line->place, line->words.at[1]);
        Launch launch = {0};
        apply_line(&launch, line, 2);
        launch_free(&launch);
    }
}

Study study_read(const char *folder, const Words *patterns) {
    Study study = {.folder = realpath(folder, NULL)};
    if (!study.folder)
        die("cannot open the study %s: %s", folder, strerror(errno));
    study.problem_lines = read_manifest(folder, MANIFEST_NAMES[0], false);
    study.solvers = read_manifest(folder, MANIFEST_NAMES[1], false);
    study.settings = read_manifest(folder, MANIFEST_NAMES[2], true);
    check_names(&study.problem_lines);
    check_names(&study.solvers);
    check_solvers(&study);
    for (int k = 0; k < patterns->count; k++)
        if (!matches_a_name(patterns->at[k], &study.problem_lines))
            die("no problem of %s matches '%s'", folder, patterns->at[k]);
    study.tasks = must_allocate(study.problem_lines.count, sizeof *study.tasks);
    for (int k = 0; k < study.problem_lines.count; k++) {
        Task task = task_read(&study, &study.problem_lines.at[k]);
        bool is_chosen = patterns->count == 0;
        for (int j = 0; j < patterns->count; j++)
            is_chosen |= matches(patterns->at[j], task.pencil.name);
        if (is_chosen)
            study.tasks[study.count++] = task;
        else
            task_free(&task);
    }
    return study;
}

void study_free(Study *study) {
    for (int k = 0; k < study->count; k++)
        task_free(&study->tasks[k]);
    free(study->tasks);
    lines_free(&study->problem_lines);
    lines_free(&study->solvers);
    lines_free(&study->settings);
    free(study->folder);
}
