#include "support/memory.h"

#include "support/address_space.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach/mach.h>
#endif

enum { PATH_SIZE = 1024 };

/* The number after `key` at the start of a line; NaN if there is none, as with a limit of "max". */
static double read_value(const char *folder, const char *name, const char *key) {
    char text[2 * PATH_SIZE];
    snprintf(text, sizeof text, "%s/%s", folder, name);
    FILE *file = fopen(text, "re");
    if (!file)
        return NAN;
    double value = NAN;
    const size_t length = strlen(key);
    while (isnan(value) && fgets(text, sizeof text, file)) {
        char *end = NULL;
        if (strncmp(text, key, length) != 0)
            continue;
        const long long number = strtoll(text + length, &end, 10);
        if (end > text + length)
            value = (double)number;
    }
    fclose(file);
    return value;
}

double memory_resident(void) {
#ifdef __APPLE__
    mach_task_basic_info_data_t info;
    mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
    const kern_return_t status =
        task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&info, &count);
    return status == KERN_SUCCESS ? (double)info.resident_size : 0;
#else
    /* The second number of statm, which the kernel writes much sooner than status. */
    char text[128] = "";
    char *second = text;
    const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    if (read(file, text, sizeof text - 1) > 0)
        second += strcspn(text, " ");
    close(file);
    return (double)strtoll(second, NULL, 10) * (double)sysconf(_SC_PAGESIZE);
#endif
}

typedef struct {
    const char *mount, *marker, *usage;
    const char *limits[2]; /* past the first the kernel kills, and past the second it throttles */
    const char *caches[2];
} CgroupVersion;

/* Page cache counts as used, but the kernel gives it up, active or not, before it kills anything.
 */
static double cgroup_free(const char *root, const CgroupVersion *version, const char *group) {
    char folder[PATH_SIZE];
    const int top = snprintf(folder, sizeof folder, "%s%s", root, version->mount);
    if (top < 0 || top >= PATH_SIZE)
        return INFINITY;
    snprintf(folder + top, sizeof folder - (size_t)top, "%.*s", (int)strcspn(group, "\n"), group);
    double least = INFINITY;
    for (char *end = folder + strlen(folder); end && end >= folder + top;
         end = strrchr(folder, '/')) {
        *end = '\0';
        double limit = INFINITY;
        for (int k = 0; k < 2 && version->limits[k]; k++)
            limit = fmin(limit, read_value(folder, version->limits[k], ""));
        /* Version 1 writes the largest number for none. The statistics are slow to read. */
        if (limit > 0x1p62)
            continue;
        double used = fmax(read_value(folder, version->usage, ""), 0);
        for (int k = 0; k < 2; k++)
            used -= fmax(read_value(folder, "memory.stat", version->caches[k]), 0);
        least = fmin(least, limit - used);
    }
    return least;
}

double memory_physical(void) {
    return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

double memory_free_below(const char *root) {
    static const CgroupVersion versions[] = {
        {"/sys/fs/cgroup",
         "0::",
         "memory.current",
         {"memory.max", "memory.high"},
         {"inactive_file ", "active_file "}},
        {"/sys/fs/cgroup/memory",
         ":memory:",
         "memory.usage_in_bytes",
         {"memory.limit_in_bytes", NULL},
         {"total_inactive_file ", "total_active_file "}},
    };
    double least =
        fmin(memory_physical(), 1024 * read_value(root, "proc/meminfo", "MemAvailable:"));
    char line[PATH_SIZE];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return least;
    while (fgets(line, sizeof line, file))
        for (size_t v = 0; v < sizeof versions / sizeof *versions; v++) {
            const char *found = strstr(line, versions[v].marker);
            if (found)
                least = fmin(least,
                             cgroup_free(root, &versions[v], found + strlen(versions[v].marker)));
        }
    fclose(file);
    return least;
}

double memory_free(void) {
    return fmin(memory_free_below(""), address_space_free());
}

bool memory_has_room(double limit, double bytes, const char *purpose, rfeast_error *error) {
    if (memory_resident() + bytes > limit)
        release_freed();
    const double needed = memory_resident() + bytes;
    return needed <= limit ||
           FAIL(error, RFEAST_ERROR_MEMORY,
                "this needs at least %.0f MiB of memory %s, and the limit is %.0f MiB",
                ceil(needed / 0x1p20), purpose, limit / 0x1p20);
}
