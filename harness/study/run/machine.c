#include "study/run/machine.h"

#include "study/judge/judge.h"

#include <cblas.h>
#include <omp.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

int count_cores(void) {
    return omp_get_num_procs();
}

/* The value on the first line of a file of the system that starts with the key; free it. */
static char *look_up(const char *path, const char *key) {
    char *text = access(path, R_OK) == 0 ? read_text(path) : NULL;
    const char *value = "unknown";
    for (char *rest = text; rest;) {
        const char *line = strsep(&rest, "\n");
        if (strncmp(line, key, strlen(key)) == 0) {
            value = line + strlen(key) + strspn(line + strlen(key), "\t :=\"");
            break;
        }
    }
    char *copy = format_text("%.*s", (int)strcspn(value, "\""), value);
    free(text);
    return copy;
}

char *describe_processor(void) {
    char *name = look_up("/proc/cpuinfo", "model name");
    char *family = look_up("/proc/cpuinfo", "cpu family");
    char *model = look_up("/proc/cpuinfo", "model\t");
    char *text =
        format_text("%s (family %s, model %s), %d cores", name, family, model, count_cores());
    free(name);
    free(family);
    free(model);
    return text;
}

void write_environment(const char *folder, Limits limits) {
    struct utsname system = {0};
    char date[16] = "unknown";
    const time_t now = time(NULL);
    const struct tm *today = gmtime(&now);
    if (today)
        strftime(date, sizeof date, "%Y-%m-%d", today);
    uname(&system);
    char *processor = describe_processor();
    char *release = look_up("/etc/os-release", "PRETTY_NAME");
    Output output = output_open(folder, "environment.txt");
    fprintf(output.stream, "date: %s\nrfeast-study: %s\njudge: %d\nCPU: %s\nmemory: %.0f GB\n",
            date, rfeast_version(), JUDGE_VERSION, processor,
            (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 1e9);
    fprintf(output.stream, "system: %s, %s %s, %s\nBLAS of the judge: %s\n", release,
            system.sysname, system.release, system.machine, openblas_get_config());
    fprintf(output.stream, "threads: %d\nrepeats: %d\ntime limit: %g s\n", limits.threads,
            limits.repeats, limits.seconds);
    if (limits.memory > 0)
        fprintf(output.stream, "memory limit: %.0f MB\n", (double)limits.memory / 1e6);
    output_commit(&output);
    free(processor);
    free(release);
}
