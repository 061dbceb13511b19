#include "study/run/inputs.h"

#include "study/digest.h"
#include "study/files.h"

#include <dirent.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

/* A folder may hold a whole checkout. The folders nearest to its top are watched. */
enum { MOST_FOLDERS = 256 };

struct Observer {
    const Study *study;
    int events;      /* -1 if the system has no watches left; the named files then serve alone */
    json_t *folders; /* from a watch's number to its path */
    json_t *named;
};

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

char *find_program(const Study *study, const Launch *launch) {
    const char *name = launch->command.at[0];
    const char *path = getenv("PATH");
    for (int k = 0; k < launch->environment.count; k++)
        if (strncmp(launch->environment.at[k], "PATH=", 5) == 0)
            path = launch->environment.at[k] + 5;
    char *list = format_text("%s", path && !strchr(name, '/') ? path : "");
    char *found = NULL;
    for (char *rest = list; rest && !found;) {
        const char *folder = strsep(&rest, ":");
        char *relative = format_text("%s%s%s", folder, *folder ? "/" : "", name);
        found = study_path(study, relative);
        struct stat status;
        if (stat(found, &status) != 0 || !S_ISREG(status.st_mode) || access(found, X_OK) != 0) {
            free(found);
            found = NULL;
        }
        free(relative);
    }
    free(list);
    return found;
}

/* It takes the path over. A link is kept under its own name, so that a new target shows. */
static void add_file(const Study *study, json_t *inputs, char *path, bool has_changed) {
    const size_t length = strlen(study->folder);
    const bool is_inside = strncmp(path, study->folder, length) == 0 && path[length] == '/';
    const char *key = is_inside ? path + length + 1 : path;
    key += strncmp(key, "./", 2) == 0 ? 2 : 0;
    const Digest digest = has_changed ? (Digest){""} : digest_of_file(path);
    if (has_changed)
        json_object_set_new(inputs, key, json_null());
    else if (*digest.hex && !json_object_get(inputs, key))
        json_object_set_new(inputs, key, json_string(digest.hex));
    free(path);
}

/* A word may name a file as a whole, or after an equals sign. */
static json_t *named_files(const Study *study, const Launch *launch) {
    json_t *named = json_object();
    char *program = find_program(study, launch);
    if (program)
        add_file(study, named, program, false);
    for (int k = 1; k < launch->command.count; k++) {
        const char *word = launch->command.at[k];
        add_file(study, named, study_path(study, word), false);
        if (strchr(word, '='))
            add_file(study, named, study_path(study, strchr(word, '=') + 1), false);
    }
    return named;
}

static void watch_folder(const Observer *observer, const char *path) {
    char number[16];
    snprintf(number, sizeof number, "%d",
             inotify_add_watch(observer->events, path,
                               IN_CLOSE | IN_CREATE | IN_MODIFY | IN_MOVED_TO | IN_ONLYDIR));
    if (!json_object_get(observer->folders, number))
        json_object_set_new(observer->folders, number, json_string(path));
}

static void watch_tree(const Observer *observer, const char *top, const char *results) {
    Words folders = {0};
    words_add(&folders, top);
    for (int k = 0; k < folders.count; k++) {
        DIR *listing = opendir(folders.at[k]);
        for (const struct dirent *entry = NULL;
             listing && folders.count < MOST_FOLDERS && (entry = readdir(listing));) {
            char *path = format_text("%s/%s", folders.at[k], entry->d_name);
            if (entry->d_name[0] != '.' && strcmp(path, results) != 0 && is_folder(path))
                words_add(&folders, path);
            free(path);
        }
        if (listing)
            closedir(listing);
    }
    for (int k = 0; k < folders.count; k++)
        watch_folder(observer, folders.at[k]);
    words_free(&folders);
}

Observer *inputs_observe(const Study *study, const Launch *launch, const char *results) {
    Observer *observer = must_allocate(1, sizeof *observer);
    *observer = (Observer){study, inotify_init1(IN_NONBLOCK | IN_CLOEXEC), json_object(),
                           named_files(study, launch)};
    watch_tree(observer, study->folder, results);
    /* A program from the PATH lies among others, which any process may read. */
    for (int k = !strchr(launch->command.at[0], '/'); k < launch->command.count; k++) {
        char *path = study_path(study, launch->command.at[k]);
        char *file = *digest_of_file(path).hex ? realpath(path, NULL) : NULL;
        if (file && strncmp(file, "/usr/bin/", strlen("/usr/bin/")) != 0) {
            *strrchr(file, '/') = '\0';
            watch_tree(observer, file, results);
        }
        free(file);
        free(path);
    }
    char *own = program_folder();
    watch_folder(observer, own);
    free(own);
    return observer;
}

/* Python reads a module's compiled form in its place: __pycache__/NAME.TAG.pyc for NAME.py. */
static void add_event(const Observer *observer, json_t *inputs, const struct inotify_event *event) {
    char number[16];
    snprintf(number, sizeof number, "%d", event->wd);
    const char *folder = json_string_value(json_object_get(observer->folders, number));
    /* The supervisor is this program, and no part of the solver. */
    if (!folder || event->len == 0 || (event->mask & IN_ISDIR) ||
        strcmp(event->name, "rfeast-study") == 0)
        return;
    const char *last = strrchr(folder, '/');
    if (last && strcmp(last, "/__pycache__") == 0)
        add_file(observer->study, inputs,
                 format_text("%.*s/%.*s.py", (int)(last - folder), folder,
                             (int)strcspn(event->name, "."), event->name),
                 false);
    else
        add_file(observer->study, inputs, format_text("%s/%s", folder, event->name),
                 !(event->mask & IN_CLOSE));
}

static bool has_digest(const Study *study, const char *key, const json_t *digest) {
    char *path = study_path(study, key);
    const bool is_same = strcmp(digest_of_file(path).hex, json_string_value(digest)) == 0;
    free(path);
    return is_same;
}

json_t *inputs_collect(Observer *observer) {
    /* All events are read before any file is, since that makes more of them. */
    enum { PIECE = 1 << 16 };
    char *events = NULL;
    size_t size = 0;
    for (ssize_t got = 1; got > 0; size += got > 0 ? (size_t)got : 0) {
        events = must_reallocate(events, (int64_t)size + PIECE, 1);
        got = read(observer->events, events + size, PIECE);
    }
    close(observer->events);
    json_t *inputs = json_object();
    const char *key = NULL;
    json_t *digest = NULL;
    json_object_foreach (observer->named, key, digest)
        json_object_set(inputs, key,
                        has_digest(observer->study, key, digest) ? digest : json_null());
    for (size_t at = 0; at < size;) {
        const struct inotify_event *event = (const void *)(events + at);
        add_event(observer, inputs, event);
        at += sizeof *event + event->len;
    }
    free(events);
    json_decref(observer->folders);
    json_decref(observer->named);
    free(observer);
    return inputs;
}

bool inputs_are_current(const Study *study, const Launch *launch, json_t *inputs) {
    json_t *named = named_files(study, launch);
    bool is_current = true;
    const char *key = NULL;
    json_t *digest = NULL;
    json_object_foreach (named, key, digest)
        is_current &= json_object_get(inputs, key) != NULL;
    json_object_foreach (inputs, key, digest)
        is_current = is_current && (!json_is_string(digest) || has_digest(study, key, digest));
    json_decref(named);
    return is_current;
}
