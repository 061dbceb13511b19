/* The supervisor's side of a run. It adopts the solver's orphans, so that all stay its descendants,
 * and it outlives a study that is killed for long enough to end them. */
#include "study/run/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

/* A look at /proc takes about a millisecond, so this costs a solver on all cores 1% or less. */
static const double SAMPLE_SECONDS = 0.05;

/* What is printed beyond this is dropped. A million eigenvalues fit. */
static const int64_t MOST_OUTPUT = 64 << 20;

enum { STREAMS = 2, SIGNALS = STREAMS };

typedef struct {
    struct pollfd watched[STREAMS + 1];
    Output files[STREAMS];
    int64_t written[STREAMS];
    pid_t solver;
    double start;
    Usage usage;
} Watch;

static void open_pipe(int ends[2]) {
    if (pipe(ends) != 0 || fcntl(ends[0], F_SETFD, FD_CLOEXEC) != 0 ||
        fcntl(ends[1], F_SETFD, FD_CLOEXEC) != 0)
        die("cannot start a solver: %s", strerror(errno));
}

/* In the child. If it cannot become the solver, it says why on the last pipe. */
static _Noreturn void become_solver(int pipes[STREAMS + 1][2], char *const *command) {
    sigset_t none;
    sigemptyset(&none);
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(pipes[0][1], STDOUT_FILENO) >= 0 &&
        dup2(pipes[1][1], STDERR_FILENO) >= 0 && setpgid(0, 0) == 0 &&
        sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execvp(command[0], command);
    const int failure = errno;
    _exit(write(pipes[STREAMS][1], &failure, sizeof failure) < 0);
}

/* Returns 0, or why it did not start. With posix_spawn, the solver's peak would start at this
 * process's, which has its libraries loaded. */
static int start_solver(Watch *watch, char *const *command) {
    int pipes[STREAMS + 1][2];
    for (int k = 0; k <= STREAMS; k++)
        open_pipe(pipes[k]);
    watch->start = wall_seconds();
    watch->solver = fork();
    if (watch->solver < 0)
        die("cannot start a solver: %s", strerror(errno));
    if (watch->solver == 0)
        become_solver(pipes, command);
    for (int k = 0; k <= STREAMS; k++)
        close(pipes[k][1]);
    for (int k = 0; k < STREAMS; k++) {
        fcntl(pipes[k][0], F_SETFL, O_NONBLOCK);
        watch->watched[k] = (struct pollfd){pipes[k][0], POLLIN, 0};
    }
    int failure = 0;
    return read(pipes[STREAMS][0], &failure, sizeof failure) > 0 ? failure : 0;
}

/* Whether there was anything. */
static bool copy_output(Watch *watch, int stream) {
    static char buffer[1 << 16];
    const int source = watch->watched[stream].fd;
    const ssize_t size = source < 0 ? 0 : read(source, buffer, sizeof buffer);
    if (size == 0)
        watch->watched[stream].fd = -1;
    watch->written[stream] += size > 0 ? size : 0;
    if (size > 0 && watch->written[stream] <= MOST_OUTPUT)
        fwrite(buffer, 1, (size_t)size, watch->files[stream].stream);
    return size > 0;
}

static void note_peak(Usage *usage, int64_t bytes) {
    usage->peak_bytes = bytes > usage->peak_bytes ? bytes : usage->peak_bytes;
}

/* Whether the run is over, because the solver has ended or the study has. */
static bool take_signal(Watch *watch) {
    struct signalfd_siginfo signal;
    if (read(watch->watched[SIGNALS].fd, &signal, sizeof signal) != sizeof signal)
        return false;
    if (signal.ssi_signo != SIGCHLD) {
        watch->usage.ending = INTERRUPTED;
        watch->usage.code = (int)signal.ssi_signo;
        return true;
    }
    int status = 0;
    for (pid_t pid = 0; (pid = waitpid(-1, &status, WNOHANG)) > 0;)
        if (pid == watch->solver) {
            watch->usage.ending = WIFEXITED(status) ? EXITED : SIGNALLED;
            watch->usage.code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
            return true;
        }
    return false;
}

static void follow(Watch *watch, Limits limits) {
    Usage *usage = &watch->usage;
    usage->ending = OUT_OF_TIME;
    for (double sample = SAMPLE_SECONDS; usage->seconds < limits.seconds;) {
        const double pause = fmin(sample, limits.seconds) - usage->seconds;
        poll(watch->watched, LENGTH(watch->watched), (int)ceil(1e3 * fmax(0, pause)));
        usage->seconds = wall_seconds() - watch->start;
        if (take_signal(watch))
            return;
        for (int k = 0; k < STREAMS; k++)
            copy_output(watch, k);
        if (usage->seconds < sample)
            continue;
        sample = usage->seconds + SAMPLE_SECONDS;
        note_peak(usage, visit_descendants(0));
        if (limits.memory > 0 && usage->peak_bytes > limits.memory)
            return;
    }
}

/* A process may fork while it is being ended, so this goes on until there is no child. */
static void end_descendants(void) {
    for (pid_t ended = 0; ended >= 0;) {
        visit_descendants(SIGKILL);
        while ((ended = waitpid(-1, NULL, WNOHANG)) > 0)
            continue;
        if (ended == 0)
            poll(NULL, 0, 1);
    }
}

static int watch_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGTERM);
    signal(SIGCHLD, SIG_DFL);
    const int descriptor = sigprocmask(SIG_BLOCK, &signals, NULL) == 0
                               ? signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC)
                               : -1;
    if (descriptor < 0 || setsid() < 0 || prctl(PR_SET_CHILD_SUBREAPER, 1) != 0 ||
        prctl(PR_SET_PDEATHSIG, SIGTERM) != 0)
        die("cannot watch a solver: %s", strerror(errno));
    return descriptor;
}

int supervise(int argc, char **argv) {
    enum { SECONDS = 2, BYTES, FOLDER, PATHS, ENVIRONMENT = PATHS + STREAMS };
    int next = ENVIRONMENT;
    for (; next < argc && strcmp(argv[next], "--") != 0; next++)
        if (putenv(argv[next]) != 0)
            die("out of memory");
    if (next + 1 >= argc)
        die("%s is for rfeast-study's own use", SUPERVISE_COMMAND);
    const Limits limits = {.seconds = parse_number(argv[SECONDS], "the time limit"),
                           .memory = (int64_t)parse_number(argv[BYTES], "the memory limit")};
    Watch watch = {.watched = {[SIGNALS] = {watch_signals(), POLLIN, 0}}};
    for (int k = 0; k < STREAMS; k++) {
        watch.files[k] = output_open("", argv[PATHS + k]);
        fcntl(fileno(watch.files[k].stream), F_SETFD, FD_CLOEXEC);
    }
    if (chdir(argv[FOLDER]) != 0)
        die("cannot enter %s: %s", argv[FOLDER], strerror(errno));
    const int failure = start_solver(&watch, argv + next + 1);
    if (failure)
        watch.usage = (Usage){.ending = NOT_STARTED, .code = failure};
    else
        follow(&watch, limits);
    end_descendants();
    /* The kernel's figure is exact for the largest process, and sees what the samples miss. */
    struct rusage children;
    if (getrusage(RUSAGE_CHILDREN, &children) == 0)
        note_peak(&watch.usage, (int64_t)children.ru_maxrss * 1024);
    if (limits.memory > 0 && watch.usage.peak_bytes > limits.memory &&
        watch.usage.ending < NOT_STARTED)
        watch.usage.ending = OUT_OF_MEMORY;
    for (int k = 0; k < STREAMS; k++) {
        while (copy_output(&watch, k))
            continue;
        output_commit(&watch.files[k]);
    }
    return write(STDOUT_FILENO, &watch.usage, sizeof watch.usage) < 0;
}
