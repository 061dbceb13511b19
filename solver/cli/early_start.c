/* OpenBLAS maps a buffer for each of OpenMP's threads as it is loaded, and tries for ever if a
 * limit on the address space refuses one. That is before main, so this runs earlier still. It
 * starts the command again with the threads that fit, or says that none does. */
#include "support/address_space.h"

#ifdef __GLIBC__
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char SETTING[] = "OMP_NUM_THREADS=";

/* A thread has a second buffer while it works, and the threads may take half of the space. */
static const double BUFFERS_PER_THREAD = 4;

/* The C library has not yet set `environ`. */
static void fit_threads(int argc, char **argv, char **environment) {
    (void)argc;
    const double room = address_space_free();
    if (isinf(room))
        return;
    if (room < BLAS_BUFFER_BYTES + 0x1p22) {
        dprintf(
            STDERR_FILENO,
            "rfeast: out of memory: BLAS needs %.0f MiB of address space to start, and its limit "
            "(ulimit -v) leaves %.0f MiB\n",
            BLAS_BUFFER_BYTES / 0x1p20, room / 0x1p20);
        _exit(EXIT_FAILURE);
    }
    const long fitting = (long)fmax(1, room / (BUFFERS_PER_THREAD * BLAS_BUFFER_BYTES));
    long threads = sysconf(_SC_NPROCESSORS_CONF);
    size_t count = 0;
    for (; environment[count]; count++)
        if (strncmp(environment[count], SETTING, strlen(SETTING)) == 0) {
            const long given = strtol(environment[count] + strlen(SETTING), NULL, 10);
            threads = given > 0 ? given : threads;
        }
    char **changed = threads > fitting ? calloc(count + 2, sizeof *changed) : NULL;
    if (!changed)
        return;
    char setting[sizeof SETTING + 24];
    snprintf(setting, sizeof setting, "%s%ld", SETTING, fitting);
    changed[0] = setting;
    for (size_t k = 0, next = 1; k < count; k++)
        if (strncmp(environment[k], SETTING, strlen(SETTING)) != 0)
            changed[next++] = environment[k];
    execve("/proc/self/exe", argv, changed);
    dprintf(STDERR_FILENO,
            "rfeast: out of memory: the limit on the address space (ulimit -v) needs %s\n",
            setting);
    _exit(EXIT_FAILURE);
}

__attribute__((used,
               section(".preinit_array"))) static void (*const FIT_THREADS)(int, char **,
                                                                            char **) = fit_threads;
#endif
