/* The tree of processes below this one, from /proc. A process group would not do: a child can leave
 * it, as mpirun's do. */
#include "study/run/process.h"

#include <dirent.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    pid_t pid, parent;
    int64_t pages;
} Process;

static bool read_process(const char *name, Process *process) {
    /* Counted from the field after the command's name, which may hold any character. */
    enum { PARENT_FIELD = 1, RESIDENT_FIELD = 21 };
    char text[1024];
    *process = (Process){.pid = (pid_t)strtol(name, NULL, 10)};
    snprintf(text, sizeof text, "/proc/%d/stat", (int)process->pid);
    FILE *stream = process->pid > 0 ? fopen(text, "r") : NULL;
    if (!stream)
        return false;
    text[fread(text, 1, sizeof text - 1, stream)] = '\0';
    fclose(stream);
    const char *cursor = strrchr(text, ')');
    for (int field = 0; cursor && (cursor = strchr(cursor + 1, ' ')); field++)
        if (field == PARENT_FIELD)
            process->parent = (pid_t)strtol(cursor, NULL, 10);
        else if (field == RESIDENT_FIELD)
            process->pages = strtoll(cursor, NULL, 10);
    return true;
}

int64_t visit_descendants(int signal_number) {
    DIR *folder = opendir("/proc");
    if (!folder)
        die("cannot read /proc, which a study needs to watch its solvers");
    Process *all = must_allocate(1, sizeof *all);
    all[0] = (Process){.pid = getpid()};
    int count = 1;
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        all = must_reallocate(all, count + 1, sizeof *all);
        count += read_process(entry->d_name, &all[count]);
    }
    closedir(folder);
    /* A breadth-first search, which moves each descendant to the front. */
    int64_t pages = 0;
    for (int head = 0, tail = 1; head < tail; head++)
        for (int k = tail; k < count; k++) {
            const Process process = all[k];
            if (process.parent != all[head].pid)
                continue;
            all[k] = all[tail];
            all[tail++] = process;
            pages += process.pages;
            if (signal_number)
                kill(process.pid, signal_number);
        }
    free(all);
    return pages * sysconf(_SC_PAGESIZE);
}
