#include "study/files.h"

#include <errno.h>
#include <ftw.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *name;
    const char *text;
} Asset;

static const Asset ASSETS[] = {
#include "assets.inc"
};

const char *asset(const char *name) {
    for (int k = 0; k < LENGTH(ASSETS); k++)
        if (strcmp(ASSETS[k].name, name) == 0)
            return ASSETS[k].text;
    die("this build lacks its file %s", name);
}

char *program_folder(void) {
    char *path = must_allocate(FILENAME_MAX, 1);
    char *last = readlink("/proc/self/exe", path, FILENAME_MAX) > 0 ? strrchr(path, '/') : NULL;
    if (!last)
        die("cannot read /proc, which a study needs to watch its solvers");
    *last = '\0';
    return path;
}

char *adapter_folder(void) {
    char *own = program_folder();
    char *built = format_text("%s/adapters", own);
    char *installed = format_text("%s/%s", own, INSTALLED_ADAPTERS);
    const bool is_built = access(built, F_OK) == 0;
    free(own);
    free(is_built ? installed : built);
    return is_built ? built : installed;
}

char *make_subfolder(const char *folder, const char *name) {
    char *path = format_text("%s/%s", folder, name);
    make_folder(path);
    return path;
}

void write_file(const char *folder, const char *name, const char *text) {
    Output output = output_open(folder, name);
    fputs(text, output.stream);
    output_commit(&output);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void remove_folder(const char *path) {
    enum { OPEN_FOLDERS = 16 };
    if (nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0 && errno != ENOENT)
        die("cannot remove %s: %s", path, strerror(errno));
}
