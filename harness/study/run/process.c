/* The study's side of a run. */
#include "study/run/process.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* CHOLMOD starts four threads whatever OMP_NUM_THREADS says, unless OMP_THREAD_LIMIT forbids it. */
static const char *const THREAD_VARIABLES[] = {
    "OMP_NUM_THREADS",  "OMP_THREAD_LIMIT",  "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS", "JULIA_NUM_THREADS", "RAYON_NUM_THREADS"};

static const int INTERRUPTS[] = {SIGINT, SIGTERM, SIGHUP};

static volatile sig_atomic_t supervisor, interrupt;

static void pass_on(int signal_number) {
    interrupt = signal_number;
    kill(supervisor, SIGTERM);
}

static Words supervisor_words(const Launch *launch, const char *folder, const char *output_path,
                              const char *errors_path) {
    Words words = {0};
    words_add(&words, "rfeast-study");
    words_add(&words, SUPERVISE_COMMAND);
    words_take(&words, format_text("%.17g", launch->limits.seconds));
    words_take(&words, format_text("%lld", (long long)launch->limits.memory));
    words_add(&words, folder);
    words_add(&words, output_path);
    words_add(&words, errors_path);
    for (int k = 0; k < LENGTH(THREAD_VARIABLES); k++)
        words_take(&words, format_text("%s=%d", THREAD_VARIABLES[k], launch->limits.threads));
    words_extend(&words, &launch->environment, 0);
    words_add(&words, "--");
    words_extend(&words, &launch->command, 0);
    return words;
}

/* Returns the end of the pipe on which it reports. */
static int start_supervisor(const Words *words) {
    int ends[2];
    posix_spawn_file_actions_t actions;
    if (pipe(ends) != 0 || posix_spawn_file_actions_init(&actions) != 0 ||
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) != 0 ||
        posix_spawn_file_actions_addclose(&actions, ends[0]) != 0 ||
        posix_spawn_file_actions_addclose(&actions, ends[1]) != 0)
        die("cannot start a run: %s", strerror(errno));
    pid_t pid = 0;
    const int failure = posix_spawn(&pid, "/proc/self/exe", &actions, NULL, words->at, environ);
    if (failure != 0)
        die("cannot start a run: %s", strerror(failure));
    supervisor = pid;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    return ends[0];
}

Usage process_run(const Launch *launch, const char *folder, const char *output_path,
                  const char *errors_path) {
    Words words = supervisor_words(launch, folder, output_path, errors_path);
    const int report = start_supervisor(&words);
    /* An interrupt waits until the solver's processes are gone. One that nohup ignores stays so. */
    struct sigaction former[LENGTH(INTERRUPTS)];
    for (int k = 0; k < LENGTH(INTERRUPTS); k++)
        if (sigaction(INTERRUPTS[k], NULL, &former[k]) == 0 && former[k].sa_handler != SIG_IGN)
            sigaction(INTERRUPTS[k],
                      &(struct sigaction){.sa_handler = pass_on, .sa_flags = SA_RESTART}, NULL);
    Usage usage;
    const bool has_reported = read(report, &usage, sizeof usage) == sizeof usage;
    for (int k = 0; k < LENGTH(INTERRUPTS); k++)
        sigaction(INTERRUPTS[k], &former[k], NULL);
    waitpid(supervisor, NULL, 0);
    close(report);
    words_free(&words);
    if (interrupt)
        return (Usage){.ending = INTERRUPTED, .code = interrupt};
    if (!has_reported)
        die("the process that watches the solver has ended without a report");
    return usage;
}
