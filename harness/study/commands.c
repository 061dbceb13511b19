/* The commands run, report and new. */
#include "study/commands.h"

#include "study/files.h"
#include "study/run/plan.h"
#include "study/run/record.h"
#include "study/view/page.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* They come last, so that a user's own build of a command is the one that runs. */
static void add_shipped_commands_to_path(void) {
    const char *path = getenv("PATH");
    char *own = program_folder();
    char *adapters = adapter_folder();
    char *longer = format_text("%s:%s:%s", path ? path : "/usr/bin:/bin", own, adapters);
    if (setenv("PATH", longer, 1) != 0)
        die("out of memory");
    free(longer);
    free(adapters);
    free(own);
}

/* The lock ends with the process. A file system without locks goes without. */
static void lock_folder(const char *folder) {
    const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        die("another study is writing to %s", folder);
}

void refuse_foreign_folder(const char *folder) {
    static const char *const names[] = {"runs.csv",        "problems.csv",  "solvers.csv",
                                        "environment.txt", "checksums.txt", "index.html"};
    for (int k = 0; k < LENGTH(names); k++) {
        char *path = format_text("%s/%s", folder, names[k]);
        const bool exists = access(path, F_OK) == 0;
        if (exists && k > 0)
            die("%s is not from a study, and would be overwritten; give --out a new folder", path);
        free(path);
        if (exists)
            return;
    }
}

static void print_skipped(const Plan *plan) {
    for (int k = 0; k < plan->study.solvers.count; k++)
        if (plan->absences[k])
            printf("SKIPPED solver %s: %s\n", solver_name(&plan->study, k), plan->absences[k]);
    for (int k = 0; k < plan->study.count; k++)
        if (plan->study.tasks[k].is_missing)
            printf("SKIPPED problem %s: its matrices are not on this machine\n",
                   plan->study.tasks[k].pencil.name);
}

void report_on(const char *folder) {
    Outcomes outcomes = outcomes_read(folder);
    write_page(&outcomes);
    for (int solver = 0; solver < outcomes.solvers.count; solver++) {
        printf("%s:", outcomes.solvers.at[solver]);
        for (int verdict = 0, listed = 0; verdict < VERDICT_COUNT; verdict++) {
            int count = 0;
            for (int problem = 0; problem < outcomes.problems.count; problem++)
                count += outcome_is(outcome_of(&outcomes, problem, solver), (Verdict)verdict);
            if (count > 0)
                printf("%s %d %s", listed++ ? "," : "", count, VERDICT_NAMES[verdict]);
        }
        putchar('\n');
    }
    printf("The report is %s/index.html.\n", folder);
    outcomes_free(&outcomes);
}

int command_run(const Options *options) {
    add_shipped_commands_to_path();
    refuse_foreign_folder(options->out);
    Plan plan = plan_make(study_read(options->operands.at[0], &options->patterns), options->limits,
                          options->out);
    lock_folder(plan.results);
    if (options->again)
        plan_forget(&plan);
    plan_resume(&plan);
    int kept = 0;
    int failed = 0;
    for (int k = 0; k < plan.count; k++) {
        const Verdict verdict = verdict_named(text_in(plan.runs[k].record, "verdict"));
        kept += verdict != VERDICT_COUNT;
        failed += verdict == DECLINED || verdict == CRASHED;
    }
    if (kept > 0)
        printf("%d of the %d runs still stand, and are kept.\n", kept, plan.count);
    if (failed > 0)
        printf("Of those, %d declined or crashed. If a file or package was missing, add --again.\n",
               failed);
    plan_write_manifests(&plan);
    const int interrupt = plan_carry_out(&plan);
    print_skipped(&plan);
    plan_free(&plan);
    if (interrupt) {
        puts("Interrupted. The same command goes on from here.");
        fflush(stdout);
        raise(interrupt);
        return EXIT_ERROR;
    }
    report_on(options->out);
    return EXIT_SUCCESS;
}

int command_report(const Options *options) {
    report_on(options->operands.at[0]);
    return EXIT_SUCCESS;
}

int command_new(const Options *options) {
    static const char *const names[] = {"problems.txt", "solvers.txt", "my_solver.py"};
    const char *folder = options->operands.at[0];
    make_folder(folder);
    for (int k = 0; k < LENGTH(names); k++) {
        char *path = format_text("%s/%s", folder, names[k]);
        if (access(path, F_OK) == 0)
            die("%s is there already", path);
        free(path);
    }
    for (int k = 0; k < LENGTH(names); k++)
        write_file(folder, names[k], asset(k < 2 ? names[k] : "with_scipy.py"));
    printf("Put your solver into %s/my_solver.py, or its command into solvers.txt. Then:\n"
           "rfeast-study run %s --out %s/results\n",
           folder, folder, folder);
    return EXIT_SUCCESS;
}
